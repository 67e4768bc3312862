"""The schema as a file. What is repeated in it is written once, on a line of its own."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from oddic_ros.scenario.schema.examples import on_one_line
from oddic_ros.scenario.schema.layout import scenario_schema

FILE = "scenario.schema.json"
_WORTH_SHARING = 80


def schema_text() -> str:
    schema = scenario_schema()
    uses = Counter(json.dumps(each) for each in _described(schema))
    names: dict[str, str] = {}
    definitions: dict[str, Any] = {}

    def shared(data: Any, key: str) -> Any:
        if isinstance(data, list):
            return [shared(each, key) for each in data]
        if not isinstance(data, dict):
            return data
        own = {name: shared(each, name) for name, each in data.items()}
        # An editor would offer such an example under the name "[object Object]".
        if isinstance(own.get("examples", [None])[0], dict | list):
            own["description"] += f" For example: {on_one_line(own.pop('examples')[0])}"
        if uses[text := json.dumps(data)] < 2 or len(text) < _WORTH_SHARING:
            return own
        name = names.setdefault(text, f"{key}_{len(names)}")
        definitions[name] = own
        return {"$ref": f"#/definitions/{name}"}

    top = {**shared(schema, ""), "definitions": definitions}
    lines = {
        key: _lines(each) if key == "definitions" else json.dumps(each) for key, each in top.items()
    }
    lines["properties"] = _lines(top["properties"])
    return "{\n" + ",\n".join(f'"{key}": {each}' for key, each in lines.items()) + "\n}\n"


def _lines(mapping: dict[str, Any]) -> str:
    rows = (f"  {json.dumps(key)}: {json.dumps(each)}" for key, each in mapping.items())
    return "{\n" + ",\n".join(rows) + "\n}"


def _described(data: Any) -> Iterator[Any]:
    if isinstance(data, dict) and "anyOf" in data and "description" in data:
        yield data
    for inner in (
        data.values() if isinstance(data, dict) else data if isinstance(data, list) else ()
    ):
        yield from _described(inner)
