"""The built-in liars, one to a file. Importing a file registers its liar."""

from importlib import import_module

for _file in (
    *("sine", "linear", "noise", "constant", "replay", "crash"),
    *("inside", "maximum", "split", "copy", "deviation", "creep"),
):
    import_module(f"{__name__}.{_file}")
