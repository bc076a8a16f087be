import contextlib
import copy
import itertools
from decimal import Decimal
from fractions import Fraction

import gmpy2
import numpy
import ppl
import pytest
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_double import RDF
from sage.rings.real_mpfr import RR, RealField

from sage_pilp import (
    ParametricPolyhedron,
    PartiallyOpenPolyhedron,
    PILPSentence,
    covering_radius,
    frobenius_number,
    lattice_width,
    standard_form_gap,
)
from sage_pilp.kernel.compiled import reference
from sage_pilp.reading import numbers, plain

ROWS = [[Fraction(1, 10), -2], [0, Fraction(3, 4)], [5, 7]]
FLOATS = [[0.1, -2.0], [0.0, 0.75], [5.0, 7.0]]
EXACT = matrix(QQ, [["1/10", -2], [0, "3/4"], [5, 7]])


def each(convert, rows=FLOATS):
    return [[convert(x) for x in row] for row in rows]


@pytest.mark.parametrize(
    "A",
    [
        ROWS,
        FLOATS,
        EXACT,
        EXACT.sparse_matrix(),
        EXACT.rows(),
        EXACT.sparse_matrix().rows(),
        tuple(map(tuple, ROWS)),
        EXACT.change_ring(RDF),
        EXACT.change_ring(AA),
        each(RR),
        each(lambda x: RealField(200)(str(x))),
        numpy.array(FLOATS),
        numpy.array(FLOATS, dtype=numpy.float32),
        numpy.array(ROWS, dtype=object),
        each(lambda x: Decimal(str(x))),
        each(lambda x: gmpy2.mpq(x.numerator, x.denominator), ROWS),
        each(gmpy2.mpfr),
        pari("[1/10, -2; 0, 3/4; 5, 7]"),
        pari("[[0.1, -2], [0, 0.75], [5, 7]]"),
        each(str, ROWS),
        [[" 1e-1", "-2"], ["0/5", ".75"], ["+5", "14 / 2"]],
    ],
)
def test_every_kind_of_matrix_reads_the_same(A):
    assert ParametricPolyhedron(A).matrix() == EXACT


def test_every_kind_of_vector_reads_the_same():
    kinds = [numpy.array([6, 9, 20], dtype=numpy.int8), vector([6, 9, 20], sparse=True), pari([6, 9, 20]), {6, 9, 20}]
    kinds += [matrix([[6], [9], [20]]), iter([ZZ(6), gmpy2.mpz(9), "20"]), numpy.array([[6, 9, 20]])]
    assert [frobenius_number(v) for v in kinds] == [43] * 7


def test_long_numbers():
    assert ParametricPolyhedron([["1" + "0" * 5000 + "/3", 1e300]]).matrix().list() == [ZZ(10) ** 5000 / 3, 10**300]
    assert ParametricPolyhedron([[0.123456789012]]).matrix()[0, 0] == QQ((123456789012, 10**12))


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (1 / 3, "more than 12 significant digits"),
        (0.1 + 0.2, "more than 12"),
        (0.1234567890123, "more than 12"),
        (RR(2).sqrt(), "more than 12"),
        (pari("Pi"), "more than 12"),
        (float("nan"), "not finite"),
        (RR("inf"), "not finite"),
        (Decimal("NaN"), "not finite"),
        ("1e999999999", "exponent"),
        (AA(2).sqrt(), "not an exact rational"),
        (Zmod(5)(2), "not an exact rational"),
        (1j, "not an exact rational"),
        (pari("x"), "not an exact rational"),
        ("1/0", "does not spell"),
        ("__import__('os')", "does not spell"),
        (None, "not a number"),
    ],
)
def test_a_refusal_names_the_entry_the_cause_and_the_cure(entry, cause):
    with pytest.raises((ValueError, TypeError), match=rf"^A\[1\]\[0\] is .*{cause}.*; give an integer"):
        ParametricPolyhedron([[1, 2], [entry, 3]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ParametricPolyhedron([[1, 2], [3]]), r"A\[1\] has length 1"),
        (lambda: ParametricPolyhedron([1, 2]), r"A\[0\] is 1, which is not a sequence"),
        (lambda: ParametricPolyhedron("12"), "A is '12'"),
        (lambda: ParametricPolyhedron([[1]])([1, 2]), "b has length 2, but A has 1 rows"),
        (lambda: PILPSentence([[1]], PartiallyOpenPolyhedron(ambient_dim=3), 1), "Q lies in dimension 3.*dimension 2"),
        (lambda: PILPSentence([[1]], None, -1), "p is -1"),
        (lambda: PILPSentence([[1]], [[0, 1]]), "Q is .*not a polyhedron"),
        (lambda: PILPSentence([[1]], Polyhedron([[0.5], [1]])), "Q is a polyhedron over the inexact.*base_ring=QQ"),
        (lambda: PILPSentence.affine([[1]], [[1], [1]], [0]), "B has 2 rows, but A has 1"),
        (lambda: PILPSentence.affine([[1]], [[1]], [0, 0]), "b0 has length 2"),
        (lambda: PILPSentence.affine([[1]], [[1]], [0], integer=[1]), "integer holds 1"),
        (lambda: PILPSentence.affine([[1]], [[1, 1]], [0], integer=[True, False]), "integer holds True"),
        (lambda: PartiallyOpenPolyhedron([[1, 2]], [[1, 2, 3]]), "rows of eqns have length 3"),
        (lambda: [1] in PartiallyOpenPolyhedron(ambient_dim=2), "point has length 1"),
        (lambda: PILPSentence([[1]], None).decide("fast"), "algorithm is 'fast'"),
        (lambda: PILPSentence([[1]], None).decide(time_limit=-1), "time_limit is -1"),
        (lambda: PILPSentence([[1]], None).decide(executor=4), "executor is 4"),
        (lambda: PILPSentence([[1]], None).decide(progress="yes"), "progress is 'yes'"),
        (lambda: PILPSentence([[1]], None).supremum([1, 2]), "objective has length 2"),
    ],
)
def test_mismatches(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


@pytest.mark.parametrize("A", [[[1, 2]], matrix([[1, 2]]), numpy.array([[1, 2]])])
def test_later_changes_to_the_input_change_nothing(A):
    A, rows = copy.deepcopy(A), [[0, 1]]
    S = PILPSentence(A, PartiallyOpenPolyhedron(rows))
    before = repr(S)
    rows[0][0] = 9
    if isinstance(A, list):
        A[0][0] = 9
    else:
        A[0, 0] = 9
    assert repr(S) == before and "x1 + 2*x2 <= b1" in before


def test_every_kind_of_polyhedron():
    x, y = ppl.Variable(0), ppl.Variable(1)
    half_open = ppl.NNC_Polyhedron(2, "universe")
    for constraint in (x > 0, 2 * x <= 1, y == 3):
        half_open.add_constraint(constraint)
    plane = PartiallyOpenPolyhedron(ambient_dim=2)
    Q = PartiallyOpenPolyhedron([[1, -2, 0]], [[-3, 0, 1]], [[0, 1, 0]])
    assert plane.intersection(half_open) == Q != plane.intersection(Q.closure())
    assert (
        Q.closure() == Polyhedron([[0, 3], [QQ((1, 2)), 3]]) and Q.an_element() in Q and lattice_width(half_open) == 0
    )
    assert plane.intersection(None) == plane and plane.closure().is_universe()
    assert all(plane.intersection(P).is_empty() for P in (Polyhedron(ambient_dim=2), ppl.C_Polyhedron(2, "empty")))
    with pytest.raises(ValueError, match="empty"):
        PartiallyOpenPolyhedron([[-1]]).an_element()
    assert PartiallyOpenPolyhedron().closure().n_vertices() == 1


def test_feasible_right_hand_sides():
    import random

    from oracles import random_matrix

    rng = random.Random(1)
    for _ in range(30):
        P = ParametricPolyhedron(random_matrix(rng, 4, rng.randint(0, 3), 2))
        for b in random_matrix(rng, 8, 4, 2):
            assert (b in P.feasible_rhs()) is not P(b).is_empty()


@pytest.mark.parametrize(
    ("entry", "value"),
    [
        (numpy.float32(2**30), 2**30),
        (numpy.float32(2**33), 2**33),
        (numpy.float16(2**15), 2**15),
        (RealField(24)(2**30), 2**30),
        (gmpy2.mpfr(2**30, 24), 2**30),
        (numpy.float32(1e11), 10**11),
        (numpy.float32(1234567), 1234567),
        (numpy.float32(0.123456), "123456/1000000"),
        (numpy.float32(2**-10), "1/1024"),
        (numpy.float16(0.1), "1/10"),
    ],
)
def test_a_short_float_is_read_as_it_was_meant(entry, value):
    assert ParametricPolyhedron([[entry]]).matrix()[0, 0] == QQ(value)


@pytest.mark.parametrize("entry", [1 / 3, 123456.7, 1.2345e10, 2.0**50])
def test_the_noise_of_a_short_float_is_refused(entry):
    for short in (numpy.float32(entry), RealField(24)(entry)):
        with pytest.raises(ValueError, match="significant digits"):
            ParametricPolyhedron([[short]])


def test_no_power_of_two_is_misread():
    for kind, most in ((numpy.float16, 15), (numpy.float32, 127), (float, 200)):
        for k in range(most + 1):
            with contextlib.suppress(ValueError):
                assert numbers.number(kind(2.0**k), "x") == 2**k


def test_a_mask_is_no_list_of_indices():
    with pytest.raises(ValueError, match="integer holds True, which is no index"):
        PILPSentence.affine([[1]], [[1, 1]], [0], integer=numpy.array([True, False]))
    with pytest.warns(UserWarning, match=r"indices \[0, 1\], and not as a mask"):
        PILPSentence.affine([[1]], [[1, 1, 1]], [0], integer=[0, 1, 1])
    assert "real u2 and integer u1" in repr(PILPSentence.affine([[1]], [[1, 1]], [0], integer=numpy.array([0])))


def test_a_flag_is_only_a_yes_or_a_no():
    P, S, square = ParametricPolyhedron([[3]]), PILPSentence([[1]], None), [[0, 0], [0, 1], [1, 0], [1, 1]]
    for yes, no in [(True, False), (1, 0), (ZZ(1), ZZ(0)), (numpy.True_, numpy.False_), (numpy.int8(1), None)]:
        assert (P.max_gap([1], yes), P.max_gap([1], no)) == (QQ("2/3"), 1)
    for wrong in ("partition", 2, 1.0, [], matrix.identity(2), numpy.eye(2)):
        for name, call in [
            ("integral", lambda x: P.max_gap([1], x)),
            ("integral", lambda x: P.gap_sentence([1], 1, x)),
            ("certificate", lambda x: P.max_gap([1], certificate=x)),
            ("certificate", lambda x: P.decide(None, certificate=x)),
            ("certificate", lambda x: S.supremum([1], certificate=x)),
            ("certificate", lambda x: S.max_gap([1], certificate=x)),
            ("certificate", lambda x: lattice_width(square, x)),
            ("certificate", lambda x: covering_radius(square, certificate=x)),
            ("certificate", lambda x: frobenius_number([2, 3], certificate=x)),
            ("certificate", lambda x: standard_form_gap([2, 3], [1, 1], certificate=x)),
            ("progress", lambda x: S.decide(progress=x)),
        ]:
            with pytest.raises(TypeError, match=f"^{name} is (.|\n)*not True or False"):
                call(wrong)


class Indexed:
    def __getitem__(self, k):
        return 1


@pytest.mark.parametrize(
    "call",
    [
        lambda: frobenius_number(itertools.count(2)),
        lambda: frobenius_number(range(2, 10**30)),
        lambda: frobenius_number(ZZ),
        lambda: frobenius_number(Indexed()),
        lambda: ParametricPolyhedron(itertools.repeat([1] * 1000)),
        lambda: ParametricPolyhedron(itertools.repeat([])),
        lambda: ParametricPolyhedron([itertools.count()]),
        lambda: ParametricPolyhedron(ZZ**2),
        lambda: standard_form_gap(itertools.count(), [1]),
        lambda: lattice_width(itertools.repeat([1] * 100)),
        lambda: PILPSentence.from_relations(itertools.repeat("x >= 0"), "x"),
        lambda: PILPSentence.from_relations([], (f"x{k}" for k in itertools.count())),
        lambda: PILPSentence.affine([[1]], [[1]], [0], integer=itertools.repeat(0)),
    ],
)
def test_an_endless_iterable_is_refused(call):
    with pytest.raises(ValueError, match="goes on past 1.*000 entries.*give it as a list"):
        call()


def test_a_flat_list_is_one_row():
    rows = [[6, 9, 20], (6, "9", 20.0), vector([6, 9, 20]), numpy.array([6, 9, 20]), iter([6, 9, 20]), pari([6, 9, 20])]
    assert {standard_form_gap(row, [1, 1, 1]) for row in rows} == {standard_form_gap([[6, 9, 20]], [1, 1, 1])}


@pytest.mark.parametrize(
    "items",
    [[], [[]], ([1, 2**70], (Fraction(4, 2), Fraction(1, 3))), [[1], [1, 2]], [[True]], [[1.0]], [1], "1", [[ZZ(1)]]],
)
def test_plain_input_reads_as_any_other(items):
    found = plain.plain_matrix(items)
    assert repr(found) == repr(reference(plain.plain_matrix)(items))
    assert found is None or repr(found) == repr(numbers.matrix(map(iter, items), "A"))
