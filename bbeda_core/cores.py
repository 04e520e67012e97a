"""How many threads can compute at once."""


def usable_cores() -> int:
    """Within this process's affinity, and within its container's CPU quota."""
    from loky import cpu_count  # A single run does without it.

    return cpu_count()
