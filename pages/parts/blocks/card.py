"""The block card: one block's origin, status, use and effect in a few sentences of HTML."""

from html import escape
from pathlib import Path

from bbeda_core.algorithms.block_records import RemovalReason
from bbeda_core.figures import style
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import support_at_birth

_STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_MOST_CHIPS = 12
_MOST_NAMED = 3


def block_card(history: BlockHistory, row: int, effect_html: str) -> str:
    """Return the card's HTML, with the user's job names escaped."""
    blocks, names, floating = history.blocks, history.problem.job_names, history.floating[row]
    jobs, first = blocks.jobs_of(row).tolist(), blocks.starts[row] + 1
    shades = style.shades_of(history.problem).tolist()
    chips = "".join(
        f'<span class="job" style="background:{style.shade_colour(shades[job])};'
        f'color:{style.shade_text_colour(shades[job])}">{escape(names[job])}</span>'
        for job in jobs[:_MOST_CHIPS]
    ) + ("…" if len(jobs) > _MOST_CHIPS else "")
    last = first + len(jobs) - 1
    positions = f"at positions {first}–{last}" if last > first else f"at position {first}"
    lines = {"Origin": _origin(history, row), "Status": _status(history, row)}
    lines |= {"Grafts": _grafts(history, row)} if floating else {"ACs": _acs(history, row)}
    lines["Effect"] = effect_html
    facts = "".join(f"<dt>{name}</dt><dd>{line}</dd>" for name, line in lines.items())
    return (
        f'<style>{_STYLE}</style><div class="bbeda-block-card">'
        f'<header><h3>Block {blocks.ids[row]}</h3><span class="jobs">{chips}</span>'
        f"<span>{'floating' if floating else positions}</span>{_mark(history, row)}</header>"
        f"<dl>{facts}</dl></div>"
    )


def _mark(history: BlockHistory, row: int) -> str:
    """Mark a block that is known to be right or wrong. One optimum proves no block wrong."""
    if history.in_answer is not None:
        right = history.in_answer[row]
    elif not (right := history.in_best[row] and history.result.optimal):
        return ""
    return '<b class="right">✓ right</b>' if right else '<b class="wrong">✗ wrong</b>'


def _origin(history: BlockHistory, row: int) -> str:
    sentence = f"Mined in generation <b>{history.blocks.born[row]:,}</b>"
    if earlier := int((history.duplicates(row) < row).sum()):
        sentence += " (and once before)" if earlier == 1 else f" (and {earlier} times before)"
    if support := support_at_birth(history, row):
        having, counted = support
        sentence += f", when {having or 'none'} of the {counted:,} counted sequences had it whole"
    displaced = history.displaced_ids(row)
    if len(displaced) > _MOST_NAMED:
        return f"{sentence}. It displaced {len(displaced)} blocks."
    if len(displaced) > 1:
        *others, last = map(str, displaced)
        return f"{sentence}. It displaced blocks {', '.join(others)} and {last}."
    return f"{sentence}. It displaced block {displaced[0]}." if displaced else f"{sentence}."


def _status(history: BlockHistory, row: int) -> str:
    when = f"in generation <b>{history.retired[row]:,}</b>"
    status = {
        RemovalReason.KEPT: "Still in the archive",
        RemovalReason.OUTSCORED: f"Outscored {when}: better blocks filled the archive",
        RemovalReason.DISPLACED: f"Displaced {when} by block {history.displaced_by[row]}, "
        f"a better one that needs one of its {history.problem.items} or positions",
        RemovalReason.RESIZED: f"Removed {when}, when the block size was changed",
        RemovalReason.RULE_CHANGED: f"Removed {when}, when the assembly rule was changed",
        RemovalReason.SPENT: f"Removed {when}: its grafts no longer improved on their parents",
        RemovalReason.SPREAD: f"Removed {when}, when it had spread to all counted sequences",
    }[RemovalReason(history.reasons[row])]
    return f"{status}. It is <b>{'in' if history.in_best[row] else 'not in'} the best sequence</b>."


def _grafts(history: BlockHistory, row: int) -> str:
    used, won, saved = (history.usage_of(field)[row] for field in ("used", "won", "saved"))
    if not used:
        return "It was never grafted."
    if not won:
        return f"None of its {used:,.0f} beat the parent."
    total = f"{history.problem.cost_in_units(saved):,.10g}"
    return f"<b>{won:,.0f} of its {used:,.0f}</b> beat the parent, and saved {total} in all."


def _acs(history: BlockHistory, row: int) -> str:
    offered, used, held = (int(history.usage_of(f)[row]) for f in ("offered", "used", "held"))
    return f"Of {offered:,} built, {held:,} had it; {used:,} took it whole."
