"""Plug-ins that installed packages offer, through an entry point."""

from collections.abc import Iterator

from oddic_ros.plugins.blame import FAILURES, place_of, summary_of

GROUP = "oddic_ros.plugins"


def import_installed() -> Iterator[tuple[str, str]]:
    """Import them all. For each that fails, give its module and a message."""
    from importlib.metadata import entry_points

    for entry in sorted(entry_points(group=GROUP), key=lambda entry: entry.name):
        module = entry.value.partition(":")[0].strip()
        try:
            entry.load()
        except FAILURES as error:
            where = place_of(error, module) or entry.value
            problem = f"the installed plug-in {entry.name!r} cannot be imported"
            yield module, f"{where}: {problem}: {summary_of(error)}"
