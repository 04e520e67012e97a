"""Puzzles in files that an earlier release wrote. Their hidden orders must never change."""

import shutil
from pathlib import Path

from bbeda_core import load_instance, load_run
from bbeda_core.experiments.study import Study
from bbeda_core.storage.problem_record import same_problem
from tests import oracles

FIXTURES = Path(__file__).parent / "fixtures"


def test_a_library_file_holds_the_catalogs_puzzle():
    puzzle = load_instance(FIXTURES / "library-version-2-puzzle.json")
    assert same_problem(puzzle, load_instance("quartets"))


def test_a_run_file_holds_the_catalogs_puzzle_and_true_costs():
    result = load_run(FIXTURES / "version-3-puzzle.bbeda")
    assert same_problem(result.instance, load_instance("links"))
    frames = result.history.frames
    assert len(frames) == 5
    assert all(frame.best == oracles.cost(result.instance, frame.sequence) for frame in frames)


def test_a_study_holds_the_catalogs_puzzle_and_all_its_runs(tmp_path):
    study = Study.open(shutil.copy(FIXTURES / "version-2-puzzle.sqlite", tmp_path))
    assert same_problem(study.design.cases[0].instance, load_instance("places"))
    assert study.complete and study.done == 4
