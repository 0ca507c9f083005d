"""Checkpoints that the first release wrote, in format version 1, still resume.

Each file of checkpoints-v1 is from `symcone solve ARGUMENTS --max-iterations ITERATION` of that
release. saved.tsv has the arguments and the last row of that run's log. They are never rewritten.
"""

import csv
import json
import re
import struct
import zlib

import pytest
from programs import ROOT, SYMCONE, assert_optimal, needs_wide, output_of
from test_problems import OPTIMA

FOLDER = ROOT / "tests/e2e/checkpoints-v1"
with open(FOLDER / "saved.tsv") as table:
    SAVED = [
        pytest.param(row, id=row["name"], marks=[needs_wide] if "--tol" in row["arguments"] else [])
        for row in csv.DictReader(table, delimiter="\t")
    ]


def stored(row):
    contents = (FOLDER / f"{row['name']}.checkpoint").read_bytes()
    assert contents.startswith(b"symcone checkpoint\n\1\0\0\0")
    return contents


def resume(row, contents, folder):
    """The columns of the log's first row. The solve must go on from it to the optimum."""
    problem, *flags = row["arguments"].split()
    state, report = folder / "state", folder / "report.json"
    state.write_bytes(contents)
    flags += ["--checkpoint", state, "--json", report]
    log = output_of(SYMCONE, "solve", ROOT / problem, *flags)
    optima = OPTIMA | {"unattained.dat-s": 0}
    assert_optimal(json.loads(report.read_text()), optima[(ROOT / problem).name])
    first = re.search(r"^ *\d+ +-?\d\.\d{8}e.*", log, re.M)[0].split()
    assert first[0] == row["iteration"]
    return first


@pytest.mark.parametrize("row", SAVED)
def test_it_resumes_from_the_saved_iterate(row, tmp_path):
    _, primal, dual, _, _, gap, *_ = resume(row, stored(row), tmp_path)
    assert float(primal) == pytest.approx(float(row["primal"]), rel=1e-7)
    assert float(dual) == pytest.approx(float(row["dual"]), rel=1e-7)
    # Late in a wide precision only the gap tells iterates apart. How it is scaled may change.
    assert 0.1 < float(gap) / float(row["gap"]) < 10


def with_another_layout(contents):
    """The file ends with the layout's digest, the iterate with its length, and a checksum."""
    body = bytearray(contents[:-8])
    length_at = next(
        at for at in range(len(body)) if body[at : at + 8] == struct.pack("<Q", len(body) - at - 8)
    )
    body[length_at - 8] ^= 0xFF
    return body + struct.pack("<II", zlib.crc32(body), zlib.adler32(body))


@pytest.mark.parametrize("row", SAVED)
def test_one_that_is_arranged_differently_still_counts_on(row, tmp_path):
    resume(row, with_another_layout(stored(row)), tmp_path)
