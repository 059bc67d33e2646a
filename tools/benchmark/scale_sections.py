"""The sections of run.py that measure what must not grow with the problem or with the number of ranks.

The docstring of a section is its line in the help.
"""

from collections.abc import Iterator

from figures import MIB, PER_NONZERO, TIMES, Figure, format_value
from harness import Bench, Run
from speed_sections import Sizes, compute_seconds, memory_of_generate, memory_of_verify


def large(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """10 n against n, once, on 2 ranks to disk: time and memory"""
    runs = [bench.generate(f"-n {n}", bench.disk, ranks=2) for n in (sizes.n, 10 * sizes.n)]
    report = runs[1].report
    yield Figure("generate", runs[1].seconds, "s", f"{report['file_bytes'] / 2**30:.1f} GiB, {report['nnz_q']:,} in Q")
    small, big = (1e9 * compute_seconds(run) / run.nonzeros for run in runs)
    basis = f"{format_value(big)} and {format_value(small)} {PER_NONZERO}"
    yield Figure(f"computation a nonzero, n = {10 * sizes.n:,} against {sizes.n:,}", big / small, TIMES, basis)
    yield memory_of_generate("memory a rank to generate", runs[1:])
    yield memory_of_verify("memory a rank to verify", bench.verify(bench.disk, ranks=2))


def counts(name: str, run: Run, work: str) -> Iterator[Figure]:
    per_rank = run.report["per_rank"]
    least, most = per_rank[work]["min"], per_rank[work]["max"]
    basis = f"{work}: {least:,} to {most:,}"
    yield Figure(f"{name}: the least work is short of the most by", 100 * (1 - least / most), "%", basis)
    yield Figure(f"{name}: most sent by a rank", per_rank["bytes_exchanged"]["max"], "bytes")
    basis = f"{run.peak_bytes / MIB:.0f} MiB a rank"
    yield Figure(f"{name}: most by a rank", per_rank["collective_calls"]["max"], "collective calls", basis)


def many_ranks(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """work, bytes and collective calls of each rank, oversubscribed; these are counts, so one run is enough"""
    for name, options, ranks in [
        ("default", "", sizes.many_ranks // 4),
        ("default", "", sizes.many_ranks),
        ("dense rows", "--dense-rows 8", sizes.many_ranks),
        ("dependent rows", f"-m {sizes.n} --rank {sizes.n // 4}", sizes.many_ranks),
    ]:
        generate = bench.generate(f"-n {sizes.n} {options}", bench.memory, ranks)
        yield from counts(f"{ranks} ranks, {name}, generate", generate, "nonzeros")
        yield from counts(f"{ranks} ranks, {name}, verify", bench.verify(bench.memory, ranks), "work")
