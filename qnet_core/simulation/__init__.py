"""The discrete-event simulator. `simulate.py` is the way in."""
