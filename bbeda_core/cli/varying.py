"""What `bbeda sweep` and `bbeda tune` share: parameters that vary, and a table of settings."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import Any

import pandas as pd

from bbeda_core.cli.options import add_budget_options, add_instance_options, add_setting_options
from bbeda_core.cli.studies import add_study_options, run_objects
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.scores import Scores
from bbeda_core.experiments.study import Study

_HEADINGS = {"gap": "gap %", "excess": "mean", "low": "95% from", "high": "to"}
_FORMATS = {"evaluations": "{:,.0f}", "seconds": "{:.3f}"} | dict.fromkeys(_HEADINGS, "{:.2f}")


def add_varying_options(parser: ArgumentParser, vary_help: str, runs: int) -> None:
    parser.add_argument("instances", nargs="+", metavar="NAME_OR_FILE")
    add_instance_options(parser)
    parser.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="KEY[=VALUES]",
        help=f"{vary_help}. VALUES is a list such as 2,3,5 or ac1,ac2, or a range LOW:HIGH[:STEP]; "
        "without it, the usual range. The key w_dep sets both ends of W_dep",
    )
    add_setting_options(parser)
    add_budget_options(parser)
    add_study_options(parser, runs)


def varied(arguments: Namespace) -> list[tuple[str, str]]:
    """Each parameter's name, and the text of its values."""
    pairs = (text.partition("=") for text in arguments.vary)
    return [(name.strip().replace("-", "_"), values) for name, _, values in pairs]


def table_text(table: pd.DataFrame) -> str:
    texts = {name: table[name].map(_FORMATS[name].format, "ignore") for name in _figures(table)}
    shown = table.drop(columns="seeds").assign(**texts).rename(columns=_HEADINGS)
    return str(shown.to_string(index=False, na_rep="-", float_format="{:g}".format))


def heading(study: Study, scores: Scores) -> str:
    over = f"mean {scores.measure.phrase} over {len(study.design.seeds)} seeds"
    return "\n".join(filter(None, [f"{study.design.title}: {over}", scores.measure.why_no_gap]))


def _figures(table: pd.DataFrame) -> list[str]:
    return [name for name in _FORMATS if name in table]


def study_json(study: Study, axes: Sequence[Axis], scores: Scores, **more: Any) -> str:
    table = scores.table(study, axes)
    figures = table[_figures(table)].astype(object)
    settings = [
        {
            "setting": study.settings[index].label,
            "values": {axis.name: axis.value_in(study.settings[index].params) for axis in axes},
            **row,
        }
        for index, row in figures.where(figures.notna(), None).to_dict("index").items()
    ]
    head = {"title": study.design.title, "reference": study.reference_name}
    head["measure"] = scores.measure.title
    return json.dumps(head | more | {"settings": settings, "runs": run_objects(study)})
