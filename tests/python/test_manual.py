"""The code in the manual runs, and finds what the text says."""

import os
import re
from pathlib import Path

import pytest

PAGE = Path(__file__).resolve().parents[2] / "docs/python.md"


@pytest.mark.skipif(os.environ.get("SYMCONE_HAS_MPFR") == "0", reason="needs MPFR")
def test_examples():
    blocks = re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.S)
    with_cvxpy, eigenvalue, again, precise = blocks
    names = {}
    exec(with_cvxpy, names)
    assert names["problem"].value == pytest.approx(0, abs=1e-6)
    exec(eigenvalue, names)
    assert names["result"].x[0] == pytest.approx(3)
    exec(again, names)
    assert names["result"].x == pytest.approx([0, 6], abs=1e-6)
    exec(precise, names)
    assert names["result"].x[0] == pytest.approx(10**0.5 / 3, rel=1e-15)
