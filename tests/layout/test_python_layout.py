"""The rules of docs/development.md for the folders of the Python package."""

import ast
import re
from graphlib import TopologicalSorter

from support.program import ROOT

PACKAGE = ROOT / "tools/python/src/qpforge"


def name_of(file):
    return ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


def imports_in(node):
    """Imports inside functions count, and imports that only a type checker sees do not."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.ImportFrom):
            yield child
        elif not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield from imports_in(child)


def import_graph():
    files = {name_of(file): file for file in PACKAGE.rglob("*.py")}
    graph = {name: set() for name in files}
    for name, file in files.items():
        for line in imports_in(ast.parse(file.read_text(encoding="utf-8"))):
            base = [name_of(file.parents[line.level - 1] / "__init__.py")] if line.level else []
            module = ".".join([*base, *filter(None, [line.module])])
            named = {f"{module}.{one.name}" for one in line.names if one.name != "_core"}
            graph[name] |= {one if one in files else module for one in named} & files.keys()
    return graph


def test_no_import_leads_in_a_circle():
    graph = import_graph()
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph) > 100


def test_a_folder_imports_only_those_below_it():
    page = (ROOT / "docs/development.md").read_text(encoding="utf-8")
    rows = page.partition("| folder of the package |")[2].partition("\n\n")[0].splitlines()[2:]
    depth = {name: place for place, row in enumerate(rows) for name in re.findall(r"`(\w+)`", row.split("|")[1])}
    assert depth.keys() == {file.parent.name for file in PACKAGE.glob("*/__init__.py")}
    for name, imported in import_graph().items():
        own, *others = (f"{one}.".split(".")[1] for one in (name, *imported))
        for other in set(others) & depth.keys() - {own}:
            assert depth.get(own, len(rows)) < depth[other], name


def test_only_its_adapter_names_a_solver():
    """This rule keeps a further solver to one file. The scripts that release 2 stored need warm_start.py."""
    names = {file.stem for file in PACKAGE.glob("solvers/adapters/[a-z]*.py")} - {"qpforge"}
    assert len(names) >= 12
    for file in PACKAGE.glob("*/**/*.py"):
        if file.parent.name != "adapters" and file.name != "warm_start.py":
            tree = ast.parse(file.read_text(encoding="utf-8"))
            assert not names & {node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)}, file
