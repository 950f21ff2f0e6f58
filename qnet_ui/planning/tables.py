"""Shows a table whose cells are text already."""

import pandas as pd
import streamlit as st


def show(frame: pd.DataFrame) -> None:
    """Headers may be users' names, and so may repeat."""
    keys = [str(place) for place in range(frame.shape[1])]
    columns = {
        key: st.column_config.TextColumn(str(name), alignment="left" if key == "0" else "right")
        for key, name in zip(keys, frame.columns, strict=True)
    }
    st.dataframe(frame.set_axis(keys, axis=1), hide_index=True, column_config=columns)
