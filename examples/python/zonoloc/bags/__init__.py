"""The command zonoloc-from-bag, which turns a ROS bag into a run folder. Its modules are private."""

import sys

__all__ = ["main"]


def main() -> int:
    """Run the command with the program's arguments, and return its exit status."""
    try:
        from .command import run
    except ModuleNotFoundError as error:
        print(f"zonoloc-from-bag needs {error.name}: install zonoloc with its extra `bags`", file=sys.stderr)
        return 1
    return run(sys.argv[1:])
