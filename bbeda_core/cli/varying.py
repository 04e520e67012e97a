"""What `bbeda sweep` and `bbeda tune` share: parameters that vary, and a table of settings."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import Any

import pandas as pd

from bbeda_core.cli.options import add_budget_options, add_setting_options
from bbeda_core.cli.studies import add_study_options, run_objects
from bbeda_core.study.axis import Axis
from bbeda_core.study.study import Study

_HEADINGS = {"gap": "gap %", "low": "95% from", "high": "to"}
_FORMATS = {"evaluations": "{:,.0f}", "seconds": "{:.3f}"} | dict.fromkeys(_HEADINGS, "{:.2f}")


def add_varying_options(parser: ArgumentParser, vary_help: str, runs: int) -> None:
    parser.add_argument("instances", nargs="+", metavar="NAME_OR_FILE")
    parser.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="KEY[=VALUES]",
        help=f"{vary_help}. VALUES is a list such as 2,3,5 or ac1,ac2, or a range LOW:HIGH[:STEP]; "
        "without it, the usual range",
    )
    add_setting_options(parser)
    add_budget_options(parser)
    add_study_options(parser, runs)


def varied(arguments: Namespace) -> list[tuple[str, str]]:
    """Each parameter's name, and the text of its values."""
    pairs = (text.partition("=") for text in arguments.vary)
    return [(name.strip().replace("-", "_"), values) for name, _, values in pairs]


def table_text(table: pd.DataFrame) -> str:
    texts = {name: table[name].map(layout.format, "ignore") for name, layout in _FORMATS.items()}
    shown = table.drop(columns="seeds").assign(**texts).rename(columns=_HEADINGS)
    return str(shown.to_string(index=False, na_rep="-", float_format="{:g}".format))


def study_json(study: Study, axes: Sequence[Axis], table: pd.DataFrame, **more: Any) -> str:
    figures = table[list(_FORMATS)].astype(object)
    settings = [
        {
            "setting": study.settings[index].label,
            "values": {
                axis.name: getattr(study.settings[index].params, axis.name) for axis in axes
            },
            **row,
        }
        for index, row in figures.where(figures.notna(), None).to_dict("index").items()
    ]
    head = {"title": study.design.title, "reference": study.reference_name}
    return json.dumps(head | more | {"settings": settings, "runs": run_objects(study)})
