"""`oddic sweep`"""

import re
import signal
from argparse import ArgumentParser, Namespace
from collections.abc import Hashable, Mapping
from pathlib import Path

from oddic_ros.cli import options
from oddic_ros.cli.console import print_table, say
from oddic_ros.cli.verdict import add_strict, require_pass
from oddic_ros.errors import BadInputError, RunError, warn
from oddic_ros.progress import Progress
from oddic_ros.record.files.folder import default_folder, prepare_folder
from oddic_ros.record.files.tables import write_table
from oddic_ros.record.result import Measures
from oddic_ros.scenario.synonyms import standard_key
from oddic_ros.studies.sweep import MAX_RUNS, Journal, Run, Sweep, perform, require_few_combinations
from oddic_ros.studies.sweep_tables import SweepTables
from oddic_ros.studies.workers import results_of
from oddic_ros.text import canonical

_JOURNAL = "journal.jsonl"
_RESULTS = (_RUNS, _SUMMARY, _PLOT) = ("runs.csv", "summary.csv", "sweep.png")


def add_arguments(parser: ArgumentParser) -> None:
    options.add_scenario(parser)
    options.add_output(parser)
    add_strict(parser)
    parser.add_argument(
        "--vary",
        action="append",
        default=[],
        type=options.assignment,
        metavar="KEY=A,B,...",
        help="a scenario key and its values, or a range such as 3..15 or 3..15:2; may be repeated",
    )
    options.add_workers(parser, seeds=50, most_seeds=MAX_RUNS)


def execute(arguments: Namespace) -> None:
    source = options.source_from(arguments)
    with Progress("combinations read") as progress:
        sweep = Sweep(source, _varied(arguments), arguments.seeds, progress)
    for line in sweep.remarks:
        say(line)
    warn(*sweep.warnings)
    folder = (arguments.out or default_folder(f"{source.name}_sweep")).expanduser()
    journal = Journal(folder / _JOURNAL, sweep.fingerprint)
    done = None if arguments.overwrite else journal.read()
    if done is None:
        prepare_folder(folder, [_JOURNAL, *_RESULTS], overwrite=arguments.overwrite)
        journal.start()
        done = {}
    elif done.keys() - set(sweep.runs()):
        raise BadInputError(f"{folder}: holds this sweep with more seeds; choose another folder")
    else:
        done = sweep.complete(done)
        say(f"Resuming: {len(done):,} runs are done")

    total = len(sweep.runs())
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with Progress("runs") as progress:
            for results in results_of(
                perform, sweep.tasks(done), arguments.workers, arguments.scheduler
            ):
                journal.add(results.items())
                done.update(results)
                progress(len(done), total)
    except KeyboardInterrupt:
        raise RunError(f"interrupted; to resume, repeat the command with --out {folder}") from None
    finally:
        signal.signal(signal.SIGTERM, previous)
    _write_results(prepare_folder(folder, _RESULTS, overwrite=True), sweep, done)
    say(f"Results are in {folder}")
    require_pass(arguments, all(each.passed for each in done.values()))


def _varied(arguments: Namespace) -> dict[str, dict[Hashable, str]]:
    varied: dict[str, dict[Hashable, str]] = {}
    for key, text in arguments.vary:
        if canonical(key) == "seed" or standard_key(key) in map(standard_key, varied):
            raise BadInputError(f"--vary {key}: give each key once, and the seeds with --seeds")
        varied[key] = {each: each for part in _parts(text) for each in _spelt_out(part)}
        if not varied[key]:
            raise BadInputError(f"--vary {key}: has no values; write {key}=A,B")
    return varied


def _parts(text: str) -> list[str]:
    """Split at the commas that no bracket encloses."""
    parts, depth = [""], 0
    for character in text:
        depth += (character in "[{") - (character in "]}")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts if part.strip()]


def _spelt_out(part: str) -> list[str]:
    if not (match := re.fullmatch(r"(-?\d{1,9})\.\.(-?\d{1,9})(?::([1-9]\d{0,8}))?", part)):
        return [part]
    numbers = range(int(match[1]), int(match[2]) + 1, int(match[3] or 1))
    require_few_combinations(len(numbers))
    return list(map(str, numbers))


def _write_results(folder: Path, sweep: Sweep, done: Mapping[Run, Measures]) -> None:
    from oddic_ros.report.figures import save

    tables = SweepTables(sweep, done)
    write_table(folder / _RUNS, tables.run_columns, tables.runs())
    summary = tables.summary()
    write_table(folder / _SUMMARY, tables.summary_columns, summary)
    print_table(tables.summary_columns, summary)
    save(tables.plot(), folder / _PLOT)
