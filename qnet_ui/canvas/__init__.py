"""The editor in which a network is drawn. docs/canvas.md says how its Python and JavaScript halves meet."""
