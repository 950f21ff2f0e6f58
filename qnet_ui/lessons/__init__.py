"""The lessons of the Learn page, one to a file. Each works on a model of its own."""
