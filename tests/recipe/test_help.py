"""Every command has a short help that fits one screen, and a full help that lists every option."""

import re
import shlex
import sys
from functools import cache
from pathlib import Path

import pytest

from qpforge.ladder import options as ladder_options
from qpforge.plot import cli as plot_cli
from qpforge.stress import options as stress_options
from support.commands import call, call_as_reader
from support.program import PROGRAM, ROOT, run

COMMANDS = ["generate", "plant", "plan", "suite", "verify", "info", "solve", "check", "import", "export"]
PARSERS = {
    "qpforge-stress": stress_options.make_parser,
    "qpforge-ladder": ladder_options.make_parser,
    "qpforge-plot": plot_cli.make_parser,
}
STARTERS = {
    "qpforge": [PROGRAM],
    **{f"qpforge {command}": [PROGRAM, command] for command in COMMANDS},
    **{name: [Path(sys.prefix) / "bin" / name] for name in PARSERS},
    "jobs/submit": [ROOT / "jobs/submit"],
}


@cache
def help_of(name, flag="--help"):
    return call(*STARTERS[name], flag)


def options_in(text):
    """Returns the flags in the left column of a help."""
    terms = re.findall(r"^  (-\S+(?: \S+)*?)(?:  |$)", text, re.MULTILINE)
    return {flag for term in terms for flag in re.findall(r"(?:^|, )(--?[a-z][a-z-]*)", term)}


def examples_of(name, flag="--help"):
    block = re.split(r"^[Ee]xamples:\n", help_of(name, flag), flags=re.MULTILINE)[1].split("\n\n")[0]
    return [line.strip() for line in block.replace("\\\n", "").splitlines()]


@pytest.mark.parametrize("name", STARTERS)
def test_the_short_help_fits_a_screen_and_says_what_the_command_is_for(name):
    text = help_of(name)
    assert len(text.splitlines()) <= 36
    usage, purpose, *_, closing = text.split("\n\n")
    assert usage.lower().startswith("usage: ") and name in usage
    assert len(purpose.split()) >= 10 and purpose.endswith(".")
    assert any(name in example for example in examples_of(name))
    assert "--help-all" in closing
    assert help_of(name, "-h") == text


@pytest.mark.parametrize("name", STARTERS)
def test_the_full_help_holds_the_short_one_and_both_fit_80_columns(name):
    short, full = help_of(name), help_of(name, "--help-all")
    assert [line for line in (short + full).splitlines() if len(line) > 80] == []
    assert options_in(short) <= options_in(full)
    assert set(examples_of(name)) <= set(examples_of(name, "--help-all"))


def test_the_programs_help_lists_every_command():
    text = help_of("qpforge")
    assert re.findall(r"^  (\w+)", text.split("Commands:\n")[1].split("\n\n")[0], re.MULTILINE) == COMMANDS
    assert re.findall(r"^  (qpforge-\w+)", text, re.MULTILINE) == list(PARSERS)


@pytest.mark.parametrize("name", PARSERS)
def test_the_full_help_of_a_python_command_lists_what_its_parser_accepts(name):
    actions = PARSERS[name]()._actions
    assert options_in(help_of(name, "--help-all")) == {flag for action in actions for flag in action.option_strings}
    assert all(action.help for action in actions)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_full_help_of_a_command_lists_what_its_parser_accepts(command):
    """Each flag that any command lists, in its own column or as an older name, is tried on this command."""

    def listed(one):
        text = help_of(f"qpforge {one}", "--help-all")
        return options_in(text) | set(re.findall(r"older\s+name\s+is\s+(--[a-z-]+)", text))

    def accepts(*flags):
        words = [word for flag in flags for word in (flag, "1")]
        return "has no option" not in run(command, *words, "--help", status=None).stderr

    own = listed(command)
    assert {"--json", "--help", "--help-all"} <= own
    assert run(command, *(word for flag in own for word in (flag, "1"))).stdout.startswith("Usage: ")
    # Generate and plan share about a hundred flags, which come from one table, so a few of those stand for the rest.
    shared = sorted(listed("generate") & listed("plan") - listed("plant"))
    others = set().union(*map(listed, COMMANDS)) - set(shared) | set(shared[::20])
    assert [flag for flag in sorted(others - own) if accepts(flag)] == []


def test_the_full_help_of_submit_names_what_it_accepts():
    accepted = re.findall(r"^    (-[^)]*)\)", (ROOT / "jobs/submit").read_text(), re.MULTILINE)
    flags = set(re.findall(r"--?[a-z][a-z-]*", " ".join(accepted))) - {"--partition"}  # sbatch documents --partition.
    assert len(flags) >= 6
    assert flags <= set(re.findall(r"--?[a-z][a-z-]*", help_of("jobs/submit", "--help-all")))
    assert call(ROOT / "jobs/submit", "generate", "--help") == help_of("jobs/submit")


@pytest.mark.parametrize("command", ["generate", "plan"])
def test_the_full_help_lists_the_families_and_presets(command):
    terms = re.findall(r"^  ([a-z-]+)", help_of(f"qpforge {command}", "--help-all"), re.MULTILINE)
    for flag in ("--family", "--preset"):
        names = run("plan", "-n", 10, flag, "?", status=2).stderr.split("must be one of ")[1].strip().split(", ")
        assert len(names) > 10 and set(names) <= set(terms)


def test_help_is_printed_once_under_mpi_and_needs_no_operands():
    assert run("check", "--help", ranks=2).stdout == run("help", "check").stdout == help_of("qpforge check")
    full = help_of("qpforge check", "--help-all")
    assert run("check", "--help-all", ranks=2).stdout == run("--help-all", "check").stdout == full


def test_an_unknown_option_points_to_the_full_help_and_a_missing_operand_to_the_short_one():
    assert "see 'qpforge generate --help-all'" in run("generate", "--qqqqqq", status=2).stderr
    assert "see 'qpforge check --help'" in run("check", "a.h5", status=2).stderr
    assert "see 'qpforge-stress --help-all'" in call(*STARTERS["qpforge-stress"], "--qqqqqq", status=2)


@pytest.mark.parametrize("name", ["qpforge-stress", "qpforge-ladder"])
def test_the_examples_that_run_solvers_have_valid_options(name):
    parse = (stress_options if name == "qpforge-stress" else ladder_options).parse_options
    for example in examples_of(name, "--help-all"):
        options = parse(shlex.split(example.removeprefix("jobs/submit "))[1:])
        assert run("plan", "-n", 100, *(options.generate if name == "qpforge-stress" else options.recipe)).stdout


def test_the_quick_examples_run(tmp_path):
    """The examples run in one folder, where later examples read what earlier ones wrote."""
    too_large_or_foreign = re.compile(r"^(mpirun|srun)|-n 1e6 --method|--tier small -o|\.(sol|txt|partial|lp\.gz)\b")
    order = ["generate", "verify", "info", "solve", "check", "export", "import", "plant", "plan", "suite"]
    lines = [line for command in order for line in examples_of(f"qpforge {command}", "--help-all")]
    lines = [line for line in lines if not too_large_or_foreign.search(line) and "--near answer.h5" not in line]
    lines.insert(lines.index("qpforge import model.mps -o model.h5"), "cp small.mps model.mps")
    assert len(lines) >= 25
    call_as_reader("\n".join([*lines, *examples_of("qpforge-plot")]), cwd=tmp_path)
    written = {"small.mps.gz", "same.h5", "answer.h5", "model.h5", "random.h5", "lasso.h5", "control.png"}
    assert written <= {file.name for file in tmp_path.iterdir()}
