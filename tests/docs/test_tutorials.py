"""Follows each tutorial from top to bottom, in a fresh copy of the checkout, as a new user would."""

import os
import re
import shutil
import subprocess

import pytest

from cluster.slurm import Slurm, why_not_available
from support.commands import call
from support.program import ROOT

pytestmark = [pytest.mark.tutorial, pytest.mark.timeout(1800)]

TUTORIALS = ROOT / "docs/tutorials"
END_OF_BLOCK = "--- end of a block ---"


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """What a clone would hold. The tutorials share it, so that only the first compiles the Python package."""
    folder = tmp_path_factory.mktemp("tutorials") / "qpforge"
    for name in call("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    yield folder
    shutil.rmtree(folder.parent)


def path_without_our_programs():
    return os.pathsep.join(folder for folder in os.get_exec_path() if not folder.startswith(str(ROOT)))


def read_tutorial(name):
    """Return one script of all its commands, and for each block of commands the output that the page shows after it.

    A block of Python is saved to the file that its first line names.
    """
    script, shown = "set -e\nexec 2>&1\n", []
    page = (TUTORIALS / name).read_text(encoding="utf-8")
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", page, flags=re.MULTILINE | re.DOTALL):
        if language == "sh":
            script += f"{block}echo '{END_OF_BLOCK}'\n"
            shown.append("")
        elif language == "python":
            script += f"cat >{re.match(r'# (.+[.]py)', block)[1]} <<'END'\n{block}END\n"
        else:
            assert language == "text"
            shown[-1] += block
    return script, shown


def assert_prints(shell, shown):
    """The lines of the page must appear in their order. Blanks may differ, and … stands for any text."""
    printed = shell.communicate()[0]
    assert shell.returncode == 0, printed
    assert any(shown)
    for output, lines in zip(printed.split(END_OF_BLOCK)[:-1], shown, strict=True):
        parts = [re.escape(" ".join(part.split())) for part in re.split(r"[…\n]", lines) if part.strip()]
        assert re.search(".*".join(parts), " ".join(output.split())), f"{lines}is not in\n{output}"


def follow(name, checkout, shorten=lambda script: script):
    script, shown = read_tutorial(name)
    variables = {name: value for name, value in os.environ.items() if not name.startswith(("QPFORGE", "PYTHON"))}
    variables["PATH"] = path_without_our_programs()
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    assert_prints(subprocess.Popen(["bash", "-c", shorten(script)], cwd=checkout, env=variables, **options), shown)


def test_every_tutorial_is_followed_here():
    pages = {page.name for page in TUTORIALS.glob("*.md")}
    assert pages == {"test-a-solver.md", "write-a-paper.md", "use-a-cluster.md", "report-a-bug.md"}


def test_the_tutorial_for_a_solvers_author(checkout):
    follow("test-a-solver.md", checkout)


def test_the_tutorial_for_a_paper(checkout):
    """One instance takes the place of the tier `small`, which needs 40 minutes."""
    follow("write-a-paper.md", checkout, lambda script: script.replace("--suite small ", "--suite tiny-pde "))


def test_the_tutorial_for_a_bug_report(checkout):
    follow("report-a-bug.md", checkout)


def test_the_tutorial_for_a_cluster(checkout, tmp_path):
    """The huge job gets 2e6 variables. The libraries come from Debian, so `module` has nothing to do."""
    if reason := why_not_available():
        pytest.skip(reason)
    for name in ("bin", "scratch", "slurm"):
        (tmp_path / name).mkdir()
    (tmp_path / "bin/module").symlink_to(shutil.which("true"))
    script, shown = read_tutorial("use-a-cluster.md")
    script = re.sub(r"^(jobs/submit .*) -n 1e9", r"\1 -n 2e6", script, flags=re.MULTILINE)
    path = f"{tmp_path / 'bin'}:{path_without_our_programs()}"
    cluster = Slurm(tmp_path / "slurm")
    try:
        site = {"PATH": path, "SCRATCH": str(tmp_path / "scratch"), "QPFORGE_PROGRAM": ""}
        assert_prints(cluster.start("bash", "-c", script, cwd=checkout, env=site), shown)
    finally:
        cluster.stop()
        shutil.rmtree(tmp_path / "scratch")
