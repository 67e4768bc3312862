"""The arguments that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from pathlib import Path

from oddic_ros.cli.console import say
from oddic_ros.consensus.registry import RULES
from oddic_ros.errors import warn
from oddic_ros.fleet.overrides import OVERRIDES, scenario_overrides
from oddic_ros.record.files.folder import default_folder, prepare_folder
from oddic_ros.record.files.names import RUN_FILES
from oddic_ros.scenario import tree
from oddic_ros.scenario.advice import warnings_for
from oddic_ros.scenario.entry import Entry
from oddic_ros.scenario.load import Source, open_source
from oddic_ros.scenario.model import Scenario

MOST_SECONDS = 7 * 86400
_MOST_WORKERS = 1024


def add_scenario(
    parser: ArgumentParser,
    default: str | None = None,
    about: str = "a scenario, or a shipped one's name",
) -> None:
    if default:
        parser.add_argument(
            "scenario",
            nargs="?",
            default=default,
            metavar="FILE",
            help=f"{about}; default: {default}",
        )
    else:
        parser.add_argument("scenario", metavar="FILE", help=about)
    group = parser.add_argument_group("overrides of the scenario")
    for name, override in OVERRIDES.items():
        group.add_argument(f"--{name.replace('_', '-')}", metavar="X", help=override.description)
    group.add_argument(
        "--set",
        action="append",
        default=[],
        type=assignment,
        metavar="KEY=VALUE",
        help="Any other key, such as algorithm.learning_rate=0.3. May be repeated.",
    )


def assignment(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (key.strip() and equals):
        raise ArgumentTypeError(f"write KEY=VALUE, not {text!r}")
    return key.strip(), value


def count(most: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isdecimal() and len(text) < 30 and 1 <= int(text) <= most):
            raise ArgumentTypeError(
                f"write a whole number from 1 to the limit of {most:,}, not {text[:40]!r}"
            )
        return int(text)

    return read


def positive(most: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        with suppress(ValueError):
            if 0 < float(text) <= most:
                return float(text)
        raise ArgumentTypeError(
            f"write a number above 0, up to the limit of {most:,.0f}, not {text[:40]!r}"
        )

    return read


def overrides_from(arguments: Namespace) -> dict[str, Entry]:
    named = scenario_overrides(vars(arguments), lambda name: f"--{name.replace('_', '-')} ")
    return named | {key: tree.argument(text, "--set", key) for key, text in arguments.set}


def source_from(arguments: Namespace) -> Source:
    return open_source(arguments.scenario).overridden(overrides_from(arguments))


def scenario_from(arguments: Namespace) -> Scenario:
    return announced(source_from(arguments).scenario({}))


def announced(scenario: Scenario, *, with_warnings: bool = True) -> Scenario:
    tell_of_graph_file(scenario)
    for warning in warnings_for(scenario) if with_warnings else ():
        warn(warning)
    return scenario


def tell_of_graph_file(scenario: Scenario) -> None:
    for line in scenario.graph_file.lines():
        say(line)


def add_namespace(parser: ArgumentParser) -> None:
    parser.add_argument("--namespace", default="/", help="a namespace for the whole fleet")


def add_operator(parser: ArgumentParser) -> None:
    add_scenario(parser)
    add_namespace(parser)
    parser.add_argument(
        "--wait",
        type=positive(MOST_SECONDS),
        default=6.0,
        metavar="SECONDS",
        help="how long after the last answer to wait for more; default: 6",
    )


def add_rules(parser: ArgumentParser, default: str) -> None:
    parser.add_argument("--rules", metavar="A,B", help=f"the contenders; default: {default}")


def rule_names(written: Iterable[str], flag: str) -> list[str]:
    return list(dict.fromkeys(Entry(name, flag).look_up(RULES).name for name in written))


def rules_from(arguments: Namespace) -> list[str]:
    return [] if arguments.rules is None else rule_names(arguments.rules.split(","), "--rules")


def add_workers(parser: ArgumentParser, seeds: int, most_seeds: int) -> None:
    parser.add_argument(
        "--seeds",
        type=count(most_seeds),
        default=seeds,
        metavar="N",
        help=f"default: {seeds}; at most {most_seeds:,}",
    )
    parser.add_argument(
        "--workers",
        type=count(_MOST_WORKERS),
        metavar="N",
        help=f"default: one for each core; at most {_MOST_WORKERS:,}",
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's cluster"
    )


def add_output(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="the output folder; default: new, in oddic_results/"
    )
    parser.add_argument("--overwrite", action="store_true", help="replace earlier results in DIR")


def folder_from(arguments: Namespace, name: str, files: Collection[str] = RUN_FILES) -> Path:
    folder = arguments.out or default_folder(name)
    return prepare_folder(folder, files, overwrite=arguments.overwrite)
