"""A quick run of the search for a wrong answer that passes. docs/verification.md has the count of a long one."""

import pytest

from check.false_passes import ATTACKS, attack_solve, search


@pytest.mark.parametrize("attack", ATTACKS, ids=lambda attack: attack.__name__)
def test_no_wrong_answer_passes(attack):
    counts, faults = search(attack, range(40))
    assert faults == {}
    # The search means nothing unless it reaches both sides of the decision.
    assert any(outcome.endswith(("passed", "proven", "answered")) for outcome in counts)
    assert attack is attack_solve or any(outcome.endswith(("failed", "refuted")) for outcome in counts)
