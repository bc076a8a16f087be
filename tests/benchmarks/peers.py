"""The other solvers, but for barvinok. Each returns an answer, or None if it has none."""

import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import cvc5
import islpy
import z3
from oracles import scaled

# 4ti2 is two or three times as fast in machine words. An overflow would show as a disagreement.
WORD_COINS = 10**12


def z3_refutes(tactics, script):
    solver = z3.Then("simplify", *tactics).solver() if tactics else z3.Solver()
    solver.from_string(script)
    verdict = solver.check()
    return None if verdict == z3.unknown else verdict == z3.unsat


def cvc5_refutes(script):
    parser = cvc5.InputParser(solver := cvc5.Solver(cvc5.TermManager()))
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "question")
    reply = ""
    while not (command := parser.nextCommand()).isNull():
        reply = command.invoke(solver, parser.getSymbolManager())
    return {"unsat": True, "sat": False, "unknown": None}[reply.strip()]


# Each says whether an SMT-LIB script has no model.
REFUTERS = {
    "cvc5": cvc5_refutes,
    "z3": partial(z3_refutes, ()),
    "z3 qsat": partial(z3_refutes, ("qsat",)),
    "z3 qe": partial(z3_refutes, ("qe", "smt")),
}


def isl_conditions(names, rows, sign):
    """Return the texts that compare affine forms, constant first, with zero."""
    return [" + ".join(f"{k}{x and '*'}{x}" for k, x in zip(scaled(row), ["", *names])) + f" {sign} 0" for row in rows]


def isl_set(names, conditions):
    return f"{{ [{', '.join(names)}] : {' and '.join(['true', *conditions])} }}"


def isl_includes(part, whole):
    return islpy.Set(part).is_subset(islpy.Set(whole))


def isl_projection_covers(domain, solutions):
    """Return whether each point of the domain is the start of a solution."""
    domain, solutions = islpy.Set(domain), islpy.Set(solutions)
    d, total = domain.dim(islpy.dim_type.set), solutions.dim(islpy.dim_type.set)
    return domain.is_subset(solutions.project_out(islpy.dim_type.set, d, total - d))


def isl_count(text):
    return islpy.Set(text).count_val().to_python()


def isl_lexmin(solutions, d):
    """Return the least solution as a function of the first ``d`` coordinates."""
    relation = islpy.Map.from_range(islpy.Set(solutions))
    return relation.move_dims(islpy.dim_type.in_, 0, islpy.dim_type.out, 0, d).lexmin_pw_multi_aff()


def isl_value(function, point):
    """Return the value of what ``isl_lexmin`` gave, or None outside its domain."""
    there = function.intersect_domain(islpy.Set(f"{{ {list(point)} }}"))
    image = islpy.Map.from_pw_multi_aff(there).range()
    if image.is_empty():
        return None
    value, kind = image.sample_point(), islpy.dim_type.set
    return tuple(value.get_coordinate_val(kind, j).to_python() for j in range(image.dim(kind)))


def has_frobby():
    return all(map(shutil.which, ("4ti2-zbasis", "4ti2-groebner", "frobby")))


def with_frobby(coins):
    """Give 4ti2's Groebner basis of the relations between the coins to Frobby."""
    row = " ".join(map(str, coins))
    precision = "64" if max(coins) < WORD_COINS else "arbitrary"
    with tempfile.TemporaryDirectory() as folder:
        stem = Path(folder, "coins")
        stem.with_suffix(".mat").write_text(f"1 {len(coins)}\n{row}\n")
        for program in ("4ti2-zbasis", "4ti2-groebner"):
            subprocess.run([program, "--quiet", f"--precision={precision}", stem], check=True, capture_output=True)
        text = stem.with_suffix(".gro").read_text() + row + "\n"
    return int(subprocess.run(["frobby", "frobgrob"], input=text, check=True, capture_output=True, text=True).stdout)
