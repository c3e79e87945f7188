//! Sums to twice the precision of `f64`, whose bits do not depend on the width of a block.

use batch_math::vectorize;

/// The values that a unit reports of one output: see [`Sum::to_array`].
pub(crate) const LEN: usize = 3;

/// Point `i` goes to accumulator `i % LANES`, whatever block it arrives in.
pub(crate) const LANES: usize = 8;

/// `a + b` and its rounding error (Knuth's two-sum).
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// The sum `high + low` of some values, and the sum of their magnitudes, which scales rounding.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum {
    high: f64,
    low: f64,
    pub(crate) magnitude: f64,
}

impl Sum {
    pub(crate) fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let mut sum = Self::default();
        values.into_iter().for_each(|value| sum.add(value));
        sum
    }

    pub(crate) fn add(&mut self, value: f64) {
        self.merge(Self { high: value, low: 0.0, magnitude: value.abs() });
    }

    pub(crate) fn from_array([high, low, magnitude]: [f64; LEN]) -> Self {
        Self { high, low, magnitude }
    }

    pub(crate) fn to_array(self) -> [f64; LEN] {
        [self.high, self.low, self.magnitude]
    }

    pub(crate) fn merge(&mut self, other: Self) {
        let (high, error) = two_sum(self.high, other.high);
        self.high = high;
        self.low += other.low + error;
        self.magnitude += other.magnitude;
    }

    pub(crate) fn total(self) -> f64 {
        self.high + self.low
    }

    /// The sum over `count`, rounded once, so that the mean of a constant is that constant.
    pub(crate) fn mean(self, count: u64) -> f64 {
        let count = count as f64;
        let quotient = self.high / count;
        quotient + ((-quotient).mul_add(count, self.high) + self.low) / count
    }
}

/// The running [`Sum`] of one output over one unit.
#[derive(Clone, Copy, Default)]
pub(crate) struct LaneSums {
    high: [f64; LANES],
    low: [f64; LANES],
    magnitude: [f64; LANES],
}

impl LaneSums {
    /// Only a unit's last block may have a length that is no multiple of [`LANES`].
    pub(crate) fn add(&mut self, values: &[f64]) {
        let (chunks, rest) = values.as_chunks::<LANES>();
        self.add_chunks(chunks);
        if !rest.is_empty() {
            self.add_chunks(&[padded(rest, 0.0)]);
        }
    }

    fn add_chunks(&mut self, chunks: &[[f64; LANES]]) {
        // Seen as one array, the three would be cut into vectors that straddle them.
        let totals = std::hint::black_box([&mut self.high, &mut self.low, &mut self.magnitude]);
        vectorize(
            #[inline(always)]
            move || {
                let (mut high, mut low, mut magnitude) = (*totals[0], *totals[1], *totals[2]);
                for chunk in chunks {
                    for i in 0..LANES {
                        let (sum, error) = two_sum(high[i], chunk[i]);
                        high[i] = sum;
                        low[i] += error;
                        magnitude[i] += chunk[i].abs();
                    }
                }
                (*totals[0], *totals[1], *totals[2]) = (high, low, magnitude);
            },
        );
    }

    pub(crate) fn finish(&self) -> Sum {
        let mut sum = Sum::default();
        for i in 0..LANES {
            sum.merge(Sum { high: self.high[i], low: self.low[i], magnitude: self.magnitude[i] });
        }
        sum
    }
}

/// The ragged end of a block, filled up with a value that adds nothing.
pub(crate) fn padded(rest: &[f64], neutral: f64) -> [f64; LANES] {
    std::array::from_fn(|i| rest.get(i).copied().unwrap_or(neutral))
}
