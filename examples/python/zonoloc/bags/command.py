"""The command line."""

import argparse
import shlex
import sys
from pathlib import Path

from .. import __version__
from .bag import Bag, open_bag
from .conversion import convert
from .draft import draft_mapping
from .errors import InputError
from .mapping import read_mapping


def run(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="zonoloc-from-bag",
        description="Turns a ROS bag into a run folder. Without --output, it lists the topics and drafts the mapping.",
    )
    parser.add_argument("bag", nargs="+", type=Path, help="a .bag, .db3 or .mcap file, a ROS 2 folder, or several")
    parser.add_argument("--mapping", type=Path, default=Path("mapping.yaml"), help="by default mapping.yaml")
    parser.add_argument("--output", type=Path, metavar="FOLDER", help="where log.csv, truth.csv and team.json go")
    parser.add_argument("--version", action="version", version=f"zonoloc {__version__}")
    arguments = parser.parse_args(words)
    try:
        if arguments.output is None:
            with open_bag(arguments.bag) as bag:
                _list_topics(bag)
                _write_draft(bag, arguments.mapping)
            command = [parser.prog, *map(str, arguments.bag), "--mapping", str(arguments.mapping), "--output", "my_run"]
            print(f"Edit it, and then run: {shlex.join(command)}")
        else:
            mapping = read_mapping(arguments.mapping)
            with open_bag(arguments.bag, mapping.definitions) as bag:
                convert(bag, mapping, arguments.output)
    except (InputError, OSError) as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130  # As a shell reports it.
    return 0


def _list_topics(bag: Bag) -> None:
    width = max((len(topic.name) for topic in bag.topics), default=0)
    print(f"{'Topic':{width}}  Messages  Type")
    for topic in bag.topics:
        print(f"{topic.name:{width}}  {topic.count:8}  {topic.type}")


def _write_draft(bag: Bag, path: Path) -> None:
    if path.exists():
        print(f"\n{path} is there already, and stays as it is.")
    else:
        path.write_text(draft_mapping(bag), encoding="utf-8")
        print(f"\nWrote {path}.")
