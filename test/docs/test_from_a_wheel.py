"""The tutorial and the notebook run as printed, from a wheel, with neither ROS nor the checkout."""

import json
import subprocess
import venv
from importlib.metadata import Distribution, PackageNotFoundError, distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from support import manual, wheels
from support.files import ROOT

pytestmark = pytest.mark.lab
NOTEBOOK = ROOT / "docs/examples/compare_rules.ipynb"
RUN_NOTEBOOK = """
import nbclient, nbformat
notebook = nbformat.read("notebook.ipynb", 4)
nbclient.NotebookClient(notebook).execute()
nbformat.write(notebook, "notebook.ipynb")
"""


def lend(requirements, packages):
    """Links these libraries of this environment, and what they need, so nothing is downloaded."""
    for requirement in map(Requirement, requirements):
        if requirement.marker and not requirement.marker.evaluate({"extra": ""}):
            continue
        try:
            library = distribution(requirement.name)
        except PackageNotFoundError:
            pytest.skip(f"needs {requirement.name}")
        if library.files is None:
            pytest.skip(f"{requirement.name} was not installed by pip")
        tops = {file.parts[0] for file in library.files} - {"..", "__pycache__"}
        if new := [top for top in tops if not (packages / top).is_symlink()]:
            for top in new:
                (packages / top).symlink_to(library.locate_file(top))
            lend(library.requires or (), packages)


def install(*more):
    """Gives the new environment's folder of commands."""
    wheel, home = wheels.built(), Path("environment").absolute()
    venv.create(home, symlinks=True)
    wheels.pip("--python", home / "bin/python", "install", *wheels.OFFLINE, wheel)
    (packages,) = home.glob("lib/*/site-packages")
    (own,) = packages.glob("oddic_ros-*.dist-info")
    lend([*Distribution.at(own).requires, *more], packages)
    probe = "from importlib.util import find_spec as f; print(f('rclpy'), f('oddic_ros').origin)"
    found = subprocess.check_output([home / "bin/python", "-c", probe], text=True)
    assert found == f"None {packages}/oddic_ros/__init__.py\n"
    return home / "bin"


@pytest.fixture(autouse=True)
def _without_a_sourced_ros(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)


def test_the_tutorial():
    assert manual.follow((ROOT / "docs/tutorial.md").read_text(), install()) >= 10
    assert Path("rules.pdf").read_bytes().startswith(b"%PDF")


def shown(notebook):
    """For each cell: its text, which has no progress bar, and the kinds of its rich output."""
    for cell in json.loads(notebook.read_text())["cells"]:
        outputs = cell.get("outputs", ())
        streams = ("".join(each.get("text", ())) for each in outputs)
        text = [each for each in streams if not each.startswith("\r")]
        data = [each["data"] for each in outputs if "data" in each]
        yield "".join(text), [(sorted(each), "".join(each["text/plain"])) for each in data]


def test_the_notebook(monkeypatch):
    commands = install("pandas", "nbclient", "ipykernel")
    for name in ("JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(Path(name).absolute()))
    Path("notebook.ipynb").write_text(NOTEBOOK.read_text())
    subprocess.run([commands / "python", "-c", RUN_NOTEBOOK], check=True)
    assert list(shown(Path("notebook.ipynb"))) == list(shown(NOTEBOOK))
    assert Path("rules.pdf").read_bytes().startswith(b"%PDF")
