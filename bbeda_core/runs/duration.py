"""Times to wait, in words."""


def duration_text(seconds: float) -> str:
    """An estimate, no more exact than it is."""
    if seconds < 1:
        return "under a second"
    for unit, length, most in (("s", 1, 90), ("min", 60, 90), ("hours", 3_600, 48)):
        if seconds < length * most:
            count = seconds / length
            return f"about {round(count) if count < 20 else 5 * round(count / 5)} {unit}"
    return f"about {seconds / 86_400:,.0f} days"
