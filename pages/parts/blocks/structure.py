"""The archive beside what is known about the problem: families, clusters, an optimal sequence."""

import streamlit as st

from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.figures import style
from bbeda_core.figures.archive_trends import discovery_chart
from bbeda_core.figures.matrix import matrix
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.structure import MOST_SOLVED, known_structures
from pages.parts import text
from pages.parts.blocks.charts import show
from pages.serving.live_run import LiveRun


def show_structure(run: LiveRun, block_history: BlockHistory) -> None:
    problem, history = block_history.result.instance, block_history.result.history
    with st.spinner("Solving the problem exactly"):
        structures = known_structures(problem)
    if not structures:
        text.notice(
            "Nothing is known about this problem’s structure. That takes families or clusters, or "
            "an optimal sequence: teaching instances have one, and so do most maps and no-wait "
            f"makespans of up to {MOST_SOLVED} cities or jobs. You can paste a sequence under "
            "Reference sequence."
        )
        return
    frame = history.latest if run.rewound_to is None else history.at(run.rewound_to)
    dependency = counts_of(frame).matrices().probabilities()[1]
    for structure in structures:
        key, (left, right) = structure.name.lower(), st.columns([3, 2])
        with left:
            show(run, discovery_chart(block_history, structure), f"found-{key}", screen_share=0.42)
        title = style.titled("Dependency", f"ordered by {key}, generation {frame.generation:,}")
        figure = matrix(problem, dependency, "dependency", order=structure.order, title=title)
        with right:
            show(run, figure, f"dependency-by-{key}", screen_share=0.42)
    st.caption(
        f"A link is two {problem.items} in a row. *Archive* and *Best* are the shares of their "
        f"links that are known ones, and *reached* are the {problem.items} that the archive has in "
        "such a link. In the matrix, the known links lie along the diagonal. Other sequences may "
        "be as good as the optimal one, with other links."
    )
