import base64
import html
import json
import re

import numpy as np
import pytest


class Learn:
    """What a visitor sees on the Learn page: its words, and the data in its charts."""

    def __init__(self, app):
        self.app = app

    @property
    def words(self):
        bodies = [part.proto.body for part in self.app.get("html")]
        markup = " ".join(body for body in bodies if body.startswith('<div class="learn-'))
        return html.unescape(re.sub("<[^>]*>", "", markup.replace("<br>", " "))).replace(
            "\xa0", " "
        )

    @property
    def notices(self):
        return [re.sub(r"[\\\u2060]", "", warning.value) for warning in self.app.warning]

    def metric(self, label):
        return next(metric.value for metric in self.app.metric if metric.label == label)

    def figure(self, key):
        sent = (json.loads(part.proto.json) for part in self.app.get("bidi_component"))
        chart = next(data for data in sent if "id" in data and data["id"] == f"learn-{key}")
        return json.loads(chart["figure"], object_hook=_unpacked)

    def lanes(self):
        """The strip's lanes from the top, each as {position from 0: name}; and its marks."""
        sent = (json.loads(part.proto.json) for part in self.app.get("bidi_component"))
        strip = next(data for data in sent if "tiles" in data)
        lanes = [{} for _ in range(strip["lanes"])]
        for tile in sorted(strip["tiles"], key=lambda tile: tile["slot"]):
            assert tile["slot"] not in lanes[tile["lane"]]
            lanes[tile["lane"]][tile["slot"]] = tile["name"]
        return lanes, strip["marks"]

    def trace(self, key, name):
        return next(trace for trace in self.figure(key)["data"] if trace.get("name") == name)

    def rows(self, key="board"):
        """Each row of a board, as {position from 0: job name}."""
        tiles, rows = self.trace(key, "Jobs"), {}
        for row, left_edge, name in zip(tiles["y"], tiles["base"], tiles["text"], strict=True):
            rows.setdefault(row, {})[int(left_edge)] = name
        return list(rows.values())

    def click(self, label):
        return self.after(next(b for b in self.app.button if b.label == label).click())

    def move(self, at):
        return self.after(self._keyed(self.app.slider, "learn-at").set_value(at))

    def row(self, number):
        return self.after(self._keyed(self.app.selectbox, "learn-row").set_value(number))

    def after(self, change):
        change.run()
        assert not self.app.exception
        return self

    def _keyed(self, widgets, prefix):
        return next(widget for widget in widgets if widget.key.startswith(prefix))


def _unpacked(value):
    if "bdata" not in value:
        return value
    array = np.frombuffer(base64.b64decode(value["bdata"]), value["dtype"])
    return array.reshape([int(side) for side in value["shape"].split(",")]).tolist()


@pytest.fixture
def learn(open_app):
    return lambda **query: Learn(open_app("learn", **query))
