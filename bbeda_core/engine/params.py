"""`Params`, which holds the parameter values of a run."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, make_dataclass
from typing import TYPE_CHECKING, Any

from bbeda_core.engine.definition import Definition
from bbeda_core.engine.parameters import (
    AUTO,
    OWN_GROUP,
    PARAMETERS,
    Parameter,
    no_such_parameter,
    parameter_named,
)
from bbeda_core.errors import BBEDAError

# `registry.register` fills these.
PRESETS: dict[str, "Params"] = {}
PRESET_HELP: dict[str, str] = {}
DEFINITIONS: dict[str, Definition] = {}  # of the registered algorithms that have one


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Params:
    """The parameter values of a run: checked, and frozen.

    `Params()` is the preset `paper`. It takes the parameters of all algorithms as keywords, and
    each algorithm reads its own. A value may be text, such as "0.5"; "auto" leaves it to the
    algorithm, where that is allowed. A value out of range raises `BBEDAError`.

    Args:"""

    __slots__ = ("__dict__", "__weakref__", "_definition", "_given")

    def __init__(self, **values: Any) -> None:
        known = dict.fromkeys([*PARAMETERS, *own_names()])
        if unknown := values.keys() - known.keys():
            raise TypeError(no_such_parameter(min(unknown), known))
        try:
            self._fill(None, values)
        except BBEDAError:  # A user's algorithm may allow other values under a built-in name.
            for definition in DEFINITIONS.copy().values():
                if definition.version and values.keys() <= definition.parameters.keys():
                    with suppress(BBEDAError):
                        self._fill(definition, values)
                        return
            raise

    def _fill(self, definition: Definition | None, values: Mapping[str, Any]) -> None:
        """Check and set the values. One of `own_names` is checked once an algorithm takes it."""
        object.__setattr__(self, "_definition", definition)
        (own := vars(self)).clear()
        for name, parameter in declarations(self).items():
            value = parameter.checked(values[name]) if name in values else parameter.default
            if parameter.at_least and value is not None:
                _check_at_least(parameter, value, getattr(self, parameter.at_least))
            own[name] = value
        object.__setattr__(self, "_given", {n: own.setdefault(n, v) for n, v in values.items()})

    if TYPE_CHECKING:  # The attributes come from the registry, which a type checker cannot see.

        def __getattr__(self, name: str) -> Any: ...

    def __reduce__(self) -> tuple[Any, ...]:
        return params_of, (self._definition, self._given)

    def _identity(self) -> tuple[Any, ...]:
        own = self._definition
        return own and (own.name, own.version), frozenset(self.non_defaults().items())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Params) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        own = self._definition
        usual = (
            own.parameters if own else [n for n, p in PARAMETERS.items() if p.group != OWN_GROUP]
        )
        shown = {*usual, *self.non_defaults()}
        return f"Params({', '.join(f'{n}={v!r}' for n, v in vars(self).items() if n in shown)})"

    @classmethod
    def preset(cls, name: str, **changes: Any) -> "Params":
        """Return a preset, with any parameters changed.

        Args:
            name: `paper`, `paper-ac2`, `ac1`, `ac2`, `graft` or `tuned`.
            **changes: New values, as for `Params`.
        """
        if name not in PRESETS:
            raise BBEDAError(f"There is no preset {name!r}. Use one of: {', '.join(PRESETS)}.")
        return PRESETS[name].changed(changes)

    def changed(self, changes: Mapping[str, Any]) -> "Params":
        """Return a copy with other values.

        Args:
            changes: The new values by parameter name. They may be text.
        """
        for name in changes:
            if self._definition or (name not in PARAMETERS and name not in own_names()):
                parameter_named(name, declarations(self))
        return params_of(self._definition, {**self._given, **changes})

    def differences(self, base: "Params") -> dict[str, Any]:
        """Return, by name, the values that differ from those of other parameters.

        Args:
            base: The parameters to compare with.
        """
        values = ((name, getattr(self, name), p.default) for name, p in declarations(self).items())
        return {n: value for n, value, default in values if value != getattr(base, n, default)}

    def non_defaults(self) -> dict[str, Any]:
        """Return, by name, the values that differ from their defaults."""
        known, values = declarations(self), vars(self).items()
        return {n: value for n, value in values if n not in known or value != known[n].default}

    def stored(self, own: Iterable[str]) -> dict[str, Any]:
        """Return the values that a file keeps: an algorithm's own, and any other that was set.

        Args:
            own: The names of the algorithm's parameters.
        """
        return {name: getattr(self, name) for name in own} | self.non_defaults()


def own_names() -> list[str]:
    """Return the names of the parameters that the registered `DEFINITIONS` declare."""
    return [name for definition in DEFINITIONS.copy().values() for name in definition.parameters]


def params_of(definition: Definition | None, values: Mapping[str, Any]) -> Params:
    """Return these values as the parameters of a definition or, for None, as the shared ones."""
    params = object.__new__(Params)
    params._fill(definition, values)
    return params


def params_for(definition: Definition | None, params: Params) -> Params:
    """Return what an algorithm takes of any `params`: the values that were given for its names."""
    known, given = _declarations(definition), params._given
    if params._definition is definition and given.keys() <= known.keys():
        return params
    taken = {name: value for name, value in given.items() if name in known}
    if definition and not definition.takes_shared:  # AUTO leaves it to this algorithm's default.
        taken = {name: v for name, v in taken.items() if v != AUTO or AUTO in known[name].choices}
    return params_of(definition, taken)


def definition_of(params: Params) -> Definition | None:
    """Return the definition whose own parameters these are, or None for the shared ones."""
    return params._definition


def version_of(params: Params) -> str:
    """Return the version of the user's algorithm that these parameters are for, or ""."""
    return params._definition.version if params._definition else ""


def nearest_preset(params: Params) -> str:
    """Return the name of the preset that differs from `params` in the fewest parameters."""
    if (definition := definition_of(params)) and not definition.takes_shared:
        return "paper"
    return min(PRESETS, key=lambda name: len(params.differences(PRESETS[name])))


def given_values(params: Params) -> Mapping[str, Any]:
    """Return the values that were set, even to their default, by name."""
    return params._given


def declarations(params: Params) -> Mapping[str, Parameter]:
    """Return the declaration of each value in `params`, by name."""
    return _declarations(params._definition)


def _declarations(definition: Definition | None) -> Mapping[str, Parameter]:
    if definition is None:
        return PARAMETERS
    own = definition.parameters
    return {**PARAMETERS, **own} if definition.takes_shared else own


def add_parameter(parameter: Parameter) -> None:
    """Make `Params` take this parameter. Algorithms that share a name must mean the same by it."""
    name = parameter.name
    if name not in PARAMETERS:
        PARAMETERS[name] = parameter.with_default(None)
        setattr(Params, name, parameter.default)  # for objects that were made before this
        Params.__doc__ = f"{Params.__doc__}\n        {name}: {parameter.help}"
        # As a dataclass field too, for those who call `dataclasses.replace` or `asdict`.
        spec = name, Any, field(default=parameter.default, kw_only=True)
        holder: Any = make_dataclass("Params", [spec], init=False, repr=False, eq=False)
        Params.__dataclass_fields__.update(holder.__dataclass_fields__)
    elif PARAMETERS[name] != parameter:
        raise BBEDAError(f"Another algorithm has a different parameter named {name!r}.")


def _check_at_least(parameter: Parameter, value: float, least: float) -> None:
    if value < least:
        raise BBEDAError(
            f"{parameter.name} must be from {parameter.at_least} ({least:g}) to "
            f"{parameter.high:,g}, not {value:g}."
        )
