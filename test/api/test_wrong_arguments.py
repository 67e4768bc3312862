"""A wrong argument is bad input, in every public call."""

import inspect
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest
from support.files import ROOT

from oddic_ros import api

FLEET = {"robots": 4, "topology": "complete", "initial": "random", "rounds": 2, "liars": 1}
SOUND = {
    api.load_scenario: {"source": FLEET},
    api.simulate: {"scenario": FLEET},
    api.run: {"source": FLEET},
    api.check: {"source": FLEET},
    api.sweep: {"source": FLEET, "seeds": 1, "workers": 1},
    api.attack: {"source": {**FLEET, "liars": 0}, "generations": 1},
    api.analyse: {"bag": ROOT / "test/formats/bag_v1"},
    api.total_difference: {"states": [1, 2]},
    api.Stepper: {"rule": api.Rule()},
    api.Participant: {"initial": 1, "in_neighbours": ["a"], "rule": "mean", "timing": api.Timing()},
    api.Rule: {"name": "oddic", "learning_rate": 0.5, "max_faults": 1, "min_neighbours": 3},
    api.Timing: {"rounds": 1, "period": 1, "deadline": 1, "reliability": "reliable"},
}
LOOP = []
LOOP.append(LOOP)
ODD = [None, -1, 2.5, np.nan, "", "a\0b", b"x", [], [None], [[1], 2], {1: 2}, {"a": None}, LOOP]
ODD += [object(), len, np.zeros((2, 2, 2)), nx.Graph()]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def arguments():
    for call, sound in SOUND.items():
        names = sound if call in (api.Rule, api.Timing) else inspect.signature(call).parameters
        yield from (pytest.param(call, name, id=f"{call.__name__}-{name}") for name in names)


@pytest.mark.parametrize(("call", "name"), list(arguments()))
def test_an_odd_value_is_taken_or_is_bad_input(call, name):
    refused = 0
    for value in ODD:
        try:
            call(**{**SOUND[call], name: value})
        except api.BadInputError:
            refused += 1
    assert refused or name == "overwrite"


@pytest.mark.parametrize(
    "key",
    [
        "robots",
        "topology",
        "initial",
        "algorithm",
        "disruptors",
        "tracking",
        "motion",
        "leaders",
        "topology.schedule",
        "topology.edges",
        "tracking.signal",
        "motion.poses",
    ],
)
def test_so_is_an_odd_value_of_a_key(key):
    loaded = 0
    for value in ODD:
        with suppress(api.BadInputError):
            loaded += bool(
                api.load_scenario(
                    {**FLEET, "initial": None} if "motion" in key else FLEET, {key: value}
                )
            )
    assert loaded < len(ODD)


@pytest.mark.parametrize("call", SOUND, ids=lambda call: call.__name__)
def test_an_unknown_argument_is_bad_input(call):
    with pytest.raises(api.BadInputError, match="colour"):
        call(**SOUND[call], colour="red")


@pytest.mark.parametrize(
    ("mistake", "shown"),
    [
        (lambda: api.run("paper_seven", rounds=5), "overrides={'rounds': ...}"),
        (lambda: api.run(), "missing a required argument: 'source'"),
        (lambda: api.run("paper_sevn"), "did you mean 'paper_seven'"),
        (lambda: api.run(nx.complete_graph(3)), "`initial: random`"),
        (lambda: api.run(FLEET, {"algorithm": np.median}), '@register_rule("mine")'),
        (lambda: api.run(FLEET, {"algorithm": "mine"}), "must be registered first"),
        (lambda: api.run(FLEET).plot("paths"), "use one of: trajectories, convergence, graph"),
        (lambda: api.sweep(FLEET, {"seed": [1, 2]}), "seeds=50"),
        (lambda: api.sweep(FLEET, {"rule": ["oddic", "msr"]}), "`max_faults: 1`"),
        (lambda: api.sweep(FLEET, seeds=1).plot("share_agred"), "did you mean 'share_agreed'"),
        (lambda: api.attack(FLEET, goal="win"), "use one of: drag, spread"),
        (lambda: api.analyse(ROOT / "test/formats/bag_v1", what_if="mean"), "needs `scenario`"),
        (lambda: api.register_rule("mine")(3), "above a function or a class"),
        (lambda: api.Participant(1, [], "mean", api.Timing()).poll("now"), "number of seconds"),
    ],
)
def test_the_error_shows_what_to_write(mistake, shown):
    with pytest.raises(api.BadInputError) as caught:
        mistake()
    assert shown in str(caught.value)
