"""A count of any size, from its residues."""

import math
from collections.abc import Callable


def from_residues(count_modulo: Callable[[int], int], most: int, moduli_below: int) -> int:
    """The number from 0 to `most` that has these residues, by the Chinese remainder theorem.

    >>> from_residues(lambda modulus: 1234 % modulus, 5000, 16)
    1234
    """
    total, product, moduli = 0, 1, iter(range(moduli_below - 1, 1, -2))
    while product <= most:
        if math.gcd(modulus := next(moduli), product) == 1:
            total += product * ((count_modulo(modulus) - total) * pow(product, -1, modulus) % modulus)
            product *= modulus
    return total
