"""What must not grow with the problem or with the number of ranks."""

from collections.abc import Iterator
from functools import partial

from figures import PER_NONZERO, TIMES, Figure, rounded
from harness import Bench, Run, median_run
from speed_sections import METHODS, Sizes, compute_seconds

MIB = 2**20


def memory_of_generate(name: str, runs: list[Run]) -> Figure:
    basis = f"n = {runs[0].report['n']:,}"
    return Figure(f"{name}: memory a rank", max(run.peak_bytes for run in runs) / MIB, "MiB", basis, at_most=256)


def memory_of_verify(name: str, verify: Run, generate: Run) -> Figure:
    n, m, ranks = (generate.report[key] for key in ("n", "m", "ranks"))
    basis = f"n = {n:,}, {ranks} ranks, {rounded(verify.seconds)} s"
    limit = 256 + 48 * (n + m) / ranks / MIB
    return Figure(f"{name}: memory a rank", verify.peak_bytes / MIB, "MiB", basis, at_most=limit)


def memory(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """peak memory a rank of generate and verify, on 2 ranks"""
    for method, options in METHODS.items():
        run = bench.generate(f"-n {sizes.n} {options}", bench.memory, ranks=2)
        yield memory_of_generate(f"{method}, generate", [run])
        yield memory_of_verify(f"{method}, verify", bench.verify(bench.memory, ranks=2), run)


def large(bench: Bench, sizes: Sizes) -> Iterator[Figure]:
    """10 n against n, on 2 ranks to disk: time a nonzero, and memory"""
    bench.make_room(bench.disk, bench.plan(f"-n {10 * sizes.n}").report["file_bytes"])
    turns = bench.take_turns(
        {str(n): partial(bench.generate, f"-n {n}", bench.disk, ranks=2) for n in (sizes.n, 10 * sizes.n)}
    )
    for name, seconds in ("time", lambda run: run.seconds), ("computation", compute_seconds):
        small, big = (1e9 * seconds(median_run(runs, seconds)) / runs[0].nonzeros for runs in turns.values())
        basis = f"{rounded(big)} and {rounded(small)} {PER_NONZERO}"
        yield Figure(
            f"{name} a nonzero, n = {10 * sizes.n:,} against {sizes.n:,}", big / small, TIMES, basis, at_most=1.1
        )
    big_runs = turns[str(10 * sizes.n)]
    yield memory_of_generate("generate", big_runs)
    yield memory_of_verify("verify", bench.verify(bench.disk, ranks=2), big_runs[-1])


def counts(name: str, run: Run, work: str) -> Iterator[Figure]:
    per_rank = run.report["per_rank"]
    least, most = per_rank[work]["min"], per_rank[work]["max"]
    basis = f"{work}: {least:,} to {most:,}"
    yield Figure(f"{name}: the least work is short of the most by", 100 * (1 - least / most), "%", basis, at_most=5)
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
