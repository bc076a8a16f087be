"""Storing and renaming trees."""

import pickle
import random

from formula_trees import doubled, formula, value

from sage_pilp.model import formula as f
from sage_pilp.model.stored import table_of, tree_of
from sage_pilp.model.trees import free_variables_by_id, height, renamed


def free_variables(root):
    return free_variables_by_id(root)[id(root)]


def test_a_table_gives_its_tree_back_whatever_is_shared():
    rng = random.Random(1)
    for _ in range(200):
        node = formula(rng, ["x", "y"], 3)
        table = table_of(node)
        assert tree_of(table) == node and table_of(tree_of(table)) == table


def test_a_deep_shared_tree_has_a_flat_table():
    table = pickle.loads(pickle.dumps(table_of(doubled(5000))))
    assert len(table) == 5003 and height(tree_of(table)) == 5002
    assert free_variables(renamed(tree_of(table), {"x": "y"})) == {"y"}


def test_renaming_captures_nothing():
    rng = random.Random(2)
    for _ in range(200):
        node, x, y = formula(rng, ["x", "y"], 3), rng.randint(-3, 3), rng.randint(-3, 3)
        other = renamed(node, {"x": "k", "y": "x"})
        assert free_variables(other) <= {"k", "x"}
        assert value(other, {"k": x, "x": y}) == value(node, {"x": x, "y": y})


def test_a_bound_variable_is_not_free():
    less = f.Chain((f.Variable("x"), f.Variable("y")), ("<",))
    assert free_variables(f.Exists((f.Declared("x"),), less)) == {"y"}
    assert free_variables(f.And((less, f.Exists((f.Declared("x"),), less)))) == {"x", "y"}
