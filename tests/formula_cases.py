"""Random sentences and sets in the formula language, shaped so that the engines have work to do."""

from sage_pilp.model.formula import And, Declared, DefinedSet, FormulaSentence
from sage_pilp.reading.language import parse_formula

RADIUS = 4


def sentence(body, exists, forall, given="true", real=""):
    names = (exists + " " + forall).split()
    declared = [tuple(Declared(v, v not in real.split()) for v in group.split()) for group in (forall, exists)]
    return FormulaSentence(*declared, parse_formula(given, "given", names), parse_formula(body, "body", names))


def defined(variables, condition, real=""):
    names = variables.split()
    declared = tuple(Declared(v, v not in real.split()) for v in names)
    return DefinedSet(declared, parse_formula(condition, "condition", names, quantifiers=True))


def linear(rng, names, size=5):
    chosen = rng.sample(names, rng.randint(1, min(3, len(names))))
    return "(" + " + ".join([*(f"{rng.randint(-size, size) or 1}*{v}" for v in chosen), str(rng.randint(-6, 6))]) + ")"


def term(rng, names):
    s, t, k = linear(rng, names), linear(rng, names), rng.choice([2, 3, 5, -3])
    fancy = [f"{s} % {k}", f"{s} // {k} + {t}", f"abs({s}) - 4", f"min({s}, {t})", f"max({s}, {t}) // {k}"]
    return rng.choice([*fancy, f"ceil({s} / {k})", f"abs({s}) - abs({t})"]) if rng.random() < 0.3 else s


def relation(rng, names):
    if rng.random() < 0.25:
        s = linear(rng, names)
        return f"0 {rng.choice(['<=', '<'])} {s} {rng.choice(['<=', '<'])} {rng.randint(1, 12)}"
    return f"{term(rng, names)} {rng.choice(['<=', '<', '>=', '>', '<=', '>=', '==', '!='])} {rng.randint(0, 1)}"


def formula(rng, names, depth):
    if not depth or rng.random() < 0.15:
        return relation(rng, names)
    parts = [f"({formula(rng, names, depth - 1)})" for _ in range(rng.randint(2, 3))]
    if rng.random() < 0.1:
        return f"{parts[0]} implies not {parts[1]}"
    return rng.choice([" and ", " or "]).join(parts)


def box(names, radius=RADIUS):
    return " and ".join(f"{-radius} <= {v} <= {radius}" for v in names)


def bodies(rng, xs, us):
    """Return a union of a few polyhedra, which leaves systems to the engines; or any formula."""
    if rng.random() < 0.5:
        return formula(rng, xs + us, 2)

    def polyhedron():
        rows = [" + ".join(f"{rng.randint(-5, 5)}*{x}" for x in xs) for _ in range(rng.randint(2, 4))]
        signs = ["<=", "<=", "<"]
        return " and ".join(f"{row} {rng.choice(signs)} {linear(rng, us, 2)} + {rng.randint(0, 8)}" for row in rows)

    return " or ".join(f"({polyhedron()})" for _ in range(rng.randint(1, 3)))


def random_sentence(rng, boxed, reals=False):
    """With ``boxed``, every variable stays within RADIUS."""
    xs, us = ["x", "y", "z"][: rng.choice([1, 2, 2, 2, 3])], ["s", "t"][: rng.randint(1, 2)]
    body, given = bodies(rng, xs, us), formula(rng, us, rng.randint(0, 1)) if rng.random() < 0.6 else "true"
    if boxed:
        body = f"{box(xs)} and ({body})"
    if boxed or rng.random() < 0.4:
        given = f"{box(us, rng.randint(1, RADIUS))} and ({given})"
    real = [v for v in xs + us if reals and rng.random() < 0.5]
    return sentence(body, " ".join(xs), " ".join(us), given, " ".join(real))


def nested(rng, names, depth):
    """Return a formula with alternating quantifiers, each over at most nine values that move with the others."""
    if not depth:
        return formula(rng, names, rng.randint(0, 1))
    v, low = f"k{depth}", linear(rng, names, 2)
    guard = f"{low} <= {rng.randint(1, 3)}*{v} <= {low} + {rng.randint(0, 8)}"
    inner = f"({relation(rng, [*names, v])}) {rng.choice(['and', 'or'])} ({nested(rng, [*names, v], depth - 1)})"
    return rng.choice([f"exists {v}: {guard} and ({inner})", f"forall {v}: {guard} implies ({inner})"])


def within(X, radius=RADIUS):
    names = [v.name for v in X.variables]
    return X._replace(condition=And((X.condition, parse_formula(box(names, radius), "box", names))))
