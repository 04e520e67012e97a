"""One way in for every instance."""

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.catalog import shipped_instance
from bbeda_core.problem.instance import Instance


def load_instance(source: str) -> Instance:
    """The instance of that name."""
    instance = shipped_instance(source)
    if instance is None:
        raise BBEDAError(f"There is no instance named {source!r}. Try ta001 to ta120.")
    return instance
