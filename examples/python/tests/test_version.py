import importlib.metadata
import re
import subprocess
import sys
from pathlib import Path

import zonoloc as zl


def test_the_version_is_that_of_the_header(root):
    header = (root / "include/zonoloc/version.hpp").read_text()
    version = ".".join(re.findall(r"#define ZONOLOC_VERSION_\w+ (\d+)", header))
    assert zl.__version__ == importlib.metadata.version("zonoloc") == version
    command = Path(sys.executable).with_name("zonoloc-from-bag")
    assert subprocess.check_output([command, "--version"], text=True, timeout=60) == f"zonoloc {version}\n"
