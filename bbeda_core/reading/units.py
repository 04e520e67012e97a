"""Convert times to one unit. A cell's own unit takes precedence over its column's or row's."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from bbeda_core.errors import BBEDAError
from bbeda_core.reading.numbers import Place, Time, as_times, read_numbers, unit_in

_MINUTES_SECONDS = "minutes:seconds"
_SECONDS: dict[str, Time] = {"milliseconds": Decimal("0.001"), "seconds": 1, "minutes": 60}
_SECONDS |= {"hours": 3600, "days": 86_400}
_SPELLINGS = {
    _MINUTES_SECONDS: r"m+(?:in)?:s+(?:ec)?",
    "milliseconds": r"ms|msec|milliseconds?|мс",
    "seconds": r"s|se[ckg]s?|se[ckg][ou]nd\w{1,2}|sn|saniye|detik|с|сек|秒|초",  # noqa: RUF001
    "minutes": r"m|mi?ns?|minut\w*|dk|dakika|menit|мин|分[钟鐘]?|분",
    "hours": r"h|hrs?|hours?|std|stunden?|horas?|heures?|ore|godz|saat|jam|ч|час|小[时時]",
    "days": r"d|days?|tage?|d[ií]as?|jours?|gün|hari|дн|天",
}
# After a mere space only a long spelling counts: "Machine d" is not in days.
_IN_TITLE = re.compile(
    r"(?i)(?:[(\[\uff08] ?(?:in |en )?|\bin |\w\w ?[,/] |[_ ](?=min|sec|hour|hrs|days))"
    rf"({'|'.join(_SPELLINGS.values())})\.?(?:/\w+)? ?(?:[)\]\uff09]|$)"
)


def unit_of(title: str) -> str:
    """The unit in a title such as "Dry (h)". A lone capital rather abbreviates the name."""
    match = _IN_TITLE.search(title[:200])
    if not match or (len(match[1]) == 1 and match[1].isupper()):
        return ""
    return _named(match[1])


def retitled(title: str, unit: str) -> str:
    """So that no title names a unit that its times have lost."""
    if not unit or unit_of(title) in ("", unit):
        return title
    short = {"milliseconds": "ms", "minutes": "min"}.get(unit, unit[0])
    return _IN_TITLE.sub(lambda match: match[0].replace(match[1], short), title)


def read_times(
    cells: Sequence[str],
    titled: Sequence[str],
    place: Place,
    delimiter: str,
    said: list[str],
    into: str = "",
) -> tuple[list[Time], str]:
    """Exact times and their unit: `into`, or the finest in use. `titled` has each cell's unit."""
    values = read_numbers(cells, place, delimiter, said)
    written = list(map(unit_in, cells))
    if any(":" in unit for unit in written):
        units, unit = _clock_units(values, written, titled, place, said)
    else:
        plain = ("" if title == _MINUTES_SECONDS else title for title in titled)
        units = [_named(own) or title for own, title in zip(written, plain, strict=True)]
        used = [name for name in _SECONDS if name in units]
        unit = used[0] if used else ""
        if used[1:] and "" in units:
            raise BBEDAError(
                f"{place(units.index(''))}: this time has no unit, and others are in "
                f"{' and '.join(used)}. Give each title a unit, as in 'Saw (min)'."
            )
        if used[1:] or (used and into not in ("", unit)):
            said.append(
                f"Times in {' and '.join(used)} were turned into {into or unit}"
                + (", with 24 hours to a day." if "days" in used else ".")
            )
        elif own := next(filter(None, written), ""):
            said.append(f"All times were taken to be in the unit {own!r}.")
    unit = into or unit
    for index, own in enumerate(units):
        if own and own != unit:
            values[index] = Decimal(values[index]) * _SECONDS[own] / _SECONDS[unit]
    return as_times(values, cells, place, said), unit


@lru_cache(256)
def _named(unit: str) -> str:
    return next((name for name, own in _SPELLINGS.items() if re.fullmatch(own, unit, re.I)), "")


def _clock_units(
    values: list[Time], written: list[str], titled: Sequence[str], place: Place, said: list[str]
) -> tuple[list[str], str]:
    """Durations such as 1:30 become minutes, or seconds if any has them."""
    units = ["seconds"] * len(values)
    # A spreadsheet stores 12:30 as 12:30:00, whatever its title says.
    as_typed = not any(value % 60 for value in values) and max(values) >= 3600
    for index, (own, title) in enumerate(zip(written, titled, strict=True)):
        if ":" in own:
            if title == _MINUTES_SECONDS and (own == ":" or as_typed):
                values[index] = Decimal(values[index]) / 60
        elif (unit := _named(own) or title) in _SECONDS:
            values[index] *= _SECONDS[unit]
        elif values[index]:
            clocks = [i for i, other in enumerate(written) if ":" in other]
            raise BBEDAError(
                f"{place(index if 2 * len(clocks) > len(values) else clocks[0])}: the table mixes "
                "clock times such as 1:30 with plain numbers. Write all times one way."
            )
    form = "hours:minutes:seconds" if "::" in written else "hours:minutes"
    form = _MINUTES_SECONDS if _MINUTES_SECONDS in titled else form
    unit = "seconds" if form == _MINUTES_SECONDS or any(v % 60 for v in values) else "minutes"
    said.append(f"Clock times ({form}) were turned into {unit}.")
    return units, unit
