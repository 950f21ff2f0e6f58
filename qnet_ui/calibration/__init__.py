"""The Calibrate page's two views, and the tables that a visitor brings to them."""
