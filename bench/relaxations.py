"""Relaxations from coding theory, polynomial optimisation and quantum information."""

import itertools
import random
from collections.abc import Iterator, Sequence

from sdp import Entry, Sdp

Word = tuple[int, ...]


def upper_triangle(order: int) -> Iterator[tuple[int, int]]:
    return itertools.combinations_with_replacement(range(order), 2)


def code_bound(bits: int, distance: int) -> Sdp:
    """The largest sum of a nonnegative semidefinite Y of trace 1 that is 0 on close words."""
    n = 2**bits
    pairs = list(enumerate(itertools.combinations(range(n), 2), 2))
    far = [k for k, (i, j) in pairs if (i ^ j).bit_count() >= distance]
    entries = itertools.chain(
        ((0, 0, i, j, 1) for i, j in upper_triangle(n)),
        ((1, 0, i, i, 1) for i in range(n)),
        ((k, 0, i, j, -1) for k, (i, j) in pairs),
        ((k, 1, row, row, 1) for row, k in enumerate(far)),
    )
    return Sdp([1.0] + [0.0] * len(pairs), [n, -len(far)] if far else [n], entries)


def monomials(variables: int, degree: int) -> list[Word]:
    """Up to that degree, each as the sorted list of its factors. The constant comes first."""
    return [
        word
        for length in range(degree + 1)
        for word in itertools.combinations_with_replacement(range(variables), length)
    ]


def lasserre(variables: int, order: int, rng: random.Random) -> Sdp:
    """Minimise a random polynomial of degree 4 (2 at order 1) over the unit ball."""
    number = {word: k for k, word in enumerate(monomials(variables, 2 * order))}
    ball: dict[Word, float] = {(): 1} | {(i, i): -1 for i in range(variables)}

    def localising(block: int, basis: Sequence[Word], g: dict[Word, float]) -> Iterator[Entry]:
        for i, j in upper_triangle(len(basis)):
            for term, value in g.items():
                k = number[tuple(sorted(basis[i] + basis[j] + term))]
                yield k, block, i, j, value if k else -value

    large, small = monomials(variables, order), monomials(variables, order - 1)
    cost = [rng.uniform(-1, 1) if len(word) <= 4 else 0 for word in number if word]
    entries = itertools.chain(localising(0, large, {(): 1}), localising(1, small, ball))
    return Sdp(cost, [len(large), len(small)], entries)


def product(left: Word, right: Word) -> Word:
    """The adjoint of one word times another, in observables whose square is 1."""
    while left and right and left[0] == right[0]:
        left, right = left[1:], right[1:]
    return left[::-1] + right


def npa(settings: int, level: int) -> Sdp:
    """Minimise minus the chained Bell expression. For n settings that gives -2n cos(pi / 2n)."""
    words = [
        word
        for length in range(level + 1)
        for word in itertools.product(range(settings), repeat=length)
        if all(a != b for a, b in itertools.pairwise(word))
    ]
    basis = [(alice, bob) for alice in words for bob in words if len(alice + bob) <= level]
    number: dict[tuple[Word, Word], int] = {((), ()): 0}
    entries: list[Entry] = []
    for i, j in upper_triangle(len(basis)):
        alice, bob = map(product, basis[i], basis[j])
        k = number.setdefault(min((alice, bob), (alice[::-1], bob[::-1])), len(number))
        entries.append((k, 0, i, j, 1 if k else -1))
    cost = [0.0] * len(number)
    for b in range(settings):
        cost[number[(b,), (b,)]] -= 1
        cost[number[((b + 1) % settings,), (b,)]] -= 1 if b + 1 < settings else -1
    return Sdp(cost[1:], [len(basis)], entries)
