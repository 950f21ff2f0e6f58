"""Exact methods, one a file, and the product-form theory that they share."""
