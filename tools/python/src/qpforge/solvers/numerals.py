"""Writes doubles briefly and without loss."""

import math
from decimal import Decimal

MOST_DIGITS, MOST_DECIMALS = 10, 7
SHORT = 1000  # In the form k * 2**e, the odd factor k must be below this.


def numeral(value: float) -> str:
    """Return a Python expression for the value, which is exact on paper too if a short one is: 0.25, 1 + 2**-30."""
    if text := single_term(value):
        return text
    for bits in (1, 2, 3, 4, 6, 10):
        fraction, exponent = math.frexp(value)
        head = math.ldexp(round(math.ldexp(fraction, bits)), exponent - bits)
        if (first := single_term(head)) and (second := single_term(abs(value - head))):
            return f"{first} {'+' if value > head else '-'} {second}"
    return repr(value)


def single_term(value: float) -> str:
    """Return the value as a short exact decimal or as k * 2**e, or "" if it is neither."""
    if math.isinf(value):
        return repr(value)
    if Decimal(text := f"{value + 0.0:.{MOST_DIGITS}g}") == Decimal(value) and value % 2**-MOST_DECIMALS == 0:
        return text
    odd, denominator = abs(value).as_integer_ratio()
    twos = (odd & -odd).bit_length() - 1
    odd, exponent = odd >> twos, twos - denominator.bit_length() + 1
    return f"{'-' * (value < 0)}{f'{odd} * ' * (odd > 1)}2**{exponent}" if odd < SHORT else ""
