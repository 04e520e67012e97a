"""The first chapter's experiments."""

import html

import streamlit as st

from bbeda_core.experiments.study import Study
from bbeda_core.figures.final_gaps import final_gaps
from bbeda_core.figures.median_convergence import median_convergence
from bbeda_core.lessons import answer as measured
from bbeda_core.lessons.experiments import BUDGET, EXPERIMENTS, SEEDS, Experiment
from bbeda_core.problems.problem import Problem
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.learn import trial
from pages.parts.learn.scene import prose
from pages.parts.setting import setting


def show(name: str, instance: Problem) -> None:
    experiment = EXPERIMENTS[name]
    design = experiment.design(instance, setting().seed)
    trial.choose({key: each.name for key, each in EXPERIMENTS.items()}, name)
    picture, words = st.columns([2.35, 1], gap="medium")
    with words:
        prose("words", [experiment.method])
    reading = ""
    with picture:
        study = trial.finished(f"experiment-{name}", design)
    if study:
        reading = " Lines are medians, bands the middle half of the runs."
        with picture:
            _charts(experiment, study)
        with words:
            _answer(experiment, study)
    with words:
        trial.offer_run_page(design)
    subject = text.plain(f"{instance.name} ({design.cases[0].objective})")
    picture.caption(f"{SEEDS} seeds for each setting on {subject}, {BUDGET} a run.{reading}")


def _charts(experiment: Experiment, study: Study) -> None:
    measure, view = study.measure(), study.design.fingerprint
    start = measured.local_search_start(experiment)
    marks = None if start is None else {"mEHBSA starts": start}
    curves = measured.gap_curves(study)
    figure = median_convergence(curves, y=measure.title, marks=marks, height=320)
    chart(figure, "learn-curves", view=view)
    x = measure.with_unit(f"Final {measure.phrase}")
    chart(final_gaps(measured.final_gaps_of(study), x=x, height=160), "learn-finals", view=view)


def _answer(experiment: Experiment, study: Study) -> None:
    found = measured.answer(experiment, study)
    prose("now", [f"<strong>{found.headline}</strong>", *map(html.escape, found.evidence)])
    prose("words", [f"<b>The paper:</b> {experiment.paper} {found.against_paper}"])
