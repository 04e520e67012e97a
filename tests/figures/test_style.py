import base64
import json
import re

import numpy as np
import pytest

from bbeda_core.figures import style


def sent(value, theme="light"):
    return json.loads(style.to_json({"value": value}, theme))["value"]


@pytest.mark.parametrize(
    "array",
    [np.arange(6).reshape(2, 3).T, np.array([2**40, 1]), np.array([0.1, np.nan]), np.uint8([255])],
)
def test_arrays_are_sent_as_typed_arrays_and_unchanged(array):
    packed = sent(array)
    assert packed["dtype"] != "i8"  # which Plotly.js cannot read
    values = np.frombuffer(base64.b64decode(packed["bdata"]), packed["dtype"])
    shape = [int(side) for side in packed["shape"].split(",")]
    np.testing.assert_array_equal(values.reshape(shape), array)


def test_a_missing_number_is_valid_json():
    assert sent([1.0, float("nan"), float("inf"), "NaN"]) == [1.0, None, None, "NaN"]


def test_each_theme_fills_in_every_colour():
    tokens = set(re.findall(r"<[a-z-]+>", json.dumps(list(vars(style).items()), default=id)))
    assert style.INK in tokens
    for theme in style.THEMES:
        assert all(colour.startswith(("#", "rgba")) for colour in sent(list(tokens), theme))


@pytest.mark.parametrize("name", ["<a href=x>", "<ink>", "%{x}", "</script>"])
def test_a_name_is_neither_markup_nor_a_colour(name):
    label = sent(style.short_label(name))
    assert label.startswith("&")
    assert "<" not in label
