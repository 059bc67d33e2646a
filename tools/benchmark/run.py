#!/usr/bin/env python3
"""Measures generate and verify beside the alternatives, and prints a Markdown table.

Times are medians of runs that take turns. A nonzero is a stored entry of Q or A. The exit status is 1 if a section
could not run, and does not depend on the targets.
"""

import argparse
import dataclasses
import json
import os
import re
import shlex
import signal
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from figures import Figure, grid, markdown
from format_sections import exports, imports
from harness import Bench, CannotMeasure
from library_sections import generator, python
from request_section import requests
from scale_sections import large, many_ranks
from speed_sections import Sizes, disk, dlatms, paths, scipy, two_ranks

BUILD = Path(__file__).resolve().parents[2] / "build"
SECTIONS = {
    section.__name__.replace("_", "-"): section
    for section in (
        paths,
        scipy,
        generator,
        two_ranks,
        python,
        dlatms,
        disk,
        large,
        requests,
        many_ranks,
        exports,
        imports,
    )
}
# These sections give the figures of docs/performance.md.
USUAL = [name for name in SECTIONS if name not in {"exports", "imports"}]
# SciPy needs over a minute and gigabytes at n = 1e7. A smaller n only favours it, as more stays in the cache.
FULL = Sizes(n=10**7, scipy_n=2 * 10**6, dlatms_n=4000, many_ranks=64)
QUICK = Sizes(n=2 * 10**5, scipy_n=5 * 10**4, dlatms_n=1000, many_ranks=8)


def count(text: str) -> int:
    if not 1 <= float(text) < 2**63:
        raise ValueError(text)
    return int(float(text))


def parse_arguments() -> argparse.Namespace:
    sections = "\n".join(f"  {name:12}{section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=f"sections:\n{sections}", formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help="(all but exports and imports)")
    add("--quick", action="store_true", help="small sizes and one run each: shows that it works, not how fast")
    add("-n", type=count, help=f"variables ({FULL.n:,})")
    add("--scipy-n", type=count, help=f"variables for SciPy's inverse Jacobi and Cholesky ({FULL.scipy_n:,})")
    add("--repeats", type=count, help="(3)")
    add("-o", "--output", type=Path, default=BUILD / "benchmark", help="folder for results.{md,json,png} (%(default)s)")
    add("--program", type=Path, default=os.environ.get("QPFORGE_PROGRAM", BUILD / "qpforge"), help="(%(default)s)")
    add("--launcher", type=shlex.split, default="mpirun", help="(%(default)s)")
    add("--memory-dir", type=Path, default="/dev/shm", help="a memory file system (%(default)s)")
    add("--disk-dir", type=Path, default="/var/tmp", help="a folder on the disk to measure (%(default)s)")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"no section {min(unknown)!r}; there are {', '.join(SECTIONS)}")
    for folder in arguments.memory_dir, arguments.disk_dir:
        if not os.access(folder / ".", os.W_OK):
            parser.error(f"cannot write in {folder}")
    return arguments


def hardware() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    gibibytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else os.uname().machine}, {gibibytes:.0f} GiB"


def measure_sections(arguments: argparse.Namespace, sizes: Sizes) -> tuple[dict[str, list[Figure]], dict[str, str]]:
    """Run the sections, and return each one's figures, and the reason for each that could not finish."""
    figures: dict[str, list[Figure]] = {}
    faults = {}
    with ExitStack() as cleanup:
        in_memory, on_disk = (
            Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="qpforge-benchmark-", dir=folder)))
            for folder in (arguments.memory_dir, arguments.disk_dir)
        )
        bench = Bench(arguments.program.absolute(), arguments.launcher, in_memory, on_disk, arguments.repeats)
        for name in dict.fromkeys(arguments.sections or USUAL):
            start = time.perf_counter()
            print(f"{name}: ", end="", file=sys.stderr, flush=True)
            try:
                for figure in SECTIONS[name](bench, sizes):
                    figures.setdefault(name, []).append(figure)
            except CannotMeasure as fault:
                faults[name] = str(fault)
            except KeyboardInterrupt:
                faults[name] = "stopped"
                break  # What has been measured is still reported.
            print(faults.get(name, f"{time.perf_counter() - start:.0f} s"), file=sys.stderr)
    return figures, faults


def main() -> int:
    arguments = parse_arguments()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # The large files are then deleted on SIGTERM too.
    sizes = QUICK if arguments.quick else FULL
    sizes = dataclasses.replace(sizes, n=arguments.n or sizes.n, scipy_n=arguments.scipy_n or sizes.scipy_n)
    arguments.repeats = arguments.repeats or (1 if arguments.quick else 3)
    arguments.output.mkdir(parents=True, exist_ok=True)
    figures, faults = measure_sections(arguments, sizes)

    notes = [f"{hardware()}. Medians of {arguments.repeats}.", *(f"Not measured: {n}: {f}" for n, f in faults.items())]
    summary = [grid(figures["paths"])] if "paths" in figures else []
    table = "\n\n".join([markdown(figures), *summary, *notes])
    print(table)
    (arguments.output / "results.md").write_text(table + "\n", encoding="utf-8")
    results = {
        "hardware": hardware(),
        "repeats": arguments.repeats,
        "sizes": dataclasses.asdict(sizes),
        "sections": {name: [dataclasses.asdict(f) | {"met": f.met} for f in found] for name, found in figures.items()},
        "not_measured": faults,
    }
    (arguments.output / "results.json").write_text(json.dumps(results, indent=1) + "\n")

    (arguments.output / "results.png").unlink(missing_ok=True)
    if "paths" in figures:
        from speed_plot import draw  # Matplotlib is imported last, or it would count in every child's peak memory.

        draw(figures["paths"], hardware(), arguments.output / "results.png")
    print(f"The results are in {arguments.output}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("stopped")
