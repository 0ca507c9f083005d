"""Includes point one way."""

import re
from pathlib import Path

from programs import ROOT

# Each layer of src/ and what it may include; the relation is transitive.
BENEATH = {
    "base": [],
    "linalg": ["base"],
    "problem": ["linalg"],
    "chordal": ["problem"],
    "io": ["problem"],
    "transform": ["chordal"],
    "verify": ["chordal"],  # nothing of the transforms and engines that it judges
    "engine": ["transform"],  # nothing of statuses
    "driver": ["io", "verify", "engine"],
    "api": ["driver"],
    "mpi": ["api"],
    "model": [],  # only the public API
}
# The programs replace their files as safely as the library does, and see the same limits.
SHARED_WITH_APPS = {"io/output.hpp", "base/system.hpp"}
MPI_PROGRAM = (ROOT / "apps/mpi/main.cpp", Path("mpi/cluster.hpp"))


def reach(layer):
    return {layer}.union(*map(reach, BENEATH[layer]))


def internal_includes(folder):
    """Pairs of a file and a header of src/ that it includes."""
    for file in sorted(folder.rglob("*.[ch]pp")):
        for name in re.findall(r'^\s*#\s*include ["<](.*)[">]', file.read_text(), re.M):
            for header in (file.parent / name).resolve(), ROOT / "src" / name:
                if header.is_file() and header.is_relative_to(ROOT / "src"):
                    yield file, header.relative_to(ROOT / "src")


def test_layers_include_only_what_lies_beneath_them():
    layers = [folder for folder in (ROOT / "src").iterdir() if folder.is_dir()]
    assert {folder.name for folder in layers} <= BENEATH.keys()
    edges = [(folder.name, *pair) for folder in layers for pair in internal_includes(folder)]
    assert edges
    assert [edge for edge in edges if edge[2].parts[0] not in reach(edge[0])] == []


def test_everything_else_uses_the_public_api():
    for name in ("include", "apps", "bindings", "examples"):
        edges = internal_includes(ROOT / name)
        used = {str(header) for file, header in edges if (file, header) != MPI_PROGRAM}
        assert used <= (SHARED_WITH_APPS if name == "apps" else set()), name
