"""`oddic new`"""

import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path

from oddic_ros import scenario
from oddic_ros.errors import BadInputError, printable
from oddic_ros.scenario.load import config_folder
from oddic_ros.scenario.schema import text as schema

KINDS = ("consensus", "formation", "convoy", "tracking", "lab")


def add_arguments(parser: ArgumentParser) -> None:
    about = f"one of {', '.join(KINDS)}"
    parser.add_argument("kind", type=str.lower, choices=KINDS, metavar="KIND", help=about)
    parser.add_argument("file", type=Path, metavar="FILE", help="it must not exist yet")


def execute(arguments: Namespace) -> None:
    path, name = arguments.file.expanduser(), printable(shlex.quote(str(arguments.file)))
    own = Path(scenario.__file__).with_name("templates") / f"{arguments.kind}.yaml"
    template = config_folder() / "fleet.yaml" if arguments.kind == "lab" else own
    text = template.read_text(encoding="utf-8").replace("FILE", printable(shlex.quote(path.name)))
    for_editors = f"# yaml-language-server: $schema={(config_folder() / schema.FILE).as_uri()}\n"
    try:
        if not path.parent.exists():
            path.parent.mkdir(parents=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(for_editors + text)
    except FileExistsError:
        raise BadInputError(f"{path}: exists already; choose another name") from None
    except OSError as error:
        raise BadInputError(f"{path}: cannot be written: {error.strerror}") from error
    print(f"Wrote {name}. Try: oddic simulate {name}")
