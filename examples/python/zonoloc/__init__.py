"""Guaranteed cooperative localization: sets that are certain to contain a robot's true state.

The names are those of the C++ library. Its member functions are methods here, and its fields are attributes. A mistake
in a call raises ValueError, and a surprise in the data returns a Status or a Receipt.
"""

import typing

from . import _core
from ._core import *  # noqa: F403
from ._core import ArithmeticFault, self_test

__version__: str = vars(_core)["__version__"]  # The stub of _core leaves it out.

# help() shows only what is listed here. A star import must not replace Python's own `reversed`.
if not typing.TYPE_CHECKING:
    __all__ = [name for name in dir(_core) if not name.startswith("_") and name != "reversed"]

if self_test() != ArithmeticFault.none:
    raise ImportError(
        f"zonoloc cannot keep its guarantee, because its self-test finds the fault {self_test().name}. "
        "An extension that was built with -ffast-math, and imported before, is the usual cause."
    )
