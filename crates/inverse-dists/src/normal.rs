//! The standard normal law.
//!
//! The quantile is Wichura (1988), "Algorithm AS 241: The percentage points of the normal
//! distribution", Applied Statistics 37, 477-484.

use crate::law::{Tails, implement_law};
use crate::special::{Side, Tail};

/// The standard normal law.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Normal;

impl Tails for Normal {
    fn support(&self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    fn probability(&self, side: Side, x: f64) -> f64 {
        batch_math::vectorize(
            #[inline(always)]
            || batch_math::normal_cdf(side.sign() * x),
        )
    }

    fn solve(&self, target: Tail) -> f64 {
        target.side.sign() * quantile(target.mass.value())
    }

    fn moments(&self) -> (f64, f64) {
        (0.0, 1.0)
    }

    /// The algorithm serves both tails at once, and a branch between them would be mispredicted.
    fn invert(&self, side: Side, probability: f64) -> f64 {
        // Adding zero keeps the median from being -0.
        side.sign() * quantile(probability) + 0.0
    }
}

implement_law!(Normal);

fn quantile(u: f64) -> f64 {
    let q = u - 0.5;
    if q.abs() <= 0.425 {
        return q * ratio(0.180625 - q * q, &CENTRE);
    }
    let tail = u.min(1.0 - u);
    let r = (-libm::log(tail)).sqrt();
    let size = if r <= 5.0 {
        ratio(r - 1.6, &TAIL)
    } else if tail == 0.0 {
        f64::INFINITY
    } else {
        ratio(r - 5.0, &FAR_TAIL)
    };
    size.copysign(q)
}

/// A numerator and a denominator, lowest degree first.
type Rational = [[f64; 8]; 2];

fn ratio(x: f64, rational: &Rational) -> f64 {
    let [above, below] = rational.map(|c| c[..7].iter().rfold(c[7], |sum, c| sum * x + c));
    above / below
}

const CENTRE: Rational = [
    [
        3.3871328727963665,
        133.14166789178438,
        1971.5909503065513,
        13731.69376550946,
        45921.95393154987,
        67265.7709270087,
        33430.57558358813,
        2509.0809287301227,
    ],
    [
        1.0,
        42.31333070160091,
        687.1870074920579,
        5394.196021424751,
        21213.794301586597,
        39307.89580009271,
        28729.085735721943,
        5226.495278852854,
    ],
];

const TAIL: Rational = [
    [
        1.4234371107496835,
        4.630337846156546,
        5.769497221460691,
        3.6478483247632045,
        1.2704582524523684,
        0.2417807251774506,
        0.022723844989269184,
        0.0007745450142783414,
    ],
    [
        1.0,
        2.053191626637759,
        1.6763848301838038,
        0.6897673349851,
        0.14810397642748008,
        0.015198666563616457,
        0.0005475938084995345,
        1.0507500716444169e-09,
    ],
];

const FAR_TAIL: Rational = [
    [
        6.657904643501103,
        5.463784911164114,
        1.7848265399172913,
        0.29656057182850487,
        0.026532189526576124,
        0.0012426609473880784,
        2.7115555687434876e-05,
        2.0103343992922881e-07,
    ],
    [
        1.0,
        0.599832206555888,
        0.1369298809227358,
        0.014875361290850615,
        0.0007868691311456133,
        1.8463183175100548e-05,
        1.421511758316446e-07,
        2.0442631033899397e-15,
    ],
];
