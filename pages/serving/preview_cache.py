"""Keeps recent previews, so that going back to a setting shows its results at once."""

import threading
from collections import OrderedDict
from collections.abc import Hashable

from bbeda_core.experiments.preview import Preview


class PreviewCache:
    """The `size` previews that were last asked for, finished or not. For any thread."""

    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.Lock()
        self._previews: OrderedDict[Hashable, Preview] = OrderedDict()

    def like(self, preview: Preview) -> Preview:
        """Return the kept preview with the same results, or else keep and return this one."""
        key = preview.key
        with self._lock:
            kept = self._previews.setdefault(key, preview)
            self._previews.move_to_end(key)
            if len(self._previews) > self._size:
                self._previews.popitem(last=False)
        return kept
