import re
from itertools import combinations
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from support import CONTRADICTION, EXAMPLES, FIGURE_2, lured_graph, pigeons

import pathfence as pf
from reduction.gadgets.parameters import configure
from reduction.pictures import plots as canvas


def texts(svg):
    return [element.text for element in ElementTree.parse(svg).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize(
    ("subject", "options"),
    [
        (pf.read_formula(FIGURE_2), {}),
        (pf.read_formula(FIGURE_2), {"gadget": "ladder"}),
        (pf.read_formula(CONTRADICTION), {"gadget": f"{EXAMPLES / 'tight_gadget.py'}:Tight"}),
        (pf.Formula.of([]), {}),
        (pf.alice(), {}),
        (lured_graph(3, size=12), {}),
    ],
)
def test_no_label_overlaps_another(tmp_path, monkeypatch, subject, options):
    boxes, save = [], Figure.savefig

    def measure(figure, *arguments, **keywords):
        axes = figure.axes[0]
        figure.draw_without_rendering()
        boxes.extend(
            text.get_window_extent() for text in [*axes.texts, *axes.get_legend().findobj(Text)] if text.get_text()
        )
        save(figure, *arguments, **keywords)

    monkeypatch.setattr(Figure, "savefig", measure)
    pf.draw(subject, tmp_path / "picture.png", solve=True, **options)
    assert len(boxes) > 6
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_each_format_and_each_kind_of_input(run, tmp_path):
    for source, name, magic in ((FIGURE_2, "a.pdf", b"%PDF"), (EXAMPLES / "thesis.csv", "b.png", b"\x89PNG")):
        run("draw", source, "-o", tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(magic)
    run("draw", "-", "-o", tmp_path / "c.svg", "--solve", stdin=CONTRADICTION.read_text())
    shown = texts(tmp_path / "c.svg")
    assert {"w1_T", "¬x1", "her path", "cost 0.511: forward edge"} <= set(shown)
    assert any("not motivating" in text for text in shown)


def test_odd_names_are_drawn_as_typed(tmp_path):
    names = ["$x^2$", "<script>&amp;", r"$\frac$", "_hidden", "名", "50%"]
    pf.draw(
        pf.TaskGraph.from_edges([*(("s", n, 1) for n in names), *((n, "t", 1) for n in names)], 1), tmp_path / "g.svg"
    )
    assert set(names) <= set(texts(tmp_path / "g.svg"))


def test_a_graph_too_large_to_read_is_refused(tmp_path):
    for subject in (pigeons(12), pf.alice(500)):
        with pytest.raises(pf.InputError, match="120 nodes and 400 edges"):
            pf.draw(subject, tmp_path / "g.svg")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("ending", ["svg", "tex", "dot", "html"])
@pytest.mark.parametrize("gadget", ["paper", "ladder", "tower"])
def test_a_route_by_itself_shows_every_stop(run, tmp_path, gadget, ending):
    run("draw", "--gadget", gadget, "-o", tmp_path / f"route.{ending}")
    text = (tmp_path / f"route.{ending}").read_text()
    assert all(caption in text for caption in ("literal", "value"))
    if ending == "svg":
        assert all(text.count(f">{stop.name}</text>") == 1 for stop in configure(gadget).outline.stops)
        width, height = map(float, re.search(r'viewBox="0 0 (\S+) (\S+)"', text).groups())
        assert height < width < 14 * 72


def test_a_route_by_itself_needs_a_route_and_has_no_walk(run, tmp_path):
    options = "draw", "-o", tmp_path / "route.svg"
    assert "not a route" in run(*options, "--gadget", f"{EXAMPLES / 'tight_gadget.py'}:Tight", code=2).stderr
    assert "give a formula" in run(*options, "--solve", code=2).stderr
    assert "too large" in run(*options, "--gadget", "tower:3", code=2).stderr


def test_a_notebook_shows_small_graphs_and_routes_as_pictures(monkeypatch):
    assert pf.alice()._repr_svg_().startswith("<svg")
    assert all(tag in pf.alice()._repr_html_() for tag in ("<svg", "<table"))
    assert ">u5</text>" in pf.PaperGadget()._repr_svg_()
    assert pf.figure1()._repr_svg_() is pf.TowerGadget(3)._repr_svg_() is None
    monkeypatch.setattr(canvas, "find_spec", lambda name: None)
    assert pf.alice()._repr_html_().startswith("<table")
