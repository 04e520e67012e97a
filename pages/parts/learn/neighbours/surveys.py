"""The chapter's experiments, with a panel for each problem."""

import html

import streamlit as st

from bbeda_core.figures.final_gaps import labelled_gaps
from bbeda_core.figures.labels import capital
from bbeda_core.figures.style import titled
from bbeda_core.lessons.answer import final_gaps_of, survey_answer
from bbeda_core.lessons.neighbours import SUBJECTS
from bbeda_core.lessons.surveys import BUDGET, SURVEYS
from pages.parts.chart import chart
from pages.parts.learn import trial
from pages.parts.learn.scene import prose
from pages.parts.setting import setting

_HEIGHT = 490


def show(name: str) -> None:
    survey = SURVEYS[name]
    design = survey.design(setting().seed)
    trial.choose({key: each.name for key, each in SURVEYS.items()}, name)
    picture, words = st.columns([2.35, 1], gap="medium")
    with words:
        prose("words", [survey.method])
    reading = ""
    with picture:
        study = trial.finished(f"survey-{name}", design)
    if study:
        reading = " Dots are runs, figures are means. The scales differ."
        panels = picture.columns(len(SUBJECTS))
        for case, (key, subject) in enumerate(SUBJECTS.items()):
            figure = labelled_gaps(
                final_gaps_of(study, case),
                title=titled(capital(subject.noun), subject.problem.cost_name),
                x=f"Gap to the {study.reference_name} (%)",
                height=_HEIGHT,
            )
            with panels[case]:
                chart(figure, f"learn-{key}", view=design.fingerprint, still=True)
        headline, evidence = survey_answer(survey, study)
        lines = [f"<b>{capital(on)}:</b> {html.escape(line)}" for on, line in evidence.items()]
        with words:
            prose("now", [f"<strong>{headline}</strong>", *lines])
            prose("words", [survey.caveat])
    elif survey.learns:
        ideas = zip(survey.settings, survey.learns, strict=True)
        with words:
            prose("words", [f"<b>{each.label}:</b> {idea}." for each, idea in ideas])
    with words:
        trial.offer_run_page(design, [subject.noun for subject in SUBJECTS.values()])
    names = ", ".join(case.name for case in design.cases)
    picture.caption(f"{survey.seeds} seeds on {names}; {BUDGET} a run.{reading}")
