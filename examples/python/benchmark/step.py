"""Times a prediction and a range in Python and in C++, in turn. Its argument is the program built from step.cpp."""

import subprocess
import sys
import time

import zonoloc as zl

STEPS = 5000
REPETITIONS = 15
PLACES = [(10, 0, 0), (0, 10, 0), (-6, -8, 0), (-6, 0, 8)]


def in_python(dimensions: int) -> float:
    beacons = [zl.Posterior.beacon(place[:dimensions], 0) for place in PLACES]
    agent = zl.Agent(zl.BoundedSpeed(1), dimensions)
    start = time.perf_counter()
    for k in range(STEPS):
        agent.predict_to(0.1 * k)
        agent.update(zl.Range(10.0, (-0.1, 0.1)), beacons[k % (dimensions + 1)])
    return (time.perf_counter() - start) * 1e6 / STEPS


def in_cpp(dimensions: int) -> float:
    return float(subprocess.check_output([sys.argv[1], str(dimensions)]))


for dimensions in (2, 3):
    times = [(in_python(dimensions), in_cpp(dimensions)) for _ in range(REPETITIONS)]
    python, cpp = map(min, zip(*times, strict=True))
    print(f"{dimensions} dimensions: Python {python:.2f} us, C++ {cpp:.2f} us, difference {python - cpp:.2f} us")
