"""`oddic schema`"""

from argparse import ArgumentParser, Namespace

from oddic_ros.scenario.schema.text import schema_text


def add_arguments(_parser: ArgumentParser) -> None:
    """It takes only --plugin, whose rules and liars the schema then knows."""


def execute(_arguments: Namespace) -> None:
    print(schema_text(), end="")
