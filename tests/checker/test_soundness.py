"""Each rule against its promise: whatever satisfies a state satisfies one of its branches.

Random steps are applied to the root of a wrong claim, and a model of that root is followed down the tree. What a state
means is worked out here by enumeration. Every sibling gets steps too, so that whatever it leaves behind is seen.
"""

import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import ceil, floor

from stated import evaluated

from sage_pilp import checker

BOX = range(-2, 3)
FACTORS = [-2, -1, 2, 3, "1/2", "-3/2", "2/3"]


def random_term(rng, names, depth):
    if not depth or rng.random() < 0.25:
        return ["+", rng.randint(-2, 2), *[["*", rng.randint(-2, 2), ["var", name]] for name in names]]
    head, t = (
        rng.choice(["+", "*", "//", "%", "floor", "ceil", "abs", "min", "max"]),
        random_term(rng, names, depth - 1),
    )
    if head in ("+", "min", "max"):
        return [head, t, random_term(rng, names, depth - 1)]
    c = rng.choice(FACTORS)
    return [head, c, t] if head == "*" else [head, t, c] if head in ("//", "%") else [head, t]


def random_formula(rng, names, depth):
    if not depth or rng.random() < 0.3:
        return ["chain", random_term(rng, names, 2), rng.choice(list(checker.OPPOSITE)), random_term(rng, names, 1)]
    head = rng.choice(["and", "or", "not", "implies"])
    count = {"not": 1, "implies": 2}.get(head, rng.choice([0, 1, 2, 2, 3]))
    return [head, *[random_formula(rng, names, depth - 1) for _ in range(count)]]


def value(form, model):
    return sum(x * (model[j - 1] if j else 1) for j, x in form.items())


def holds(constraint, model):
    return value(constraint.form, model) > 0 if constraint.strict else value(constraint.form, model) >= 0


def all_hold(facts, model):
    return all(holds(c, model) for c in facts.constraints) and all(
        any(all_hold(part, model) for part in parts) for parts in facts.disjunctions
    )


def is_unsolvable(system, model):
    """Return whether it has no solution, or with an anchor none that is better. Its walls keep the points small."""
    b = [value(row.b, model) for row in system.rows]
    used = system.anchored[:-1] if system.anchored else range(len(system.rows))
    points = product(range(-6, 7), repeat=system.columns)
    points = [x for x in points if all(checker.dot(system.rows[i].a, x) <= b[i] for i in used)]
    if not system.anchored:
        return not points

    def cost(x):
        return [checker.dot(system.rows[system.anchored[-1]].a, x), *[-checker.dot(system.rows[i].a, x) for i in used]]

    z = [value(form, model) for form in system.z]
    return all(cost(z) <= cost(x) for x in points)


def lifts(state, model):
    """Yield the ways to give the later variables values that satisfy the constraints."""
    j = len(model) + 1
    if j > len(state.integer):
        yield model
        return
    last = [c for c in state.constraints if max(c.form, default=0) == j]
    roots = [-Fraction(value(c.form, [*model, 0]), c.form[j]) for c in last]
    if state.integer[j - 1]:
        roots = [*BOX, *map(floor, roots), *map(ceil, roots)]
    for x in dict.fromkeys(roots):
        if all(holds(c, [*model, x]) for c in last):
            yield from lifts(state, [*model, x])


def model_of(state, start):
    """Extend some values to a model of a state, if they can be."""
    if all(x.denominator == 1 for x, integer in zip(start, state.integer) if integer):
        for model in lifts(state, start):
            if all_hold(state, model) and all(is_unsolvable(system, model) for system in state.systems.values()):
                return model
    return None


def boxed_rows(rng, n, right_side):
    walls = [[[sign * (i == j) for i in range(n)], [2]] for j in range(n) for sign in (1, -1)]
    return walls + [[[rng.randint(-3, 3) for _ in range(n)], right_side()] for _ in range(rng.randint(1, 3))]


def random_step(rng, state):
    d, system = len(state.integer), state.systems.get(state.current)

    def form(integral=False):
        sizes = [-1, 0, 0, 1, 2, *[Fraction(1, 2), Fraction(-2, 3)] * (not integral)]
        return [rng.choice(sizes), *[rng.choice(sizes) if z or not integral else 0 for z in state.integer]]

    def shuffled(rows):
        return rng.sample(list(rows), len(rows))

    names = ["split", "floor", "least", "system", *["instance"] * 2 * bool(state.unsolvable)]
    names += ["case"] * 2 * bool(state.disjunctions) + ["use"] * 4 * (len(state.systems) > 1)
    names += ["anchor", "point", "point", "drop", "restrict", "focus", "solve", "system"] * bool(system)
    match name := rng.choice(names):
        case "split":
            return [name, form()]
        case "floor" | "least":
            return [name, [form() for _ in range(rng.randint(1, 2))]]
        case "system":
            return [name, n := rng.randint(1, 2), boxed_rows(rng, n, form)]
        case "instance":
            return [name, [form(rng.random() < 0.8) if rng.random() < 0.5 else [0]]]
        case "case":
            return [name, rng.randrange(len(state.disjunctions))]
        case "use":
            return [name, rng.randrange(len(state.systems))]
        case "anchor":
            return [name, [*range(2 * system.columns), *shuffled(range(2 * system.columns, len(system.rows)))]]
        case "point":
            x = [form(rng.random() < 0.9) if rng.random() < 0.4 else [rng.choice(BOX)] for _ in range(system.columns)]
            if system.anchored and rng.random() < 0.5:
                x = [[rng.randint(-1, 1), *[z.get(j + 1, 0) for j in range(d)]] for z in system.z]
            return [name, x, shuffled(system.anchored or range(len(system.rows)))]
        case "drop":
            return [name, next((i for i, row in enumerate(system.rows) if not any(row.a)), len(system.rows) - 1)]
        case "restrict":
            vectors = [[rng.choice([-1, 1, 2]) for _ in range(system.columns)]][: rng.randint(0, 1)]
            return [name, [[rng.randint(-1, 1)] for _ in range(system.columns)], vectors]
        case "focus":
            return [name, [i for i in range(len(state.constraints)) if i < 2 or rng.random() < 0.5]]
    # The roots start with the equation v1 = 2 v2 + 1, which serves until the variables change.
    units = checker.identity(d + 1)
    return [name, 0, 1, units[2:], [[1, 2, *[0] * (d - 2), 1], *units[1:d]]]


def follow(rng, state, model, depth, used):
    """Apply random steps to a state, and check them if it has a model."""
    for i in range(len(state.constraints) if model else 0):
        linear, p, q, strict = state.cite(i)
        assert holds(checker.Constraint({**linear, 0: Fraction(p, q)}, strict), model)
    if not depth:
        return
    name, *arguments = random_step(rng, state)
    start = model and (model[1:] if name == "solve" else model)
    with suppress(checker.InvalidCertificate):
        kept = False
        for branch in checker.RULES[name].apply(state, *arguments):
            lifted = model_of(branch, start) if model and (not kept or name == "case") else None
            follow(rng, branch, lifted, depth - 1 if lifted else min(depth - 1, 1), used)
            kept = kept or bool(lifted)
        assert kept or not model, (name, arguments)
        used[name] += kept


def wrong_claim(rng):
    """Return a false sentence in s = 2 t + 1 and t, with a counterexample; or nothing."""
    integer, equation = rng.random() < 0.5, ["chain", ["var", "s"], "==", ["+", ["*", 2, ["var", "t"]], 1]]
    t = Fraction(rng.randint(-4, 4), 1 if integer else 2)
    u = [2 * t + 1, t]
    if rng.random() < 0.3:
        n = rng.randint(1, 2)
        A, b = zip(*boxed_rows(rng, n, lambda: [rng.randint(-3, 1) for _ in range(3)]))
        sentence = checker.MatrixSentence(n, [True, integer], list(A), list(b), [], [], [[-1, 1, -2]])
        return (sentence, u) if is_unsolvable(checker.System(sentence.rows(), n, 0), u) else None
    given = ["and", equation, random_formula(rng, "st", 1)]
    body = ["and", ["chain", -2, "<=", ["var", "x"], "<=", 2], random_formula(rng, "stx", 2)]
    at = dict(zip("st", u))
    if not evaluated(given, at) or any(evaluated(body, {**at, "x": x}) for x in BOX):
        return None
    return checker.Sentence({"s": True, "t": integer}, {"x": True}, given, body), u


def walk(seed, count):
    rng, used = random.Random(seed), Counter()
    for sentence, u in filter(None, (wrong_claim(rng) for _ in range(count))):
        root = checker.assume_counterexample(sentence)
        model = model_of(root, u)
        assert model
        follow(rng, root, model, 7, used)
    return used


def test_no_rule_loses_a_model():
    used = walk(1, 400)
    assert all(used[name] >= 3 for name in checker.RULES if name != "farkas"), used


def test_no_combination_refutes_a_model():
    rng, refused = random.Random(2), 0
    for _ in range(3000):
        integer = [rng.random() < 0.6 for _ in range(2)]
        model = [Fraction(rng.randint(-3, 3), 1 if z else 2) for z in integer]
        # Opposite constraints, as tight as the model allows, with the multipliers that cancel them.
        a, constraints = [rng.randint(-2, 2) for _ in integer], []
        for factor in (Fraction(rng.randint(1, 4), 3), Fraction(-rng.randint(1, 4), 2)):
            room = Fraction(rng.randint(0, 2), 5)
            f = checker.form([room - factor * checker.dot(a, model), *[factor * x for x in a]], 2)
            constraints.append(checker.Constraint(f, strict=bool(room) and rng.random() < 0.7))
        try:
            checker.farkas(checker.State(integer, constraints), [0, 1], [1, 1])
        except checker.InvalidCertificate as error:
            refused += "no contradiction" in str(error)
    assert refused == 3000
