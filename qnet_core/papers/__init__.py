"""The papers' printed tables and examples, recomputed by the library's own methods."""
