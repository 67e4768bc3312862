"""The one door by which every rule and every liar comes in."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from oddic_ros.consensus.disruptions import Disruption
from oddic_ros.consensus.method import Method, SharedSettings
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


def register_rule(name: str) -> Callable[[Code], Code]:
    def register(code: Code) -> Code:
        origin, title = origin_of(code), getattr(code, "title", name)
        signature = Signature(title, parameters_of(code), SharedSettings)
        RULES.add(name, RuleKind(name, origin, signature, code), origin, also_spelt=title)
        return code

    return register


def register_liar(name: str) -> Callable[[Code], Code]:
    def register(code: Any) -> Any:
        code.kind = name
        LIARS.add(name, code, origin_of(code))
        return code

    return register
