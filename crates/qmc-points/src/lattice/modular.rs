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
