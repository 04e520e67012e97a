"""One block's life in a few plain sentences."""

from html import escape
from pathlib import Path

import numpy as np

from bbeda_core.figures import style
from bbeda_core.search.block_statistics import support_at_birth
from bbeda_core.search.block_table import nothing_to_compare
from bbeda_core.search.blocks import Fate
from bbeda_core.search.compiled import Ints
from bbeda_core.search.ledger import Ledger

_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_MOST_CHIPS = 12
_MOST_NAMED = 3
_FEWEST_TO_JUDGE = 10


def story_card(ledger: Ledger, row: int) -> str:
    """HTML, with the user's job names escaped."""
    blocks, names = ledger.blocks, ledger.result.instance.job_names
    jobs, first = blocks.jobs_of(row).tolist(), blocks.starts[row] + 1
    chips = "".join(
        f'<span class="job" style="background:{style.job_colour(job)};'
        f'color:{style.job_text_colour(job)}">{escape(names[job])}</span>'
        for job in jobs[:_MOST_CHIPS]
    ) + ("…" if len(jobs) > _MOST_CHIPS else "")
    last = first + len(jobs) - 1
    place = f"positions {first}–{last}" if last > first else f"position {first}"
    lines = {
        "Origin": origin(ledger, row),
        "Fate": fate(ledger, row),
        "Effect": effect(ledger, row),
    }
    facts = "".join(f"<dt>{name}</dt><dd>{line}</dd>" for name, line in lines.items())
    return (
        f'<style>{_STYLE}</style><div class="bbeda-story"><header><h3>Block {blocks.ids[row]}</h3>'
        f'<span class="jobs">{chips}</span><span>at {place}</span></header><dl>{facts}</dl></div>'
    )


def displaced_by(ledger: Ledger, row: int) -> Ints:
    """The ids of the blocks that lost their place to this one."""
    return ledger.blocks.ids[ledger.rivals == ledger.blocks.ids[row]]


def origin(ledger: Ledger, row: int) -> str:
    sentence = f"Mined in generation <b>{ledger.blocks.born[row]:,}</b>"
    if earlier := int((ledger.twins(row) < row).sum()):
        sentence += " (a comeback)" if earlier == 1 else f" (comeback number {earlier})"
    if support := support_at_birth(ledger, row):
        having, counted = support
        sentence += f", when {having or 'none'} of the {counted:,} counted sequences had it whole"
    losers = displaced_by(ledger, row).tolist()
    if len(losers) > _MOST_NAMED:
        return f"{sentence}. It displaced {len(losers)} blocks."
    if len(losers) > 1:
        *others, last = map(str, losers)
        return f"{sentence}. It displaced blocks {', '.join(others)} and {last}."
    return f"{sentence}. It displaced block {losers[0]}." if losers else f"{sentence}."


def fate(ledger: Ledger, row: int) -> str:
    when = f"in generation <b>{ledger.retired[row]:,}</b>"
    ending = {
        Fate.KEPT: "Still in the archive",
        Fate.OUTSCORED: f"Outscored {when}: better blocks filled the archive",
        Fate.DISPLACED: f"Displaced {when} by block {ledger.rivals[row]}, a better one that "
        "needs one of its jobs or positions",
        Fate.RESIZED: f"Dropped {when}, when the block size was changed",
    }[Fate(ledger.fates[row])]
    survives = ledger.held_by(ledger.frames[-1].sequence)[row]
    return f"{ending}. It is <b>{'in' if survives else 'not in'} the best sequence</b>."


def effect(ledger: Ledger, row: int) -> str:
    offered, used, held = (int(ledger.counted(name)[row]) for name in ("offered", "used", "held"))
    uptake = f"Offered to {offered:,} ACs and used by {used:,}."
    if cause := nothing_to_compare(offered, held):
        return f"{uptake} There is <b>{cause}</b>."
    with_it, without = (means[row] for means in ledger.mean_makespans())
    digits = ledger.result.instance.decimals + 1
    gain = np.round(without - with_it, digits)
    verdict = (
        f"{abs(gain):.{digits}f} {'shorter' if gain > 0 else 'longer'}" if gain else "the same"
    )
    doubt = " That is too few to judge by." if min(held, offered - held) < _FEWEST_TO_JUDGE else ""
    return (
        f"{uptake} The {held:,} that had it averaged {with_it:.{digits}f}, <b>{verdict}</b> "
        f"{'than' if gain else 'as'} the {offered - held:,} without.{doubt}"
    )
