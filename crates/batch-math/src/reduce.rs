//! Sums whose order of addition does not depend on the vector width.

use crate::dispatch::vectorize;

const ACCUMULATORS: usize = 16;

#[inline(always)]
fn fold(mut partial: [f64; ACCUMULATORS]) -> f64 {
    let mut half = ACCUMULATORS / 2;
    while half > 0 {
        for i in 0..half {
            partial[i] += partial[i + half];
        }
        half /= 2;
    }
    partial[0]
}

/// The sum of the values.
pub fn sum(values: &[f64]) -> f64 {
    let (chunks, rest) = values.as_chunks::<ACCUMULATORS>();
    let partial = vectorize(
        #[inline(always)]
        move || {
            let mut partial = [0.0; ACCUMULATORS];
            for chunk in chunks {
                for i in 0..ACCUMULATORS {
                    partial[i] += chunk[i];
                }
            }
            partial
        },
    );
    rest.iter().fold(fold(partial), |total, value| total + value)
}

/// The sum of the products of two slices' values.
///
/// # Panics
/// If their lengths differ.
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    assert_eq!(left.len(), right.len(), "a dot product needs equal lengths");
    let (left, left_rest) = left.as_chunks::<ACCUMULATORS>();
    let (right, right_rest) = right.as_chunks::<ACCUMULATORS>();
    let partial = vectorize(
        #[inline(always)]
        move || {
            let mut partial = [0.0; ACCUMULATORS];
            for (x, y) in left.iter().zip(right) {
                for i in 0..ACCUMULATORS {
                    partial[i] = x[i].mul_add(y[i], partial[i]);
                }
            }
            partial
        },
    );
    left_rest.iter().zip(right_rest).fold(fold(partial), |total, (x, y)| total + x * y)
}
