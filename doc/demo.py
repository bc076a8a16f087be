"""Find the amounts that some coins cannot pay, and prove which is the largest."""

from sage_pilp import PILPSentence, frobenius_number


def payable(coins, start):
    """Return the sentence "every amount from start on is a sum of these coins"."""
    counts = [f"x{j + 1}" for j in range(len(coins))]
    total = " + ".join(f"{coin}*{x}" for coin, x in zip(coins, counts))
    relations = f"{total} = t and {', '.join(counts)} >= 0"
    return PILPSentence.from_relations(relations, exists=counts, forall="t", given=f"t >= {start}")


for coins in (
    [6, 9, 20],
    [314159265358979323846264338327, 271828182845904523536028747135, 161803398874989484820458683436],
):
    print("With the coins", ", ".join(map(str, coins)))
    print(f"  {payable(coins, 0).counterexamples().cardinality()} amounts cannot be paid")
    largest, witness = frobenius_number(coins, certificate=True)
    print(f"  the largest is {largest}")
    print(f"  every amount from {largest + 1} on is payable: {payable(coins, largest + 1).decide()}")
    print(f"  the checker accepts a proof that the largest is {witness.certificate().verify()}")
