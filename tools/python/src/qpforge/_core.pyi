"""The types of the compiled module, from src/python. Arrays are named by their paths in a file, such as "/Q/data"."""

import enum
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt

_Path: TypeAlias = str | os.PathLike[str]
_Arrays: TypeAlias = dict[str, npt.NDArray[Any]]

version: str

class Status(enum.Enum):
    optimal = 0
    infeasible = 1
    unbounded = 2

class Activity:
    active: int
    weakly_active: int
    inactive: int
    def __init__(self, active: int, weakly_active: int, inactive: int, /) -> None: ...

class Claims:
    status: Status
    objective: float
    objective_error_bound: float | None
    exact: bool
    primal_unique: bool
    dual_unique: bool
    eigenvalue_shift: float | None
    bandwidth: int | None
    zero_eigenvalues: int | None
    rank: int | None
    inequalities: Activity | None
    bounds: Activity | None

class Axis:
    name: str
    size: int
    def __init__(self, name: str, size: int, /) -> None: ...

class Block:
    name: str
    first: int
    axes: list[Axis]
    def __init__(self, name: str, first: int, axes: Sequence[Axis], /) -> None: ...

class Blocks:
    variables: list[Block]
    rows: list[Block]
    def __init__(self, variables: Sequence[Block], rows: Sequence[Block], /) -> None: ...

class Description:
    n: int
    m: int
    equalities: int
    objective_constant: float
    blocks: Blocks
    claims: Claims | None
    format_version: int
    lengths: dict[str, int]
    recipe: dict[str, str]
    def set_name_lines(self, lines: bytes, n: int, m: int, /) -> None: ...

class Source:
    description: Description
    def name_lines(self) -> bytes: ...
    def read(self, path: str, first: int, stop: int, /) -> npt.NDArray[Any]: ...

def available_memory() -> float: ...
def open_file(path: _Path, solution_only: bool, in_parts: bool, /) -> tuple[Source, list[str]]: ...
def view_arrays(name: str, facts: Description, arrays: _Arrays, /) -> Source: ...

class Recipe: ...

class Overflow:
    matrix: str
    entries: float
    proven: bool

class SuiteInstance:
    name: str
    tier: str
    recipe: str
    n: int
    m: int
    nonzeros: int
    status: str
    objective: float | None
    checksum: int | None

suite_name: str
tiers: list[str]

def suite(tier: str | None, /) -> list[SuiteInstance]: ...

class Plan:
    n: int
    m: int
    nnz_q: float
    nnz_a: float
    file_bytes: float
    memory_bytes: float
    verify_memory_bytes: float
    seconds: float
    overflows: list[Overflow]

def options() -> list[tuple[str, str, list[str], str, str]]: ...
def recipe(
    settings: Mapping[str, bytes], vectors: Mapping[str, npt.NDArray[np.float64]], config: _Path | None, /
) -> Recipe: ...
def plan(recipe: Recipe, ranks: int, disk_bytes_a_second: float | None, /) -> Plan: ...

class Movement:
    p: float
    p_relative: float
    sides: float
    sides_relative: float

def set_problem(recipe: Recipe, problem: Source, /) -> None: ...
def set_answer(recipe: Recipe, answer: Source, /) -> None: ...

class Generator:
    description: Description
    warnings: list[str]
    moved: Movement | None
    def name_lines(self) -> bytes: ...
    def __init__(self, recipe: Recipe, /) -> None: ...
    def variables(self, first: int, stop: int, /) -> tuple[_Arrays, float, float]: ...
    def constraints(self, first: int, stop: int, /) -> _Arrays: ...

def generate_file(
    recipe: Recipe, path: _Path, force: bool, resume: bool, verify: bool, wide_indices: bool, /
) -> tuple[list[str], Movement | None]: ...

class Criterion:
    tolerance: float
    ray_tolerance: float
    relative: bool
    name: str
    feasibility_only: bool

criterion_names: list[str]
default_drift: float

class Measure:
    absolute: float
    relative: float
    where: str
    where_name: str
    graded: bool
    figure: float

class Grade:
    objective: float | None
    measures: dict[str, Measure]
    failed: list[str]
    hints: list[str]
    notes: list[str]
    convexity: str | None
    undecided: list[str]
    kkt_error: float | None
    far_off: str | None
    warnings: list[str]
    text: str

class Check:
    name: str
    passed: bool
    outcome: str
    absolute: float | None
    relative: float | None
    detail: str
    where: str
    where_name: str

class Cast:
    exact: bool
    first_inexact: str | None

class SinglePrecision:
    data: Cast
    answer: Cast | None

class Verification:
    checks: list[Check]
    notes: list[str]
    single_precision: SinglePrecision | None
    instance: str | None
    failures: str

def solve(source: Source, /) -> tuple[Claims, _Arrays, int, int, list[str]]: ...
def check_arrays(instance: Source, answer: Source, criterion: Criterion, /) -> Grade: ...
def check_file(instance: Source, answer: _Path, criterion: Criterion, /) -> Grade: ...
def read_conclusion(path: _Path, /) -> str: ...
def read_point(instance: Source, main: _Path, lam: _Path | None, z: _Path | None, /) -> _Arrays: ...
def verify(source: Source, deep: bool, /) -> Verification: ...
def single_precision_if_quick(source: Source, /) -> SinglePrecision | None: ...
def export(
    source: Source, input: _Path | None, output: _Path, format: str | None, force: bool, /
) -> tuple[list[Path], list[str]]: ...
def save(source: Source, path: _Path, force: bool, /) -> list[str]: ...
