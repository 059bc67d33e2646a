"""The rules of docs/development.md for the folders of src."""

import re

import pytest

from support.program import ROOT

SOURCES = ROOT / "src"
FOLDERS = sorted(folder.name for folder in SOURCES.iterdir())


def texts_in(folder):
    texts = {file: file.read_text(encoding="utf-8") for file in (SOURCES / folder).rglob("*.?pp")}
    assert texts
    return texts


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_has_its_own_namespace(folder):
    """Two types of one name in one namespace link without complaint, and crash where nothing is inlined."""
    for file, text in texts_in(folder).items():
        opened = sorted(set(re.findall(r"^namespace (qpforge[\w:]*) \{", text, re.MULTILINE)))
        assert len(opened) == 1, file
        if folder == "library" and opened == ["qpforge"]:
            public_part = re.sub(r"^namespace \{.*?^\}  // namespace$", "", text, flags=re.MULTILINE | re.DOTALL)
            assert not re.findall(r"^(?:class|struct|enum) \w+ ", public_part, re.MULTILINE), file
        else:
            assert f"{opened[0]}::".startswith(f"qpforge::detail::{folder}::"), file


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_includes_none_above_it(folder):
    page = (ROOT / "docs/development.md").read_text(encoding="utf-8")
    table = page.partition("| folder of `src` |")[2].partition("\n\n")[0]
    order = re.findall(r"`(\w+)`", " ".join(row.split("|")[1] for row in table.splitlines()[2:]))
    assert sorted(order) == FOLDERS
    for file, text in texts_in(folder).items():
        included = set(re.findall(r'#include "(\w+)/', text)) - {"qpforge"}
        assert included <= set(order[order.index(folder) :]), file
