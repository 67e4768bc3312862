import json
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest

from oddic_ros.cli.new import KINDS


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_short_and_passes_as_it_is(oddic, kind):
    assert "Try: oddic simulate mine.yaml" in oddic("new", kind, "mine.yaml").out
    assert len(Path("mine.yaml").read_text().splitlines()) <= 21
    said = oddic("simulate", "mine.yaml", "--strict")
    assert said.status == 0, said.out
    assert "warning" not in said.err


def test_its_first_line_leads_an_editor_to_the_schema(oddic):
    oddic("new", "consensus", "a folder/mine.yaml")
    address = Path("a folder/mine.yaml").read_text().splitlines()[0].partition("$schema=")[2]
    assert "robots" in json.loads(Path(unquote(urlparse(address).path)).read_text())["properties"]


@pytest.mark.parametrize("name", ["mine.yaml", "link.yaml", "."])
def test_it_never_overwrites(oddic, name):
    Path("mine.yaml").write_text("precious")
    Path("link.yaml").symlink_to("elsewhere.yaml")
    said = oddic("new", "lab", name)
    assert said.status == 2
    assert "exists already" in said.err
    assert Path("mine.yaml").read_text() == "precious"
    assert not Path("elsewhere.yaml").exists()
