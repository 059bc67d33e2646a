"""Chooses the solvers from --solvers, --adapter, --variant, --command and --set, and makes sure that they run."""

import ast
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ..console import note
from ..errors import InputError
from ..solvers.adapter import Adapter
from ..solvers.command import Command
from ..solvers.loading import NotInstalled, UnusableSolver, list_qpsolvers, load_adapter
from ..solvers.protocol import Solver
from ..solvers.source import THROUGH_QPSOLVERS, Source, registered_sources
from ..text import printable
from .plain_problems import LOADING_TIME_LIMIT, PlainProblems, bad_overrides_error
from .pool import open_pool
from .sandbox import ProcessEnded, Sandbox
from .stopping import run_in_parallel

ALL, OWN_NAME = "all", "qpforge"
HOW_TO_INSTALL = "the extra 'solvers' of this package installs the usual ones: pip install 'tools/python[solvers]'"


@dataclass(frozen=True)
class AdapterRequest:
    """An adapter that the options ask for, before it has been loaded and tried."""

    name: str
    source: Source
    overrides: dict[str, Any]
    is_named: bool = True  # If False, the adapter comes only from `--solvers all`, and is left out if it cannot run.


@dataclass(frozen=True)
class Selection:
    """Loads solvers and tries each on a plain problem, `jobs` of them at a time."""

    sandbox: Sandbox
    jobs: int

    def load_adapters(
        self,
        names: Sequence[str],
        files: Sequence[Path],
        variants: Sequence[str],
        changes: Sequence[str],
        other_names: Collection[str] = (),
    ) -> list[Adapter]:
        """Return the adapters that --solvers, --adapter, --variant and --set ask for.

        `other_names` are the names of the solvers from --command, which no adapter may have.
        """
        sources, own = registered_sources(), [adapter_source(path) for path in files]
        pairs = [parse_variant(text) for text in variants]
        if not {*names, *(base for _, base in pairs)} <= {*sources, *(source.name for source in own), *other_names}:
            sources |= {name: Source(name, THROUGH_QPSOLVERS) for name in self._list_qpsolvers() if name not in sources}

        def source_of(name: str, option: str, known: dict[str, Source]) -> Source:
            if name not in known:
                why = "is a command, which has no settings" if name in other_names else "is not installed"
                raise InputError(f"{option}: '{name}' {why}. There are adapters for {', '.join(known)}")
            return known[name]

        # Under `--solvers all`, a user's solver replaces a registered one of the same name.
        every = [name for name in sources if ALL in names and name not in {*other_names, *(one.name for one in own)}]
        listed = dict.fromkeys([*every, *(name for name in names if name != ALL)])
        chosen = [(name, source_of(name, "--solvers", sources)) for name in listed] + [(one.name, one) for one in own]
        chosen += [(name, source_of(base, "--variant", sources | dict(chosen))) for name, base in pairs]
        for name, count in Counter([*(name for name, _ in chosen), *other_names]).items():
            if count > 1:
                raise InputError(f"two solvers have the name '{name}'")
        overrides = parse_changes(changes, [name for name, _ in chosen])
        optional = set(every) - set(names) - {name for name in overrides if overrides[name]}
        ready = self._make_all_ready(
            [AdapterRequest(name, source, overrides[name], name not in optional) for name, source in chosen], note
        )
        if ALL in names and [one.name for one in ready if one.source.is_ours] == [OWN_NAME]:
            note(f"no other solver is installed; {HOW_TO_INSTALL}")
        return ready

    def load_references(self, chosen: Sequence[Solver]) -> list[Solver]:
        """Return the built-in solvers that may confirm another's fault, with our settings. Ours is not among them."""
        sources = [one for one in registered_sources().values() if one.is_ours and one.name != OWN_NAME]
        plain = (one for one in chosen if isinstance(one, Adapter) and not one.overrides and one.name == one.base_name)
        ready: dict[Source, Solver] = {one.source: one for one in plain}
        requests = [
            AdapterRequest(source.name, source, {}, is_named=False) for source in sources if source not in ready
        ]
        ready |= {one.source: one for one in self._make_all_ready(requests, lambda _: None)}
        return [ready[source] for source in sources if source in ready]

    def try_commands(self, commands: Sequence[Command]) -> None:
        """Try each command on the plain problems, and raise InputError for one that cannot be run."""

        def try_one(command: Command) -> list[str]:
            with open_pool(self.sandbox) as pool:
                try:
                    (plain := PlainProblems(pool)).try_command(command)
                except UnusableSolver as fault:
                    raise InputError(printable(f"{command.name} {fault}")) from None
            return [f"{command.name} {text}" for text in plain.notes]

        for notes in run_in_parallel([partial(try_one, command) for command in commands], self.jobs, self.sandbox.stop):
            for text in notes:
                note(printable(text))

    def _list_qpsolvers(self) -> list[str]:
        """Return the solvers that qpsolvers finds.

        qpsolvers imports every solver, so one that is broken can break it. The call is therefore made in the sandbox.
        """
        with open_pool(self.sandbox) as pool:
            try:
                return pool.call("", list_qpsolvers, LOADING_TIME_LIMIT)
            except (ProcessEnded, UnusableSolver) as fault:
                note(printable(f"qpsolvers cannot list its solvers: {fault}"))
                return []

    def _make_all_ready(self, requests: Sequence[AdapterRequest], say: Callable[[str], None]) -> list[Adapter]:
        tasks = [partial(self._make_ready, request, lambda text: say(printable(text))) for request in requests]
        return [adapter for adapter in run_in_parallel(tasks, self.jobs, self.sandbox.stop) if adapter]

    def _make_ready(self, request: AdapterRequest, say: Callable[[str], None]) -> Adapter | None:
        """Load an adapter and try it. If it cannot run, return None, or raise InputError if the user named it."""
        with open_pool(self.sandbox) as pool:
            plain = PlainProblems(pool, is_built_in=request.source.is_ours)
            try:
                adapter = pool.call(request.name, partial(load_adapter, request.source), LOADING_TIME_LIMIT)
                adapter = adapter.with_overrides(request.name, request.overrides)
                refuse_unknown_backend(adapter)
                adapter = plain.try_adapter(adapter)
            except NotInstalled as fault:
                if request.is_named:
                    raise InputError(f"'{request.source.name}' is not installed ({fault}); {HOW_TO_INSTALL}") from None
                return None
            except (UnusableSolver, ProcessEnded) as fault:
                reason = f"{request.name} {f'cannot be loaded: {fault}' if isinstance(fault, ProcessEnded) else fault}"
                if request.is_named:
                    raise InputError(printable(reason)) from None
                say(f"{reason.rstrip('.')}. It is left out.")
                return None
        for text in plain.notes:
            say(f"{request.name} {text}")
        return adapter


def adapter_source(path: Path) -> Source:
    if not path.is_file():
        raise InputError(f"--adapter: {path} {'is not a file' if path.exists() else 'does not exist'}")
    return Source.from_file(path)


def parse_variant(text: str) -> tuple[str, str]:
    name, _, solver = (part.strip() for part in text.partition("="))
    if not (name and name.isprintable() and solver):
        raise InputError(f"--variant {text}: expected NAME=SOLVER, such as polished=osqp")
    return name, solver


def parse_changes(changes: Sequence[str], solvers: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Return each solver's settings from the values of --set. A value that is no Python literal stays text."""
    overrides: dict[str, dict[str, Any]] = {name: {} for name in solvers}
    for change in changes:
        target, _, text = change.partition("=")
        solver, _, option = target.rpartition(".")  # A solver's name may have dots.
        if not (solver and option and text):
            raise InputError(f"--set {change}: expected SOLVER.OPTION=VALUE, such as osqp.max_iter=100000")
        if solver not in overrides:
            raise InputError(f"--set: '{solver}' is not one of the chosen solvers that have settings")
        overrides[solver][option] = text
        with suppress(ValueError, SyntaxError):
            overrides[solver][option] = ast.literal_eval({"true": "True", "false": "False"}.get(text, text))
    return overrides


def refuse_unknown_backend(adapter: Adapter) -> None:
    backends = list(adapter.profile.backends)
    if backends and adapter.overrides.get("backend", backends[0]) not in backends:
        raise bad_overrides_error(adapter, f"its back ends are {', '.join(backends)}")
