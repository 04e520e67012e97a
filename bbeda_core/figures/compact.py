"""Makes charts tighter, so that all views of a run fit on one small screen."""

import re

from bbeda_core.figures import draw, style

_TOP, _AROUND_THE_PLOT = 27, 50  # pixels for the title, and for that and the x axis
_PIXELS_PER_ROW_LABEL, _PIXELS_PER_NAME = 15, 11
_FEW_ROWS, _SHORT_NAME, _SHORT_TITLE = 2, 4, 38  # the last two in letters


def compact(
    chart: style.Figure, height: int, *, beside: bool = False, axis_titles: bool = False
) -> style.Figure:
    """Fit a chart into `height` by leaving out what its title and hover text say too. Return it.

    The legend moves up next to the title. A chart that stands `beside` another has no room there.
    """
    layout = chart["layout"]
    top = _TOP if layout["title"]["text"] else 2
    layout |= {"height": height, "minreducedheight": 20}
    layout["margin"] = {"l": 4, "r": 6, "t": top, "b": 2}
    layout["showlegend"] &= not beside
    layout["legend"] = layout.get("legend", {}) | {"x": 1, "xanchor": "right", "y": 1}
    layout["annotations"] = [n for n in layout.get("annotations", ()) if n.get("name") != "key"]
    for axis in (layout["xaxis"], layout["yaxis"]):
        if not axis_titles:
            axis.pop("title", None)  # Even an empty one takes room.
        axis |= {"ticks": "", "ticklabelstandoff": 1}
    _fit_names(layout["yaxis"], (height - _AROUND_THE_PLOT) // _PIXELS_PER_NAME)
    _fit_names(layout["xaxis"], 0)
    _thin_row_labels(layout["yaxis"], (height - _AROUND_THE_PLOT) // _PIXELS_PER_ROW_LABEL)
    for trace in chart["data"]:
        if "colorbar" in trace:
            trace["colorbar"] |= {"thickness": 6, "xpad": 2, "nticks": 2}
        elif beside and trace.get("name") in ("Block", "Blocks") and "line" in trace:
            trace["line"]["width"] *= 0.7  # or an outline would hide its small cells
    if layout.get("uniformtext", {}).get("mode") == "hide":
        layout["uniformtext"]["minsize"] = 9
    return chart


def narrow(chart: style.Figure) -> style.Figure:
    """Cut the words on how to read a chart from its title, if a quarter page cannot hold them."""
    title = chart["layout"]["title"]
    if len(re.sub("<.*?>", "", title["text"])) > _SHORT_TITLE:
        title["text"] = title["text"].partition("<span")[0]
    return chart


def _fit_names(axis: draw.Part, most: int) -> None:
    """Show all long names of an axis in small letters, or none: a choice of them tells little."""
    names = axis.get("labelalias", {}).values()
    if max(map(len, names), default=0) > _SHORT_NAME:
        axis |= {"dtick": 1, "tickfont": {"size": 10}, "showticklabels": len(names) <= most}
        if axis["showticklabels"]:
            axis.pop("title", None)  # The names say what they are, and need the room.


def _thin_row_labels(axis: draw.Part, most: int) -> None:
    """Keep an even choice of the numbered rows' labels, and those of the rows around them."""
    rows = axis.get("tickvals", ())
    if len(rows) > max(most, _FEW_ROWS):
        stride = -(-len(rows) // max(most, 1))
        kept = [k for k, row in enumerate(rows) if row % 1 or k % stride == 0]
        for part in ("tickvals", "ticktext"):
            axis[part] = [axis[part][k] for k in kept]
