import re
import shlex
import subprocess

import pytest

from support.program import LAUNCHER, PROGRAM, ROOT, environment

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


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


def test_the_readme_shows_the_consumer_that_is_built():
    (shown,) = re.findall(r"```cpp\n(.*?)```", PAGES[0].read_text(encoding="utf-8"), flags=re.DOTALL)
    assert shown == (ROOT / "docs/examples/consumer/main.cpp").read_text(encoding="utf-8")


@pytest.mark.every_build
def test_the_commands_of_the_readme_run(tmp_path):
    """With fewer variables."""
    commands = re.findall(r"```sh\n(.*?)```", PAGES[0].read_text(encoding="utf-8"), flags=re.DOTALL)[1]
    (tmp_path / "build").symlink_to(PROGRAM.resolve().parent)
    script = re.sub(r"(-n|-m|--rank) (\d)e([67])", lambda size: f"{size[1]} {size[2]}e{int(size[3]) - 3}", commands)
    line = ["sh", "-ec", script.replace("mpirun", shlex.join(LAUNCHER))]
    subprocess.run(line, cwd=tmp_path, env=environment(), stdin=subprocess.DEVNULL, timeout=200, check=True)
    assert {file.name for file in tmp_path.iterdir()} == {"build", "big.h5", "hard.h5", "hard.qps", "answer.h5"}
