"""The version of a problem whose cost is the user's code, which no file can hold."""

from copy import copy
from typing import TypeVar

from bbeda_core import user_code
from bbeda_core.problems.problem import Problem

_ATTRIBUTE = "_code_version"
P = TypeVar("P", bound=Problem)


def with_code_version(problem: P, file_version: str = "") -> P:
    """Return a copy that has the version of its code and data as they are now.

    A problem that needs none, or has one, is returned as it is.
    """
    if problem.storable or code_version(problem):
        return problem
    return marked(copy(problem), file_version + user_code.track(problem))


def marked(problem: P, version: str) -> P:
    """Give a new problem this version, and return it."""
    vars(problem)[_ATTRIBUTE] = version
    return problem


def code_version(problem: Problem) -> str:
    """Return the version that `with_code_version` gave the problem, or ""."""
    return str(vars(problem).get(_ATTRIBUTE, ""))


def lasting_fingerprint(problem: Problem) -> str:
    """Return the fingerprint, which for a problem with a version changes with its code alone."""
    return f"code-{version}" if (version := code_version(problem)) else problem.fingerprint
