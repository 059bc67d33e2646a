"""The reads, writes and syncs that a run makes on its output file, as strace sees them. The tests use this too."""

import re
from dataclasses import dataclass
from pathlib import Path

CALL = re.compile(r'^(pwrite64|pread64)\(\d+, ""(?:\.\.\.)?, \d+, (\d+)\) += (\d+)$|^(fsync)\(', re.MULTILINE)


@dataclass(frozen=True)
class Request:
    offset: int
    size: int

    def is_whole(self, stripe: int) -> bool:
        return self.offset % stripe == 0 and self.size == stripe


@dataclass(frozen=True)
class RankRequests:
    writes: list[Request]
    reads: list[Request]
    syncs: int


def tracer(output: Path, logs: Path) -> list[str]:
    """Return the strace command that goes before the program on each rank, and writes its logs to the folder `logs`."""
    calls = ["--seccomp-bpf", "--trace=pwrite64,pread64,fsync"]
    return ["strace", "-ff", "-qq", "-s0", *calls, f"--trace-path={output}.partial", f"--output={logs}/rank"]


def traced_requests(logs: Path) -> list[RankRequests]:
    ranks = []
    for log in logs.glob("rank.*"):
        calls = CALL.findall(log.read_text())
        writes, reads = (
            [Request(int(offset), int(size)) for name, offset, size, _ in calls if name == wanted]
            for wanted in ("pwrite64", "pread64")
        )
        if calls:
            ranks.append(RankRequests(writes, reads, sum(bool(call[-1]) for call in calls)))
    return ranks


def share_in_whole_stripes(requests: list[Request], stripe: int) -> float:
    """Return the share of the bytes that are in requests for exactly one aligned stripe."""
    return sum(r.size for r in requests if r.is_whole(stripe)) / sum(r.size for r in requests)
