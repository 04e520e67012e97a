"""What the Instances page shows for each kind of problem.

A kind that is not in `KINDS` works too: it is previewed with the picture of its items in their
given order, and has no editor and no generator form.
"""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Protocol

import streamlit as st

from bbeda_core.figures import style
from bbeda_core.figures.picture import best_picture
from bbeda_core.figures.times import setups_map, times_map
from bbeda_core.figures.tour_map import tour_map
from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.problem import Problem
from bbeda_core.problems.tables import texts
from bbeda_core.problems.tour.tour import Tour
from pages.parts.instances.forms import MapEditor, ShopEditor, map_form, shop_form

_HEIGHT = 430


class Editor(Protocol):
    def edit(self) -> Problem:
        """Draw the editor, and return the problem that it describes."""


def _default_figure(problem: Problem) -> tuple[str, style.Figure]:
    return problem.picture_name, best_picture(problem, None)


def _map_figure(tour: Tour) -> tuple[str, style.Figure]:
    return "map", tour_map(tour, height=_HEIGHT)


def _shop_figure(shop: Instance) -> tuple[str, style.Figure]:
    """Return a heatmap of the times, or of the set-up matrix that the user picks from a menu."""
    if shop.setup_ticks is not None:
        machines = shop.machine_names if len(shop.setup_ticks) > 1 else ["every machine"]
        views = ["Processing times", *(f"Set-ups on {machine}" for machine in machines)]
        shown = st.selectbox(
            "Shown", range(len(views)), format_func=views.__getitem__, label_visibility="collapsed"
        )
        if shown:
            return "setups", setups_map(shop, shown - 1, _HEIGHT)
    return "times", times_map(shop, _HEIGHT)


def _shop_rules(shop: Instance) -> tuple[str, ...]:
    if not shop.changeover_ticks:
        return shop.rules
    changeover = texts(shop.changeover_ticks, shop.decimals)
    return *shop.rules[:-1], f"set-ups of {changeover} between families"


@dataclass(frozen=True)
class KindView:
    """The parts of the page that differ by kind. The defaults suit any problem."""

    label: str = ""  # on the Generate tab
    generator_form: Callable[[], Problem] | None = None
    editor: Callable[[Any], Editor] | None = None
    figure: Callable[[Any], tuple[str, style.Figure]] = _default_figure  # with its chart's key
    rules: Callable[[Any], tuple[str, ...]] = attrgetter("rules")  # in words
    has_csv: bool = False  # whether the reader can load the problem from our CSV export
    grows: bool = False  # whether its pictures gain from a tall screen, as no row of tiles does


KINDS: dict[type[Problem], KindView] = {
    Instance: KindView(
        "Flow shop", shop_form, ShopEditor, _shop_figure, _shop_rules, has_csv=True, grows=True
    ),
    Tour: KindView("Map", map_form, MapEditor, _map_figure, has_csv=True, grows=True),
}


def kind_view(problem: Problem) -> KindView:
    """Return the problem's entry in `KINDS`, or the defaults."""
    return KINDS.get(type(problem), KindView())
