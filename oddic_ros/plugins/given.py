"""A user's function or class, in one form whichever it is."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from oddic_ros.errors import BadInputError, SettingError
from oddic_ros.plugins.blame import Culprit, PluginError
from oddic_ros.plugins.origin import origin_of
from oddic_ros.plugins.signature import parameters_of


class Given:
    """A function takes its inputs and then its settings.

    A class takes its settings when it is made, and its inputs in the method of that name.
    """

    def __init__(self, title: str, code: Any, method: str, inputs: Sequence[str]) -> None:
        self.is_class = isinstance(code, type)
        self.culprit = Culprit(title, origin_of(code, method))
        self._code, self._method = code, method
        if self.is_class and not callable(getattr(code, method, None)):
            raise BadInputError(f"{title} needs a method `{method}(self, {', '.join(inputs)})`")
        function = getattr(code, method) if self.is_class else code
        has_self = self.is_class and inspect.isfunction(inspect.getattr_static(code, method))
        try:
            inspect.signature(function).bind_partial(*["self"] * has_self, *inputs)
        except TypeError:
            raise BadInputError(f"{title} must take {' and '.join(inputs)}") from None
        # What the function or the method takes after the inputs.
        self.further = parameters_of(function)[has_self + len(inputs) :]
        self.settings = parameters_of(code) if self.is_class else self.further

    def make(self, arguments: Mapping[str, Any]) -> Any:
        """A constructor that fails is taken to refuse its settings."""
        if not self.is_class:
            return partial(self._code, **arguments)
        try:
            return self.culprit.call(self._code, **arguments)
        except PluginError as error:
            raise SettingError("settings", str(error)) from error

    def function_of(self, made: Any) -> Callable[..., Any]:
        function: Callable[..., Any] = getattr(made, self._method) if self.is_class else made
        return function
