//! The first two moments of the log price's moves under Heston and OUSV.
//!
//! The generator maps a few monomials in the log price x and the state y to sums of each other, so
//! their means follow from a matrix exponential. Unlike the closed forms, it has no special cases.

/// The monomials x^i y^j with power i + j <= 2 power number nine at most.
const SIZE: usize = 9;
type Matrix = [[f64; SIZE]; SIZE];

/// A log price with variance y^power, where
/// dy = (inflow - reversion y) dt + volatility y^(1 - power/2) dW.
pub(super) struct Diffusion {
    /// 1 or 2.
    pub(super) power: usize,
    pub(super) start: f64,
    pub(super) inflow: f64,
    pub(super) reversion: f64,
    pub(super) volatility: f64,
    pub(super) rho: f64,
}

impl Diffusion {
    pub(super) fn expected_variance(&self, maturity: f64) -> f64 {
        let mean = dot(&self.transition(maturity)[self.index(1, 0)], &self.initial_moments());
        0.0 - 2.0 * mean
    }

    pub(super) fn expected_squared_returns(&self, steps: &[f64], carries: &[f64]) -> f64 {
        let (mut moments, mut total) = (self.initial_moments(), 0.0);
        let mut carries = carries.iter();
        for run in steps.chunk_by(|a, b| a == b) {
            let transition = self.transition(run[0]);
            for (h, carry) in run.iter().zip(&mut carries) {
                let growth = carry * h;
                moments = transition.map(|row| dot(&row, &moments));
                let (first, second) = (moments[self.index(1, 0)], moments[self.index(2, 0)]);
                total += second + growth * (2.0 * first + growth);
                // The next move starts from x = 0.
                moments[self.index(1, 0)..].fill(0.0);
            }
        }
        total
    }

    /// The place of x^i y^j.
    fn index(&self, i: usize, j: usize) -> usize {
        [0, 2 * self.power + 1, 3 * self.power + 2][i] + j
    }

    fn initial_moments(&self) -> [f64; SIZE] {
        let mut moments = [0.0; SIZE];
        moments[0] = 1.0;
        for j in 1..=2 * self.power {
            moments[j] = moments[j - 1] * self.start;
        }
        moments
    }

    /// Each row holds the drift of one monomial.
    fn generator(&self) -> Matrix {
        let (mut matrix, power) = ([[0.0; SIZE]; SIZE], self.power);
        for (i, j) in (0..=2).flat_map(|i| (0..=(2 - i) * power).map(move |j| (i, j))) {
            let (row, m, n) = (&mut matrix[self.index(i, j)], i as f64, j as f64);
            row[self.index(i, j)] -= n * self.reversion;
            if j > 0 {
                row[self.index(i, j - 1)] += n * self.inflow;
            }
            if j > 1 {
                let variance = self.volatility * self.volatility;
                row[self.index(i, j - power)] += 0.5 * n * (n - 1.0) * variance;
            }
            if i > 0 {
                row[self.index(i - 1, j + power)] -= 0.5 * m;
                row[self.index(i - 1, j)] += m * n * self.rho * self.volatility;
            }
            if i > 1 {
                row[self.index(0, power)] += 1.0;
            }
        }
        matrix
    }

    /// The exponential of h times the generator, by scaling and squaring. The generator is
    /// triangular, so its diagonal alone decides how fast the series converges.
    fn transition(&self, h: f64) -> Matrix {
        let halvings = libm::frexp(8.0 * self.reversion * h).1.max(0);
        let (generator, h) = (self.generator(), libm::scalbn(h, -halvings));
        let mut sum = [[0.0; SIZE]; SIZE];
        for order in (1..=24).rev() {
            sum = product(&generator, &sum, h / f64::from(order));
            (0..SIZE).for_each(|i| sum[i][i] += 1.0);
        }
        (0..halvings).fold(sum, |matrix, _| product(&matrix, &matrix, 1.0))
    }
}

fn dot(left: &[f64; SIZE], right: &[f64; SIZE]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// `scale` times the product of a sparse matrix and another.
fn product(left: &Matrix, right: &Matrix, scale: f64) -> Matrix {
    left.map(|weights| {
        let mut sum = [0.0; SIZE];
        for (weight, row) in weights.iter().zip(right).filter(|(weight, _)| **weight != 0.0) {
            sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += scale * weight * entry);
        }
        sum
    })
}
