"""Asks for the benchmarks that the catalog lists and does not ship."""

import streamlit as st

from bbeda_core.errors import BBEDAError
from pages.parts import text
from pages.serving.reachable_instances import bring_benchmarks
from pages.serving.visitor import hosting


def where_kept() -> str:
    """Return the end of a sentence that says where added benchmarks are kept."""
    return "for this visit" if hosting().shared else "in your library, so this is needed only once"


def ask_for_benchmarks() -> None:
    """Draw an uploader for flowshop1.txt, whose instances the catalog lists but does not ship."""
    st.info(
        "The instances of Reeves, Carlier and Heller are not shipped. They come in `flowshop1.txt` "
        f"from J. E. Beasley's OR-Library. Upload that file here: they are kept {where_kept()}.",
        icon=":material/upload_file:",
    )
    upload = st.file_uploader(
        "flowshop1.txt", key="flowshop1", label_visibility="collapsed", max_upload_size=1
    )
    if upload:
        with text.errors_shown():
            if not bring_benchmarks(upload.getvalue()):
                raise BBEDAError(f"{upload.name[:80]} does not hold the missing instances.")
            st.rerun()
