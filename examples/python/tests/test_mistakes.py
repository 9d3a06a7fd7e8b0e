"""No use of the package may crash the interpreter."""

import builtins
import copy
import inspect
import math
import platform
import pydoc
import random
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from small_team import located_cart

import zonoloc as zl
from zonoloc import _core

SPEED = zl.BoundedSpeed(1)
RANGE = zl.Range(5, (-0.1, 0.1))
PUBLIC = {name: value for name, value in vars(_core).items() if not name.startswith("_")}


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda: zl.Agent(zl.BoundedSpeed(-1)), "max_speed"),
        (lambda: zl.Agent(SPEED, 4), "2 or 3 dimensions"),
        (lambda: zl.Agent(zl.LinearModel.double_integrator(1, [0.1] * 6)), "position has size 3, expected 2"),
        (lambda: zl.Agent(zl.LinearModel.double_integrator(1, [0.1] * 4), 3), "position has size 2, expected 3"),
        (lambda: zl.Agent(SPEED).update(zl.Fix(zl.Sensor.direct([1] * 3), [0] * 3)), "sensor reads.*size 3"),
        (lambda: zl.Agent(SPEED, id=-1), "id must be"),
        (lambda: zl.Agent(SPEED, 3, method=zl.Sector()), "planar"),
        (lambda: zl.Agent(zl.BoundedAcceleration(1), method=zl.Absolute()), "need the method Tight"),
        (lambda: zl.Agent(SPEED).predict_to(math.nan), "time must be finite"),
        (lambda: zl.Agent(SPEED).update(RANGE, zl.Posterior.beacon([0, 0, 0], 0)), "agent's dimension"),
        (lambda: zl.Agent(SPEED).posterior().position.contains([1, 2, 3]), "x has size 3, expected 2"),
        (lambda: zl.Team().add(zl.Agent(SPEED, method=zl.Sector())), "team's dimensions and method"),
        (lambda: zl.Team(method=zl.Tight(8)), "must be the class"),
        (lambda: zl.Team().agent(0), "number of an agent"),
        (lambda: zl.Team().update([zl.Link(0, 1, RANGE)]), "unknown"),
        (lambda: zl.Range(5, 0.1), "error must be an interval"),
        (lambda: zl.Box([[1, 2], [3, 4]], [1, 2]), "lower must be a vector"),
        (lambda: zl.Box([1, [2]], "ab"), "must be an array of numbers"),
        (lambda: [1, 2] @ zl.Box([0, 0], [1, 1]), "T must be a matrix"),
        (lambda: zl.Fence([[0, 0], [1, 1], [1, 0], [0, 1]]), "cross"),
    ],
)
def test_a_mistake_names_its_cause(mistake, cause):
    with pytest.raises(ValueError, match=cause):
        mistake()


@pytest.mark.parametrize(
    "forgetful",
    [
        lambda: zl.Range(5),
        lambda: zl.Bearing(1),
        lambda: zl.BoundedSpeed(),
        lambda: zl.Odometry(1, 1),
        lambda: zl.Odometry.PositionError(0.1, 0.1),
        lambda: zl.Posterior.beacon([0, 0]),
    ],
)
def test_error_bounds_are_required(forgetful):
    with pytest.raises(TypeError):
        forgetful()


def callables():
    """Each function, constructor and method, with the type of its self."""
    for value in [*PUBLIC.values(), zl.Odometry.PositionError, zl.Odometry.HeadingError]:
        if not inspect.isclass(value):
            yield value, value
        elif not hasattr(value, "__members__"):
            for name, member in vars(value).items():
                if hasattr(member, "__nb_signature__") and name != "__deepcopy__":
                    yield (value if name == "__init__" else getattr(value, name)), member


def test_random_calls_raise_or_return():
    """Calls everything with arguments of the right types and any values. Results become arguments in turn."""
    chance = random.Random(1)
    numbers = [0, 1, 1, 2, 2, 3, 0.5, 0.1, 8, -1, 1e-300, 1e40, 1e308, math.inf, -math.inf, math.nan]
    made = {"bytes": [b""], "bool": [False, True], "SectorPath": list(zl.SectorPath), "Status": list(zl.Status)}
    made |= {"Receipt": list(zl.Receipt), "str": ["cart", "cart", "post", ""]}

    # What chance would seldom make.
    drift = zl.Odometry(1, 1, zl.Odometry.PositionError(0.1, 0, 0), zl.Odometry.HeadingError(0.1, 0, 0))
    fence = zl.Fence([[0, 0], [3, 0], [0, 3]])
    seeds = [SPEED, RANGE, drift, fence, zl.Tight(8, zl.Outliers(1, 3)), zl.LinearModel.double_integrator(1, [0.1] * 4)]
    seeds += [zl.encode(zl.Posterior.beacon([1, 2], 0.1)), zl.Box.symmetric([1, 2]), located_cart()]

    def array():
        shape = chance.choice(
            [(), (0,), (1,), (2,), (2,), (2,), (3,), (4,), (0, 2), (2, 0), (1, 2), (2, 2), (2, 2), (3, 2)]
        )
        pool = numbers[:9] if chance.random() < 0.8 else numbers
        return np.reshape(chance.choices(pool, k=math.prod(shape)), shape)

    def candidates(kind):
        return made.get(kind, []) + [seed for seed in seeds if type(seed).__name__ == kind]

    def argument(annotation):
        kind = chance.choice(annotation.split(" | ")).split(".")[-1].rstrip("]")
        if "Sequence[" in annotation:
            return [argument(annotation.split("[")[1]) for _ in range(chance.randrange(3))]
        if kind in ("float", "int"):
            return chance.choice(numbers if kind == "float" else [0, 0, 1, 1, 2, 2, 2, 3, 8, 40, -1])
        return array() if kind == "ArrayLike" else chance.choice(candidates(kind) or [None])

    everything, succeeded = list(callables()), set()
    for _ in range(100_000):
        call, described = chance.choice(everything)
        signature = chance.choice(described.__nb_signature__)[0]
        parameters = re.findall(r"(\w+): ([^,=)]+)(=)?", signature.split("->")[0])
        words = [argument(kind.strip()) for _, kind, default in parameters if not default]
        if "(self" in signature and not inspect.isclass(call):
            words.insert(0, argument(described.__qualname__.split(".")[-2]))
        named = {
            name: argument(kind.strip()) for name, kind, default in parameters if default and chance.random() < 0.3
        }
        try:
            result = call(*words, **named)
        except (ValueError, TypeError, IndexError):
            continue
        succeeded.add(described.__qualname__)
        repr(result if isinstance(result, zl.Localizer) else copy.copy(result))
        if getattr(result, "generator_count", lambda: 0)() <= 12:
            kept = made.setdefault(type(result).__name__, [])
            kept[:] = [result, *chance.sample(kept, min(len(kept), 20))]
    assert len(succeeded) > 0.9 * len(everything)


def test_every_name_has_a_docstring_and_a_stub():
    stub = Path(zl.__file__).with_name("_core.pyi").read_text()
    for name, value in PUBLIC.items():
        assert re.search(rf"^(class|def) {name}\b", stub, re.MULTILINE) and value.__doc__
    for _, described in callables():
        assert described.__name__.startswith("__") or all(doc for _, doc, _ in described.__nb_signature__), described


def test_help_lists_the_classes_and_a_star_import_spares_the_builtins():
    assert "class Agent" in pydoc.render_doc(zl, renderer=pydoc.plaintext)
    assert not set(zl.__all__) & set(dir(builtins)) and zl.reversed(RANGE).distance == 5


def test_reprs():
    assert repr(zl.Tight(16)) == "Tight(resolution=16, outliers=Outliers(at_most=0, in_any=1, includes_fixes=False))"
    assert repr(zl.Agent(SPEED, id=3, initial=zl.Box([0, 1], [2, 3]))) == "<Agent 3 at time 0.0 in [0, 2] x [1, 3]>"


@pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="it needs glibc's FE_UPWARD")
@pytest.mark.parametrize(
    ("program", "error"),
    [
        ("{}; import zonoloc", "ImportError"),
        ("import zonoloc as z; {}; z.Agent(z.BoundedSpeed(1))", "RuntimeError"),
        ("import zonoloc as z; {}; z.Localizer('team.json')", "RuntimeError"),
        ("import zonoloc as z; {}; z.replay('run')", "RuntimeError"),
    ],
)
def test_changed_arithmetic_is_refused(program, error):
    change = "import ctypes; ctypes.CDLL('libm.so.6').fesetround(0x800)"
    result = subprocess.run([sys.executable, "-c", program.format(change)], capture_output=True, text=True, timeout=60)
    assert re.search(f"{error}: zonoloc cannot keep its guarantee.*rounding", result.stderr)


def test_it_carries_no_glpk():
    assert b"glp_" not in Path(_core.__file__).read_bytes()
