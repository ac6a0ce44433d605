"""What the release 8b46c6a wrote and ran still works."""

import pickle
import subprocess
import sys
from pathlib import Path

import dfq
from dfq import D, T, t, theta, x

RELEASE = Path(__file__).parent / "release"


def test_a_program():
    program = [sys.executable, RELEASE / "program.py"]
    printed = subprocess.run(program, capture_output=True, text=True, check=True).stdout
    assert printed == (RELEASE / "program.txt").read_text(encoding="utf-8")


def test_a_pickle():
    values = pickle.loads((RELEASE / "values.pickle").read_bytes())
    assert values.pop("function")(4) == 8
    assert values.pop("error").hint == "hint"
    expected = {
        "operator": ((x**2 + 1) * D**2 + x * D + 3) % 101,
        "theta": theta,
        "variable": dfq.var("u"),
        "fraction": 1 / (t + 1),
        "residue": dfq.mod(3, 7),
        "matrix": dfq.curvature((D**2 - x) % 5),
        "huge prime": dfq.curvature((D - x) % (2**61 - 1)),
        "charpoly": T**2 - x,
    }
    assert values == expected
    for name, value in values.items():
        assert (value.type, str(value)) == (expected[name].type, str(expected[name]))
