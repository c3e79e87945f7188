//! Sobol' direction numbers, and the table `new-joe-kuo-6.21201` of Joe and Kuo (2008).
//!
//! `scripts/pack_joe_kuo.py` describes the packing, and `data/LICENSE-JOE-KUO` is the licence.

use super::Matrix;
use crate::column::{DIGITS, ones};

pub(crate) const MAX_DIMENSION: usize = 21_201;

static TABLE: &[u8] = include_bytes!("../../data/joe-kuo.bin");

/// x^s + a_1 x^(s-1) + ... + a_(s-1) x + 1, modulo 2.
#[derive(Clone, Copy)]
pub(crate) struct Polynomial {
    pub(crate) degree: usize,
    /// The bits a_1 ... a_(s-1), highest first.
    pub(crate) inner: u64,
}

impl Polynomial {
    /// The direction numbers v_k = m_k / 2^k that start from m_1 ... m_s, by Sobol's recurrence.
    pub(crate) fn matrix(self, m: &[u64; DIGITS]) -> Matrix {
        let (s, mut v) = (self.degree, [0; DIGITS]);
        for k in 0..s {
            v[k] = m[k] << (DIGITS - 1 - k);
        }
        for k in s..DIGITS {
            let terms = ones(self.inner << 1 | 1).map(|power| v[k - s + power]);
            v[k] = terms.fold(v[k - s] >> s, |sum, term| sum ^ term);
        }
        v
    }
}

/// The matrix of the first coordinate, which gives the van der Corput sequence.
pub(crate) fn identity() -> Matrix {
    std::array::from_fn(|k| 1 << (DIGITS - 1 - k))
}

/// The table's matrices in order.
pub(crate) fn matrices() -> impl Iterator<Item = Matrix> {
    std::iter::once(identity()).chain(rows().map(|(polynomial, m)| polynomial.matrix(&m)))
}

/// The primitive polynomials in order.
pub(crate) fn polynomials() -> impl Iterator<Item = Polynomial> {
    rows().map(|(polynomial, _)| polynomial)
}

/// The table's rows, each decoded when it is asked for.
fn rows() -> impl Iterator<Item = (Polynomial, [u64; DIGITS])> {
    let (mut bytes, mut buffer, mut held) = (TABLE.iter(), 0u64, 0);
    let mut field = move |width: usize| {
        while held < width {
            buffer |= u64::from(*bytes.next().expect("the table has 21,200 rows")) << held;
            held += 8;
        }
        let value = buffer & ((1 << width) - 1);
        (buffer, held) = (buffer >> width, held - width);
        value
    };
    (1..MAX_DIMENSION).map(move |_| {
        let degree = field(5) as usize;
        let inner = field(degree - 1);
        let m = std::array::from_fn(|k| if k < degree { field(k) << 1 | 1 } else { 0 });
        (Polynomial { degree, inner }, m)
    })
}
