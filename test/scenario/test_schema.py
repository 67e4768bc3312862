"""The schema that editors use says what the reader does."""

import copy
import json

import pytest
import yaml
from support.files import ROOT
from support.first_files import TAKEN, as_text

from oddic_ros.errors import BadInputError
from oddic_ros.scenario import entry
from oddic_ros.scenario.expand import expanded_data
from oddic_ros.scenario.load import load_scenario
from oddic_ros.scenario.schema.layout import forms_of, scenario_schema

jsonschema = pytest.importorskip("jsonschema")
SHIPPED = json.loads((ROOT / "config/scenario.schema.json").read_text())
VALIDATOR = jsonschema.Draft7Validator(SHIPPED)
FILES = sorted([*ROOT.glob("config/*.yaml"), *ROOT.glob("oddic_ros/scenario/templates/*.yaml")])
# Between them, these have every kind of mapping.
FULL = yaml.safe_load("""
- robots: 5
  topology: {type: ring}
  initial: {type: normal}
  algorithm: {name: oddic}
  disruptors: {r1: {type: sine}, r2: {type: replay, values: [1]}}
  network: {partitions: [{robots: [r1], start: 1}], crashes: [{robot: r1, at: 1}]}
  tracking: {signal: {type: ramp, gradient: 1}, sensors: {r3: {signal: {type: sine}}}}
- robots: 2
  topology: {in_neighbours: {r1: [r2], r2: [r1]}}
  leaders: {robots: [r1], orders: [{at: 1, goal: [1, 1]}], shapes: {wide: {type: grid}}}
  disruptors: {r2: {type: crash, pose: {type: hide}}}
  motion:
    offsets: {type: circle}
    poses: {r1: [0, 0], r2: [1, 0]}
    topics: {r1: {odom: mocap}}
    obstacles: [{circle: [9, 9, 1]}]
    simulated:
      faults: [{robot: r1, type: frozen}]
      obstacles: [{circle: [7, 7, 1]}]
      lidar: {noise: 0}
""")


def mappings(data, place=()):
    if isinstance(data, dict):
        yield place
    inner = (
        data.items() if isinstance(data, dict) else enumerate(data * isinstance(data, list) or ())
    )
    for key, each in inner:
        if isinstance(each, dict | list):
            yield from mappings(each, (*place, key))


def at(data, place):
    return at(data[place[0]], place[1:]) if place else data


def keys_offered(schema, data, place):
    """By the forms that fit the data there."""
    forms = [form for form in forms_of(schema) if fits(form, data) or isinstance(data, list)]
    if not place:
        return {key for form in forms for key in form.get("properties", ())}
    key, *rest = place
    if isinstance(key, int):
        return keys_offered(schema, data[key], rest)
    inner = (
        form.get("properties", {}).get(key, form.get("additionalProperties")) for form in forms
    )
    return {found for each in inner if each for found in keys_offered(each, data[key], rest)}


def fits(schema, data):
    return jsonschema.Draft7Validator(schema).is_valid(data)


def every_key(schema):
    for form in forms_of(schema):
        for name, inner in form.get("properties", {}).items():
            if "description" in inner:
                yield name, inner
            yield from every_key(inner)
        if inner := form.get("additionalProperties"):
            yield from every_key(inner)


def test_the_shipped_file_is_what_the_command_prints(start):
    from support.processes import ODDIC

    jsonschema.Draft7Validator.check_schema(SHIPPED)
    printed = start(*ODDIC, "schema").finish()
    assert json.loads(printed) == SHIPPED, "run `oddic schema > config/scenario.schema.json`"


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_it_takes_each_shipped_scenario_as_written_and_as_expanded(path):
    VALIDATOR.validate(yaml.safe_load(path.read_text()))
    VALIDATOR.validate(expanded_data(load_scenario(path)))


def test_it_takes_the_natural_forms():
    for written in (each for pair in TAKEN for each in pair):
        VALIDATOR.validate(json.loads(json.dumps(yaml.safe_load(as_text(written)))))


@pytest.mark.parametrize(
    ("data", "place"), [(data, place) for data in FULL for place in mappings(data)], ids=str
)
def test_both_know_the_same_keys_and_refuse_any_other(data, place, monkeypatch):
    known = set()
    monkeypatch.setattr(entry, "suggestion", lambda _, keys: known.update(keys))
    VALIDATOR.validate(data)
    load_scenario(data)
    at(wrong := copy.deepcopy(data), place)["zzz"] = {"zzz": 1}
    with pytest.raises(BadInputError) as refusal:
        load_scenario(wrong)
    if "zzz: unknown key" not in str(refusal.value) or at(wrong, place).keys() & {
        "r1",
        "r3",
        "wide",
    }:
        assert not keys_offered(scenario_schema(), data, place)
        return
    assert not VALIDATOR.is_valid(wrong)
    # The reader also names the keys that would choose another form.
    choosing = {"in_neighbours", "file", "values"} - {*at(data, place)}
    offered = keys_offered(scenario_schema(), data, place)
    assert offered - {"pose"} == known - (choosing - offered)


@pytest.mark.parametrize(
    "change",
    [
        {"rounds": -1},
        {"rounds": 2.5},
        {"period": "fast"},
        {"reliability": "sometimes"},
        {"algorithm": {"learning_rate": 0}},
        {"topology": "moebius"},
        {"topology": {"type": "ring", "in_degree": 2}},
        {"network": {"loss": 1}},
        {"version": 2},
    ],
    ids=str,
)
def test_both_refuse_a_wrong_value(change):
    assert not VALIDATOR.is_valid(FULL[0] | change)
    with pytest.raises(BadInputError):
        load_scenario(FULL[0] | change)


def test_every_key_is_explained_with_an_example_that_fits_it():
    keys = {json.dumps(each): each for each in every_key(SHIPPED | scenario_schema())}
    unfit = [
        (name, schema.get("examples"))
        for name, schema in keys.values()
        if name != "type"
        and (schema.get("examples", [None])[0] is None or not fits(schema, schema["examples"][0]))
    ]
    assert len(keys) > 150
    assert not unfit
