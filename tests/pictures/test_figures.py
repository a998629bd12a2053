"""TikZ and DOT, as their own tools read them, and the options that every kind of picture takes."""

import shutil
import subprocess
from fractions import Fraction as F
from xml.etree import ElementTree

import pygraphviz
import pytest
from support import CONTRADICTION, EXAMPLES, ODD_NAME, PATIENCE

import pathfence as pf
from reduction.pictures import graphviz_layout
from reduction.pictures.geometry import bounding

ODD = pf.TaskGraph.from_edges(
    [("s", ODD_NAME, F(1, 3)), (ODD_NAME, "&lt;\\N", 1), ("&lt;\\N", "{~é名}", 1)], "1/2", reward=1
)


def test_tikz_compiles_with_exact_fractions_and_names_as_typed(tmp_path):
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("pdflatex or pdftotext is not installed")
    assert "pdfLaTeX lacks" in pf.draw(ODD, tmp_path / "odd.tex", walk=True)[0]
    pf.draw(pf.read_formula(CONTRADICTION), tmp_path / "gadget.tex", solve=True)
    for name in ("odd", "gadget"):
        subprocess.run(
            ["pdflatex", "-halt-on-error", name], cwd=tmp_path, check=True, capture_output=True, timeout=PATIENCE
        )
    text = subprocess.run(["pdftotext", "-raw", tmp_path / "odd.pdf", "-"], capture_output=True, text=True).stdout
    assert ODD_NAME in text
    assert r"\frac{1}{3}" in (tmp_path / "odd.tex").read_text()


def test_graphviz_shows_names_as_typed(tmp_path):
    pf.draw(ODD, tmp_path / "g.dot", walk=True)
    picture = pygraphviz.AGraph(tmp_path / "g.dot").draw(format="svg", prog="dot")
    texts = {element.text for element in ElementTree.fromstring(picture).iter("{http://www.w3.org/2000/svg}text")}
    assert {*ODD.nodes(), "1/3", "gives up"} <= texts
    pf.draw(pf.Formula.of([[1]]), tmp_path / "tower.dot", gadget="tower:2", force=True)
    tower = pygraphviz.AGraph(tmp_path / "tower.dot")  # it must outlive its subgraphs
    assert sorted(len(outer.subgraphs()) for outer in tower.subgraphs()) == [0, 2]


@pytest.mark.parametrize("ending", ["html", "tex", "dot", "svg"])
def test_every_option_in_every_format(run, tmp_path, ending):
    output, thesis = tmp_path / f"g.{ending}", [EXAMPLES / "thesis.csv", "--beta", "1/2"]
    (tmp_path / "p.json").write_text(run("solve", *thesis, "--json").stdout)
    for arguments, words in (
        ([*thesis, "--walk", "--reward", 12], "she may give up for the reward 12"),
        ([*thesis, "--penalties", tmp_path / "p.json", "--reward", 12], "these penalties, she arrives"),
        ([*thesis, "--method", "prohibit"], "prohibition she needs the reward 12"),
        ([CONTRADICTION, "--epsilon", "0.02", "--force"], "1/50"),
    ):
        run("draw", *arguments, "-o", output)
        assert words in output.read_text().replace("\\ ", " ")
    assert "--beta" in run("draw", thesis[0], "--walk", "-o", output, code=2).stderr


def test_the_limits_and_force(tmp_path):
    with pytest.raises(pf.InputError, match="a page is 5,000 nodes"):
        pf.draw(pf.alice(6000), tmp_path / "g.html")
    pf.draw(pf.alice(130), tmp_path / "g.dot", force=True)
    assert len(pygraphviz.AGraph(tmp_path / "g.dot")) == 131


def test_no_graph_is_a_strip_with_graphviz_or_without(monkeypatch):
    assert graphviz_layout.any_graph_layout(pf.alice()).curves
    for found in (True, None):
        monkeypatch.setattr(graphviz_layout, "find_spec", lambda name, found=found: found)
        places = graphviz_layout.any_graph_layout(pf.figure1()).places
        extent = bounding([*places.values()])
        assert (len(set(places.values())), extent.width < 4 * extent.height) == (66, True)
