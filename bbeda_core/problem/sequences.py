"""A sequence as a person types it."""

import re

import numpy as np
from numpy.typing import NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.problem import Problem


def parse_sequence(instance: Problem, text: str) -> NDArray[np.int64]:
    """From job names, or job numbers from 1."""
    by_name = {name.casefold(): job for job, name in enumerate(instance.job_names)}
    by_number = {str(job + 1): job for job in range(instance.jobs)}
    words = [word.strip() for word in re.split(r"[,;\t\n]", text.casefold()) if word.strip()]
    if not all(word in by_name for word in words):
        words = [word for word in re.split(r"[\s,;\[\]()→>]+|(?<=\d)-", text.casefold()) if word]
    named = len(by_name) == instance.jobs and all(word in by_name for word in words)
    lookup = by_name if named else by_name | by_number
    sequence: dict[int, None] = {}
    for word in words:
        if word not in lookup:
            raise BBEDAError(
                f"{word[:40]!r} is not a {instance.item}. "
                f"Use {instance.item} names, or numbers from 1 to {instance.jobs}."
            )
        if lookup[word] in sequence:
            name = instance.job_names[lookup[word]]
            raise BBEDAError(f"{instance.item.capitalize()} {name} appears twice.")
        sequence[lookup[word]] = None
    missing = [name for job, name in enumerate(instance.job_names) if job not in sequence]
    if missing:
        listed = ", ".join(missing[:8]) + (", …" if len(missing) > 8 else "")
        raise BBEDAError(
            f"The sequence lacks {len(missing)} of {instance.jobs} {instance.items}: {listed}."
        )
    return np.array(list(sequence), dtype=np.int64)
