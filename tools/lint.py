"""Run clang-format, clang-tidy, ruff and mypy on the given files, or on the whole project.

clang-tidy is slow, so a source that passed leaves a stamp in the user's cache. The stamp's name
is a hash of all that the verdict depends on, and of nothing about where the checkout lies.
"""

import argparse
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build/lint"
STAMPS = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "symcone/clang-tidy")


def output_of(command: list[str]) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def passes(command: list[str], files: list[Path]) -> bool:
    return not files or subprocess.run([*command, *files], cwd=ROOT, check=False).returncode == 0


def project_files() -> list[Path]:
    names = output_of(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"])
    return [ROOT / name for name in names.split("\0") if (ROOT / name).is_file()]


def is_python(file: Path) -> bool:
    if file.suffix:
        return file.suffix in (".py", ".pyi")
    first_line = file.read_bytes().partition(b"\n")[0]
    return first_line.startswith(b"#!") and b"python" in first_line


def compile_commands() -> dict[Path, list[str]]:
    """Each source's command, less the part that names its output. Generated ones are left out."""
    commands = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        if source.is_relative_to(BUILD.resolve()):
            continue
        words = shlex.split(entry["command"])
        output = words.index("-o")
        commands[source] = words[:output] + words[output + 2 :]
    return commands


@cache
def digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


@cache
def tidy_identity() -> str:
    version = output_of(["clang-tidy", "--version"])
    return version.partition("Host CPU")[0] + digest(ROOT / ".clang-tidy")


def inputs_of(command: list[str]) -> list[Path]:
    """The source and every header that it includes."""
    rule = output_of([*command, "-M"]).replace("\\\n", " ")
    return [Path(name).resolve() for name in shlex.split(rule)[1:]]


def tidy(source: Path, command: list[str], wanted: set[Path]) -> bool:
    try:
        inputs = inputs_of(command)
    except subprocess.CalledProcessError:
        return False
    if wanted.isdisjoint(inputs):
        return True
    key = "\n".join([tidy_identity(), *command, *(f"{file} {digest(file)}" for file in inputs)])
    stamp = STAMPS / hashlib.sha256(key.replace(str(ROOT), "").encode()).hexdigest()
    if stamp.exists():
        return True
    print(f"clang-tidy {source.relative_to(ROOT)}", flush=True)
    run = subprocess.run(
        ["clang-tidy", "--quiet", "-p", BUILD, source], capture_output=True, text=True, check=False
    )
    if run.returncode != 0:
        print(run.stdout + run.stderr, flush=True)
        return False
    STAMPS.mkdir(parents=True, exist_ok=True)
    stamp.touch()
    return True


def tidy_all(files: list[Path], jobs: int) -> bool:
    """A header is checked through the sources that include it."""
    commands, wanted = compile_commands(), set(files)
    sources = [file for file in files if file.suffix == ".cpp"]
    unbuilt = [source for source in sources if source not in commands]
    for source in unbuilt:
        print(f"{source}: no CMake target builds this file, so clang-tidy cannot check it")
    candidates = list(commands) if len(sources) < len(files) else set(sources) - set(unbuilt)
    with ThreadPoolExecutor(jobs) as pool:
        verdicts = list(pool.map(lambda file: tidy(file, commands[file], wanted), candidates))
    return all(verdicts) and not unbuilt


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--format", action="store_true", help="rewrite files instead of checking")
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    for file in arguments.files:
        if not file.is_file():
            parser.error(f"{file} is not a file")

    files = [file.resolve() for file in arguments.files] or project_files()
    cpp = [file for file in files if file.suffix in (".cpp", ".hpp", ".c", ".h")]
    python = [file for file in files if is_python(file)]
    ruff = [sys.executable, "-m", "ruff"]
    if arguments.format:
        verdicts = {
            "clang-format": passes(["clang-format", "-i"], cpp),
            "ruff check": passes([*ruff, "check", "--quiet", "--select=I", "--fix"], python),
            "ruff format": passes([*ruff, "format", "--quiet"], python),
        }
    else:
        typed = [file for file in python if "tests" not in Path(os.path.relpath(file, ROOT)).parts]
        verdicts = {
            "clang-format": passes(["clang-format", "--dry-run", "--Werror"], cpp),
            "ruff check": passes([*ruff, "check", "--quiet"], python),
            "ruff format": passes([*ruff, "format", "--check", "--quiet"], python),
            "mypy": passes([sys.executable, "-m", "mypy", "--no-error-summary"], typed),
            "clang-tidy": tidy_all(cpp, arguments.jobs),
        }
    failed = [tool for tool, passed in verdicts.items() if not passed]
    outcome = "failed " + ", ".join(failed) if failed else "clean"
    print(f"{len(cpp)} C++ and {len(python)} Python files: {outcome}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
