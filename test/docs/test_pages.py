"""The manual's examples run as printed, and its links lead somewhere."""

import re
import sys
from pathlib import Path

import pytest
from support import manual
from support.files import ROOT

PAGES = sorted((ROOT / "docs").glob("*.md"))
# These open with commands that need ROS or take long, or they have no commands.
NOT_RUN = {"bags", "glossary", "installing", "launch", "nodes", "performance", "testing"}
WHOLE = {"python", "scenario"}
COMMANDS = Path(sys.executable).parent


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", re.sub(r"(?s)```.*?```", "", page.read_text()))
    return {re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.lab
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page.stem not in {*NOT_RUN, "tutorial"}],
    ids=lambda p: p.stem,
)
def test_a_page_opens_with_an_example_that_runs(page):
    if page.stem == "python":
        pytest.importorskip("pandas")
    text = page.read_text()
    assert manual.follow(text if page.stem in WHOLE else text.split("\n## ")[0], COMMANDS)


@pytest.mark.lab
def test_the_readmes_ten_lines_make_a_figure():
    (program,) = re.findall(r"(?s)```python\n.*?```", (ROOT / "README.md").read_text())
    assert len(program.splitlines()) - 2 <= 10
    manual.follow(program, COMMANDS)
    assert Path("rules.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.stem)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_index_has_every_page():
    index = (ROOT / "README.md").read_text().partition("## The manual")[2]
    assert [page.name for page in PAGES if f"(docs/{page.name})" not in index] == []


def test_a_step_that_prints_something_else_is_noticed():
    assert manual.follow("```console\n$ echo one two\none ...\n```", COMMANDS) == 1
    with pytest.raises(AssertionError, match="one two"):
        manual.follow("```console\n$ echo one two\ntwo ...\n```", COMMANDS)
