"""Each example prints the same under z3py, with only its import changed."""

import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

FOLDER = Path(__file__).parent.parent / "examples"
IMPORT = "from congrua import *"


@pytest.fixture
def output(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["example"])
    monkeypatch.setenv("MPLBACKEND", "svg")

    def run(source):
        exec(source, {"__name__": "__main__"})  # noqa: S102
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("example", sorted(FOLDER.glob("*.py")), ids=lambda path: path.stem)
def test_both_packages_print_the_same(example, output):
    source = example.read_text()
    assert source.count(IMPORT) == 1
    assert output(source) == output(source.replace(IMPORT, "from z3 import *")) != ""


def test_the_chart_names_each_step(output):
    output((FOLDER / "gantt.py").read_text())
    labels = [text.text for text in ElementTree.parse("gantt.svg").iterfind(".//{*}text")]
    assert labels.count("table") == labels.count("frame") == 5
