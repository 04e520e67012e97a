"""The Catalog tab: the benchmarks and the visitor's instances in one table, with filters."""

from functools import partial

import pandas as pd
import streamlit as st

from bbeda_core.reading.listing import listing
from pages.parts import text
from pages.parts.instances.preview import input_and_preview_columns, preview
from pages.parts.problem_picker import ask_for_benchmarks
from pages.parts.setting import setting
from pages.serving.instance_lookup import find_visitor_instance, visitor_instance_names
from pages.serving.session import visitor

_PICKED = "catalog-picked"
_COLUMNS = ["name", "family", "jobs", "machines", "cost", "best_known", "proven", "lower_bound"]
_PROOF = {"Proven": True, "Not proven": False}


def catalog_tab() -> None:
    """Draw the table beside a preview of the clicked instance, or else of the current one."""
    items = pd.DataFrame(listing(list(visitor().uploads.values()))).astype({"machines": "Int64"})
    left, right = input_and_preview_columns()
    with left:
        shown = _filtered(items)
        _table(shown)
        any_missing = not set(items["name"]) <= set(visitor_instance_names())
        st.caption(
            f"{len(shown)} of {len(items)} instances. Click one to see it."
            + " The Reeves, Carlier and Heller sets need OR-Library's flowshop1.txt." * any_missing
        )
    with right, text.errors_shown():
        name = st.session_state.get(_PICKED, "")
        if name not in set(items["name"]):
            preview(setting().instance)
        elif instance := find_visitor_instance(name):
            preview(instance)
        else:
            ask_for_benchmarks()


def _filtered(items: pd.DataFrame) -> pd.DataFrame:
    with st.container(horizontal=True, gap="xsmall"):
        typed = st.text_input(
            "Name",
            placeholder="Name or cost",
            label_visibility="collapsed",
            key="catalog-name",
            width=110,
        )
        wanted = {
            "family": _filter("Family", items["family"].unique().tolist()),
            "jobs": _filter("Jobs", sorted(set(items["jobs"]))),
            "machines": _filter("Machines", sorted(set(items["machines"].dropna()))),
            "proven": _PROOF.get(str(_filter("Optimum", list(_PROOF)))),
        }
    searched = items["name"] + " " + items["cost"]
    keep = searched.str.contains(typed.strip(), case=False, regex=False)
    for column, value in wanted.items():
        if value is not None:
            keep &= items[column].isin([value])
    return items[keep]


def _filter(label: str, options: list[object]) -> object:
    return st.selectbox(
        label,
        options,
        index=None,
        placeholder=label,
        label_visibility="collapsed",
        key=f"catalog-{label.lower()}",
        width=100 if label == "Jobs" else 128,
    )


def _table(shown: pd.DataFrame) -> None:
    names = shown["name"].tolist()
    # A selection is a row's number, which means another instance once the rows have changed.
    key = f"catalog-{hash(tuple(names))}"
    plain = st.column_config.NumberColumn(format="plain")
    st.dataframe(
        shown[_COLUMNS].rename(columns=lambda column: column.replace("_", " ").capitalize()),
        hide_index=True,
        height=440,
        row_height=31,
        placeholder="",
        column_config={"Best known": plain, "Lower bound": plain},
        key=key,
        on_select=partial(_pick, key, names),
        selection_mode="single-cell",
    )


def _pick(key: str, names: list[str]) -> None:
    for row, _ in st.session_state[key]["selection"]["cells"]:
        if 0 <= row < len(names):
            st.session_state[_PICKED] = names[row]
