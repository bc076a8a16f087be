"""The checker under a cap on its memory, and the files that users hand it."""

import json
import subprocess
import sys

import pytest
from sage.misc.persist import load

from sage_pilp import InvalidCertificate, SizeLimitExceeded, checker, examples, verify

MEGABYTE = 2**20
linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on the address space")


def run_capped(path, megabytes):
    """Run the checker as a referee would after ``ulimit -v``."""
    command = ["sh", "-c", f'ulimit -v {megabytes * 1024}; exec "$@"', "sh", sys.executable, "-I", "-S"]
    return subprocess.run([*command, checker.__file__, path], capture_output=True, text=True)


def empty_domain(d, ieqs, proof):
    domain = {"ieqs": ieqs, "strict_ieqs": [], "eqns": []}
    names = [f"u{j}" for j in range(d)]
    sentence = {"exists": [], "forall": names, "integer": [], "A": [], "B": [], "b0": [], "domain": domain}
    return json.dumps({"format": 1, "sentence": sentence, "holds": True, "proof": proof}, separators=(",", ":"))


@linux
def test_many_citations_of_a_long_form(tmp_path):
    d = 10_000
    proof = [["farkas", [0, 1] * 4000, [1] * 8000]]
    (tmp_path / "c.json").write_text(empty_domain(d, [[-1] + [3] * d, [0] + [-3] * d], proof))
    result = run_capped(tmp_path / "c.json", 100)
    assert result.returncode == 0 and result.stdout.endswith("VALID: the sentence is true.\n")


@linux
def test_steps_are_read_one_at_a_time(tmp_path):
    # As a list, these steps would take over 60 MB.
    (tmp_path / "c.json").write_text(empty_domain(0, [], [["no rule"]] * (MEGABYTE // 2)))
    result = run_capped(tmp_path / "c.json", 50)
    assert result.returncode == 1 and result.stdout.startswith("INVALID: step 0: unknown rule") and not result.stderr


@linux
def test_running_out_of_memory_is_no_verdict(tmp_path):
    (tmp_path / "c.json").write_text(empty_domain(0, [], [[[]] * 2 * MEGABYTE]))
    result = run_capped(tmp_path / "c.json", 50)
    assert (result.returncode, result.stdout) == (2, "") and result.stderr.startswith("NO VERDICT: out of memory")


def test_nor_is_it_inside_sage(monkeypatch):
    def exhausted(_):
        raise MemoryError

    monkeypatch.setattr(checker, "verify", exhausted)
    with pytest.raises(SizeLimitExceeded, match="no verdict"):
        verify({})


def test_a_file_of_too_many_steps_is_refused_before_it_ends(monkeypatch, tmp_path):
    monkeypatch.setattr(checker, "MAX_STEPS", 100)
    (tmp_path / "c.json").write_text(empty_domain(0, [], [[0]] * 1000)[:-50])
    with pytest.raises(InvalidCertificate, match="more steps than the limit of 100"):
        verify(tmp_path / "c.json")


@pytest.mark.parametrize(
    "text", ["{}", "[]", '{"proof": [[]]}', '{"proof": [[0],]}', '{"proof": [] []}', "{1: 2}", '{"proof": []} x']
)
def test_only_whole_json_is_read(tmp_path, text):
    (tmp_path / "c.json").write_text(text)
    with pytest.raises(InvalidCertificate, match="^file: "):
        verify(tmp_path / "c.json")


def test_saving_under_a_json_name_serves_verify_and_load(tmp_path):
    certificate = examples.coins([3, 5], 8).decide(certificate=True)[1]
    certificate.save(tmp_path / "c.json")
    assert verify(tmp_path / "c.json") is True and load(str(tmp_path / "c.json")) == certificate


@pytest.mark.parametrize("compress", [True, False])
def test_a_pickle_is_never_opened(tmp_path, compress):
    examples.coins([3, 5], 8).decide(certificate=True)[1].save(tmp_path / "c", compress)
    for name in ("c", "c.sobj"):
        with pytest.raises(InvalidCertificate, match=r"pickle.*write\(path\)"):
            verify(tmp_path / name)


@linux
@pytest.mark.parametrize("rule", ["case", "focus"])
def test_a_long_form_that_is_numbered_anew_is_scaled_once(tmp_path, rule):
    # Each level cites the same long constraint under a new number, or in a new state, and its branch stays open.
    d, depth = 2000, 700
    long = ["+", *[["*", 3, ["var", f"u{j}"]] for j in range(d)]]
    given = ["and", ["chain", long, ">", 0], ["or", ["chain", long, "<", 0], ["chain", long, "<", -1]]]
    sentence = {"forall": [[f"u{j}", "real"] for j in range(d)], "exists": [], "given": given, "body": ["and"]}
    if rule == "case":
        proof = [step for k in range(depth) for step in (["case", 0], ["farkas", [0, k + 1], [1, 1]])]
        proof.append(["farkas", [0, 1], [1, 1]])
    else:
        closes = ["farkas", [0, 1], [1, 1]]
        proof = [["case", 0], closes, ["system", 0, [[[], [0]]]], closes]
        proof += [["focus", [0, 1]], ["split", [0]], closes] * depth + [closes]
    (tmp_path / "c.json").write_text(json.dumps({"format": 2, "sentence": sentence, "holds": True, "proof": proof}))
    result = run_capped(tmp_path / "c.json", 60)
    assert result.returncode == 0 and result.stdout.endswith("VALID: the sentence is true.\n")


def test_a_formula_too_deep_to_read_is_no_verdict(tmp_path):
    # The sentence is true and the proof is right, so the file must not be called invalid.
    given = '["and",' * 10**5 + '["or"]' + "]" * 10**5
    sentence = f'{{"forall":[],"exists":[],"given":{given},"body":["and"]}}'
    (tmp_path / "c.json").write_text(f'{{"format":2,"sentence":{sentence},"holds":true,"proof":[["case",0]]}}')
    result = subprocess.run([sys.executable, "-I", "-S", checker.__file__, tmp_path / "c.json"], capture_output=True)
    assert (result.returncode, result.stdout) == (2, b"") and b"nested too deeply" in result.stderr
    with pytest.raises(SizeLimitExceeded, match="nested too deeply"):
        verify(tmp_path / "c.json")
