//! The first four moments of a sample, safe from cancellation, overflow and underflow.

use batch_math::vectorize;

use crate::sums::{LANES, padded};

/// The values that a unit reports of one output: see [`Moments::to_array`].
pub(crate) const LEN: usize = 4;

/// Moments with divisor `count`. The higher two are standardised, and 0 for a constant sample.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Moments {
    pub(crate) count: u64,
    pub(crate) mean: f64,
    deviation: f64,
    pub(crate) skewness: f64,
    /// 3 for a normal law.
    pub(crate) kurtosis: f64,
}

impl Moments {
    /// Merges short runs, each centred on one of its own values, which bounds the cancellation.
    pub(crate) fn of(values: &[f64]) -> Self {
        values.chunks(1024).fold(Self::default(), |moments, chunk| {
            let mut powers = LanePowers::default();
            powers.add(chunk);
            moments.merged(powers.finish())
        })
    }

    pub(crate) fn from_array(
        count: u64,
        [mean, deviation, skewness, kurtosis]: [f64; LEN],
    ) -> Self {
        Self { count, mean, deviation, skewness, kurtosis }
    }

    pub(crate) fn to_array(self) -> [f64; LEN] {
        [self.mean, self.deviation, self.skewness, self.kurtosis]
    }

    /// From the central moments of the values over `scale`.
    fn from_central(count: u64, mean: f64, scale: f64, [m2, m3, m4]: [f64; 3]) -> Self {
        if m2 <= 0.0 {
            return Self { count, mean, ..Self::default() };
        }
        let root = m2.sqrt();
        let (skewness, kurtosis) = (m3 / (m2 * root), m4 / (m2 * m2));
        Self { count, mean, deviation: scale * root, skewness, kurtosis }
    }

    /// The standard deviation with divisor `count - 1`.
    pub(crate) fn std_dev(&self) -> f64 {
        self.deviation * (self.count as f64 / (self.count - 1) as f64).sqrt()
    }

    /// The root of the mean square.
    pub(crate) fn magnitude(&self) -> f64 {
        libm::hypot(self.mean, self.deviation)
    }

    /// The moments of both samples together: each one's moments about the joint mean, weighted.
    pub(crate) fn merged(self, other: Self) -> Self {
        if self.count == 0 {
            return other;
        }
        let count = self.count + other.count;
        let (p, q) = (self.count as f64 / count as f64, other.count as f64 / count as f64);
        let gap = other.mean - self.mean;
        let scale = self.deviation.max(other.deviation).max(gap.abs()).max(f64::MIN_POSITIVE);
        let about = |part: Self, offset: f64| {
            let s = part.deviation / scale;
            let (m2, d2) = (s * s, offset * offset);
            let (m3, m4) = (part.skewness * m2 * s, part.kurtosis * m2 * m2);
            [m2 + d2, m3 + offset * (3.0 * m2 + d2), m4 + 4.0 * offset * m3 + d2 * (6.0 * m2 + d2)]
        };
        let (left, right) = (about(self, -q * (gap / scale)), about(other, p * (gap / scale)));
        let central = std::array::from_fn(|k| p * left[k] + q * right[k]);
        Self::from_central(count, self.mean + q * gap, scale, central)
    }
}

/// Running sums of the first four powers of `(value - origin) / scale` over one unit.
///
/// The origin is the first value. The scale is a power of two near the largest distance so far:
/// changing it is exact, so it does not matter where blocks end.
#[derive(Clone, Copy)]
pub(crate) struct LanePowers {
    count: u64,
    origin: f64,
    scale: f64,
    sums: [[f64; LANES]; 4],
}

impl Default for LanePowers {
    fn default() -> Self {
        Self { count: 0, origin: 0.0, scale: f64::MIN_POSITIVE, sums: [[0.0; LANES]; 4] }
    }
}

impl LanePowers {
    /// Only a unit's last block may have a length that is no multiple of [`LANES`].
    pub(crate) fn add(&mut self, values: &[f64]) {
        if self.count == 0 {
            self.origin = values[0];
        }
        self.count += values.len() as u64;
        let (chunks, rest) = values.as_chunks::<LANES>();
        self.add_chunks(chunks);
        if !rest.is_empty() {
            self.add_chunks(&[padded(rest, self.origin)]);
        }
    }

    fn add_chunks(&mut self, chunks: &[[f64; LANES]]) {
        self.cover(chunks.as_flattened());
        let (origin, inverse) = (self.origin, 1.0 / self.scale);
        vectorize(
            #[inline(always)]
            move || {
                let [mut s1, mut s2, mut s3, mut s4] = self.sums;
                for chunk in chunks {
                    for i in 0..LANES {
                        let x = (chunk[i] - origin) * inverse;
                        let square = x * x;
                        s1[i] += x;
                        s2[i] += square;
                        s3[i] += square * x;
                        s4[i] += square * square;
                    }
                }
                self.sums = [s1, s2, s3, s4];
            },
        );
    }

    /// Raises the scale to suit `values`.
    fn cover(&mut self, values: &[f64]) {
        const EXPONENT: u64 = 0x7ff << 52;
        let origin = self.origin;
        let exponent = vectorize(
            #[inline(always)]
            move || values.iter().fold(0, |top, x| top.max((x - origin).to_bits() & EXPONENT)),
        );
        let scale = f64::from_bits(exponent);
        if scale > self.scale {
            let mut factor = 1.0;
            for sums in &mut self.sums {
                factor *= self.scale / scale;
                *sums = sums.map(|sum| sum * factor);
            }
            self.scale = scale;
        }
    }

    pub(crate) fn finish(&self) -> Moments {
        let [r1, r2, r3, r4] = self.sums.map(|sums| sums.iter().sum::<f64>() / self.count as f64);
        let central = [
            r2 - r1 * r1,
            r3 - r1 * (3.0 * r2 - 2.0 * r1 * r1),
            r4 - r1 * (4.0 * r3 - r1 * (6.0 * r2 - 3.0 * r1 * r1)),
        ];
        Moments::from_central(self.count, self.origin + self.scale * r1, self.scale, central)
    }
}
