//! Sobol' direction numbers, and the table `new-joe-kuo-6.21201` of Joe and Kuo (2008).
//!
//! `scripts/pack_joe_kuo.py` describes the packing, and `data/LICENSE-JOE-KUO` is the licence.

use super::Matrix;
use crate::column::{DIGITS, ones};

pub(crate) const MAX_DIMENSION: usize = 21_201;

static TABLE: &[u8] = include_bytes!("../../data/joe-kuo.bin");

/// The matrix of the first coordinate, which gives the van der Corput sequence.
pub(crate) fn identity() -> Matrix {
    std::array::from_fn(|k| 1 << (DIGITS - 1 - k))
}

/// The matrix of the polynomial x^s + a_1 x^(s-1) + ... + a_(s-1) x + 1, where `inner` has the
/// bits a_1 ... a_(s-1) and `initial` the numbers m_1 ... m_s (Bratley and Fox 1988, section 2).
pub(crate) fn sobol_matrix(inner: u64, initial: &[u64]) -> Matrix {
    let s = initial.len();
    let mut v = [0; DIGITS];
    for k in 0..DIGITS {
        v[k] = match initial.get(k) {
            Some(m) => m << (DIGITS - 1 - k),
            None => ones(inner << 1 | 1).fold(v[k - s] >> s, |sum, power| sum ^ v[k - s + power]),
        };
    }
    v
}

/// The table's matrices in order, each decoded when it is asked for.
pub(crate) fn matrices() -> impl Iterator<Item = Matrix> {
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
    let rest = (1..MAX_DIMENSION).map(move |_| {
        let degree = field(5) as usize;
        let inner = field(degree - 1);
        let mut initial = [0; DIGITS];
        for (k, m) in initial[..degree].iter_mut().enumerate() {
            *m = field(k) << 1 | 1;
        }
        sobol_matrix(inner, &initial[..degree])
    });
    std::iter::once(identity()).chain(rest)
}
