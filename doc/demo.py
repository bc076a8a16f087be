"""Decide from which amount on some coins can pay everything."""

from sage_pilp import PILPSentence, frobenius_number


def report(coins, start):
    counts = [f"x{j + 1}" for j in range(len(coins))]
    total = " + ".join(f"{coin}*{x}" for coin, x in zip(coins, counts))
    relations = [f"{total} == t", *(f"{x} >= 0" for x in counts)]
    sentence = PILPSentence.from_relations(relations, exists=counts, forall=["t"], given=[f"t >= {start}"])
    holds, certificate = sentence.decide(certificate=True)
    assert certificate.verify() is holds
    print(f"  every amount from {start} on is payable: {holds}")
    if not holds:
        print(f"    {sentence.counterexample()}")


for coins in (
    [6, 9, 20],
    [314159265358979323846264338327, 271828182845904523536028747135, 161803398874989484820458683436],
):
    print("With the coins", ", ".join(map(str, coins)))
    last = frobenius_number(coins)
    report(coins, last + 1)
    report(coins, last)
print("Each answer came with a certificate, which the checker accepted.")
