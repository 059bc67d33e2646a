"""Writes the parts of a Python script that repeats a run: an adapter's own functions, and the problem as literals."""

import ast
import os
import re
from collections.abc import Iterable, Mapping
from importlib.util import find_spec
from pathlib import Path
from textwrap import indent
from typing import Any

import numpy as np

from ..instance import Instance
from ..keywords import keyword_for
from ..recipe import Recipe
from ..text import RAW_BYTES
from . import representations
from . import source as loaders
from .numerals import numeral
from .protocol import ScriptCase
from .source import Source

MOST_NUMBERS = 500  # A larger problem is made from its recipe, if it has one.
# The imports that a script's lines may need. A script gets one only if it uses that name.
IMPORTS = {
    "SimpleNamespace": "from types import SimpleNamespace",
    "np": "import numpy as np",
    "inf": "from numpy import inf",
    "sp": "import scipy.sparse as sp",
    "os": "import os",
    "resource": "import resource",
    "signal": "import signal",
    "sys": "import sys",
    "fnmatch": "from fnmatch import fnmatch",
    "qpforge": "import qpforge",
    "result_of": "from qpforge.solvers.function_adapter import result_of",
    "Form": "from qpforge.solvers import Form",
}


def assemble_script(comment: str, source: Source, functions: list[str], calls: list[str]) -> str:
    """Return a script that makes the `calls` of an adapter's `functions`.

    Those of a built-in solver are copied in, so that the script needs only the solver. A user's are loaded from where
    they are, so that the script sees a repair.
    """
    if source.is_ours:
        imports, code = extract_definitions(str(source.target), functions)
    else:
        is_file = isinstance(source.target, Path)
        imports, code = extract_definitions(loaders.__name__, ["load_file" if is_file else "load_module"])
        target = text_literal(str(source.target))
        call = f"load_file(sys.argv[1] if sys.argv[1:] else {target})" if is_file else f"load_module({target})"
        calls = [f"adapter = {call}", *(f"{name} = adapter.{name}" for name in functions), *calls]
    names = names_in(ast.parse(body := "\n".join(calls)))
    more_imports, helpers = extract_definitions(representations.__name__, names)
    imports, code = imports + more_imports + [line for name, line in IMPORTS.items() if name in names], code + helpers
    lines = sorted(set(imports), key=lambda line: (line.startswith("from"), line))
    return comment + "\n\n\n".join(["\n".join(lines), *code, body]) + "\n"


def names_in(*nodes: ast.AST) -> set[str]:
    return {one.id for node in nodes for one in ast.walk(node) if isinstance(one, ast.Name)}


def extract_definitions(module: str, wanted: Iterable[str]) -> tuple[list[str], list[str]]:
    """Return the imports and the definitions that some functions of a module need, without type annotations."""
    spec = find_spec(module)
    assert spec and spec.origin
    text, needed = Path(spec.origin).read_text(encoding="utf-8"), set(wanted)
    lines, nodes, before = text.splitlines(), ast.parse(text).body, None
    defined = {node.name: node for node in nodes if isinstance(node, ast.FunctionDef)}
    constants = {ast.unparse(node.targets[0]): node for node in nodes if isinstance(node, ast.Assign)}
    while needed != before:
        before = set(needed)
        needed |= names_in(*(line for name in before & defined.keys() for line in defined[name].body))
        needed |= names_in(*(constants[name].value for name in before & constants.keys()))
    code = ["\n".join(lines[node.lineno - 1 : node.end_lineno]) for name, node in constants.items() if name in needed]
    for name, node in defined.items():
        if name in needed:  # Our adapters' signatures take one line each.
            heading = f"def {name}({', '.join(argument.arg for argument in node.args.args)}):"
            code.append("\n".join([heading, *lines[node.lineno : node.end_lineno]]))
    imports = []
    for statement in nodes:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            statement.names = [one for one in statement.names if (one.asname or one.name.partition(".")[0]) in needed]
            imports += [ast.unparse(statement)] if statement.names else []
    return imports, code


def is_written_out(case: ScriptCase) -> bool:
    """Return whether a script holds the problem's numbers, and not a call that makes it from its recipe.

    A matrix that is written in full loses its stored zeros, which a solver may treat differently.
    """
    qp = case.instance
    is_small = qp.n * (qp.n + qp.m) <= MOST_NUMBERS
    return not case.recipe or (is_small and not case.warm and bool(qp.Q.data.all() and qp.A.data.all()))


def literal(value: Any, sparse: str = "sp.csc_matrix") -> str:
    """Return an expression with arrays written out. `sparse` makes a sparse matrix of a dense one."""

    def row_of(row: Any) -> str:
        return f"[{', '.join(map(numeral, row.tolist()))}]"

    if hasattr(value, "toarray"):
        return f"{sparse}({literal(value.toarray())})"
    if isinstance(value, set) and value:
        return f"{{{', '.join(map(repr, sorted(value)))}}}"
    if not isinstance(value, np.ndarray):
        return repr(value)
    if not value.size:
        return f"np.zeros({value.shape})"
    if value.ndim == 1 or len(value) == 1:
        return f"np.array({row_of(value) if value.ndim == 1 else f'[{row_of(value[0])}]'}, float)"
    return "np.array([\n" + "".join(f"    {row_of(row)},\n" for row in value) + "], float)"


def constructor_call(constructor: str, fields: Mapping[str, Any], sparse: str = "sp.csc_matrix") -> str:
    """Return a call of the constructor, with each field as a keyword on a line of its own."""
    arguments = (indent(f"{name}={literal(value, sparse)},", "    ") for name, value in fields.items())
    return "\n".join([f"{constructor}(", *arguments, ")"])


def instance_literal(qp: Instance) -> str:
    names = ("Q", "p", "A", "b", "equalities", "b_lower", "lb", "ub", "objective_constant")
    fields = {name: value for name in names if (value := getattr(qp, name)) is not None}
    return constructor_call("qpforge.Instance", fields, "sp.csr_matrix")


def recipe_call(recipe: Recipe) -> str:
    """Return the expression that generates or loads the recipe's instance."""
    if recipe.is_file:
        return f"qpforge.load({text_literal(recipe.file)})"

    def literal(value: str) -> str:
        return value if re.fullmatch("0|[1-9][0-9]*", value) else text_literal(value) if value else "True"

    keywords = (f"{keyword_for(name)}={literal(value)}" for name, value in recipe.options.items())
    return f"qpforge.generate({', '.join(keywords)})"


def text_literal(text: str) -> str:
    """Return an expression for the text, even if it is a file name with bytes that are not UTF-8."""
    return f"os.fsdecode({os.fsencode(text)!r})" if RAW_BYTES.search(text) else repr(text)
