import json
import signal
import sys
from pathlib import Path

import pytest
from support import files
from support.plugins import HALFWAY, failing
from support.processes import ODDIC, is_alive, wait_until

from oddic_ros.api import load_scenario

SWEEP = ["sweep", "random_twenty", "--vary", "disruptors=0..8:4", "--vary", "algorithm=oddic,mean"]


def results(folder):
    return [Path(folder, name).read_text() for name in ("runs.csv", "summary.csv")]


def test_a_row_for_each_run_equal_to_that_runs_own_result(oddic):
    assert oddic(*SWEEP, "--seeds", 3, "--workers", 1, "--out", "out").status == 0
    runs = files.rows("out/runs.csv")
    assert len(runs) == 3 * 2 * 3
    oddic(
        "simulate", "random_twenty", "--disruptors=8", "--algorithm=mean", "--seed=3", "--out=one"
    )
    assert list(runs[-1].values())[:4] == ["8", "mean", "3", files.summary("one")["outcome"]]
    assert float(runs[-1]["convergence_metric"]) == files.summary("one")["convergence_metric"]
    assert Path("out/sweep.png").exists()


def test_values_may_be_mappings_and_networks(oddic):
    topologies = "topology=complete,{type: ring, reach: 2}"
    options = ["--vary", topologies, "--vary", "network.loss=0,0.3", "--rounds", 20, "--seeds", 1]
    assert oddic("sweep", "lossy_wifi", *options, "--workers", 1, "--out", "out").status == 0
    assert files.rows("out/summary.csv")[-1]["topology"] == "{type: ring, reach: 2}"


def test_a_mistake_in_any_combination_is_found_before_work_starts(oddic):
    result = oddic("sweep", "random_twenty", "--vary", "topology.in_degree=3,30", "--out", "out")
    assert (result.status, "use at most 19" in result.err) == (2, True)
    assert not Path("out").exists()


def test_another_sweeps_results_are_not_resumed(oddic):
    oddic(*SWEEP, "--seeds", 1, "--workers", 1, "--out", "out")
    assert "already holds results" in oddic(*SWEEP, "--rounds", 9, "--out", "out").err


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.faulty
@pytest.mark.lab
def test_an_interrupted_sweep_resumes_to_the_same_results_on_any_workers(start, oddic, number):
    options = [*SWEEP, "--seeds", 150]
    first, journal = (
        start(*ODDIC, *options, "--workers", 2, "--out", "out"),
        Path("out/journal.jsonl"),
    )
    wait_until(lambda: journal.exists() and "\n" in journal.read_text())
    workers = first.children()
    first.send_signal(number)
    wait_until(lambda: first.poll() is not None and not any(map(is_alive, workers)))
    journal.write_text(journal.read_text()[:-9])
    assert "Resuming" in oddic(*options, "--workers", 3, "--out", "out").err
    oddic(*options, "--workers", 1, "--out", "whole")
    assert results("out") == results("whole")


@pytest.mark.lab
def test_a_dask_cluster_gives_the_same_results(start, oddic, plugin):
    pytest.importorskip("distributed")
    dask, local = (sys.executable, "-m"), ("--host", "127.0.0.1", "--no-dashboard")
    quiet = ("--dashboard-address", "127.0.0.1:0", "--scheduler-file", "cluster.json")
    scheduler = start(*dask, "distributed.cli.dask_scheduler", *local, *quiet, "--port", 0)
    Path("elsewhere").mkdir()
    scheduler.await_output("Scheduler at:")
    address = scheduler.output.split("Scheduler at:")[1].split()[0]
    for _ in range(2):
        options = (address, *local, *quiet[:2], "--no-nanny", "--nthreads", 1)
        start(*dask, "distributed.cli.dask_worker", *options, cwd="elsewhere").await_output(
            "Registered to"
        )

    # The workers cannot see this file, so it must travel with the work.
    Path("links.csv").write_text(
        "".join(f"{a},{b}\n" for a in range(5) for b in range(5) if a != b)
    )
    files.write_scenario(topology={"file": "links.csv"})
    sweep = ["sweep", "scenario.yaml", "--vary", "disruptors=0..2", "--seeds", 60]
    start(*ODDIC, *sweep, "--scheduler", address, "--out", "cluster").finish()
    oddic(*sweep, "--workers", 1, "--out", "local")
    assert results("cluster") == results("local")

    # So must a plug-in, and the workers must forget its earlier text.
    sweep += ["--algorithm", "halfway", "--overwrite", "--plugin", "mine.py"]
    for code in (HALFWAY, HALFWAY.replace("/ 2", "/ 3")):
        plugin(code)
        oddic(*sweep, "--scheduler", address, "--out", "cluster")
        oddic(*sweep, "--workers", 1, "--out", "local")
        assert results("cluster") == results("local")
    plugin(failing("1 / 0").replace("shaky", "halfway"))
    said = oddic(*sweep, "--scheduler", address, "--out", "cluster")
    assert said.err.endswith(
        "mine.py:9: the rule 'halfway' raised ZeroDivisionError: division by zero\n"
    )


def test_varying_the_algorithm_changes_only_its_name(oddic):
    path, brief = files.INPUTS / "vary_algorithm.yaml", ("--seeds", 1, "--workers", 1)
    for key in ("algorithm", "algorithm.name"):
        assert oddic("sweep", path, "--vary", f"{key}=oddic,msr", *brief, "--out", key).status == 0
    short, full = (files.rows(f"{key}/runs.csv") for key in ("algorithm", "algorithm.name"))
    assert [list(row.values()) for row in short] == [list(row.values()) for row in full]
    assert load_scenario(path, {"algorithm": "median"}).rule.learning_rate == 0.05
    assert load_scenario(path, {"algorithm": {"name": "median"}}).rule.learning_rate == 0.5


def test_varying_the_lag_keeps_the_sensors():
    given, varied = (load_scenario("tracking", each) for each in ({}, {"tracking": "3"}))
    assert (varied.tracking.lag, varied.sensing) == (3, given.sensing)


DRIVING = ["sweep", "formation", "--vary", "motion.max_speed=0.02,0.2", "--rounds", 450]
DRIVING += ["--seeds", 1, "--workers", 1, "--out", "out"]


@pytest.mark.lab
def test_robots_that_move_are_judged_on_their_wheels(oddic):
    assert oddic(*DRIVING).status == 0
    slow, quick = files.rows("out/summary.csv")
    assert float(slow["median_formation_error"]) > 10 * float(quick["median_formation_error"])
    assert (slow["share_arrived"], quick["share_arrived"]) == ("0.0", "1.0")
    assert all(float(row["closest_approach"]) > 0.2 for row in files.rows("out/runs.csv"))


def test_runs_that_an_earlier_release_did_not_drive_are_made_again(oddic):
    oddic(*DRIVING, "--rounds", 5)
    whole, journal = results("out"), Path("out/journal.jsonl")
    heading, *lines = journal.read_text().split("\n")
    journal.write_text("\n".join([heading, *(json.dumps(json.loads(x)[:10]) for x in lines)]))
    assert "Resuming: 0 runs" in oddic(*DRIVING, "--rounds", 5).err
    assert results("out") == whole
