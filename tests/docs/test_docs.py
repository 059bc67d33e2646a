import re
import shlex
import subprocess

import pytest

from support.commands import call_as_reader, examples_in
from support.own_problem import write_model
from support.program import LAUNCHER, PROGRAM, ROOT, environment, generate, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_librarys_page_shows_the_consumer_that_is_built():
    shown = examples_in("docs/library.md", "cpp")[0]
    assert shown == (ROOT / "docs/examples/consumer/main.cpp").read_text(encoding="utf-8")


@pytest.mark.every_build
def test_the_commands_of_the_readme_run(tmp_path):
    """The MPI run gets fewer variables."""
    commands = re.sub(r"^qpforge", "build/qpforge", examples_in("README.md", "sh")[2], flags=re.MULTILINE)
    (tmp_path / "build").symlink_to(PROGRAM.resolve().parent)
    line = ["sh", "-ec", commands.replace("-n 1e7", "-n 1e4").replace("mpirun", shlex.join(LAUNCHER))]
    subprocess.run(line, cwd=tmp_path, env=environment(), stdin=subprocess.DEVNULL, timeout=200, check=True)
    assert {file.name for file in tmp_path.iterdir()} == {"build", "hard.h5", "hard.mps", "answer.h5", "pde.h5"}


def test_the_readme_leads_to_every_page():
    linked = {ROOT / name for name in re.findall(r"^\|.*\]\((docs/.*?\.md)\)", prose(PAGES[0]), re.MULTILINE)}
    assert linked == set(PAGES[1:])


@pytest.mark.parametrize("page", ["docs/plant.md", "docs/benchmark.md"])
def test_the_commands_for_twins_and_the_suite_run(tmp_path, page):
    """The twin gets fewer copies."""
    write_model(tmp_path / "model.qps")
    script = re.sub(r"--copies \S+ -o", "--copies 9 -o", examples_in(page, "sh")[0])
    call_as_reader(script.replace("mpirun", shlex.join(LAUNCHER)), tmp_path)
    assert all((tmp_path / name).exists() for name in re.findall(r"-o (\S+)", script))


def test_the_commands_that_write_a_sequence_run(tmp_path):
    call_as_reader(examples_in("docs/recipes.md", "sh", "Sequences for warm starts")[0], tmp_path)
    assert {file.name for file in tmp_path.iterdir()} == {"step0.h5", "step1.h5", "later.h5"}


def test_the_commands_that_grade_a_solvers_file_run(tmp_path):
    call_as_reader(examples_in("docs/verification.md", "sh", "Solvers' files")[0], tmp_path)
    assert run("check", tmp_path / "lp.h5", tmp_path / "clp.sol", "--relative").stdout.count("  ok ") == 5


def test_the_commands_that_send_an_export_to_highs_run(tmp_path):
    """The instance gets fewer variables."""
    (commands,) = examples_in("docs/import-export.md", "sh", "Pipes")
    call_as_reader(commands.replace("1e6 -m 1000", "1e3 -m 100"), tmp_path)
    assert run("check", tmp_path / "lp.h5", tmp_path / "lp.sol").stdout.count("  ok ") == 5


@pytest.mark.parametrize("difficulty", range(1, 6))
def test_the_tables_of_the_families_are_their_defaults(tmp_path, difficulty):
    sections = re.findall(r"^## `(\w+)`\n(.*?)(?=^## )", prose(ROOT / "docs/families.md"), re.MULTILINE | re.DOTALL)
    assert len(sections) == 10
    for family, text in sections:
        rows = [
            [cell.strip(" `") for cell in line.split("|")] for line in text.splitlines() if line.startswith("| `--")
        ]
        cells = {row[1][2:]: row[2 + difficulty] for row in rows if row[3]}
        shown = {name: 2.0 ** int(cell[2:]) if "^" in cell else float(cell) for name, cell in cells.items()}
        path = generate(tmp_path / f"{family}.h5", f"-n 10 --family {family} --difficulty {difficulty}")
        stored = dict(line.split(" = ") for line in run("info", path, "--recipe").stdout.splitlines()[4:])
        assert shown == {name: float(value) for name, value in stored.items()}
