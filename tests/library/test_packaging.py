"""Installs and packages the existing build, and uses it from outside the checkout."""

import json
import platform
import re
import shutil
from pathlib import Path

import pytest

from support.commands import call
from support.program import LAUNCHER, PROGRAM, ROOT, environment, generate

BUILD = PROGRAM.parent
CONSUMER = ROOT / "docs" / "examples" / "consumer"


def configure(source, *options):
    """Configure a project with the compiler and the MPI of the build under test, and return its compile commands."""
    cache = (BUILD / "CMakeCache.txt").read_text()
    tools = re.findall(r"^(?:CMAKE_CXX_COMPILER|MPI_CXX_COMPILER|CMAKE_PREFIX_PATH):.*", cache, re.MULTILINE)
    settings = [f"-D{setting}" for setting in tools]
    call("cmake", "-S", source, "-B", source / "build", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *settings, *options)
    return {
        Path(unit["file"]): unit["command"] for unit in json.loads((source / "build/compile_commands.json").read_text())
    }


def assert_nothing_leaks(command):
    assert not re.findall(r" -[WfO]\S*|/hdf5|-DBOOST|/src\b", command)


@pytest.mark.release
@pytest.mark.every_build
def test_consumers_build_and_run_against_a_moved_installation(tmp_path):
    call("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "a prefix")
    examples = prefix / "share/doc/qpforge/docs/examples"
    assert "optimal" in call(prefix / "bin/qpforge", "solve", examples / "paper-1.h5")
    assert not [file for file in prefix.rglob("*.cmake") if str(ROOT) in file.read_text()]

    submit = [prefix / "share/qpforge/jobs/submit", "--dry-run", "generate", "-n", "100", "-o", tmp_path / "job.h5"]
    (tmp_path / "qpforge").symlink_to("/bin/false")
    variables = {name: value for name, value in environment().items() if name != "QPFORGE_PROGRAM"}
    call(*submit, env=variables | {"PATH": f"{tmp_path}:{variables['PATH']}"})

    source = shutil.copytree(examples / "consumer", tmp_path / "consumer")
    # Wider vectors change how Eigen allocates, which must not matter to the library.
    flags = "-Wall -Wextra -Werror" + (" -march=native" if platform.machine() == "x86_64" else "")
    commands = configure(source, f"-Dqpforge_ROOT={prefix}", f"-DCMAKE_CXX_FLAGS={flags}")
    assert_nothing_leaks(commands[source / "main.cpp"].replace(flags, ""))
    call("cmake", "--build", source / "build")
    assert call(source / "build/consumer") == "distance from the optimum: 0\n"

    printed = call(*LAUNCHER, "-n", 3, source / "build/distributed", cwd=tmp_path)
    assert sorted(printed.splitlines()) == [f"1000 rows of {10**12} columns; wrote team-{k}.h5" for k in (0, 1)]
    by_command = generate(tmp_path / "command.h5", "-n 10000").read_bytes()
    assert (tmp_path / "team-0.h5").read_bytes() == by_command == (tmp_path / "team-1.h5").read_bytes()


@pytest.mark.release
def test_a_build_without_mpi_serves_a_consumer_that_has_none(tmp_path):
    """pip's build has no MPI, and tools/setup.sh keeps it in build-python."""
    call("cmake", "--install", ROOT / "build-python", "--prefix", tmp_path / "prefix")
    source = shutil.copytree(CONSUMER, tmp_path / "consumer")
    commands = configure(source, f"-Dqpforge_ROOT={tmp_path}/prefix", "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON")
    assert list(commands) == [source / "main.cpp"]
    call("cmake", "--build", source / "build")
    assert call(source / "build/consumer") == "distance from the optimum: 0\n"
    for program in source / "build/consumer", tmp_path / "prefix/bin/qpforge":
        assert "libmpi" not in call("ldd", program)


def test_public_headers_need_only_eigen_mpi_and_the_standard_library():
    headers = list((ROOT / "include" / "qpforge").iterdir())
    included = {name for header in headers for name in re.findall(r'#include [<"](.*)[>"]', header.read_text())}
    foreign = {name for name in included if not re.fullmatch(r"\w+|Eigen/\w+|qpforge/\w+\.hpp", name)}
    assert foreign == {"mpi.h"}
    assert {f"qpforge/{header.name}" for header in headers} - included == {"qpforge/qpforge.hpp"}


@pytest.mark.release
@pytest.mark.skipif(not (ROOT / ".git").exists() or not shutil.which("git"), reason="this is not a git checkout")
def test_fetch_content_adds_the_library_and_nothing_else(tmp_path):
    """The test stops short of compiling the library a second time."""
    source = shutil.copytree(CONSUMER, tmp_path / "consumer")
    commit = call("git", "rev-parse", "HEAD", cwd=ROOT).strip()
    fetch = f"""include(FetchContent)
        FetchContent_Declare(qpforge GIT_REPOSITORY {ROOT.as_uri()} GIT_TAG {commit})
        FetchContent_MakeAvailable(qpforge)"""
    lists = source / "CMakeLists.txt"
    lists.write_text(lists.read_text().replace("find_package(qpforge REQUIRED)", fetch))
    commands = configure(source, "-DCMAKE_DISABLE_FIND_PACKAGE_Boost=ON")
    assert_nothing_leaks(commands.pop(source / "main.cpp"))
    del commands[source / "distributed.cpp"]
    assert commands and all("-ffp-contract=off" in command and "-O3" in command for command in commands.values())
    assert not [file for file in commands if file.parent.name == "cli" or file.name.endswith("_test.cpp")]


@pytest.mark.release
@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps") or not shutil.which("file"), reason="needs dpkg-dev and file")
def test_the_debian_package_names_its_dependencies(tmp_path):
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("qpforge_*.deb")
    depends = call("dpkg-deb", "--field", package, "Depends")
    for needed in "libeigen3-dev", "lib(openmpi|mpich)-dev", "libhdf5-", "libboost-program-options", "libfmt":
        assert re.search(needed, depends)
    contents = call("dpkg-deb", "--contents", package)
    for path in "usr/bin/qpforge", "usr/include/qpforge/qpforge.hpp", "libqpforge.so", "qpforge-config.cmake":
        assert path in contents
