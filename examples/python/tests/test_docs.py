"""Runs the manual's two pages as a reader would."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.image import imread


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def test_the_programs_of_the_python_page(root, tmp_path):
    (tmp_path / "examples").symlink_to(root / "examples")
    for program in blocks(root / "docs/python.md", "python"):
        subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True, timeout=120)
    red, _, blue, _ = imread(tmp_path / "uavs.png").T
    assert (red > blue + 0.3).any() and (blue > red + 0.3).any()


def test_the_real_bag_goes_to_a_calibrated_report(root, replay, tmp_path, monkeypatch):
    bag = Path(os.environ.get("ZONOLOC_BAGS", "absent"), "tiers").absolute()
    if not bag.exists():
        pytest.skip("ZONOLOC_BAGS has no bag named tiers")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    Path("my_bag").symlink_to(bag)
    page = root / "docs/ros-bags.md"
    draft, conversion = blocks(page, "sh")
    subprocess.run(shlex.split(draft), check=True)
    assert "- topic: /uwb/tof/{agent}/{other}/distance" in Path("mapping.yaml").read_text()
    Path("mapping.yaml").write_text(blocks(page, "yaml")[0])
    for words in map(shlex.split, conversion.splitlines()):
        result = replay(*words[2:]) if words[1] == "replay" else subprocess.run(words, check=True)

    ranges = re.findall(r",range,robot3,robot4,([\d.]+)", Path("my_run/log.csv").read_text())
    assert len(ranges) == 252 and float(ranges[0]) == pytest.approx(2.68)
    assert " 0 inconsistent" in result.stderr and "\n0 rows miss the truth" in result.stderr
    assert "robot3" in Path("report.html").read_text()
