"""Writes data/joe-kuo.bin from SciPy's copy of the table new-joe-kuo-6.21201.

The file is a stream of bit fields, least significant bit first. Each coordinate after the first
has its polynomial's degree s in 5 bits, the s - 1 inner coefficients, and for k = 1..s the odd
number m_k without its last bit, in k - 1 bits.
"""

from pathlib import Path

import numpy as np
import scipy


def field(value: int, width: int) -> list[int]:
    """The low `width` bits of `value`, least significant first."""
    return [value >> bit & 1 for bit in range(width)]


def main() -> None:
    """Packs the table."""
    table = np.load(Path(scipy.__file__).parent / "stats" / "_sobol_direction_numbers.npz")
    bits: list[int] = []
    for polynomial, initial in zip(table["poly"][1:], table["vinit"][1:], strict=True):
        degree = int(polynomial).bit_length() - 1
        bits += field(degree, 5) + field(int(polynomial) >> 1, degree - 1)
        for k in range(degree):
            bits += field(int(initial[k]) >> 1, k)
    target = Path(__file__).resolve().parent.parent / "data" / "joe-kuo.bin"
    target.write_bytes(np.packbits(bits, bitorder="little").tobytes())


if __name__ == "__main__":
    main()
