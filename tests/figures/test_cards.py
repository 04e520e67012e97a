"""The picture of a puzzle's sequence, read back from where things are drawn."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest

from bbeda_core import load_instance
from bbeda_core.figures import style
from bbeda_core.figures.picture import picture
from bbeda_core.problems.evaluation import parse_sequence
from bbeda_core.problems.puzzle.puzzle import OBJECTIVES
from tests.figures.test_run_figures import trace

SHUFFLED_LINKS = "A B C X W V U T S R G H I J K Q P O N M L F E D"


def cards_between(figure, row, left, right):
    cards = trace(figure, "Cards")
    places = zip(cards["text"], cards["base"] + 0.5, cards["y"], strict=True)
    return " ".join(name for name, x, y in places if y == row and left < x < right)


def pieces(figure, name):
    bars = trace(figure, name)
    spans = zip(bars["y"], bars["base"], bars["base"] + bars["x"], strict=True)
    return [cards_between(figure, *span) for span in spans]


def framed(figure, name):
    """The cards inside each stroke of an outline that has a width, without repeats."""
    line = trace(figure, name)
    points = np.column_stack([line["x"], line["y"]])
    parts = np.split(points, np.flatnonzero(np.isnan(line["x"])) + 1)[:-1]
    strokes = [(round(part[0, 1]), min(part[:-1, 0]), max(part[:-1, 0])) for part in parts]
    return list(dict.fromkeys(cards_between(figure, *stroke) for stroke in strokes))


def test_cards_at_their_own_position_are_green():
    puzzle = load_instance("places")
    sequence = puzzle.order.copy()
    sequence[1:-2] = np.roll(sequence[1:-2], 1)
    figure = picture(puzzle, sequence)
    assert pieces(figure, "In place") == ["1st", "23rd", "24th"]
    assert figure["layout"]["title"]["text"] == "Penalty 21, 3 of 24 in place"


def test_linked_letters_are_one_piece_and_each_missing_link_has_a_stroke():
    puzzle = load_instance("links")
    sequence = parse_sequence(puzzle, SHUFFLED_LINKS)
    figure = picture(puzzle, sequence)
    assert pieces(figure, "Linked") == ["A B C", "G H", "I J K"]  # The row ends after H.
    strokes = trace(figure, "Missing link")["x"][::3].tolist()
    assert strokes == [*range(3, 11), *range(3, 12)] and len(strokes) == puzzle.cost_of(sequence)
    assert figure["layout"]["title"]["text"] == "Penalty 17, 6 of 23 links right"


def test_whole_sets_stand_out_from_parts_of_sets():
    puzzle = load_instance("quartets")
    first = ["A1", "A2", "A3", "A4", "B1", "B2", "B3", "C1", "C2", "C3", "C4", "B4"]
    rest = sorted(set(puzzle.job_names) - set(first), reverse=True)
    figure = picture(puzzle, parse_sequence(puzzle, " ".join(first + rest)))
    assert pieces(figure, "Whole set") == ["A1 A2 A3 A4", "C1 C2 C3 C4"]
    assert pieces(figure, "Linked") == ["B1 B2 B3"]
    assert figure["layout"]["title"]["text"] == "Penalty 58, 2 of 12 sets whole"


def test_held_blocks_and_the_selection_are_framed_also_across_rows():
    puzzle = load_instance("links")
    sequence = parse_sequence(puzzle, SHUFFLED_LINKS)
    held, elsewhere = (style.Span(start, tuple(sequence[1:4])) for start in (1, 5))
    floating = style.Span(-1, tuple(sequence[11:14]))
    blocks = [held, elsewhere, floating]
    figure = picture(puzzle, sequence, blocks, selected_block=held, selected_job=sequence[-1])
    assert framed(figure, "Block") == ["B C X", "H", "I J"]
    assert framed(figure, "Selected") == ["B C X", "D"]
    assert trace(figure, "Block")["line"]["color"] == style.BLOCK
    assert framed(picture(puzzle, sequence, selected_block=elsewhere), "Selected") == list("BCX")


@pytest.mark.parametrize("name", OBJECTIVES)
def test_the_cards_are_read_like_text_in_rows_that_fit_a_phone(name):
    puzzle = load_instance(name)
    figure = picture(puzzle, puzzle.order, height=170)
    rows = [cards_between(figure, row, 0, puzzle.jobs).split() for row in range(3)]
    assert [card for row in rows for card in row] == [puzzle.job_names[c] for c in puzzle.order]
    assert max(len("".join(row)) for row in rows) <= 32
    assert go.Figure(json.loads(style.to_json(figure))).layout.height == 170


def test_a_tall_chart_does_not_stretch_the_cards():
    puzzle = load_instance("links")
    bottom, top = picture(puzzle, puzzle.order, height=700)["layout"]["yaxis"]["range"]
    assert 700 / (bottom - top) < 100
