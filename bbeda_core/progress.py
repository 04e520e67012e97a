"""The progress bar for a terminal, and estimated durations in words."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm


@contextmanager
def progress_bar(label: str, *, only_on_terminal: bool = False) -> Iterator[Callable[..., None]]:
    """Yield `show(share_done, note="")`, which draws on standard error."""
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
    disable = None if only_on_terminal else False
    with tqdm(desc=label, total=1000, bar_format=layout, leave=False, disable=disable) as bar:

        def show(share_done: float, note: str = "") -> None:
            bar.set_postfix_str(note, refresh=False)
            bar.update(int(1000 * share_done) - bar.n)

        yield show


def duration_text(seconds: float) -> str:
    """Return an estimated duration in round figures, such as "about 10 min"."""
    if seconds < 1:
        return "under a second"
    for unit, length, most in (("s", 1, 90), ("min", 60, 90), ("hours", 3_600, 48)):
        if seconds < length * most:
            count = seconds / length
            return f"about {round(count) if count < 20 else 5 * round(count / 5)} {unit}"
    return f"about {seconds / 86_400:,.0f} days"
