"""A counterexample is a list for Sage's ``subs`` alone."""

import pytest

from sage_pilp import ParametricPolyhedron, PILPSentence, PresburgerSet

F = PILPSentence.from_relations
FALSE = [F("2x == 1", "x"), F("2x == a", "x", "a"), F("2x == a + b + c", "x", "a b c")]


@pytest.mark.parametrize("sentence", FALSE)
def test_no_reader_takes_it_for_a_list(sentence):
    found = sentence.counterexample()
    for call in [
        lambda: F(found, "x", "a b c"),
        lambda: F("x == a", "x", "a b c", found),
        lambda: ParametricPolyhedron(found),
        lambda: ParametricPolyhedron([[1]]).integer_point(found),
        lambda: PILPSentence.affine([[1]], [[1]], [0], integer=found),
        lambda: PresburgerSet("a b c", found),
    ]:
        with pytest.raises(TypeError, match="not a sequence.*its parameters"):
            call()
    with pytest.raises(ValueError, match="not a linear relation"):
        F([found], "x", "a b c")


@pytest.mark.parametrize("sentence", FALSE)
def test_adding_it_to_a_list_does_not_drop_its_equations(sentence):
    found, relations = sentence.counterexample(), ["x >= 0"]
    with pytest.raises(TypeError, match="no ordinary list"):
        relations + found
    assert len([*relations, *found]) == 1 + len(found.parameters)
