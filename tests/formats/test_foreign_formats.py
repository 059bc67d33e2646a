"""A known format that is not read is named, with a way to convert it."""

import bz2
import gzip
import io
import pickle
import tarfile
import zipfile

import numpy as np
import pytest

from support.program import generate


def zipped(name):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(name, "min x\nend\n")
    return file.getvalue()


def npy():
    np.save(file := io.BytesIO(), np.eye(2))
    return file.getvalue()


SAMPLES = {
    "QPLIB format": ("! a comment\nbowl\nQCL # the type\nMinimize\n2\n1\n", "the LP file"),
    "AMPL .nl": ("g3 1 1 0\t# problem bowl\n 2 1 1 0 0\t# vars, constraints, objectives\n", "scip -c"),
    "AMPL, MathProg": ("# bowl\nvar x >= 0;\nminimize cost: x^2;\n", "write ga;"),
    "SIF format": ("NAME          BOWL\n IE N 2\nVARIABLES\n    X\nGROUPS\n N  OBJ\nENDATA\n", "PyCUTEst"),
    "packed MPS": ("NAME          BOWL\n       2       2       2       4       1       1       0       0\n", "emps"),
    "GAMS model": ("Variables x, t;\nEquations e;\ne.. t =E= sqr(x);\n", "CONVERT"),
    "(CBF)": ("# bowl\nVER\n3\n\nOBJSENSE\nMIN\n", "JuMP"),
    "SDPA format": ('"bowl"\n1 = mDIM\n1 = nBLOCK\n2\n1.0\n0 1 1 1 1.0\n', "JuMP"),
    "MathOptFormat": ('{"version": {"major": 1, "minor": 7}, "variables": []}', "JuMP"),
    "OSiL format": ('<?xml version="1.0"?>\n<osil>\n', "scip -c"),
    "CIP format": ("STATISTICS\n  Problem name     : bowl\n", "scip -c"),
    "lp_solve's": ("max: 3x + 2y;\nc1: x + y <= 4;\n", "-wfmps"),
    "version 7.3": (b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF\r\n\x1a\n", "-v7"),
    "Octave's text": ("# Created by Octave 9.1.0\n# name: H\n", "-v7"),
    "zip archive": (zipped("a.lp"), "unzip"),
    "spreadsheet": (zipped("[Content_Types].xml"), "np.savez"),
    "tar archive": (gzip.compress(tarfile.TarInfo("a.lp").tobuf()), "tar -xf"),
    "compressed twice": (gzip.compress(bz2.compress(b"min x")), "unpack it once"),
    "Python pickle": (pickle.dumps({"P": 1}), "np.savez"),
    "single NumPy array": (npy(), "np.savez"),
    "single Matrix Market": ("%%MatrixMarket matrix array real general\n1 1\n1\n", "give a folder"),
    "Git LFS pointer": ("version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "git lfs pull"),
    "web page": ("<!DOCTYPE html>\n<html>", "raw file"),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_known_format_is_named(refusal, name):
    content, remedy = SAMPLES[name]
    message = refusal(content)
    assert name in message and remedy in message


def test_a_compressed_instance_must_be_unpacked(refusal, tmp_path):
    assert "compressed HDF5 file" in refusal(gzip.compress(generate(tmp_path / "a.h5", "-n 3").read_bytes()))
