"""Adds to an error the line to write for that very key."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import Any

from oddic_ros.scenario.entry import FormError
from oddic_ros.scenario.schema.examples import on_one_line
from oddic_ros.scenario.schema.layout import forms_of, scenario_schema
from oddic_ros.scenario.schema.parts import Schema
from oddic_ros.scenario.synonyms import standard_key
from oddic_ros.text import canonical

_IN_ROUNDS = "A run lasts rounds times period, in seconds, as in `rounds: 100` and `period: 0.1`"
_AS_A_PERIOD = "Write the seconds that a round takes: 10 Hz is `period: 0.1`"
# Keys that people try at the top, and that would need more than another name.
_INSTEAD = {
    **dict.fromkeys(("duration", "time", "sim_time"), _IN_ROUNDS),
    **dict.fromkeys(("rate", "frequency", "hz", "dt"), _AS_A_PERIOD),
}
_WHOLE = "A scenario is such lines as `robots: 5`, `topology: complete` and `initial: random`"


def with_an_example(error: FormError) -> str:
    return f"{str(error).rstrip('.')}. {_hint(error)}"


def _hint(error: FormError) -> str:
    top, found = scenario_schema(), list[tuple[str, Schema]]()
    parts = standard_key(error.path).split(".") if error.path else []
    for part in parts:
        if not (inner := _inside(found[-1][1] if found else top, part)):
            break
        found.append((part, inner))
    if len(found) < len(parts) and "unknown key" in str(error):
        return _for_an_unknown_key(canonical(parts[len(found)]), found, top)
    if not (found := [each for each in found if "examples" in each[1]]):
        return _WHOLE
    name, schema = found[-1]
    about = "" if schema["description"] in str(error) else f"{schema['description']} "
    return f"{about}For example: {_line([name], schema)}"


def _for_an_unknown_key(word: str, found: Sequence[tuple[str, Schema]], top: Schema) -> str:
    if not found and word in _INSTEAD:
        return _INSTEAD[word]
    here = dict(_keys(found[-1][1] if found else top))
    longer = sorted((key for key in here if key.endswith(f"_{word}")), key=len)
    if close := get_close_matches(word[:100], here, n=1, cutoff=0.75) or longer[:1]:
        return f"For example: {_line(close, here[close[0]])}"
    sections = top["properties"].items()
    homes = [([word], each) for name, each in sections if name == word]
    homes += [([name, word], each) for name, s in sections if (each := dict(_keys(s)).get(word))]
    if homes:
        return f"It is known elsewhere: {' or '.join(_line(*home) for home in homes[:3])}"
    return f"For example: {_line([found[-1][0]], found[-1][1])}" if found else _WHOLE


def _keys(schema: Schema) -> Iterator[tuple[str, Schema]]:
    for form in reversed(list(forms_of(schema))):
        yield from (each for each in form.get("properties", {}).items() if "examples" in each[1])


def _inside(schema: Schema, part: str) -> Schema | None:
    """That of a keyword, or else that of any robot's name."""
    named = (form.get("additionalProperties") for form in forms_of(schema))
    of_any_name = next((each for each in named if each and "examples" in each), None)
    return dict(_keys(schema)).get(canonical(part), of_any_name)


def _line(keys: Sequence[str], schema: Schema) -> str:
    data: Any = schema["examples"][0]
    for key in reversed(keys):
        data = {key: data}
    return f"`{on_one_line(data)[1:-1]}`"
