"""Runs the Octave tests of this folder against the build."""

import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
BUILD = Path(os.environ.get("SYMCONE_BUILD", ROOT / "build/release")).resolve()


def octave(script):
    paths = f"addpath('{BUILD}/octave', '{BUILD}/octave/compat');"
    return ["octave-cli", "--quiet", "--norc", "--no-history", "--eval", paths + script]


@pytest.mark.parametrize("name", ["symcone", "compat", "yalmip"])
def test_file(name, tmp_path):
    if name == "yalmip" and not os.environ.get("YALMIP_DIR"):
        pytest.skip("YALMIP_DIR is not set")
    script = f"[passed, total] = test('{HERE / name}.tst', 'quiet', stdout);"
    script += "exit(total == 0 || passed < total)"
    assert subprocess.run(octave(script), cwd=tmp_path).returncode == 0


def test_the_example_in_the_manual():
    blocks = re.findall(r"```matlab\n(.*?)```", (ROOT / "docs/octave.md").read_text(), re.S)
    (example,) = (block for block in blocks if "= symcone(" in block)
    assert subprocess.run(octave(example + "assert(trace(C * X), 1, 1e-8)")).returncode == 0


@pytest.mark.parametrize(
    ("status", "advice", "warned"),
    [("optimal", "May be off.", True), ("optimal", "", False), ("stalled", "Try again.", False)],
)
def test_advice_with_an_optimum_is_a_warning_even_in_silence(status, advice, warned, tmp_path):
    (tmp_path / "+symcone_internal").mkdir()
    (tmp_path / "+symcone_internal/gateway.m").write_text(f"""function result = gateway(varargin)
        result = struct('x', 1, 's', 0, 'y', 1, 'z', 0, 'iterations', 1, 'seconds', 0, ...
                        'dimacs', zeros(1, 6), 'status', '{status}', 'advice', '{advice}');
    end""")
    script = f"addpath('{tmp_path}'); symcone(1, 1, 1, [], struct('verbose', 0));"
    script += "[text, name] = lastwarn(); printf('%s %s', name, text);"
    printed = subprocess.check_output(octave(script), text=True)
    assert printed.strip() == (f"symcone:objective symcone: {advice}" if warned else "")


def test_ctrl_c_stops_a_solve():
    script = """
        n = 500; randn('seed', 1); C = randn(n); A = sparse(1:n, 1:n+1:n^2, 1);
        unwind_protect
          symcone(A, ones(n, 1), C(:), struct('s', n));
          disp('finished');
        unwind_protect_cleanup
          disp('');  % Octave may have cut a row of the log short
          disp(symcone(1, 2, 1, [], struct('verbose', false)));
        end_unwind_protect
    """
    with subprocess.Popen(octave(script), stdout=subprocess.PIPE, text=True) as process:
        next(line for line in process.stdout if line.startswith("iter"))
        process.send_signal(signal.SIGINT)
        rest = process.stdout.read()
    assert "finished" not in rest
    assert float(rest.split()[-1]) == pytest.approx(2)


def test_the_solver_does_not_share_the_blas_of_octave():
    module = BUILD / "octave/+symcone_internal/gateway.mex"
    if "SYMCONE_OPENBLAS-NOTFOUND" in (BUILD / "CMakeCache.txt").read_text():
        pytest.skip("built without Debian's OpenMP build of OpenBLAS")
    symbols = subprocess.check_output(["nm", "--dynamic", module], text=True)
    assert "mexFunction" in symbols
    assert "dgemm_" not in symbols
