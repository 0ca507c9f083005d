"""The code in the manual runs, and finds what the text says."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import symcone

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs/python.md"


def test_the_readme_example_prints_what_it_says():
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.S)
    (promised,) = re.findall(r"^print\(.*\)  # (.*)", example, re.M)
    # In a process of its own, where nothing but the example has registered the solver.
    assert subprocess.check_output([sys.executable, "-c", example], text=True) == promised + "\n"


def test_every_public_name_is_on_the_page():
    page = PAGE.read_text()
    assert [name for name in symcone.__all__ if not re.search(rf"`{name}\b", page)] == []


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
