"""A rule with its settings."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

from oddic_ros.consensus import rules
from oddic_ros.consensus.method import Method, SharedSettings
from oddic_ros.consensus.registry import RULES
from oddic_ros.errors import SettingError, suggestion
from oddic_ros.plugins.origin import Origin
from oddic_ros.plugins.registry import UnknownNameError
from oddic_ros.settings import describe
from oddic_ros.text import canonical


@dataclass(frozen=True, init=False)
class Rule:
    """It takes the keys of a scenario's `algorithm`."""

    name: str
    learning_rate: float
    max_faults: int | None
    min_neighbours: int
    # The settings that are not shared. As a field, they are compared, and `replace` keeps them.
    _more: tuple[tuple[str, Any], ...] = field(repr=False)

    def __init__(
        self, name: str = rules.DEFAULT, *, _more: tuple[tuple[str, Any], ...] = (), **given: Any
    ) -> None:
        try:
            kind = RULES.find(str(name))
        except UnknownNameError as error:
            raise SettingError("name", str(error)) from None
        known, shared = describe(kind.signature.settings), describe(SharedSettings)
        values = {key: value for key, value in _more if key in known}
        for key, value in given.items():
            if canonical(key) not in known:
                raise SettingError(key, f"{name} has no such setting; {suggestion(key, known)}")
            values[canonical(key)] = tuple(value) if isinstance(value, list) else value
        settings = kind.signature.settings(**values)
        make = partial(kind.make, **kind.signature.arguments(settings))
        vars(self).update(
            {key: getattr(settings, key) for key in shared},
            name=kind.name,
            _more=tuple(item for item in settings.as_data().items() if item[0] not in shared),
            _origin=kind.origin,
            _make=make,
            _method=make(),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Rule, **self.as_data()), ()

    def as_data(self) -> dict[str, Any]:
        shared = {key: getattr(self, key) for key in describe(SharedSettings)}
        data = {"name": self.name, **shared, **dict(self._more)}
        return {key: value for key, value in data.items() if value is not None}

    @property
    def method(self) -> Method:
        """For what the rule says of itself. It never steps."""
        method: Method = vars(self)["_method"]
        return method

    @property
    def origin(self) -> Origin:
        origin: Origin = vars(self)["_origin"]
        return origin

    def new_method(self) -> Method:
        method: Method = vars(self)["_make"]()
        return method

    @property
    def title(self) -> str:
        return self.method.title

    @property
    def remembers(self) -> bool:
        return self.method.remembers

    @property
    def fewest_neighbours(self) -> int:
        return self.method.fewest_neighbours

    def liars_withstood(self, in_degree: int) -> int:
        return self.method.liars_withstood(in_degree)

    def require_dimension(self, dimension: int) -> None:
        if (served := self.method.dimensions) and dimension not in served:
            raise SettingError(
                "name",
                f"{self.title} serves values of {' or '.join(map(str, served))} coordinate(s), "
                f"not {dimension}; choose another rule",
            )
