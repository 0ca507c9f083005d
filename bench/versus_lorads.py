"""Times symcone beside a build of LoRADS on SDPA files, as whole processes with default settings.

LoRADS stops near five digits, and symcone at 1e-7. Neither program's time includes unpacking.
"""

import argparse
import gzip
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

from runs import run_symcone


def lorads_seconds(program: Path, file: Path, limit: float) -> float | None:
    """None unless it ends by itself, without an error."""
    start = time.perf_counter()
    try:
        subprocess.run([program, file], capture_output=True, timeout=limit, check=True)
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
        return None
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lorads", type=Path, help="the LoRADS program")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--symcone", default="symcone")
    parser.add_argument("--limit", default=120, type=float, help="seconds for each run")
    args = parser.parse_args()
    if not args.lorads.is_file():
        parser.error(f"{args.lorads} is not a file")

    ratios = []
    print("problem\tstatus\tsymcone\tLoRADS")
    for file in args.files:
        with tempfile.TemporaryDirectory() as folder:
            plain = Path(folder) / "problem.dat-s"
            data = file.read_bytes()
            plain.write_bytes(gzip.decompress(data) if file.suffix == ".gz" else data)
            start = time.perf_counter()
            run = run_symcone(args.symcone, plain, args.limit)
            ours = time.perf_counter() - start
            theirs = lorads_seconds(args.lorads.resolve(), plain, args.limit)
        shown = "failed" if theirs is None else f"{theirs:.2f}"
        print(f"{file.name}\t{run.status}\t{ours:.2f}\t{shown}", flush=True)
        if theirs is not None:
            ratios.append(theirs / (ours if run.solved else args.limit))
    if ratios:
        print(f"LoRADS / symcone: {geometric_mean(ratios):.2f} on {len(ratios)} files")


if __name__ == "__main__":
    main()
