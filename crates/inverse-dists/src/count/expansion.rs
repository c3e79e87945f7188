//! The quantile of a large count, as a series in the reciprocal of its spread.
//!
//! `scripts/count_expansion.py` derives the terms.

use batch_math::polynomial;

/// From this centre on the series is used.
pub(crate) const LEAST_CENTRE: f64 = 10.0;

/// The saddle point of masses proportional to w^n / (n! Gamma(n + nu + 1)), or of their Poisson limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Expansion {
    /// The positive root c of c (c + nu) = w.
    pub(crate) centre: f64,
    /// s, where 1/s^2 = 1/c + 1/(c + nu).
    pub(crate) spread: f64,
    /// s^2 / (2c + nu), which runs from 0 for the Poisson law to 1/4 for nu = 0.
    pub(crate) balance: f64,
}

impl Expansion {
    #[inline(always)]
    pub(crate) fn poisson(mean: f64) -> Self {
        Self { centre: mean, spread: mean.sqrt(), balance: 0.0 }
    }

    #[inline(always)]
    pub(crate) fn bessel(nu: f64, z: f64) -> Self {
        // Scaled, so that no square overflows.
        let scale = nu.abs().max(z).max(1e-300);
        let inverse = 1.0 / scale;
        let (nu, z) = (nu * inverse, z * inverse);
        let radius = (nu * nu + z * z).sqrt();
        let outer = 0.5 * (radius + nu.abs());
        let centre = if nu < 0.0 { scale * outer } else { 0.25 * scale * z * (z / outer) };
        let root = 0.5 * z / radius;
        Self { centre, spread: root * (scale * radius).sqrt(), balance: root * root }
    }

    /// (x - centre) / spread, where x is a smooth function of the normal score `z` that passes
    /// n + 1 at the score of P(N <= n). `BESSEL` may be false if the balance is 0.
    #[inline(always)]
    pub(crate) fn standardised<const BESSEL: bool>(self, z: f64) -> f64 {
        let (e, square) = (self.balance, z * z);
        let terms = [
            z,
            term::<BESSEL, _, _>(square, e, &TERM_0),
            term::<BESSEL, _, _>(square, e, &TERM_1) * z,
            term::<BESSEL, _, _>(square, e, &TERM_2),
            term::<BESSEL, _, _>(square, e, &TERM_3) * z,
            term::<BESSEL, _, _>(square, e, &TERM_4),
        ];
        polynomial(1.0 / self.spread, &terms)
    }

    /// A bound on the error of x: over twice the first term left out, plus rounding, plus
    /// the error of a tabulated `z`.
    #[inline(always)]
    pub(crate) fn margin(self, z: f64) -> f64 {
        let inverse = 1.0 / self.spread;
        let square = inverse * inverse;
        let omitted = (0.5 + z.abs()) * polynomial(z * z, &[0.02, 0.02, 0.002, 0.0006]);
        omitted * (square * square * inverse) + 1e-15 * self.centre + 1e-12 * self.spread * z.abs()
    }

    /// Whether the series holds at the normal score `z`. It diverges where x would reach 0.
    #[inline(always)]
    pub(crate) fn holds_at(self, z: f64) -> bool {
        (self.centre >= LEAST_CENTRE) & (self.spread * z.abs() <= self.centre)
    }

    /// The quantile at the normal score `z`, or NaN if the series cannot tell it for certain.
    #[inline(always)]
    pub(crate) fn certain_quantile<const BESSEL: bool>(self, z: f64) -> f64 {
        let x = self.spread.mul_add(self.standardised::<BESSEL>(z), self.centre);
        let is_clear = (x - x.round_ties_even()).abs() > self.margin(z);
        // Here a whole count is less than 1e-12 of the answer, and sums cannot resolve it either.
        let is_vast = self.centre >= 1e13;
        if self.holds_at(z) & (is_clear | is_vast) { x.floor() } else { f64::NAN }
    }

    /// The normal score of P(N <= n), to rounding if the spread is in the thousands.
    #[inline(always)]
    pub(crate) fn score(self, n: f64) -> f64 {
        let target = (((n - self.centre) + 1.0) / self.spread).clamp(-40.0, 40.0);
        // Each pass gains the factor z / (3 spread).
        let mut z = target;
        for _ in 0..7 {
            z += target - self.standardised::<true>(z);
        }
        z
    }
}

/// A polynomial in z^2 (by row) and the balance (by column).
#[inline(always)]
fn term<const BESSEL: bool, const COLUMNS: usize, const ROWS: usize>(
    square: f64,
    balance: f64,
    table: &[[f64; COLUMNS]; ROWS],
) -> f64 {
    let mut coefficients = [0.0; ROWS];
    for (coefficient, row) in coefficients.iter_mut().zip(table) {
        *coefficient = if BESSEL { polynomial(balance, row) } else { row[0] };
    }
    polynomial(square, &coefficients)
}

const TERM_0: [[f64; 2]; 2] =
    [[0.3333333333333333, -0.6666666666666666], [0.16666666666666666, -0.3333333333333333]];
const TERM_1: [[f64; 3]; 2] = [
    [-0.027777777777777776, -0.3055555555555556, 1.0555555555555556],
    [-0.013888888888888888, -0.027777777777777776, 0.2777777777777778],
];
const TERM_2: [[f64; 4]; 3] = [
    [-0.019753086419753086, 0.02962962962962963, 0.42962962962962964, -2.419753086419753],
    [0.008641975308641974, -0.012962962962962963, 0.43703703703703706, -1.691358024691358],
    [0.003703703703703704, -0.005555555555555556, 0.044444444444444446, -0.2962962962962963],
];
const TERM_3: [[f64; 5]; 3] = [
    [
        0.017258230452674897,
        -0.04871399176954733,
        0.12229938271604938,
        -2.2180041152263374,
        7.071502057613169,
    ],
    [
        -0.003523662551440329,
        0.0034207818930041154,
        0.04552469135802469,
        -0.7687242798353909,
        2.751028806584362,
    ],
    [
        -0.0013310185185185185,
        0.0030092592592592593,
        0.003472222222222222,
        -0.0712962962962963,
        0.35648148148148145,
    ],
];
const TERM_4: [[f64; 6]; 4] = [
    [
        -0.00062708210856359,
        -0.011601019008426416,
        0.01959631589261219,
        -0.18475406623554771,
        6.114677640603566,
        -22.641426611796984,
    ],
    [
        -0.01271066039584558,
        0.04471389378796786,
        -0.0010557515187144817,
        -0.40338526357044874,
        5.895816186556927,
        -16.87832647462277,
    ],
    [
        0.0016534391534391533,
        -0.0025132275132275133,
        -0.004563492063492064,
        -0.10701058201058201,
        1.4203703703703703,
        -4.522222222222222,
    ],
    [
        0.0005584950029394474,
        -0.0017048794826572604,
        -0.0003233392122281011,
        -0.006055261610817166,
        0.11522633744855967,
        -0.4609053497942387,
    ],
];
