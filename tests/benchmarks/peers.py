"""The other solvers. Each returns an answer, or None if it has none."""

import subprocess
import tempfile
from pathlib import Path

import cvc5
import islpy
import z3
from oracles import scaled


def with_z3(*tactics):
    def solve(case, text):
        solver = z3.Then("simplify", *tactics).solver() if tactics else z3.Solver()
        solver.from_string(text)
        verdict = solver.check()
        return None if verdict == z3.unknown else verdict == z3.unsat

    return solve


def with_cvc5(case, text):
    parser = cvc5.InputParser(solver := cvc5.Solver(cvc5.TermManager()))
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "sentence")
    reply = ""
    while not (command := parser.nextCommand()).isNull():
        reply = command.invoke(solver, parser.getSymbolManager())
    return {"unsat": True, "sat": False}.get(reply.strip())


def with_isl(case, text):
    """Subtract the projection of the solutions from the domain. isl has integer variables only."""
    d, n = len(case.B[0]), len(case.A[0])
    if len(case.integer) < d:
        return None

    def points(dimension, rows):
        names = [f"v{j}" for j in range(dimension)]
        atoms = [
            " + ".join(f"{k}{v and '*'}{v}" for k, v in zip(scaled(row), ["", *names])) + f" {sign} 0"
            for row, sign in rows
        ]
        return islpy.Set(f"{{ [{', '.join(names)}] : {' and '.join(['true', *atoms])} }}")

    signs = {"ieqs": ">=", "strict_ieqs": ">", "eqns": "="}
    domain = [(row, signs[key]) for key, rows in case.domain.items() for row in rows]
    system = [([c, *b, *(-x for x in a)], ">=") for a, b, c in zip(case.A, case.B, case.b0)]
    return points(d, domain).is_subset(points(d + n, domain + system).project_out(islpy.dim_type.set, d, n))


DECIDERS = {
    "isl": with_isl,
    "cvc5": with_cvc5,
    "z3": with_z3(),
    "z3 qsat": with_z3("qsat"),
    "z3 qe": with_z3("qe", "smt"),
}


def with_frobby(coins):
    """Give 4ti2's Groebner basis of the relations between the coins to Frobby."""
    row = " ".join(map(str, coins))
    with tempfile.TemporaryDirectory() as folder:
        stem = Path(folder, "coins")
        stem.with_suffix(".mat").write_text(f"1 {len(coins)}\n{row}\n")
        for program in ("4ti2-zbasis", "4ti2-groebner"):
            subprocess.run([program, "--quiet", "--precision=arbitrary", stem], check=True, capture_output=True)
        text = stem.with_suffix(".gro").read_text() + row + "\n"
    return int(subprocess.run(["frobby", "frobgrob"], input=text, check=True, capture_output=True, text=True).stdout)
