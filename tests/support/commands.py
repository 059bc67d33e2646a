"""Runs other programs than ours, and finds the examples of a page."""

import re
import subprocess

from support.program import ROOT, environment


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


def examples_in(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), flags=re.DOTALL)
