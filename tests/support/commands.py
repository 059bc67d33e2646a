"""Runs other programs than ours, and finds the examples of a page."""

import os
import re
import subprocess
import sys

from support.program import PROGRAM, ROOT, environment


def call(*line, env=None, status=0, **options):
    """What it printed, on either stream if it is meant to fail."""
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
    """Runs a page's commands with the programs on the path, in the order that the README gives."""
    path = f"{PROGRAM.resolve().parent}:{sys.prefix}/bin:{os.environ['PATH']}"
    call("sh", "-ec", script, cwd=cwd, env=environment({"PATH": path}))


def examples_in(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), flags=re.DOTALL)
