"""QNet Studio. Start it with `qnet` or `streamlit run app.py`."""

from qnet_ui import shell

shell.run()
