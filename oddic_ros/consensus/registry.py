"""The one door by which every rule and every liar comes in."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any, NamedTuple, TypeVar

from oddic_ros.consensus.disruptions import Disruption
from oddic_ros.consensus.method import Method, SharedSettings
from oddic_ros.consensus.own_liar import own_liar
from oddic_ros.consensus.own_rule import PRESENT, OwnRule
from oddic_ros.errors import BadInputError
from oddic_ros.plugins.given import Given
from oddic_ros.plugins.origin import Origin, origin_of
from oddic_ros.plugins.registry import Registry
from oddic_ros.plugins.signature import Signature, parameters_of

Code = TypeVar("Code", bound=Callable[..., Any])


class RuleKind(NamedTuple):
    name: str
    origin: Origin
    signature: Signature[SharedSettings]
    make: Callable[..., Method]


RULES = Registry[RuleKind]("rule")
LIARS = Registry[type[Disruption]]("liar")
# By the decorator and the name.
_REGISTRATIONS: dict[tuple[Callable[..., Any], str], tuple[Origin, Any]] = {}


def register_rule(name: str) -> Callable[[Code], Code]:
    """Decorates `step(own, heard)`, or a class with that method. See docs/plugins.md."""
    _require_a_name(name, "register_rule")

    def register(code: Any) -> Any:
        _require_code(code, "register_rule")
        if (origin := origin_of(code, "step")).is_built_in:
            title, settings, make = code.title, parameters_of(code), code
        else:
            given = Given(f"the rule {name!r}", code, "step", ["own", "heard"])
            settings = [each for each in given.settings if each.name != PRESENT]
            title, make = name, partial(OwnRule, name, given)
        kind = RuleKind(name, origin, Signature(title, settings, SharedSettings), make)
        RULES.add(name, kind, origin, also_spelt=title)
        _REGISTRATIONS[register_rule, name] = origin, code
        return code

    return register


def register_liar(name: str) -> Callable[[Code], Code]:
    """Decorates `lie(round_number, fleet)`, or a class with that method. See docs/plugins.md."""
    _require_a_name(name, "register_liar")

    def register(code: Any) -> Any:
        _require_code(code, "register_liar")
        if (origin := origin_of(code, "lie")).is_built_in:
            kind = code
        else:
            kind = own_liar(Given(f"the liar {name!r}", code, "lie", ["round_number", "fleet"]))
        kind.kind, kind.origin = name, origin
        LIARS.add(name, kind, origin)
        _REGISTRATIONS[register_liar, name] = origin, code
        return code

    return register


def registrations_of(origins: Collection[Origin]) -> list[tuple[Any, str, Any]]:
    """With these, another process can register the user's own among them again."""
    own = {origin for origin in origins if not origin.is_built_in}
    return [(*key, code) for key, (origin, code) in _REGISTRATIONS.items() if origin in own]


def _require_code(code: object, decorator: str) -> None:
    if not callable(code):
        raise BadInputError(f"@{decorator} goes above a function or a class")


def _require_a_name(name: object, decorator: str) -> None:
    if not isinstance(name, str):
        raise BadInputError(f'{decorator} takes a name, as in @{decorator}("mine")')
