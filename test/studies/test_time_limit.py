"""`oddic attack --time-limit`, on a clock that only the rule's own steps move."""

import math
import re
import signal
import time
from pathlib import Path

import pytest
from support import files

from oddic_ros.api import load_scenario
from oddic_ros.studies.measures import measure
from oddic_ros.studies.time_limit import TimeLimit
from oddic_ros.studies.tournament import ATTACKS

# A robot's step takes a second.
SLOW = """
import time

@register_rule("slow")
def slow(own, heard):
    time.sleep(len(own))
    return np.median(heard, axis=0)
"""
EVERY = {"as in the scenario", *ATTACKS, "the search"}


class Clock:
    """In place of the system's. Time passes in sleep alone, and the alarm cuts that short."""

    def __init__(self):
        self.now, self._alarm, self._interval = 1.0, math.inf, 0.0

    def monotonic(self):
        return self.now

    def setitimer(self, _which, seconds, interval=0.0):
        self._alarm, self._interval = self.now + seconds if seconds else math.inf, interval

    def sleep(self, seconds):
        end = self.now + seconds
        while self._alarm <= end:
            self.now, self._alarm = self._alarm, self._alarm + self._interval
            signal.raise_signal(signal.SIGALRM)
        self.now = end


@pytest.fixture
def clock(monkeypatch):
    made = Clock()
    for module, name in ((time, "monotonic"), (time, "sleep"), (signal, "setitimer")):
        monkeypatch.setattr(module, name, getattr(made, name))
    return made


@pytest.fixture
def attack(oddic, plugin, clock):
    """Gives what the command said, and the seconds that it took. One run takes 40."""
    scenario = files.write_scenario(algorithm="slow", rounds=10, disruptors={"r5": "sine"})

    def run(*words, out="out"):
        began = clock.now
        said = oddic("attack", scenario, "--plugin", plugin(SLOW), *words, "--out", out)
        return said, clock.now - began

    return run


def tried(folder="out"):
    return {row["lies"]: float(row["harm"]) for row in files.rows(f"{folder}/harm.csv")}


@pytest.mark.parametrize("limit", [200, 900, 3000])
def test_it_keeps_to_the_limit_and_names_what_it_left_out(attack, oddic, limit):
    said, seconds = attack("--time-limit", limit)
    assert (said.status, seconds <= limit) == (0, True)
    untried = set(re.search("left these untried: (.*)", said.err)[1].split(", "))
    assert (untried | tried().keys(), untried & tried().keys()) == (EVERY, set())
    assert (untried == {"the search"}) == (limit == 3000)
    oddic("sweep", "out/worst.yaml", "--plugin", "mine.py", "--seeds", 1, "--out", "again")
    assert float(files.rows("again/runs.csv")[0]["drag"]) == max(tried().values())


def test_a_search_that_is_cut_short_still_gives_its_worst_lies(attack):
    said, seconds = attack("--time-limit", 30_000)
    assert seconds <= 30_000
    assert "ended the search after 2 of" in said.err
    assert tried().keys() == EVERY
    assert Path("out/worst.png").exists()


@pytest.mark.parametrize("limit", [20, 60, 110])
def test_if_no_run_fits_it_names_a_limit_that_serves(attack, limit):
    said, seconds = attack("--time-limit", limit)
    assert (said.status, seconds <= limit, list(Path().glob("out/*"))) == (1, True, [])
    attack("--time-limit", re.search(r"not even one run .* try --time-limit (\d+)", said.err)[1])
    assert "as in the scenario" in tried()


def test_a_limit_that_is_not_reached_changes_nothing(attack):
    attack("--generations", 2, out="free")
    said, _ = attack("--generations", 2, "--time-limit", 100_000)
    assert "time limit" not in said.err
    for name in ("harm.csv", "worst.yaml", "worst.png"):
        assert Path("out", name).read_bytes() == Path("free", name).read_bytes()


@pytest.mark.usefixtures("clock")
def test_with_too_little_time_for_a_picture_it_says_so(oddic):
    said = oddic("attack", "paper_seven", "--generations", 1, "--time-limit", 1, "--out", "out")
    assert "no time to draw it" in said.err
    assert {path.name for path in Path("out").iterdir()} == {"worst.yaml", "harm.csv"}
    assert measure([load_scenario("out/worst.yaml")])[0].drag == max(tried().values())


def test_an_import_is_never_left_half_done(clock, monkeypatch):
    Path("slow_to_import.py").write_text("import time\ntime.sleep(2)\nis_whole = True\n")
    monkeypatch.syspath_prepend(".")
    imported = []

    def work():
        imported.append(__import__("slow_to_import").is_whole)
        time.sleep(100)
        return "done"

    assert TimeLimit(1, clock.now).run(work) is None
    assert (imported, clock.now < 4) == ([True], True)


def test_the_systems_alarm_ends_endless_work_and_is_then_put_back():
    before = signal.getsignal(signal.SIGALRM)

    def endless():
        while True:
            pass

    assert TimeLimit(0.05, time.monotonic()).run(endless) is None
    assert signal.getsignal(signal.SIGALRM) == before
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)
