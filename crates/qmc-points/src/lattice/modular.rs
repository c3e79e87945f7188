//! Arithmetic modulo the number of points.

pub(crate) fn multiply(a: u64, b: u64, n: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(n)) as u64
}

/// 1, a, a^2, ... modulo `n`.
pub(crate) fn powers(a: u64, n: u64) -> impl Iterator<Item = u64> {
    std::iter::successors(Some(1 % n), move |&power| Some(multiply(power, a, n)))
}

pub(crate) fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

fn power(a: u64, exponent: u64, n: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |result, bit| {
        let square = multiply(result, result, n);
        if exponent >> bit & 1 == 1 { multiply(square, a, n) } else { square }
    })
}

/// By trial division, which is quick for the sizes that are constructed.
pub(crate) fn is_prime(n: u64) -> bool {
    n >= 2 && (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor))
}

/// The least number whose powers are all the non-zero residues of an odd prime.
pub(crate) fn primitive_root(prime: u64) -> u64 {
    let order = prime - 1;
    let divisors = (1..=order.isqrt()).filter(|&d| order.is_multiple_of(d));
    let factors: Vec<u64> =
        divisors.flat_map(|d| [d, order / d]).filter(|&d| is_prime(d)).collect();
    (2..prime)
        .find(|&g| factors.iter().all(|factor| power(g, order / factor, prime) != 1))
        .expect("every prime has a primitive root")
}
