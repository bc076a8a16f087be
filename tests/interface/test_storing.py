import pickle
import pickletools
from pathlib import Path

import pytest
import samples
from sage.misc.persist import dumps, loads
from sage.rings.infinity import Infinity

import sage_pilp
from sage_pilp import ParametricPolyhedron, PartiallyOpenPolyhedron, TimeLimitExceeded
from sage_pilp.interface.value import Value

OBJECTS = samples.objects()
DATA = Path(__file__).parents[1] / "data"


def test_the_samples_hold_every_kind():
    assert {x._kind for x in OBJECTS.values()} == set(Value._kinds)


@pytest.mark.parametrize("name", OBJECTS)
def test_round_trip_as_plain_data(name):
    x = OBJECTS[name]
    again = loads(dumps(x))
    assert again == x and hash(again) == hash(x) and repr(again) == repr(x)
    assert sum(x == other for other in OBJECTS.values()) == 1
    assert [name for op, name, _ in pickletools.genops(pickle.dumps(x, 2)) if op.name == "GLOBAL"] == [
        "sage_pilp _restore"
    ]


def test_objects_stored_in_format_1_still_open():
    stored = pickle.loads((DATA / "objects-1.pickle").read_bytes())
    assert stored.pop("certificate").verify() is False
    limit = stored.pop("limit witness")
    assert not limit.attained and 0.999 < limit.rhs("1/1000")[0] < 1
    assert stored == {name: OBJECTS[name] for name in stored} and len(stored) == 9
    assert repr(stored["named sentence"].counterexample()) == "No integer solution at t = 43"
    assert [0, 0, 7] in stored["region"] and list(stored["region"].solve([0, 0, 7])) == [0, 0]


def test_what_format_1_can_hold_is_stored_as_it_was():
    stored = pickle.loads((DATA / "objects-1.pickle").read_bytes())
    assert {x.__reduce__()[1][1] for x in stored.values()} == {1}
    same = stored.keys() - {"witness", "limit witness", "certificate", "counterexample"}
    assert {name: stored[name].__reduce__() for name in same} == {name: OBJECTS[name].__reduce__() for name in same}
    with pytest.raises(ValueError, match="stored without its question"):
        stored["witness"].certificate()


def test_objects_stored_in_format_2_still_open():
    stored = pickle.loads((DATA / "objects-2.pickle").read_bytes())
    # Which witness, proof or pieces a call finds may change, so those are judged by what they say.
    witnesses = {name.removeprefix("witness of "): stored.pop(name) for name in list(stored) if "witness" in name}
    assert {name: str(x.certificate().verify()) for name, x in witnesses.items()} == {
        "formulas": "10",
        "a ray": "+Infinity",
        "a gap": "2/3",
        "a sentence's gap": "83/20",
        "a standard gap": "76/15",
        "a Frobenius number": "43",
        "a covering radius": "1/2",
    }
    assert (
        stored.pop("certificate of formulas").verify() is False and stored.pop("certificate of a value").verify() == 43
    )
    assert "43" in repr(stored.pop("claim")) and repr(stored.pop("formula")) == "n/2"
    half, top = stored.pop("function"), stored.pop("infinite function")
    assert (list(half([10])), half([11]), top([-3]), top([1])) == ([5], None, -3, Infinity)
    assert stored == {name: OBJECTS[name] for name in stored} and len(stored) == 5
    assert [repr(x) for x in stored.values()] == [repr(OBJECTS[name]) for name in stored]


def test_a_later_format_is_refused():
    with pytest.raises(ValueError, match="later release; upgrade"):
        sage_pilp._restore("PILPSentence", 3, ())


def test_long_numbers_and_errors_pickle():
    P = ParametricPolyhedron([["1/1" + "0" * 5000]])
    assert loads(dumps(P)) == P
    assert pickle.loads(pickle.dumps(TimeLimitExceeded("late", 1, 2))).upper == 2


def test_polyhedra_compare_as_sets():
    assert len({PartiallyOpenPolyhedron([[1, 1], [5, 1]]), PartiallyOpenPolyhedron([[2, 2]])}) == 1
    assert PartiallyOpenPolyhedron([[1, 1]]) != PartiallyOpenPolyhedron(strict_ieqs=[[1, 1]])
