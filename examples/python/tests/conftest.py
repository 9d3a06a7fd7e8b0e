import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def replay():
    """Runs the C++ program, and returns its standard output."""
    program = os.environ.get("ZONOLOC_REPLAY")
    if not program:
        pytest.skip("ZONOLOC_REPLAY does not name the program replay")

    def run(*words):
        result = subprocess.run([program, *map(str, words)], capture_output=True, text=True, timeout=120)
        assert result.returncode == 0, result.stderr
        return result

    return run
