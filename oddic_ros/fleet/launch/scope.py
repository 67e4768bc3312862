"""Which arguments are meant for one of our launch files, and where each came from.

In launch, arguments are global: an include's stay set for whatever follows it, and unknown ones
are accepted. Nor is a file told who includes it, so that is read from the stack of calls.
"""

import inspect
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any, NamedTuple

from launch import LaunchContext
from launch.actions import IncludeLaunchDescription
from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions

from oddic_ros.errors import suggestion
from oddic_ros.fleet.launch.arguments import EVERY_NAME, Arguments

_PASSED_EARLIER = "oddic_ros_passed_earlier"
_OF_LAUNCH_ITSELF = {"launch-prefix", "launch-prefix-filter", "emulate_tty", "ros_namespace"}
_OF_LAUNCH_ITSELF |= {"sigterm_timeout", "sigkill_timeout"}


class Given(NamedTuple):
    text: str
    # Whether it was set further out, rather than passed to this file.
    is_inherited: bool = False


class Scope:
    def __init__(self, context: LaunchContext, arguments: Arguments) -> None:
        self._context = context
        self._arguments = arguments
        # Innermost first, each with the substitutions that it passes.
        self._includes = [(each, self._passed_by(each)) for each in _enclosing_includes()]
        self._own = self._includes[0][1] if self._includes else {}
        self.notes = list(self._misspellings())
        self.given = {name: found for name in arguments if (found := self._find(name))}
        # An outer file may well have an argument of this name, for plug-ins of another kind.
        if (given := self.given.get("plugins")) and given.is_inherited and ".py" not in given.text:
            del self.given["plugins"]

    @property
    def is_whole_launch(self) -> bool:
        """As under `ros2 launch oddic_ros ...`."""
        root = getattr(self._context.locals.event, "launch_description", None)
        return root is not None and list(root.entities) == [each for each, _ in self._includes]

    def offers(self, name: str) -> bool:
        return name in self._arguments

    def text(self, name: str) -> str:
        return self.given[name].text if name in self.given else self._arguments[name][0] or ""

    def _find(self, name: str) -> Given | None:
        text = self._context.launch_configurations.get(name)
        if text is None:
            return None
        if _PASSED_EARLIER not in self._context.get_locals_as_dict():
            self._context.extend_globals({_PASSED_EARLIER: {}})
        earlier = getattr(self._context.locals, _PASSED_EARLIER)
        giver, passed = next((each for each in self._includes if name in each[1]), (None, {}))
        last_giver, last_text = earlier.get(name, (giver, None))
        if name not in self._own and last_text is text and last_giver is not giver:
            self.notes.append(f"ignoring {name}:={text}, which was passed to an earlier include")
            return Given(self._performed(passed[name]), is_inherited=True) if giver else None
        if giver:
            earlier[name] = (giver, text)
        return Given(text, is_inherited=name not in self._own)

    def _misspellings(self) -> Iterator[str]:
        for name in self._own.keys() - self._arguments.keys() - _OF_LAUNCH_ITSELF:
            yield f"warning: {name} is not an argument here; {suggestion(name, self._arguments)}"
        # An outer file has arguments of its own, so only those very like ours are doubted.
        outer = {name for _, passed in self._includes[1:] for name in passed}
        for name in outer - self._own.keys() - EVERY_NAME:
            close = get_close_matches(name, self._arguments, n=1, cutoff=0.8)
            if close and close[0] not in self._own:
                yield f"warning: {name} is not an argument here; did you mean {close[0]!r}?"

    def _passed_by(self, include: IncludeLaunchDescription) -> dict[str, Any]:
        return {self._performed(name): value for name, value in include.launch_arguments}

    def _performed(self, value: Any) -> str:
        return str(perform_substitutions(self._context, normalize_to_list_of_substitutions(value)))


def _enclosing_includes() -> list[IncludeLaunchDescription]:
    found, frame = [], inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_code.co_name == "visit_all_entities_and_collect_futures":
            entity = frame.f_locals.get("entity")
            found += [entity] if isinstance(entity, IncludeLaunchDescription) else []
    return found
