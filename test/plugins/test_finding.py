"""How a plug-in is found, and what happens when it cannot be imported."""

import sys
from pathlib import Path

import pytest
from support import files
from support.plugins import HALFWAY, MOMENTUM
from support.processes import ODDIC

SIMULATE = ("simulate", "paper_seven", "--algorithm", "halfway")


def test_a_plugin_holds_for_its_own_command_only(oddic, plugin):
    assert oddic(*SIMULATE, "--plugin", plugin(HALFWAY)).status == 0
    later = oddic(*SIMULATE)
    assert later.status == 2
    assert "--plugin FILE" in later.err


@pytest.mark.parametrize(
    "keys",
    [
        {"algorithm": "mine"},
        {"algorithm": "mine.py"},
        {"algorithm": "mine:halfway"},
        {"disruptors": {"r1": "mine"}},
        {"plugins": ["mine.py"]},
        {"algorithm": {"name": "halfway", "plugin": "mine.py"}},
    ],
    ids=str,
)
@pytest.mark.lab
def test_a_scenario_never_causes_a_file_to_be_run(start, plugin, keys):
    plugin('open("ran", "w").close()' + HALFWAY)
    start(*ODDIC, "simulate", files.write_scenario(**keys)).finish(status=2)
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    ("code", "line", "cause"),
    [
        ("\n\nx = 1\ndef broken(:\n", 4, "SyntaxError"),
        ("import no_such_library", 3, "No module named 'no_such_library'"),
        ("def f():\n    np.zeros(-1)\nf()", 4, "ValueError"),
        ("raise SystemExit(0)", 3, "SystemExit"),
        (HALFWAY.replace('"halfway"', '"ODDI-C"'), 3, "is built in"),
        (HALFWAY + HALFWAY.replace("def halfway", "def other"), 7, "mine.py:3; choose another"),
        (HALFWAY.replace('("halfway")', ""), 3, "takes a name"),
        (HALFWAY.replace('"halfway"', '"../up"'), 3, "cannot name a rule"),
        (HALFWAY.replace("own, heard", "heard"), 3, "must take own and heard"),
        (HALFWAY.replace("heard)", "heard, name='x')", 1), 3, "cannot be called name"),
        (HALFWAY.replace("heard)", "heard, table: dict)", 1), 3, "cannot give table"),
        ('@register_liar("mute")\nclass Mute: pass', 3, "needs a method `lie("),
    ],
)
def test_one_that_cannot_be_imported_is_named_with_its_line(oddic, plugin, code, line, cause):
    said = oddic(*SIMULATE, "--plugin", path := plugin(code))
    assert said.status == 2
    # Python 3.10 puts a decorator's failure on the line below it.
    lines = (line, line + (sys.version_info < (3, 11)))
    assert said.err.startswith(tuple(f"error: {path}:{each}: " for each in lines))
    assert cause in said.err
    assert not Path("oddic_results").exists()


@pytest.mark.parametrize("name", ["absent.py", "."])
def test_a_file_that_cannot_be_read_is_named(oddic, name):
    said = oddic(*SIMULATE, "--plugin", name)
    assert (said.status, "cannot be read" in said.err) == (2, True)


def test_one_that_adds_nothing_is_warned_of(start, plugin):
    said = start(*ODDIC, *SIMULATE, "--plugin", plugin("def halfway(): pass")).finish(status=2)
    assert "mine.py adds nothing" in said


def test_it_may_have_any_name_and_import_its_neighbours(oddic, plugin):
    Path("a, b").mkdir()
    Path("a, b/beside_a_plugin.py").write_text("SHARE = 2")
    code = "import random\nfrom beside_a_plugin import SHARE\nrandom.Random()" + HALFWAY
    path = plugin(code + 'if __name__ == "__main__": 1 / 0', "a, b/random.py")
    assert oddic(*SIMULATE, "--plugin", path, "--plugin", "a, b/random.py").status == 0
    assert str(path.parent) not in sys.path


@pytest.fixture
def install(plugin, monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=":")

    def install_package(name, code):
        (about := tmp_path / "site" / f"{name}-1.dist-info").mkdir(parents=True)
        (about / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
        (about / "entry_points.txt").write_text(f"[oddic_ros.plugins]\n{name} = {name}\n")
        return plugin(code, f"site/{name}.py")

    return install_package


@pytest.mark.warns("will hear a liar")
@pytest.mark.lab
def test_an_installed_package_needs_no_flag(start, install):
    path = install("labs_rules", HALFWAY)
    start(*ODDIC, *SIMULATE).finish()
    options = ["--seeds", 1, "--rounds", 5, "--workers", 2, "--out", "out"]
    start(*ODDIC, "tournament", "paper_seven", *options, "--plugin", path).finish()
    assert "halfway" in {row["algorithm"] for row in files.rows("out/tournament.csv")}


def test_an_installed_rules_settings_do_not_bar_another_rule(start, install):
    install("labs_rules", MOMENTUM)
    said = start(*ODDIC, "simulate", "paper_seven", "--set", "algorithm.carry=0.1").finish()
    assert "Agreed" in said


@pytest.mark.warns("will hear a liar")
@pytest.mark.lab
def test_a_broken_package_harms_only_what_may_need_it(start, install):
    install("labs_rules", HALFWAY)
    path = install("broken", HALFWAY.replace("halfway", "half_made") + "1 / 0")
    start(*ODDIC, *SIMULATE).finish()
    for words in (["tournament"], [*SIMULATE[:-1], "half_made"]):
        assert f"{path}:6: the installed plug-in 'broken'" in start(*ODDIC, *words).finish(status=2)
