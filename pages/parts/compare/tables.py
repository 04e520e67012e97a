"""A table of findings on the page, with its downloads."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from bbeda_core.experiments.table import ResultTable
from bbeda_core.export.typeset import latex
from pages.parts import text
from pages.parts.downloads import table_download

_MOST_ROWS_UNSCROLLED = 30


def show_table(table: ResultTable, *, grouped: bool = False) -> None:
    """With `grouped`, columns such as "BBEDA, published" and "BBEDA, measured" share a heading."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{text.plain(table.title)}**", width="stretch")
        table_download("CSV", lambda: table.frame, f"{table.name}.csv", key=f"csv-{table.name}")
        st.download_button(
            "LaTeX",
            partial(latex, table),
            f"{table.name}.tex",
            key=f"latex-{table.name}",
            icon=":material/download:",
            on_click="ignore",
        )
    # As text, so that the page shows the very digits of the LaTeX and of the terminal.
    shown = pd.DataFrame(table.cells(), columns=table.header)
    if grouped and any(", " in name for name in table.header):
        levels = [name.rpartition(", ")[::2] for name in table.header]
        shown.columns = pd.MultiIndex.from_tuples(levels)
    # By place, as grouped columns share names. Streamlit allows that, but its types do not.
    alignments: dict[Any, Any] = {
        place: st.column_config.Column(alignment="right" if numeric else "left")
        for place, numeric in enumerate(table.numeric, 1)
    }
    st.dataframe(
        shown,
        hide_index=True,
        height="content" if len(shown) <= _MOST_ROWS_UNSCROLLED else "auto",
        column_config=alignments,
    )
    if table.notes:
        st.caption(text.plain(" ".join(table.notes)))
