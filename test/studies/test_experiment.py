from pathlib import Path

import numpy as np
import pytest
from support import files
from support.processes import ODDIC

from oddic_ros.consensus.metric import authors_metric
from oddic_ros.studies.experiments import batches

# From an independent program: the range, over five seeds, of the median TD[40] / TD[0] of 400
# runs. For each batch, ODDI-C's and then MSR's.
EXPECTED = {
    2: [
        ((6e-2, 8e-2), (1, 1)),
        ((2e-6, 5e-5), (1, 1)),
        ((3e-9, 5e-9), (2e-1, 3e-1)),
        ((1e-10, 2e-10), (6e-5, 9e-5)),
        ((3e-11, 3e-11), (4e-8, 5e-8)),
        ((6e-12, 8e-12), (2e-9, 3e-9)),
        ((2e-12, 2e-12), (2e-10, 2e-10)),
    ],
    3: [
        ((3e-9, 4e-9), (2e-9, 3e-9)),
        ((4e-9, 5e-9), (1e-8, 1e-8)),
        ((1e-8, 1e-8), (1e-7, 1e-7)),
        ((4e-8, 1e-7), (2e-5, 2e-5)),
        ((1e-6, 5e-5), (1e-1, 1e-1)),
        ((3e-5, 3e-4), (5e-1, 6e-1)),
        ((7e-4, 6e-3), (1, 1)),
        ((6e-3, 1e-2), (1, 1)),
        ((2e-2, 3e-2), (1, 1)),
    ],
}


@pytest.mark.parametrize("number", [2, 3])
@pytest.mark.lab
def test_the_medians_are_those_of_an_independent_program(number):
    ranges = [each for pair in EXPECTED[number] for each in pair]
    for batch, (low, high) in zip(
        batches(number, ["oddic", "msr"], 400, seed=1), ranges, strict=True
    ):
        ratios = batch.total_difference[:, -1] / batch.total_difference[:, 0]
        # Where about half the runs fail, the median swings by that much from seed to seed.
        margin = 3 if high >= 5 * low else 2
        assert low / margin <= np.median(ratios) <= high * margin, batch[:3]


def test_the_authors_metric_is_squared_rounded_and_relative_to_the_worst_round():
    states = np.array([[0, 1, 2], [0, 2, 4], [0.101, 0.102, 0.104]])[:, :, np.newaxis]
    assert authors_metric(states, np.array(10.0)).tolist() == pytest.approx([0.25, 1, 1e-8])


def test_the_files_of_a_monte_carlo_experiment(oddic):
    assert oddic("experiment", 2, "--runs", 5, "--out", "out").status == 0
    for name in ("results.csv", "results_authors.csv"):
        rows = files.rows(Path("out", name))
        assert ",".join(rows[0]) == "algorithm,in_degree,disruptors,round,mean,median,min,max"
        assert len(rows) == 3 * 7 * 41
        assert {row["algorithm"] for row in rows} == {"oddic", "msr", "median"}
        assert all(float(row["min"]) <= float(row["median"]) <= float(row["max"]) for row in rows)
    assert {path.name for path in Path("out").glob("*.png")} == {
        "figure_4.png",
        "figure_4_authors.png",
    }


@pytest.mark.dds
@pytest.mark.lab
def test_experiment_one_is_the_same_over_real_nodes(start, oddic):
    options = ["experiment", 1, "--rules", "oddic", "--runs", 20]
    oddic(*options, "--out", "ideal")
    start(*ODDIC, *options, "--live", "--out", "live").finish()
    for name in ("paper_seven/oddic/states.csv", "paper_fifteen/oddic/states.csv", "outcomes.csv"):
        assert Path("live", name).read_text() == Path("ideal", name).read_text()
    assert [int(row["split"]) > 0 for row in files.rows("live/outcomes.csv")] == [False, True]
    assert Path("live/figure_3.png").exists()
