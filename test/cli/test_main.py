"""The command as a whole: its help, its version and its limits."""

import re
import signal
from pathlib import Path

import pytest
from support import files
from support.processes import ODDIC

from oddic_ros import __version__

HUGE = 10**12


def status_of(oddic, capsys, words):
    try:
        outcome = oddic(*words)
    except SystemExit as refusal:
        return refusal.code, "".join(capsys.readouterr())
    return outcome.status, outcome.out + outcome.err


def test_alone_it_lists_its_commands(oddic):
    outcome = oddic()
    assert outcome.status == 0
    assert re.search(r"simulate +compute a run without ROS", outcome.out)


def test_the_version_is_the_packages(oddic, capsys):
    assert status_of(oddic, capsys, ["--version"]) == (0, f"oddic {__version__}\n")
    assert f"<version>{__version__}</version>" in (files.ROOT / "package.xml").read_text()
    assert f'version="{__version__}"' in (files.ROOT / "setup.py").read_text()


@pytest.mark.parametrize(
    "command",
    [
        f"tournament --seeds {HUGE}",
        f"tournament --rounds {HUGE}",
        f"tournament --workers {HUGE}",
        f"attack paper_seven --rounds {HUGE}",
        f"attack paper_seven --generations {HUGE}",
        "experiment 2 --runs 1000000000",
        "simulate formation --period 86400",
        f"simulate formation --rounds {HUGE}",
        f"sweep paper_seven --seeds {HUGE}",
        f"sweep paper_seven --rounds {HUGE}",
        "sweep paper_seven --vary rounds=1..999999999",
        "sweep paper_seven --vary rounds=1..9999 --vary period=1..9999",
        f"run paper_seven --processes {HUGE}",
        "run random_twenty --robots 100000",
        f"run formation --speed {HUGE}",
        f"check paper_seven --time-limit {HUGE}",
        f"stop formation --wait {HUGE}",
    ],
)
def test_every_count_has_a_stated_limit(oddic, capsys, command):
    status, said = status_of(oddic, capsys, command.split())
    assert status == 2
    assert re.search(r"the limit of [\d,]+", said)
    assert not list(Path().iterdir())


def test_a_mistaken_override_is_blamed_on_its_flag(oddic):
    said = oddic("simulate", "random_twenty", "--robots", "abc").err
    assert said.startswith("error: --robots abc: robots: found 'abc'; write a whole number")


def test_robots_stop_driving_when_the_run_stops_at_agreement(oddic):
    oddic("simulate", "formation", "--set", "stop_when_agreed=true", "--out", "out")
    ended_at = files.summary("out")["last_round"] * 0.1
    assert float(files.rows("out/poses.csv")[-1]["time"]) == pytest.approx(ended_at)


def test_a_long_drive_shows_progress_and_can_be_interrupted(start):
    process = start(*ODDIC, "simulate", "formation", "--period", 300, "--out", "out")
    process.await_output("rounds: ")
    process.send_signal(signal.SIGINT)
    assert "were kept" in process.finish(status=1)
