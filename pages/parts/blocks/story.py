"""One block's life in a few plain sentences."""

from html import escape
from pathlib import Path

from bbeda_core.algorithms.block_records import RemovalReason
from bbeda_core.errors import BBEDAError
from bbeda_core.figures import style
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import support_at_birth
from bbeda_core.jit import Ints
from pages.parts.blocks.effects import against_chance, estimate, trial_of
from pages.serving.live_run import LiveRun

_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_MOST_CHIPS = 12
_MOST_NAMED = 3


def story_card(block_history: BlockHistory, row: int, effect: str) -> str:
    """HTML, with the user's job names escaped."""
    blocks, names = block_history.blocks, block_history.result.instance.job_names
    jobs, first = blocks.jobs_of(row).tolist(), blocks.starts[row] + 1
    shades = style.shades_of(block_history.result.instance).tolist()
    chips = "".join(
        f'<span class="job" style="background:{style.shade_colour(shades[job])};'
        f'color:{style.shade_text_colour(shades[job])}">{escape(names[job])}</span>'
        for job in jobs[:_MOST_CHIPS]
    ) + ("…" if len(jobs) > _MOST_CHIPS else "")
    last = first + len(jobs) - 1
    place = f"positions {first}–{last}" if last > first else f"position {first}"
    place = "floating" if block_history.floating[row] else f"at {place}"
    lines = {
        "Origin": origin(block_history, row),
        "Fate": reason(block_history, row),
        **(
            {"Grafts": grafts(block_history, row)}
            if block_history.floating[row]
            else {"ACs": uptake(block_history, row)}
        ),
        "Effect": effect,
    }
    facts = "".join(f"<dt>{name}</dt><dd>{line}</dd>" for name, line in lines.items())
    return (
        f'<style>{_STYLE}</style><div class="bbeda-story"><header><h3>Block {blocks.ids[row]}</h3>'
        f'<span class="jobs">{chips}</span><span>{place}</span></header><dl>{facts}</dl></div>'
    )


def displaced_by(block_history: BlockHistory, row: int) -> Ints:
    """The ids of the blocks that lost their place to this one."""
    return block_history.blocks.ids[block_history.displaced_by == block_history.blocks.ids[row]]


def origin(block_history: BlockHistory, row: int) -> str:
    sentence = f"Mined in generation <b>{block_history.blocks.born[row]:,}</b>"
    if earlier := int((block_history.twins(row) < row).sum()):
        sentence += " (a comeback)" if earlier == 1 else f" (comeback number {earlier})"
    if support := support_at_birth(block_history, row):
        having, counted = support
        sentence += f", when {having or 'none'} of the {counted:,} counted sequences had it whole"
    losers = displaced_by(block_history, row).tolist()
    if len(losers) > _MOST_NAMED:
        return f"{sentence}. It displaced {len(losers)} blocks."
    if len(losers) > 1:
        *others, last = map(str, losers)
        return f"{sentence}. It displaced blocks {', '.join(others)} and {last}."
    return f"{sentence}. It displaced block {losers[0]}." if losers else f"{sentence}."


def reason(block_history: BlockHistory, row: int) -> str:
    when = f"in generation <b>{block_history.retired[row]:,}</b>"
    ending = {
        RemovalReason.KEPT: "Still in the archive",
        RemovalReason.OUTSCORED: f"Outscored {when}: better blocks filled the archive",
        RemovalReason.DISPLACED: f"Displaced {when} by block "
        f"{block_history.displaced_by[row]}, a better one that "
        f"needs one of its {block_history.result.instance.items} or positions",
        RemovalReason.RESIZED: f"Dropped {when}, when the block size was changed",
        RemovalReason.RULE_CHANGED: f"Dropped {when}, when the assembly rule was changed",
        RemovalReason.SPENT: f"Spent {when}: its grafts no longer paid",
        RemovalReason.SPREAD: f"Retired {when}, when it had spread to all counted sequences",
    }[RemovalReason(block_history.reasons[row])]
    survives = block_history.held_by(block_history.frames[-1].sequence)[row]
    return f"{ending}. It is <b>{'in' if survives else 'not in'} the best sequence</b>."


def grafts(block_history: BlockHistory, row: int) -> str:
    used, won, saved = (block_history.counted(name)[row] for name in ("used", "won", "saved"))
    if not used:
        return "It was never grafted."
    if not won:
        return f"None of its {used:,.0f} beat the parent."
    total = f"{block_history.result.instance.cost_in_units(saved):,.10g}"
    return f"<b>{won:,.0f} of its {used:,.0f}</b> beat the parent, and saved {total} in all."


def uptake(block_history: BlockHistory, row: int) -> str:
    offered, used, held = (
        int(block_history.counted(name)[row]) for name in ("offered", "used", "held")
    )
    return f"Of {offered:,} built, {held:,} had it; {used:,} took it whole."


def measured_effect(run: LiveRun, block_history: BlockHistory, row: int) -> str:
    try:
        found = trial_of(run, block_history, row)
    except BBEDAError as error:
        return escape(f"Not measured. {error}")
    if found is None:
        return "Not measured: too few of the elite lacked it."
    return (
        f"Grafted into {len(found.hosts)} sequences that lacked it, it changed their "
        f"{block_history.result.instance.cost_name} by <b>{estimate(found.changes)}</b>. That is "
        f"<b>{against_chance(found.advantages)}</b> of its size."
    )
