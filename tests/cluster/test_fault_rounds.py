"""A few of the seeded rounds. Those that lose a node are slow, and test_nodes.py has such cases."""

import pytest

from cluster.fault_rounds import RESUMED, TOO_LATE, run_rounds

SEEDS = [5, 8, 19, 29]


@pytest.mark.release
def test_rounds_of_faults_end_in_the_right_bytes(slurm_is_available, tmp_path):
    results = list(run_rounds(SEEDS, tmp_path, at_once=len(SEEDS)))
    for result in results:
        assert not result.error, f"seed {result.seed}: {result.report}"
    struck = {kind for result in results for kind, phase in result.faults if phase != TOO_LATE}
    assert struck == {"kill a rank", "pause the writer", "fill the disk", "second writer"}
    assert any(result.events[RESUMED] for result in results)
