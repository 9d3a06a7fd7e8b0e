"""Gives the build the library's version. The stock provider takes one path, and a source archive has another."""

import re
from pathlib import Path


def dynamic_metadata(_settings: object, _project: object) -> dict[str, str]:
    library = Path("library") if Path("library").exists() else Path("../..")
    header = (library / "include/zonoloc/version.hpp").read_text(encoding="utf-8")
    numbers = dict(re.findall(r"#define ZONOLOC_VERSION_(\w+) (\d+)", header))
    return {"version": "{MAJOR}.{MINOR}.{PATCH}".format_map(numbers)}
