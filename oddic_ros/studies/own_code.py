"""Takes rules and liars that have no plug-in file, such as a notebook's, along to the workers."""

import os
import pickle
from collections.abc import Callable, Collection
from functools import cache, partial
from importlib.util import find_spec
from typing import TypeVar

from oddic_ros.consensus.registry import registrations_of
from oddic_ros.installing import how_to_install
from oddic_ros.plugins.blame import FAILURES, summary_of
from oddic_ros.plugins.origin import Origin

Task = TypeVar("Task")
Result = TypeVar("Result")


class CannotTravelError(Exception):
    """The work can still be done in this process."""


def with_own_code(
    work: Callable[[Task], Result], origins: Collection[Origin]
) -> Callable[[Task], Result]:
    if not (registrations := registrations_of(origins)):
        return work
    if find_spec("cloudpickle") is None:
        raise CannotTravelError(
            f"workers need cloudpickle for your code; {how_to_install('cloudpickle')}"
        )
    import cloudpickle

    try:
        return partial(_registered, cloudpickle.dumps(registrations), os.getpid(), work)
    except FAILURES as error:
        raise CannotTravelError(f"your code cannot be sent ({summary_of(error)})") from error


def _registered(code: bytes, home: int, work: Callable[[Task], Result], task: Task) -> Result:
    if os.getpid() != home:
        _register(code)
    return work(task)


@cache
def _register(code: bytes) -> None:
    try:
        for register, name, own in pickle.loads(code):
            register(name)(own)
    except FAILURES as error:
        raise CannotTravelError(f"a worker cannot load your code ({summary_of(error)})") from None
