"""Writes the end of a finding's script, which tests for the fault and exits with 1 if that is still there."""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from textwrap import indent

import numpy as np

from ..program import find_program
from ..text import shell_word
from .form import Constraints
from .profile import Profile
from .protocol import FAULT_IS_GONE, FAULT_IS_THERE, STANDARD_STATUSES, Claim, Fault, ScriptCase
from .script import literal
from .settings import Settings

# These errors show a bug, and are no deliberate answer to bad input. Any other Exception is taken for a refusal.
INTERNAL_ERRORS = (ArithmeticError, AttributeError, LookupError, MemoryError, NameError, SystemError)
# Each measure as an expression in the solver's x and y, with the arrays that it needs.
MEASURES = {
    "objective": ("x @ Q @ x / 2 + p @ x", ("Q", "p")),
    "primal_residual": ("np.max([lower - C @ x, C @ x - upper], initial=0)", ("C", "lower", "upper")),
    "dual_residual": ("abs(Q @ x + p + C.T @ y).max()", ("Q", "p", "C")),
    "multiplier_sign": (
        "abs(y)[np.isinf(np.where(y < 0, lower, upper)) & C.any(axis=1)].max(initial=0)",
        ("C", "lower", "upper"),
    ),
}


def append_fault_test(
    calls: list[str], case: ScriptCase, profile: Profile, constraints: Constraints, *, refusals: bool
) -> list[str]:
    """Return the lines of `calls`, which leave status, x and y, followed by the test for the case's fault.

    With `refusals`, an exception that is no internal error counts as a repair.
    """
    if not (fault := case.fault):
        return calls
    if refusals:
        names = ", ".join(error.__name__ for error in INTERNAL_ERRORS)
        calls = ["try:", *(indent(call, "    ") for call in calls), f"except ({names}):", "    raise"]
        calls += [
            "except Exception as refusal:",
            '    print("A clear refusal is no fault:", repr(refusal))',
            "    sys.exit(0)",
        ]
    if fault.claim is Claim.TIME_OUT:
        calls = [f"signal.alarm({math.ceil(case.settings.time_limit)})", *calls]
    if fault.claim is Claim.OUT_OF_MEMORY:
        calls = [f"resource.setrlimit(resource.RLIMIT_DATA, [{round(case.settings.memory_limit * 2**30)}] * 2)", *calls]
    if (
        not (patterns := [one.lower() for one, claim in profile.statuses.items() if claim is fault.claim])
        or fault.leaves_no_answer
    ):
        return [*calls, f"print({FAULT_IS_GONE!r})"]
    said = f"str(status).lower() in {patterns!r}"
    if set("*?[") & set("".join(patterns)):
        said = f"any(fnmatch(str(status).lower(), one) for one in {patterns!r})"
    lines = ["", f"fault = {said}"]
    if fault.measure:
        lines += ["if fault:", *(indent(line, "    ") for line in measure_lines(fault, constraints))]
    return [*calls, *lines, f"print({FAULT_IS_THERE!r} if fault else {FAULT_IS_GONE!r})", "sys.exit(int(fault))"]


def measure_lines(fault: Fault, constraints: Constraints) -> list[str]:
    """Return the lines that compute the error in the fault's measure, and set `fault` if it is above the threshold."""
    qp, has_side = constraints.instance, np.isfinite(constraints.lower) | np.isfinite(constraints.upper)
    if fault.measure == "point":
        lengths = f"np.shape(x) == ({qp.n},) and (y is None or np.shape(y) == ({has_side.size},))"
        return [f"fault = not ({lengths} and np.isfinite(x).all() and (y is None or np.isfinite(y).all()))"]
    arrays = {"Q": qp.Q.toarray(), "p": qp.p, "C": constraints.matrix().toarray() * has_side[:, None]}
    arrays |= {"lower": constraints.lower, "upper": constraints.upper}
    error, needed = MEASURES[fault.measure]
    if fault.is_misreported:
        error = f"abs({error} - reported[0][{fault.measure!r}])"
    elif fault.measure == "objective":
        assert qp.solution and qp.solution.x is not None
        error += f" - {qp.objective_at(qp.solution.x) - qp.objective_constant!r}"
    lines = [f"{name} = {literal(np.asarray(arrays[name]))}" for name in needed]
    lines += ["x, y = np.array(x, float), np.array(y, float)", f"error = {error}"]
    what = ("reported " if fault.is_misreported else "") + fault.measure.replace("_", " ")
    return [*lines, f'print("error in the {what}:", error)', f"fault = not error <= {fault.threshold:.3g}"]


def shell_limit(fault: Fault, settings: Settings) -> str:
    """Return the words that go before a command, so that a fault which passes a limit ends it."""
    if fault.claim is Claim.OUT_OF_MEMORY:
        return f"ulimit -d {round(settings.memory_limit * 2**20)}; "
    return f"timeout -s KILL {settings.time_limit:g} " if fault.claim is Claim.TIME_OUT else ""


def shell_test(fault: Fault, instance: Path, answer: Sequence[str], tolerance: float) -> list[str]:
    """Return the end of a command's script, which has the command's exit status in $code and its output in $out/log.

    `answer` is the arguments with which `qpforge check` finds the command's files.
    """
    status = "s/^[[:blank:]]*status[[:blank:]]*[:=][[:blank:]]*//p"
    lines = [f"said=$(tr A-Z a-z <\"$out/log\" | sed -n 's/[[:space:]]*$//; {status}' | tail -n 1)"]
    words = [one for one, claim in STANDARD_STATUSES.items() if claim is fault.claim]
    test = " || ".join(f'[ "$said" = "{one}" ]' for one in words) or "false"
    if fault.leaves_no_answer:
        test = '[ "$code" -ge 128 ] || { [ "$code" -ne 0 ] && [ -z "$said" ]; }' + f" || {test}" * bool(words)
    # If the command prints no status, its files make the claim. Only a large error counts, as for `wrong`.
    elif answer:
        lines += [f'PATH="$PATH":{shell_word(os.path.dirname(find_program()))}', f"set -- {answer[0]}"]
        for flag, path in zip(answer[1::2], answer[2::2], strict=True):
            lines.append(f'[ -e {path} ] && set -- "$@" {flag} {path}')
        check = f'qpforge check {instance} "$@" --relative --tolerance {math.sqrt(tolerance):g}'
        lines.append(f"is_far_off() {{ {check}; case $? in 0 | 4) false ;; *) true ;; esac; }}")
        by_files = '{ [ -z "$said" ] && [ -e "$1" ] && is_far_off "$@"; }'
        test = (
            f'{by_files} || {{ {test} && is_far_off "$@"; }}'
            if fault.claim is Claim.OPTIMAL
            else f"{test} || {by_files}"
        )
    return [*lines, f"if {test}; then", f'  echo "{FAULT_IS_THERE}"', "  exit 1", "fi", f'echo "{FAULT_IS_GONE}"']
