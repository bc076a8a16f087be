"""Certificates, and the checker that stands apart."""

import ast
import copy
import json
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from oracles import ENGINES, boxed_case, random_case, threshold_case

from sage_pilp import InvalidCertificate, ParametricPolyhedron, PILPSentence, checker, examples, verify

DATA = Path(__file__).parents[1] / "data"


def certified(sentence, algorithm="auto"):
    holds, certificate = sentence.decide(algorithm, certificate=True)
    data = json.loads(json.dumps(certificate.to_dict()))
    assert verify(data) is holds is data["holds"]
    return data


@pytest.mark.parametrize("algorithm", ENGINES)
def test_random_sentences_are_certified(algorithm):
    rng, outcomes = random.Random(1), set()
    for _ in range(150):
        S = random_case(rng).sentence()
        outcomes.add(holds := certified(S, algorithm)["holds"])
        assert holds is S.decide()
    assert outcomes == {True, False}


@pytest.mark.parametrize("algorithm", ["test_set", "partition"])
def test_chains_are_certified(algorithm):
    assert certified(examples.sumset(10**30, 10**30 - 2), algorithm)["holds"]
    P, c = examples.hosten_sturmfels_lattice(1000)
    assert algorithm == "partition" or certified(P.gap_sentence(c, 1999, integral=True), algorithm)["holds"]


def test_numbers_past_the_limit_of_int_and_str(tmp_path):
    a = 10**5000 + 1
    for start, holds in ((a * a - a, True), (a * a - a - 1, False)):
        S = examples.coins([a, a + 1], start)
        assert certified(S)["holds"] is holds
        S.decide(certificate=True)[1].write(tmp_path / "long.json")
        assert run_alone(tmp_path, tmp_path / "long.json").returncode == 0


def leaves(item, path=()):
    if isinstance(item, (list, dict)):
        for key, x in item.items() if isinstance(item, dict) else enumerate(item):
            yield from leaves(x, (*path, key))
    elif type(item) is int or isinstance(item, str):
        yield path


def mutate(rng, data, others):
    data, kind = copy.deepcopy(data), rng.randrange(6)
    proof = data["proof"]
    if kind < 2:
        *path, last = rng.choice(list(leaves(data["sentence"] if kind else proof)))
        holder = data["sentence"] if kind else proof
        for key in path:
            holder = holder[key]
        old = holder[last]
        holder[last] = rng.choice([old + 1, old - 1, -old, 0, "1/2"] if type(old) is int else [0, 1, -1, "7/3"])
    elif kind == 2:
        start = rng.randrange(len(proof))
        del proof[start : start + rng.randint(1, 4)]
    elif kind == 3:
        proof[rng.randrange(len(proof))] = copy.deepcopy(rng.choice(rng.choice(others)["proof"]))
    elif kind == 4:
        data["sentence"] = rng.choice(others)["sentence"]
    else:
        data["holds"] = not data["holds"]
    return data


def sentence_of(data):
    from sage_pilp import PartiallyOpenPolyhedron

    s = data["sentence"]
    domain = PartiallyOpenPolyhedron(**s["domain"], ambient_dim=len(s["forall"]))
    return PILPSentence.affine(s["A"], s["B"], s["b0"], domain, sorted(set(s["integer"])))


def test_no_mutant_proves_a_wrong_truth_value():
    rng = random.Random(2)
    sentences = [random_case(rng).sentence() for _ in range(60)] + [threshold_case(rng).sentence() for _ in range(20)]
    sentences += [examples.coins([6, 9, 20], t) for t in (43, 44)] + [examples.sumset(99, k) for k in (96, 97)]
    sentences += [boxed_case(rng)[0].sentence() for _ in range(10)]
    originals = [data for S in sentences for how in ENGINES[1:] if len((data := certified(S, how))["proof"]) < 300]
    accepted = rejected = 0
    for data in originals * 30:
        mutant = mutate(rng, data, originals)
        try:
            holds = verify(mutant)
        except InvalidCertificate:
            rejected += 1
        else:
            accepted += 1
            assert holds is (data["holds"] if mutant["sentence"] == data["sentence"] else sentence_of(mutant).decide())
    assert rejected > 2 * accepted > 200


def forged(proof, A, B, b0, integer=(), ieqs=(), holds=True):
    sentence = {
        "exists": ["x"] * len(A[0]),
        "forall": ["u"] * len(B[0]),
        "integer": list(integer),
        "A": A,
        "B": B,
        "b0": b0,
        "domain": {"ieqs": list(ieqs), "strict_ieqs": [], "eqns": []},
    }
    return {"format": 1, "sentence": sentence, "holds": holds, "proof": proof}


EQUAL = [[1], [-1]], [[1], [-1]], [0, 0]  # x = u
BY_POINT = [["point", [[0, 1]], [0, 1]], ["farkas", [0], [1]], ["farkas", [1], [1]]]


def test_a_proof_written_from_the_manual():
    assert verify(forged(BY_POINT, *EQUAL, integer=[0])) is True


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (forged(BY_POINT, *EQUAL), r"step 0 \(point\): a coordinate need not be an integer"),
        (forged(BY_POINT[:2], *EQUAL, integer=[0]), "step 2: it is missing"),
        (forged(BY_POINT * 2, *EQUAL, integer=[0]), "step 3: the proof was complete"),
        (forged([["point", [[0]], []]], *EQUAL), "each row must be listed once"),
        (forged([["anchor", []]], *EQUAL), "each row must be listed once"),
        (forged([["floor", []]], *EQUAL), "no least"),
        (forged([["farkas", [], []]], *EQUAL), "no contradiction"),
        (forged([["farkas", [0], [-1]]], *EQUAL, ieqs=[[1, 0]]), "not positive"),
        (forged([["farkas", [0, 1], [1, 1]]], *EQUAL, ieqs=[[-1, 3], [2, -3]]), "no contradiction"),
        (forged([["drop", 0]], *EQUAL), "not zero"),
        (forged([["restrict", [[0]], [["1/2"]]]], *EQUAL), "integer vectors"),
        (forged([["solve", 0, 1, [], [[0, 1]]]], *EQUAL, ieqs=[[0, 1], [1, -1]]), "not opposite"),
        (forged([["solve", 0, 1, [], [[0, 1]]]], *EQUAL, ieqs=[[-1, 2], [1, -2]]), "not undone"),
        (forged([["counterexample", ["1/2"]]], *EQUAL, integer=[0], holds=False), "fractional"),
        (forged([["counterexample", ["1/2"]]], *EQUAL, ieqs=[[-1, 1]], holds=False), "outside the domain"),
        (forged([["counterexample", [0]], ["point", [], []]], *EQUAL, holds=False), "no place"),
        (forged([["split", [0.5]]], *EQUAL), "expected an integer"),
        (forged([["split", ["1/0"]]], *EQUAL), "expected an integer"),
        (forged([["guess"]], *EQUAL), "step 0: unknown rule"),
        ({**forged(BY_POINT, *EQUAL), "format": 3}, "unknown format"),
        ({**forged(BY_POINT, *EQUAL), "format": 1.0}, "written as a plain integer"),
        ({**forged(BY_POINT, *EQUAL), "format": "1"}, "written as a plain integer"),
        ({**forged(BY_POINT, *EQUAL), "holds": 1}, "true or false"),
        ([], "JSON object"),
        ("{}", "no file"),
    ],
)
def test_forgeries_are_refused_by_name(data, complaint):
    with pytest.raises(InvalidCertificate, match=complaint):
        verify(data)


def test_malformed_parts_raise_nothing_else():
    rng, data = random.Random(3), json.loads((DATA / "true-1.json").read_text())
    for path in rng.sample(list(leaves(data)), 150):
        mutant = holder = copy.deepcopy(data)
        *path, last = path[: rng.randint(1, len(path))]
        for key in path:
            holder = holder[key]
        holder[last] = rng.choice([None, 1.5, {"a": 1}, [[None]]])
        with pytest.raises(InvalidCertificate):
            verify(mutant)


def test_a_deep_proof():
    # Split off 50,000 empty pieces of the domain u >= 0 in turn, and then use x = u.
    depth, proof = 50_000, []
    for k in range(depth):
        proof += [["split", [k, 1]], ["farkas", [0, k + 1], [1, 1]]]
    proof += [BY_POINT[0], ["farkas", [depth + 1], [1]], ["farkas", [depth + 2], [1]]]
    assert verify(forged(proof, *EQUAL, integer=[0], ieqs=[[0, 1]])) is True


def test_the_limit_on_size(monkeypatch, tmp_path):
    with pytest.raises(InvalidCertificate, match="5000001 steps, and the limit is 5000000"):
        verify(forged([None] * (checker.MAX_STEPS + 1), *EQUAL))
    monkeypatch.setattr(checker, "MAX_BYTES", 100)
    with pytest.raises(InvalidCertificate, match="longer than the limit"):
        verify(DATA / "true-1.json")


def run_alone(folder, *arguments):
    """Run a copy of the checker where it can import nothing but the standard library."""
    shutil.copy(checker.__file__, folder)
    command = [sys.executable, "-I", "-S", folder / "checker.py", *arguments]
    return subprocess.run(command, capture_output=True, text=True, cwd=folder)


def test_the_checker_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text(), feature_version=(3, 9))))
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += ["." * node.level + node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {name.split(".")[0] for name in names} <= sys.stdlib_module_names


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_the_command_reads_a_file_however_it_was_saved(tmp_path, encoding):
    text = json.dumps(certified(examples.coins([6, 9, 20], 43)), indent="\t", sort_keys=True).replace("\n", "\r\n")
    (tmp_path / "c.json").write_bytes(text.encode(encoding))
    result = run_alone(tmp_path, "c.json")
    assert result.returncode == 0 and "6*x1 + 9*x2 + 20*x3 <= t" in result.stdout
    assert result.stdout.endswith("It fails at the parameters (43)\nVALID: the sentence is false.\n")


def test_the_command_sets_its_exit_status(tmp_path):
    text = (DATA / "true-1.json").read_text()
    for broken in (text[:-40], "[" * 10**5, text.replace('"holds": true', '"holds": false, "holds": true'), ""):
        (tmp_path / "c.json").write_text(broken)
        result = run_alone(tmp_path, "c.json")
        assert result.returncode == 1 and result.stdout.startswith("INVALID: file") and not result.stderr
    assert run_alone(tmp_path, "absent.json").returncode == run_alone(tmp_path).returncode == 2


def test_names_cannot_disguise_the_sentence():
    data = forged(BY_POINT, *EQUAL, integer=[0])
    data["sentence"]["forall"] = ["t\nVALID"]
    assert verify(data) and "integers u1" in checker.describe(data["sentence"])


def test_stored_certificates_still_open():
    stored = {path.name: json.loads(path.read_text()) for path in DATA.glob("*-1.json")}
    assert {name: verify(DATA / name) for name in stored} == {
        "true-1.json": True,
        "true-partition-1.json": True,
        "false-1.json": False,
    }
    rules = {name for name, rule in checker.RULES.items() if rule.since == 1}
    assert {step[0] for data in stored.values() for step in data["proof"]} == {*rules, "counterexample"}


def test_the_sentence_is_stored_as_it_was_given():
    data = certified(ParametricPolyhedron([["3/2", 0], [6, 6]]).gap_sentence([1, 1], 5))
    assert data["sentence"]["A"] == [["3/2", 0], [6, 6], [-1, -1]]
