"""How a file was read, and the controls that put it right."""

import hashlib
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.tour.tour import Tour
from bbeda_core.problems.written import texts
from bbeda_core.reading.choices import COORDINATES, DETAILS, Axis, Choices
from bbeda_core.reading.document import open_document
from bbeda_core.reading.reading import FLAGS, MAX_NAME, Reading, RowsNeeded, role_notices, tidy_name
from bbeda_core.reading.table import TIMES, Table
from pages.parts import text
from pages.parts.instances.edit_shop import objective_input
from pages.parts.instances.preview import preview
from pages.parts.instances.roles import View, roles_table, view_of
from pages.parts.missing_benchmarks import where_kept
from pages.parts.parameter_input import holding
from pages.serving.reachable_instances import bring_benchmarks
from pages.serving.visitor import tab, visitor


class _Question(NamedTuple):
    digest: str
    number: int = 1  # of the instance in the file
    choices: Choices = Choices()


class _Answer(NamedTuple):
    names: list[str]
    reading: Reading | BBEDAError
    is_map: bool = False
    view: View | None = None
    rows: Axis | None = None  # If the table may be turned round.
    doubts: tuple[str, ...] = ()
    has_families: bool = False
    setups: str = ""  # Their title.


def show_file(
    data: bytes, name: str, source: str, left: DeltaGenerator, right: DeltaGenerator
) -> None:
    """Each `source` remembers the choices for its latest file."""
    digest, slot = (
        hashlib.sha256(name.encode(errors="replace") + data).hexdigest(),
        f"asked-{source}",
    )
    if tab().store.get(slot, _Question("")).digest != digest:
        tab().store[slot] = _Question(digest)
    question = tab().store[slot]
    with left, text.errors_shown():
        answer = _answer(data, name, question)
        reading = answer.reading
        _instances_input(answer.names, slot)
        notices = () if isinstance(reading, BBEDAError) else reading.instance.notices
        if isinstance(reading, BBEDAError):
            with right:
                text.error(FLAGS.sub("", str(reading)))
                if answer.view:
                    st.caption(
                        "Give a row or column another role, or mend the file and add it again."
                    )
        for notice in (notice for notice in notices if notice in answer.doubts):
            text.warning(FLAGS.sub("", notice))
        if answer.view:
            roles_table(answer.view, partial(_choose_role, slot))
        _inputs(answer, slot)
        if notes := [text.plain(FLAGS.sub("", n)) for n in notices if n not in answer.doubts]:
            st.info("  \n".join(notes), icon=":material/info:")
        if isinstance(reading, Reading):
            own, key = reading.instance.name, f"name-{digest[:16]}-{question.number}"
            typed = st.text_input("Name", own, max_chars=MAX_NAME, key=key)
            with right:
                preview(reading.instance.replaced(name=tidy_name(typed) or own))


def _instances_input(names: list[str], slot: str) -> None:
    question = tab().store[slot]
    if brought := st.session_state.get(f"brought-{question.digest}"):
        st.success(
            f"The catalog now has {text.counted(len(brought), 'more benchmark')}, such as "
            f"{brought[0]}. They are kept {where_kept()}.",
            icon=":material/library_add_check:",
        )

    def choose(number: int) -> None:
        tab().store[slot] = _Question(question.digest, number, Choices(question.choices.rows))

    if len(names) > 1:
        st.selectbox(
            f"The file holds {len(names)} instances",
            range(1, len(names) + 1),
            format_func=lambda index: f"{index}: {names[index - 1]}",
            **holding("file-index", question.number, choose),
        )


def _inputs(answer: _Answer, slot: str) -> None:
    """They show what was chosen, or else what the file says."""
    choices, reading = tab().store[slot].choices, answer.reading
    problem = reading.instance if isinstance(reading, Reading) else None
    shop = problem if isinstance(problem, Instance) else None

    def holds(name: str, value: Any) -> dict[str, Any]:
        chosen = getattr(choices, name)
        return holding(
            f"file-{name}", value if chosen is None else chosen, partial(_choose, slot, name)
        )

    with st.container(horizontal=True, vertical_alignment="bottom"):
        if answer.rows or isinstance(reading, RowsNeeded) or choices.rows:
            st.segmented_control(
                "Rows are",
                ["jobs", "machines"],
                format_func=str.capitalize,
                required=bool(answer.rows or choices.rows),
                **holds("rows", answer.rows),
            )
        if not answer.is_map and (shop or answer.view or choices.rules):
            objective_input(width=170, **holds("objective", shop.objective if shop else "makespan"))
            if answer.has_families or choices.changeover:
                st.text_input(
                    "Changeover",
                    help="The time that a machine needs between jobs of different families.",
                    max_chars=20,
                    width=110,
                    **holds(
                        "changeover", texts(shop.changeover_ticks, shop.decimals) if shop else ""
                    ),
                )
            st.toggle("No-wait", **holds("no_wait", bool(shop and shop.no_wait)))
        if title := answer.setups:
            used = partial(_choose_setups, slot, title)
            st.toggle("Set-ups", **holding("file-setups", title not in choices.columns, used))
        if (choices.columns or choices.row_roles) and st.button("Undo my roles", type="tertiary"):
            _change(slot, columns={}, row_roles={}, changeover=None)
            st.rerun()


def _change(slot: str, **changes: Any) -> None:
    question = tab().store[slot]
    tab().store[slot] = question._replace(choices=replace(question.choices, **changes))


def _choose(slot: str, name: str, value: Any) -> None:
    if name == "rows":  # The roles were chosen for the other way round.
        _change(slot, columns={}, row_roles={})
    if name == "changeover":
        value = value.strip().replace(",", ".") or "0"
    _change(slot, **{name: value})


def _choose_role(slot: str, kind: str, key: int | str, role: str) -> None:
    field = "columns" if kind == "column" else "row_roles"
    chosen = getattr(tab().store[slot].choices, field)
    single = role in (*DETAILS, *COORDINATES)  # It moves from the line that had it.
    _change(
        slot,
        **{field: {k: r for k, r in chosen.items() if not (single and r == role)} | {key: role}},
    )
    if role in COORDINATES:
        _change(slot, objective=None, no_wait=None, changeover=None)


def _choose_setups(slot: str, title: str, used: bool) -> None:
    others = {key: role for key, role in tab().store[slot].choices.columns.items() if key != title}
    _change(slot, columns=others if used else others | {title: "ignore"})


def _answer(data: bytes, name: str, question: _Question) -> _Answer:
    """A large file takes seconds, so the last answer is kept."""
    asked, answer = tab().store.get("reading", (_Question(""), None))
    if asked != question:
        with st.spinner("Reading the file…"):
            answer = visitor().errand("Reading the file", partial(_read, data, name, question))
            if asked.digest != question.digest and (brought := bring_benchmarks(data)):
                st.session_state[f"brought-{question.digest}"] = brought
        tab().store["reading"] = question, answer
    return answer


def _read(data: bytes, name: str, question: _Question) -> _Answer:
    document = open_document(data, name)
    table, reading = document.examine(question.number, question.choices)
    is_map = isinstance(reading, Reading) and isinstance(reading.instance, Tour)
    answer = _Answer(document.names, reading, is_map)
    return _with_table(answer, table) if table else answer


def _with_table(answer: _Answer, table: Table) -> _Answer:
    reading = answer.reading
    is_map = answer.is_map or bool(table.lines("column", *COORDINATES))
    doubts = [said for said, lines in role_notices(table).items() if lines[0].role == TIMES]
    turns = not (table.fixed or is_map or isinstance(reading, RowsNeeded))
    return answer._replace(
        is_map=is_map,
        view=view_of(table, str(reading) if isinstance(reading, BBEDAError) else "", is_map),
        rows=table.axis if turns else None,
        doubts=(*doubts, reading.guess if isinstance(reading, Reading) else ""),
        has_families=any("family" in (line.role, line.offer) for line in table),
        setups=table.setups[0][0] if table.setups else "",
    )
