"""The Monte Carlo batches of the paper's Experiments 2 and 3."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from oddic_ros import draws
from oddic_ros.arrays import Floats
from oddic_ros.consensus import metric
from oddic_ros.consensus.rule import Rule
from oddic_ros.scenario import paper
from oddic_ros.scenario.load import load_scenario
from oddic_ros.scenario.model import Scenario
from oddic_ros.simulation.lockstep import simulate_batch
from oddic_ros.studies.measures import compliant_part

# For each experiment, the in-degree and the number of disruptors of each batch.
BATCHES = {
    2: [(in_degree, 5) for in_degree in range(3, 16, 2)],
    3: [(6, disruptors) for disruptors in range(9)],
}
_RUNS_A_PART = 500
_TABLES = {2: paper.TABLE_2_DISRUPTORS, 3: paper.TABLE_3_DISRUPTORS}


class Batch(NamedTuple):
    """The arrays are (runs, rounds + 1)."""

    rule: Rule
    in_degree: int
    disruptors: int
    total_difference: Floats
    authors_metric: Floats

    @property
    def convergence_metric(self) -> Floats:
        return metric.convergence_metric(self.total_difference, self.total_difference[:, :1])


def draw_run(experiment: int, in_degree: int, disruptors: int, seed: int) -> Scenario:
    """The graph, the initial values and the disruptors' places are all drawn anew."""
    behaviours = [
        {**each, "centre": 8, **({} if each["type"] == "linear" else {"scale": 7})}
        for each in _TABLES[experiment][:disruptors]
    ]
    return load_scenario(
        {
            "seed": seed,
            "rounds": 40,
            "robots": 20,
            "topology": {"type": "random", "in_degree": in_degree},
            "initial": {"type": "normal", "mean": 8, "std": 3.5},
            "disruptors": behaviours,
        }
    )


def run_seeds(seed: int, runs: int) -> list[int]:
    return [draws.derived_seed(seed, f"run {run}") for run in range(runs)]


def in_parts(seeds: Sequence[int]) -> Iterator[Sequence[int]]:
    """Small enough to keep memory low and progress in view."""
    return (seeds[first : first + _RUNS_A_PART] for first in range(0, len(seeds), _RUNS_A_PART))


def batches(
    experiment: int,
    rules: Sequence[str],
    runs: int,
    seed: int,
    progress: Callable[[int, int], None] = lambda _done, _total: None,
) -> Iterator[Batch]:
    """Every rule faces the same runs, and MSR is told the true number of disruptors."""
    seeds, done = run_seeds(seed, runs), 0
    for in_degree, disruptors in BATCHES[experiment]:
        parts = {Rule(name=name, max_faults=disruptors): list[Floats]() for name in rules}
        for some in in_parts(seeds):
            drawn = [draw_run(experiment, in_degree, disruptors, each) for each in some]
            for rule, metrics in parts.items():
                metrics.append(_metrics(drawn, rule))
            progress(done := done + len(some), runs * len(BATCHES[experiment]))
        for rule, metrics in parts.items():
            yield Batch(rule, in_degree, disruptors, *np.concatenate(metrics, axis=1))


def _metrics(drawn: Sequence[Scenario], rule: Rule) -> Floats:
    states = simulate_batch([replace(scenario, rule=rule) for scenario in drawn])
    compliant = np.array([compliant_part(*run) for run in zip(drawn, states, strict=True)])
    plotted = metric.authors_metric(compliant, metric.spread(states[:, 0]))
    return np.array([metric.total_difference(compliant), plotted])
