"""Runs the tests of bindings/julia, where the environment provides Julia and JuMP."""

import os
import re
import shutil
import subprocess

import pytest
from programs import BUILD, ROOT, needs_wide, output_of, run

PACKAGE = ROOT / "bindings/julia"
JULIA = ["julia", "--startup-file=no"]


@pytest.fixture(scope="module")
def julia(tmp_path_factory):
    """Runs Julia on an installed copy of the package, which finds the library beside it."""
    if not shutil.which("julia"):
        pytest.skip("julia is not on the PATH")
    if run(*JULIA, "-e", "using JuMP").returncode != 0:
        pytest.skip("Julia cannot load JuMP")
    folder = tmp_path_factory.mktemp("julia")
    output_of("cmake", "--install", BUILD, "--prefix", folder)
    (folder / "packages").mkdir()
    (folder / "packages/Symcone").symlink_to(folder / "share/symcone/julia")
    # Last, because Julia looks for a package's dependencies no further along the path.
    path = f"{os.environ.get('JULIA_LOAD_PATH', '')}:{folder / 'packages'}"
    environment = os.environ | {"JULIA_LOAD_PATH": path}
    environment.pop("SYMCONE_LIBRARY", None)

    def output(*words):  # with no time limit: compiling MathOptInterface's suite takes long
        child = subprocess.run([*JULIA, *words], env=environment, cwd=folder, capture_output=True)
        assert child.returncode == 0, (child.stdout + child.stderr).decode()
        return child.stdout.decode()

    return output


@pytest.mark.parametrize("name", ["jump", pytest.param("wide", marks=needs_wide), "moi"])
def test_file(julia, name):
    assert "Pass" in julia(PACKAGE / "test/runtests.jl", name)


@needs_wide
def test_the_examples_in_the_manual(julia):
    blocks = re.findall(r"```julia\n(.*?)```", (ROOT / "docs/julia.md").read_text(), re.S)
    printed = julia("-e", "".join(block for block in blocks if "Pkg" not in block))
    assert "2.23606" in printed
    assert "1.41421356237309504880168872420969807856967187537694807317667973" in printed
