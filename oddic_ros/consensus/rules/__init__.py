"""The built-in rules, one to a file. Importing a file registers its rule."""

from importlib import import_module

DEFAULT = "oddic"

# Tables and plots show them in this order.
for _file in ("oddic", "oddic_trust", "msr", "mean", "median", "centerpoint"):
    import_module(f"{__name__}.{_file}")
