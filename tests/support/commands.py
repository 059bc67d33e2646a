"""Runs other programs than ours, and finds the examples of a page."""

import os
import re
import subprocess
import sys

from support.program import PROGRAM, ROOT, environment


def call(*line, env=None, status=0, **options):
    """Run a command, and return its standard output. If it is meant to fail, add its standard error."""
    done = subprocess.run(
        list(map(str, line)),
        env=env or environment(),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=280,
        **options,
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + (done.stderr if status else "")


def call_as_reader(script, cwd=None):
    """Run a page's commands with the programs on the path, in the order that the README gives."""
    path = f"{PROGRAM.resolve().parent}:{sys.prefix}/bin:{os.environ['PATH']}"
    call("sh", "-ec", script, cwd=cwd, env=environment({"PATH": path}))


def text_under(page, heading):
    """Return a section of a page, up to the next heading of its level or above. A comment in code is no heading."""
    text = (ROOT / page).read_text(encoding="utf-8")
    headings = [one for one in re.finditer(r"^```.*?^```|^(#+) ([^\n]*)", text, re.MULTILINE | re.DOTALL) if one[1]]
    (start,) = (one for one in headings if one[2] == heading)
    ends = (one.start() for one in headings if one.start() > start.start() and len(one[1]) <= len(start[1]))
    return text[start.end() : next(ends, None)]


def examples_in(page, language, heading=None):
    """Return the code blocks of a page, or of one of its sections."""
    text = text_under(page, heading) if heading else (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, flags=re.DOTALL)
