"""Varies scenario keys over many seeds. A run's numbers depend on its keys and its seed alone."""

import hashlib
import json
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from oddic_ros.errors import BadInputError, writing
from oddic_ros.plugins.origin import Origin, digest_of
from oddic_ros.record.files.folder import write_text
from oddic_ros.record.result import Measures
from oddic_ros.scenario.expand import expanded_text
from oddic_ros.scenario.load import Source
from oddic_ros.scenario.run_length import remark_on_length, with_an_end
from oddic_ros.simulation.batching import batching_warnings
from oddic_ros.simulation.stream import require_drivable
from oddic_ros.studies.measures import measure, require_measurable

MAX_RUNS = 2_000_000
_MOST_COMBINATIONS = 200_000
JOURNAL_VERSION = 1
_MOST_SEEDS_A_TASK = 50
_UPDATES_A_TASK = 2_000_000
# A simulated network, or wheels, are at least this much slower than lock-step.
_ONE_BY_ONE_COST = 300

# The number of a combination of values, and a seed.
Run = tuple[int, int]


class Task(NamedTuple):
    source: Source
    overrides: Mapping[str, Any]
    runs: Sequence[Run]


def perform(task: Task) -> dict[Run, Measures]:
    read = (task.source.scenario({**task.overrides, "seed": seed}) for _, seed in task.runs)
    scenarios = list(map(with_an_end, read))
    return dict(zip(task.runs, measure(scenarios, drive=True), strict=True))


def require_few_combinations(count: int) -> None:
    if count > _MOST_COMBINATIONS:
        raise BadInputError(
            f"{count:,} combinations are more than the limit of {_MOST_COMBINATIONS:,}; vary less"
        )


class Sweep:
    def __init__(
        self,
        source: Source,
        varied: Mapping[str, Mapping[Hashable, Any]],
        seeds: int | Sequence[int],
        progress: Callable[[int, int], None],
    ) -> None:
        """Reads every combination once, so that a mistake in any is found before work starts.

        Each key's values are given by their labels. A count of seeds begins at the scenario's.
        """
        require_few_combinations(combinations := math.prod(map(len, varied.values())))
        count = seeds if isinstance(seeds, int) else len(seeds)
        if (total := count * combinations) > MAX_RUNS:
            raise BadInputError(
                f"{total:,} runs are more than the limit of {MAX_RUNS:,}; vary less"
            )
        self.varied = varied
        self.combinations = [
            dict(zip(varied, each, strict=True)) for each in product(*varied.values())
        ]
        self._source = source
        # Such as what was read from each file, since that too may be varied.
        self.remarks: dict[str, None] = {}
        self.file_warnings: dict[str, None] = {}
        self.warnings: list[str] = []
        self.origins: set[Origin] = set()
        self._seeds_a_task: list[int] = []
        digest = hashlib.sha256(repr(self.combinations).encode())
        for overrides in map(self._overrides, self.combinations):
            progress(len(self._seeds_a_task), combinations)
            scenario = source.scenario(overrides)
            self.remarks.update(dict.fromkeys(remark_on_length(scenario)))
            require_measurable(scenario := with_an_end(scenario))
            require_drivable(scenario)
            self.remarks.update(dict.fromkeys(scenario.lines_on_files()))
            self.file_warnings.update(dict.fromkeys(scenario.file_warnings))
            if scenario.rule.origin not in self.origins:
                self.warnings += batching_warnings(scenario)
            digest.update(expanded_text(scenario).encode())
            self.origins |= {
                scenario.rule.origin,
                *(d.origin for d in scenario.disruptors.values()),
            }
            cost = (scenario.last_round + 1) * len(scenario.robots)
            cost *= scenario.stages.lag if scenario.stages else 1
            cost *= _ONE_BY_ONE_COST if scenario.network or scenario.motion else 1
            self._seeds_a_task.append(min(max(_UPDATES_A_TASK // cost, 1), _MOST_SEEDS_A_TASK))
        digest.update(digest_of(self.origins).encode())
        self.fingerprint = digest.hexdigest()
        first = scenario.options.seed
        self.seeds = range(first, first + seeds) if isinstance(seeds, int) else seeds

    def runs(self) -> list[Run]:
        return list(product(range(len(self.combinations)), self.seeds))

    def complete(self, done: Mapping[Run, Measures]) -> dict[Run, Measures]:
        """An earlier release's journal does not say which runs passed, so those are made again."""
        return {run: measures for run, measures in done.items() if measures.passed is not None}

    def tasks(self, done: Mapping[Run, Measures]) -> list[Task]:
        tasks = []
        for number, (overrides, size) in enumerate(
            zip(map(self._overrides, self.combinations), self._seeds_a_task, strict=True)
        ):
            left = [(number, seed) for seed in self.seeds if (number, seed) not in done]
            tasks += [
                Task(self._source, overrides, left[i : i + size]) for i in range(0, len(left), size)
            ]
        return tasks

    def _overrides(self, labels: Mapping[str, Hashable]) -> dict[str, Any]:
        return {key: self.varied[key][label] for key, label in labels.items()}


class Journal:
    """The finished runs, a line each, so that an interrupted sweep can go on."""

    def __init__(self, path: Path, fingerprint: str) -> None:
        self._path = path
        self._heading = json.dumps({"version": JOURNAL_VERSION, "sweep": fingerprint})

    def read(self) -> dict[Run, Measures] | None:
        """None unless the file is this very sweep's."""
        lines = self._path.read_text("utf-8", "replace").split("\n") if self._path.is_file() else []
        if lines[:1] != [self._heading]:
            return None
        done = {}
        for line in lines[1:]:
            # An interruption may have cut a line short.
            with suppress(ValueError, TypeError):
                number, seed, *measures = json.loads(line)
                done[number, seed] = Measures(*measures)
        return done

    def start(self) -> None:
        write_text(self._path, self._heading)

    def add(self, results: Iterable[tuple[Run, Measures]]) -> None:
        with writing(self._path), self._path.open("a", encoding="utf-8") as file:
            file.writelines("\n" + json.dumps([*run, *measures]) for run, measures in results)
