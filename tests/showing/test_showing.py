"""Text, LaTeX, SMT-LIB and pictures."""

import random
import re

import pytest
import samples
from oracles import awkward_case, z3_holds
from sage.misc.latex import latex
from sage.misc.persist import dumps, loads

from sage_pilp import ParametricPolyhedron, PILPSentence, SizeLimitExceeded, examples
from sage_pilp.showing.printing import latex_name


def test_a_sentence_as_mathematics():
    S = PILPSentence.from_relations(["mu <= 2*k1", "k1 <= n/2"], ["k1"], ["mu", "n"], ["0 < mu"], real=["mu"])
    assert repr(S).splitlines() == [
        "For all real mu and integer n with",
        "    mu > 0",
        "there are integers k1 with",
        "    2*k1 >= mu",
        "    k1 <= 1/2*n",
    ]
    assert latex(S).startswith(r"\forall\, \mu \in \mathbb{R} \;\; \forall\, n \in \mathbb{Z}")
    assert r"2 k_{1} &\ge \mu \\ k_{1} &\le \frac{1}{2} n" in latex(S)


def test_everything_has_balanced_latex():
    for x in samples.objects().values():
        if text := x._repr_latex_():
            assert text.count("{") - text.count(r"\{") == text.count("}") - text.count(r"\}")
            assert text.count(r"\left") == text.count(r"\right") and text.count(r"\begin") == text.count(r"\end")


def test_long_numbers_print():
    S = examples.coins([10**5000, 3], 1)
    assert all("1" + "0" * 5000 in text for text in (repr(S), latex(S), S.to_smtlib()))


def test_names_stay_text():
    assert latex_name(r"a}\input{x}$") == r"\mathtt{a\}\backslash input\{x\}\$}"
    assert latex_name("input") == r"\mathit{input}"
    S = PILPSentence.from_relations(["forall <= 2*Int <= forall + 1"], ["Int"], ["forall"])
    assert z3_holds(S) is True
    hostile = PILPSentence._of(S._problem, ("x) (assert false",), ("|;",))
    assert "assert false" not in hostile.to_smtlib() and z3_holds(hostile) is True


def test_cvc5_reads_the_smtlib_text_and_agrees():
    cvc5, rng, answered = pytest.importorskip("cvc5"), random.Random(1), set()
    for _ in range(60):
        S, solver = awkward_case(rng).sentence(), cvc5.Solver(cvc5.TermManager())
        solver.setOption("tlimit-per", "100")
        parser, output = cvc5.InputParser(solver), ""
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, S.to_smtlib(), "sentence")
        while not (command := parser.nextCommand()).isNull():
            output += command.invoke(solver, parser.getSymbolManager())
        assert "error" not in output
        if not output.startswith("unknown"):
            answered.add(output)
            assert output == ("unsat\n" if S.decide() else "sat\n")
    assert len(answered) == 2


def drawn(picture, label):
    return [list(p) for p in picture if (p.options().get("legend_label") or "").startswith(label)]


def saves(picture, folder):
    picture.save(str(folder / "picture.png"))
    return (folder / "picture.png").read_bytes().startswith(b"\x89PNG")


def test_a_polyhedron_with_its_candidates(tmp_path):
    P = ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]])
    picture = P.plot([-0.5, -0.5, 5])
    assert drawn(picture, "candidates inside") == [[(1, 1)]] and saves(picture, tmp_path)
    assert {y for _, y in drawn(picture, "slicing lines")[0]} == {1}
    for A, b in [([[1, 2]], [0]), ([[1, 2], [-1, -2]], [0, 0]), ([[1, 0], [-1, 0]], [0, -1]), ([[0, 0]], [1])]:
        assert saves(ParametricPolyhedron(A).plot(b), tmp_path)


def test_a_counterexample_and_a_partition(tmp_path):
    assert saves(examples.coins([6, 9, 20], 43).counterexample().plot(), tmp_path)
    parts = ParametricPolyhedron([[1, 0], [-1, 0], [0, 1], [0, -1]]).partition()
    picture = parts.plot([0] * 4, [1, 0, 0, 0], [0, 0, 1, 0], window=(-1, 2, 0, 2))
    polygons = [list(p) for p in picture if type(p).__name__ == "Polygon"]
    area = sum(abs(sum(p[i - 1][0] * y - p[i - 1][1] * x for i, (x, y) in enumerate(p))) / 2 for p in polygons)
    assert area == pytest.approx(4) and saves(picture, tmp_path)


def test_what_cannot_be_drawn():
    with pytest.raises(ValueError, match="3 columns"):
        ParametricPolyhedron([[1, 1, 1]]).plot([0])
    with pytest.raises(SizeLimitExceeded, match="window"):
        ParametricPolyhedron([[-1, 0], [0, -1], [1, 1]]).plot([0, 0, 10**6])
    with pytest.raises(ValueError, match="not a body in a plane"):
        examples.coins([5, 6, 7, 8], 9).counterexample().plot()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("pi", r"\pi"),
        ("Delta2", r"\Delta_{2}"),
        ("lambda_", r"\lambda"),
        ("lamda", r"\lambda"),
        ("lambda_1", r"\lambda_{1}"),
        ("μ", r"\mu"),
        ("θ1", r"\theta_{1}"),
        ("mu_max", r"\mu_{\mathit{max}}"),
        ("x_alpha", r"x_{\alpha}"),
        ("k[(0, 1)]", "k_{0,1}"),
        ("x'", "x'"),
    ],
)
def test_greek_names_and_indices_are_set(name, expected):
    assert latex_name(name) == expected


def test_right_hand_sides_and_parameters_print_by_their_names():
    P = ParametricPolyhedron([[-1, 0], [0, -1], [2, 3]])
    cone, lifted = P.feasible_rhs(), P.partition().region_of([0, 0, 7]).lifted()[0]
    for Q in (cone, P.width_partition()[0][0], cone.intersection(None), loads(dumps(cone))):
        assert repr(Q).startswith("The points (b1, b2, b3) with") and "b_{3}" in latex(Q) and "x" not in repr(Q)
    assert repr(lifted).startswith("The points (b1, b2, b3, z1) with")
    S = PILPSentence.from_relations("s <= 3k <= s + mu", "k", "s mu", "0 <= s <= 3", "s mu")
    witness = S.supremum("mu", certificate=True)[1]
    assert repr(witness) == "The supremum 3, approached as (s, mu) tends to (0, 3)"
    assert latex(witness).endswith(r"\left(s, \mu\right) \to \left(0, 3\right)")
    assert " along t = " in repr(examples.coins([6, 9], 0).supremum("t", certificate=True)[1])


@pytest.mark.parametrize("row", [[30, 2], [2, 30], [3, 2]])
def test_a_thin_body_fills_its_frame_and_nothing_covers_it(row):
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    picture = ParametricPolyhedron([[-1, 0], [0, -1], row]).plot([0, 0, 70], figsize=(7, 4), title="thin", color="red")
    figure = picture.matplotlib(**picture._extra_kwds)
    FigureCanvasAgg(figure).draw()
    (axes,) = figure.axes
    frame = axes.get_window_extent()
    assert axes.get_legend().get_window_extent().x0 >= frame.x1 and not axes.texts
    assert 0.4 < frame.width / frame.height < 2.5 and (axes.get_aspect() == 1) == (row == [3, 2])
    assert tuple(figure.get_size_inches()) == (7, 4) and axes.get_title() == "thin"


def test_the_key_names_a_point_of_each_region():
    parts = ParametricPolyhedron([[1, 0], [-1, 0], [0, 1], [0, -1]]).partition()
    picture = parts.plot([0] * 4, [1, 0, 0, 0], [0, 0, 1, 0], window=(-1, 2, 0, 2), figsize=4)
    *labels, last = [p.options()["legend_label"] for p in picture if p.options().get("legend_label")]
    entries = [re.fullmatch(r"\((.*), (.*)\): (\d+) candidates?", label).groups() for label in labels]
    regions = [parts.region_of([s, 0, t, 0]) for s, t, _ in entries]
    assert last == "no region" and len(set(regions)) == len(regions) > 1
    assert [len(region.candidates()) for region in regions] == [int(count) for _, _, count in entries]
    with pytest.raises(TypeError, match="figsise is no option"):
        parts.plot([0] * 4, [1, 0, 0, 0], [0, 0, 1, 0], figsise=4)
