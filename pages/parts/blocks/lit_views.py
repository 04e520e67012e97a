"""The selected block, lit in both matrices and in the picture of the best sequence."""

from typing import Any

import numpy as np
import streamlit as st

from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine.history import Frame
from bbeda_core.figures import style
from bbeda_core.figures.matrix import Kind, matrix
from bbeda_core.figures.picture import picture, picture_noun
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.structure import structure_named, structure_names
from bbeda_core.problems.flowshop.instance import Instance
from pages.parts.blocks.charts import clicked_number, show
from pages.parts.blocks.selection import BlockSelection
from pages.serving.live_run import LiveRun

_MOST_MACHINE_TICKS = 12
_FEW_JOBS = 10


def show_lit_views(
    run: LiveRun, block_history: BlockHistory, chosen: BlockSelection, row: int, frame: Frame
) -> None:
    problem, blocks = block_history.result.instance, style.placed(archive_of(frame).blocks)
    [lit] = style.placed(block_history.blocks.pick(np.array([row])))
    dominance, dependency = counts_of(frame).matrices().probabilities()
    values: dict[Kind, Any] = {"dominance": dominance.T, "dependency": dependency}
    name, order = _order(block_history, frame)
    few = problem.jobs <= _FEW_JOBS  # Their cells show numbers, which need room but no scale.
    *squares, wide = st.columns(3 if few else [2, 2, 3])
    for column, kind in zip(squares, values, strict=True):
        figure = matrix(
            problem, values[kind], kind, blocks, lit_block=lit, order=order, top=1, height=300
        )
        figure["data"][0]["showscale"] = not few
        with column:
            show(run, figure, f"block-{kind}", name, screen_share=0.39)
    title = style.titled(f"Best {picture_noun(problem)}", f"generation {frame.generation:,} ·")
    figure = picture(
        problem, frame.sequence, lit_block=lit, lit_job=chosen.job, title=title, height=300
    )
    if isinstance(problem, Instance) and problem.machines > _MOST_MACHINE_TICKS:
        for part in ("tickvals", "ticktext"):
            figure["layout"]["yaxis"][part] = figure["layout"]["yaxis"][part][::2]
    with wide:
        click = show(run, figure, "block-picture", clickable=True, screen_share=0.39)
    if click:
        chosen.toggle_job(block_history, clicked_number(click))
        st.rerun()


def _order(block_history: BlockHistory, frame: Frame) -> tuple[str, Any]:
    problem = block_history.result.instance
    orders: dict[str, Any] = {"List": None, "Best sequence": frame.sequence}
    known = structure_names(problem)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("Order the matrices by", width="content")
        name = st.segmented_control(
            "Order the matrices by",
            [*orders, *known],
            default="List",
            required=True,
            label_visibility="collapsed",
            key=f"blocks-order-{'-'.join(known)}",
            persist_state="session",
        )
        if name in known and (structure := structure_named(problem, name)):
            orders[name] = structure.order
        elif name in known:
            st.caption("The exact solver found none in time.")
    return str(name), orders.get(str(name))
