"""Pieces of JSON Schema, made from `Settings` classes. Editors know draft 7 best."""

from collections.abc import Iterable, Mapping
from typing import Any, get_args, get_origin

from oddic_ros.scenario.schema.examples import example_of
from oddic_ros.scenario.synonyms import CHOICES
from oddic_ros.settings import Described, Numbers, Settings, Spec, Vector, describe

Schema = dict[str, Any]

NUMBER: Schema = {"type": "number"}
COUNT: Schema = {"type": "integer", "minimum": 0}
TEXT: Schema = {"type": "string"}
FLAG: Schema = {"type": "boolean"}
NOTHING: Schema = {"type": "null"}
_TYPES = {bool: "boolean", int: "integer", float: "number", str: "string"}


def key(name: str, description: str, *forms: Schema) -> Schema:
    """Like any key, it may be left empty."""
    return {"description": description, "examples": [example_of(name)], **either(*forms, NOTHING)}


def either(*forms: Schema) -> Schema:
    flat = [each for form in forms for each in (form["anyOf"] if [*form] == ["anyOf"] else [form])]
    return {"anyOf": flat}


def list_of(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def one_or_more(item: Schema) -> Schema:
    return either(item, list_of(item))


def by_name(item: Schema) -> Schema:
    """Its keys are the user's own names."""
    return {"type": "object", "additionalProperties": item}


def words(choices: Iterable[str]) -> Schema:
    """An editor offers the choices, and only accepts their synonyms."""
    listed = list(choices)
    others = "|".join(other for each in listed for other in CHOICES.get(each, ()))
    offered = {"type": "string", "enum": listed}
    return either(offered, {**TEXT, "pattern": f"^({others})$"}) if others else offered


def mapping(*kinds: type, **more: Schema) -> Schema:
    """With the settings of these classes, and more keys."""
    fields = {
        name: _setting(kind, name, described)
        for kind in kinds
        for name, described in describe(kind).items()
    }
    return {"type": "object", "properties": fields | more, "additionalProperties": False}


def typed(kinds: Mapping[str, Schema], about: str, named_by: str = "type") -> Schema:
    """A mapping whose keys depend on one of them. The name alone is short for it."""
    forms = []
    for name, form in kinds.items():
        chosen = {named_by: {"description": about, "examples": [name], **words([name])}}
        forms.append({**form, "properties": chosen | form["properties"], "required": [named_by]})
    return either(words(kinds), *forms)


def vector(number: Schema = NUMBER) -> Schema:
    axes = dict.fromkeys(("x", "y", "z", "yaw", "theta"), NUMBER)
    # A pattern keeps an editor from offering what is only another way to write a list.
    by_axis = {"patternProperties": {f"^({'|'.join(axes)})$": NUMBER}}
    return either(one_or_more(number), {"type": "object", **by_axis, "additionalProperties": False})


def _setting(owner: type, name: str, described: Described) -> Schema:
    spec, schema = described.spec, dict[str, Any]()
    if not described.required and described.default not in (None, ()):
        default = described.default
        schema["default"] = default[0] if isinstance(default, tuple) else default
    usual = schema.get("default", next(iter(spec.choices), described.kind is bool or None))
    example = example_of(f"{owner.__name__}.{name}", usual)
    return {
        "description": spec.description,
        **schema,
        **({} if example is None else {"examples": [example]}),
        **either(_value(described.kind, spec), NOTHING),
    }


def _value(kind: Any, spec: Spec) -> Schema:
    if spec.choices:
        return words(spec.choices)
    if spec.parts:
        count = len(spec.parts)
        return {**list_of(_value(float, Spec(""))), "minItems": count, "maxItems": count}
    if kind in (Vector, Numbers):
        return vector(_value(float, spec))
    if get_origin(kind) is tuple:
        item = _value(get_args(kind)[0], spec)
        return one_or_more(item) if spec.broadcast else list_of(item)
    if issubclass(kind, Settings):
        return mapping(kind)
    limits = {"minimum": spec.at_least, "exclusiveMinimum": spec.above, "maximum": spec.at_most}
    # A robot or a column may be known by a number.
    types = ["string", "integer"] if kind is str else _TYPES[kind]
    return {"type": types, **{word: each for word, each in limits.items() if each is not None}}
