"""docs/plugins.md, as it is written."""

import re
import shlex
from pathlib import Path

import pytest
from support.files import ROOT
from support.processes import ODDIC

PAGE = (ROOT / "docs/plugins.md").read_text()
LINES = re.findall(r"(?m)^oddic (.*)$", PAGE)


@pytest.fixture(autouse=True)
def _my_rules():
    Path("my_rules.py").write_text("\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.S)))


@pytest.mark.parametrize("line", [line for line in LINES if not line.startswith("run")])
@pytest.mark.lab
def test_a_command_without_ros(oddic, line):
    said = oddic(*shlex.split(line))
    assert said.status == 0, said.err
    assert re.search("Agreed|halfway|share_agreed", said.out)


@pytest.mark.dds
@pytest.mark.lab
@pytest.mark.warns("will hear a liar")
def test_the_live_run(start):
    (line,) = (line for line in LINES if line.startswith("run"))
    said = start(*ODDIC, *shlex.split(line)).finish()
    assert "under halfway" in said
    assert "Agreed on" in said
