"""`--overwrite` replaces what we wrote, and loses nothing else."""

import shutil
import subprocess
from pathlib import Path

import pytest
from support import files
from support.processes import ODDIC

SHORT = ("--rounds", 3)
PICTURE = (files.ROOT / "docs/images/demo.png").read_bytes()
USERS = {
    "poses.csv": b"time,robot,x,y,yaw\n0,r1,0,0,0\n",
    "paths.png": PICTURE,
    "motion.gif": b"GIF89a",
    "what_if/notes.txt": b"mine",
    "what_if/mean/states.csv": b"mine",
    "bag/bag.mcap": b"mine",
}


def listing(folder="out"):
    return {
        path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file()
    }


def place(contents):
    for name, content in contents.items():
        Path("out", name).parent.mkdir(parents=True, exist_ok=True)
        Path("out", name).write_bytes(content)


def test_a_users_files_stay_although_they_have_our_names(oddic):
    oddic("simulate", "paper_seven", *SHORT, "--out", "out")
    before = listing()
    place(USERS)
    assert oddic("simulate", "paper_seven", *SHORT, "--out", "out", "--overwrite").status == 0
    assert listing() == before | USERS.keys()
    assert {name: Path("out", name).read_bytes() for name in USERS} == USERS


def test_one_that_is_in_the_way_is_kept_under_another_name(oddic):
    place({**USERS, "poses.kept.csv": b"older"})
    outcome = oddic("simulate", "formation", *SHORT, "--out", "out", "--overwrite")
    assert (
        "poses.csv was not an earlier result, so it has been kept as poses.kept2.csv" in outcome.err
    )
    assert Path("out/poses.kept2.csv").read_bytes() == USERS["poses.csv"]
    assert Path("out/poses.kept.csv").read_bytes() == b"older"
    assert Path("out/paths.kept.png").read_bytes() == PICTURE
    assert len(files.rows("out/poses.csv")) > 6


def test_nothing_of_an_earlier_run_is_left_to_mislead(oddic):
    oddic("simulate", "paper_seven", *SHORT, "--out", "fresh")
    oddic("simulate", "formation", *SHORT, "--out", "out")
    shutil.copytree("fresh", "out/what_if/mean")
    oddic("simulate", "paper_seven", *SHORT, "--out", "out", "--overwrite")
    assert listing() == listing("fresh")
    assert not Path("out/what_if").exists()


def test_a_folder_of_the_first_release_is_known_as_ours(oddic):
    shutil.copytree(files.ROOT / "test/formats/output_v1", "out")
    assert "kept" not in oddic("simulate", "paper_seven", *SHORT, "--out", "out", "--overwrite").err
    assert "poses.csv" not in listing()


@pytest.mark.parametrize(
    "command",
    [
        "sweep paper_seven --seeds 1 --vary rounds=2,3 --workers 1",
        "tournament --seeds 1 --rules mean --rounds 3 --workers 1",
        "experiment 1 --runs 1 --rules mean",
        "experiment 3 --runs 1 --rules mean",
        "world formation",
        "policy formation",
    ],
)
@pytest.mark.lab
def test_each_command_knows_its_own_results(oddic, command):
    oddic(*command.split(), "--out", "out")
    before = listing()
    assert oddic(*command.split(), "--out", "out", "--overwrite").status == 0
    assert listing() == before != set()


@pytest.mark.parametrize(("rounds", "name"), [("1000", "states.csv"), ("10", "trajectories.png")])
def test_a_full_disk_names_the_path(rounds, name):
    Path("out").mkdir()
    small = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=32k tmpfs out && "$@"', "-"]
    if not shutil.which("unshare") or subprocess.run([*small, "true"]).returncode:
        pytest.skip("needs the right to mount a small file system")
    command = [*small, *ODDIC, "simulate", "paper_seven", "--rounds", rounds, "--out", "out"]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert ended.returncode == 1
    path = Path("out", name).absolute()
    assert ended.stderr == f"error: {path}: cannot be written: No space left on device\n"
