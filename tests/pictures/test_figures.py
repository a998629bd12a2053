"""TikZ and DOT, as their own tools read them, and the options that every kind of picture takes."""

import re
import shutil
import subprocess
from fractions import Fraction as F
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pygraphviz
import pytest
from support import CONTRADICTION, EXAMPLES, FAULTS, ODD_NAME, PATIENCE

import pathfence as pf
from reduction.pictures import graphviz_layout, painter, tikz
from reduction.pictures.geometry import bounding
from reduction.pictures.layout import name_width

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
    # A page words its summary in the browser, from such data.
    for arguments, words, data in (
        ([*thesis, "--walk", "--reward", 12], "she gives up for the reward 12", '"reward":"12"'),
        (
            [*thesis, "--penalties", tmp_path / "p.json", "--reward", 12],
            "these penalties, she arrives",
            '"help":"Under your penalties"',
        ),
        ([*thesis, "--method", "prohibit"], "prohibition she needs the reward 12", 'removed edges","needed":"12"'),
        ([CONTRADICTION, "--epsilon", "0.02", "--force"], "1/50", "1/50"),
    ):
        run("draw", *arguments, "-o", output)
        assert (data if ending == "html" else words) in output.read_text().replace("\\ ", " ")
    assert "--beta" in run("draw", thesis[0], "--walk", "-o", output, code=2).stderr


def test_the_limits_and_force(tmp_path):
    with pytest.raises(pf.InputError, match="a page is 10,000 nodes"):
        pf.draw(pf.alice(10_000), tmp_path / "g.html")
    pf.draw(pf.alice(130), tmp_path / "g.dot", force=True)
    assert len(pygraphviz.AGraph(tmp_path / "g.dot")) == 131


def test_no_graph_is_a_strip_with_graphviz_or_without(monkeypatch):
    assert graphviz_layout.any_graph_layout(pf.alice(), name_width).curves
    for found in (True, None):
        monkeypatch.setattr(graphviz_layout, "find_spec", lambda name, found=found: found)
        places = graphviz_layout.any_graph_layout(pf.figure1(), name_width).places
        extent = bounding([*places.values()])
        assert (len(set(places.values())), extent.width < 4 * extent.height) == (66, True)


def compiled(folder, name):
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("pdflatex or pdftotext is not installed")
    subprocess.run(["pdflatex", "-halt-on-error", name], cwd=folder, check=True, capture_output=True, timeout=PATIENCE)
    return (folder / f"{name}.log").read_text(errors="replace")


@pytest.mark.parametrize("letters", ["Написать главу", "名前" * 9, "Æ…ĲŁą¬β😀" * 3])
def test_no_tikz_node_hides_another(tmp_path, letters):
    """TeX itself reports the corners of each node."""
    names = ["s", *(f"{letters} {number}" for number in range(11)), "t"]
    pf.draw(pf.TaskGraph.from_edges([(*edge, 1) for edge in pairwise(names)], 1), figure := tmp_path / "g.tex")
    report = r"""\foreach \n in {0,...,12} \foreach \c in {south west, north east}
        {\path (n\n.\c); \pgfgetlastxy\x\y \typeout{corner \x\space\y}} \end{tikzpicture}"""
    figure.write_text(figure.read_text().replace(r"\end{tikzpicture}", report))
    corners = [(float(x), float(y)) for x, y in re.findall(r"corner (\S+)pt (\S+)pt", compiled(tmp_path, "g"))]
    boxes = list(zip(corners[::2], corners[1::2]))
    assert len(boxes) == 13
    for (low, high), (other_low, other_high) in combinations(boxes, 2):
        assert any(high[axis] < other_low[axis] or other_high[axis] < low[axis] for axis in (0, 1))


def test_tikz_sets_latin_letters_as_they_are(tmp_path):
    assert pf.draw(pf.read_graph(FAULTS / "tikz-latin.csv", beta=1), tmp_path / "g.tex") == []
    compiled(tmp_path, "g")
    text = subprocess.run(["pdftotext", tmp_path / "g.pdf", "-"], capture_output=True, text=True).stdout
    assert all(name in text for name in ("Straße", "smørrebrød", "œuvre", "Bob’s"))
    known = "".join(filter(str.isprintable, sorted(tikz._KNOWN)))
    names = ["s", *(known[at : at + 40] for at in range(0, len(known), 40)), "t"]
    assert pf.draw(pf.TaskGraph.from_edges([(*edge, 1) for edge in pairwise(names)], 1), tmp_path / "all.tex") == []
    assert "Missing character" not in compiled(tmp_path, "all")


@pytest.mark.long
@pytest.mark.parametrize(
    ("layers", "width", "cost", "limit"), [(900, 2, "1/3", "memory"), (2, 42, "1.000000001", "inches")]
)
def test_a_figure_that_tex_cannot_hold_is_refused(tmp_path, layers, width, cost, limit):
    rows = [["s"], *([f"n{layer}_{at}" for at in range(width)] for layer in range(layers)), ["t"]]
    graph = pf.TaskGraph.from_edges([(a, b, cost) for one, other in pairwise(rows) for a in one for b in other], 1)
    with pytest.raises(pf.InputError, match=f"TeX's.* {limit}"):
        pf.draw(graph, tmp_path / "g.tex", force=True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("found", [True, None])
def test_twelve_tasks_fit_a_slide_and_their_arrows_touch_them(tmp_path, monkeypatch, found):
    scenes = []
    monkeypatch.setattr(graphviz_layout, "find_spec", lambda name: found)
    monkeypatch.setattr(painter._Painter, "paint", lambda self: scenes.append(self.scene))
    pf.draw(pf.read_graph(FAULTS / "move.csv", beta="1/2", cost="Hours"), tmp_path / "g.png")
    (scene,) = scenes
    assert (scene.extent().width < 13, scene.extent().height < 9) == (True, True)
    for (tail, head), curve in scene.curves.items():
        assert scene.boxes[tail].holds(curve.at(0), 0.03)
        assert scene.boxes[head].holds(curve.at(1), 0.03)
