"""An installed symcone works away from its source and build trees."""

import json
import math
import re
import shutil

import pytest
from programs import BUILD, MAXCUT_OPTIMUM, ROOT, assert_optimal, output_of, run

EIGENVALUE = 2 + 2 * math.cos(math.pi / 10)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    output_of("cmake", "--install", BUILD, "--prefix", folder)
    return folder


@pytest.fixture
def examples(prefix, tmp_path):
    return shutil.copytree(prefix / "share/doc/symcone/examples", tmp_path / "examples")


def blas_of(program):
    libraries = output_of("ldd", program).splitlines()
    return [line.split()[2] for line in libraries if "blas" in line.split()[0]]


def assert_finds_the_eigenvalue(program):
    assert float(output_of(program).split()[1]) == pytest.approx(EIGENVALUE)
    assert blas_of(program) == blas_of(BUILD / "bin/example_eigenvalue")


def assert_finds_theta(*command):
    assert float(output_of(*command).split()[1]) == pytest.approx(math.sqrt(5))


def pkg_config(prefix):
    return output_of("pkg-config", "--cflags", "--libs", next(prefix.rglob("symcone.pc"))).split()


def test_programs(prefix, examples):
    problem = examples / "maxcut.dat-s"
    report = output_of(prefix / "bin/symcone", "solve", problem, "--json", "-")
    assert_optimal(json.loads(report), MAXCUT_OPTIMUM)
    assert "pdOPT" in output_of(prefix / "libexec/symcone/sdpa", problem, examples / "out")
    for name in ("symcone", "symcone-sdpa"):
        assert blas_of(prefix / "bin" / name) == blas_of(BUILD / "bin" / name)
        assert (prefix / f"share/man/man1/{name}.1").is_file()


def test_libraries_that_are_slow_to_load_are_not_linked(prefix):
    libraries = output_of("ldd", prefix / "bin/symcone")
    assert "libc.so" in libraries
    assert "libhwy" not in libraries and "libmatio" not in libraries


def test_cmake_package(prefix, examples, tmp_path):
    for file in prefix.rglob("*.cmake"):
        assert str(ROOT) not in file.read_text()
    build = tmp_path / "build"
    output_of("cmake", "-S", examples, "-B", build, "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}")
    output_of("cmake", "--build", build, "--target", "example_eigenvalue", "example_theta")
    assert_finds_theta(build / "example_theta")
    assert_finds_the_eigenvalue(build / "example_eigenvalue")


@pytest.mark.parametrize(
    ("version", "found"), [("0.1", True), ("0.1.0", True), ("0.2", True), ("0.3", False)]
)
def test_cmake_package_serves_earlier_versions_but_not_later_ones(prefix, tmp_path, version, found):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.22)\n"
        "project(user LANGUAGES CXX)\n"
        f"find_package(symcone {version} REQUIRED)\n"
    )
    child = run("cmake", "-S.", "-Bbuild", "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    assert (child.returncode == 0) == found, child.stderr
    assert found or f'requested version "{version}"' in " ".join(child.stderr.split())


def test_pkg_config(prefix, examples):
    output_of("c++", "-std=c++20", "eigenvalue.cpp", *pkg_config(prefix), cwd=examples)
    assert_finds_the_eigenvalue(examples / "a.out")
    assert "libsymcone" not in output_of("ldd", examples / "a.out")


def test_a_c_program_is_clean_under_valgrind(prefix, examples):
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    output_of("cc", *strict, "c/theta.c", *pkg_config(prefix), cwd=examples)
    program = examples / "a.out"
    assert re.search(rf"libsymcone\.so\.0 => {prefix}", output_of("ldd", program))
    assert_finds_theta(program)
    assert_finds_theta("valgrind", "--quiet", "--error-exitcode=1", "--leak-check=full", program)


def test_the_shared_library_exports_the_c_api_and_nothing_else(prefix):
    header = (prefix / "include/symcone/symcone.h").read_text()
    symbols = output_of("nm", "--dynamic", "--defined-only", next(prefix.rglob("libsymcone.so")))
    assert {line.split()[-1] for line in symbols.splitlines()} == set(
        re.findall(r"(symcone_\w+)\(", header)
    )
