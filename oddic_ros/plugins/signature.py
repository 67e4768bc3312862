"""The arguments of a function or a constructor, as settings that a scenario can give."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import field
from typing import Any, Generic, TypeVar, get_args, get_origin

from oddic_ros.errors import BadInputError, SettingError
from oddic_ros.settings import MAX_MAGNITUDE, Numbers, Settings, Spec, describe
from oddic_ros.text import canonical

Base = TypeVar("Base", bound=Settings)
_SCALARS = (bool, int, float, str)
_TAKEN = ("name", "type")


class Signature(Generic[Base]):
    """`settings` extends `base` by the code's own arguments. Those of `base` it may take too."""

    def __init__(
        self, title: str, parameters: Sequence[inspect.Parameter], base: type[Base]
    ) -> None:
        self._title = title
        self._parameters: dict[str, inspect.Parameter] = {}
        hints, fields = {}, {}
        for parameter in parameters:
            key = canonical(parameter.name)
            if declared := self._field(key, parameter, base):
                self._parameters[key] = parameter
                hints[key], fields[key] = declared
        self.settings: type[Base] = type(
            base.__name__, (base,), {**fields, "__annotations__": hints}
        )

    def arguments(self, settings: Base) -> dict[str, Any]:
        found = {}
        for key, parameter in self._parameters.items():
            if (value := getattr(settings, key)) is not None:
                found[parameter.name] = value
            elif parameter.default is parameter.empty:
                description = describe(self.settings)[key].spec.description
                raise SettingError(key, f"{self._title} needs {key}; add it. {description}")
        return found

    def _field(self, key: str, parameter: inspect.Parameter, base: type) -> tuple[Any, Any] | None:
        """None for an argument that no file could give, such as a dataclass's memory."""
        has_default = parameter.default is not parameter.empty
        if shared := describe(base).get(key):
            kind, default, spec = shared.kind, shared.default, shared.spec
        elif key in _TAKEN or key in self._parameters or hasattr(base, key):
            raise BadInputError(f"{self._title}: a setting cannot be called {key}; rename it")
        elif not key.startswith("_") and (kind := _kind_of(parameter)):
            default, spec = None, Spec(f"A setting of {self._title}.")
        elif has_default:
            return None
        else:
            raise BadInputError(
                f"{self._title}: a scenario cannot give {parameter.name}; give it a default, or "
                "make it a number, a flag, a string or a list of numbers"
            )
        if has_default:
            default = _storable(parameter.default, kind)
        return kind, field(default=default, metadata={"spec": spec})


def parameters_of(code: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        signature = inspect.signature(code, eval_str=True)
    except (AttributeError, NameError, SyntaxError, TypeError):
        # Such as a type that is imported only for checking. The annotations then stay text.
        signature = inspect.signature(code)
    return [
        each
        for each in signature.parameters.values()
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]


def _kind_of(parameter: inspect.Parameter) -> Any:
    hint, default = parameter.annotation, parameter.default
    if isinstance(hint, str):
        hint = next((kind for kind in _SCALARS if hint.startswith(kind.__name__)), parameter.empty)
    if hint is parameter.empty:
        if default is parameter.empty:
            return int if parameter.name == "seed" else float
        return next((kind for kind in _SCALARS if isinstance(default, kind)), _listed(default))
    if type(None) in (options := get_args(hint)):
        hint = next(each for each in options if each is not type(None))
    if hint in _SCALARS:
        return hint
    is_numbers = get_origin(hint) in (list, tuple, Sequence) and get_args(hint)[:1] == (float,)
    is_given = default is parameter.empty or default is None
    return Numbers if is_numbers and is_given else _listed(default)


def _listed(default: Any) -> Any:
    is_list = isinstance(default, list | tuple) and default
    return Numbers if is_list and all(isinstance(x, int | float) for x in default) else None


def _storable(default: Any, kind: Any) -> Any:
    """None leaves the argument out, which suits a default that no file can hold, such as inf."""
    if kind == Numbers:
        return tuple(map(float, default)) if _listed(default) else None
    if not isinstance(default, _SCALARS):
        return None
    return (
        None if isinstance(default, float) and not abs(default) <= MAX_MAGNITUDE else kind(default)
    )
