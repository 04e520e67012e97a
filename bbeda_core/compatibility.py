"""Keeps the internal names working that the manuals of earlier releases showed.

Nothing in the package uses these. They are for programs that were written against those releases.
"""

import sys
from types import ModuleType
from typing import Any

from bbeda_core import jit
from bbeda_core.algorithms.bbeda import parameters as paper
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine import Frame, History, Params, search

_MODULES = {"search.engine": search, "search.compiled": jit, "kernels.compiled": jit}
_MEMBERS: dict[type, dict[str, Any]] = {
    Params: {
        "w_dep": paper.w_dep,
        "elite_size": property(paper.elite_size),
        "kept_size": property(paper.kept_size),
        "block_sizes": paper.block_sizes,
        "archive_capacity": paper.archive_capacity,
        "candidate_count": paper.candidate_count,
        "segment_lengths": paper.segment_lengths,
    },
    Frame: {
        "model": property(counts_of),
        "blocks": property(lambda frame: archive_of(frame).blocks),
        "usage": property(lambda frame: archive_of(frame).usage),
        "learned": property(Frame.arrays),
    },
    History: {"retired": property(lambda history: history.removals)},
    search.Search: {
        "_affordable": search.Search.affordable,
        "_evaluate": search.Search.evaluate,
        "_first_sequences": search.Search.first_sequences,
        "_set_population": search.Search.set_population,
    },
}

for _path, _module in _MODULES.items():
    _folder, _name = _path.split(".")
    _package = sys.modules.setdefault(f"bbeda_core.{_folder}", ModuleType(f"bbeda_core.{_folder}"))
    sys.modules[f"bbeda_core.{_path}"] = vars(_package)[_name] = _module
    setattr(sys.modules["bbeda_core"], _folder, _package)
for _owner, _members in _MEMBERS.items():
    for _name, _member in _members.items():
        setattr(_owner, _name, _member)
