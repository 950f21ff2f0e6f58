"""What every method returns: means, tables and distributions."""
