//! A piece, and its value one lane at a time. The vector versions finish a column with it.

/// A polynomial of degree 7: its coefficients, lowest degree first.
///
/// It and its functions serve `inverse-dists`, and are not part of the API.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(64))]
pub struct Piece(pub [f64; 8]);

#[inline(always)]
pub(super) fn pick<T>(items: &[T], index: u64) -> &T {
    &items[index.min(items.len() as u64 - 1) as usize]
}

/// The lanes from `first` on, by Horner's rule in s and Estrin's in t.
#[inline(always)]
pub(super) fn one_by_one<const N: usize, const PAIRED: bool>(
    patches: &[[Piece; N]],
    index: &[u64],
    s: &[f64],
    t: &mut [f64],
    first: usize,
) {
    assert!(!patches.is_empty(), "there must be a piece to evaluate");
    for lane in first..t.len() {
        let patch = pick(patches, index[lane]);
        let mut c = patch[N - 1].0;
        for piece in patch[..N - 1].iter().rev() {
            for (c, &below) in c.iter_mut().zip(&piece.0) {
                *c = c.mul_add(s[lane], below);
            }
        }
        let (x, square) = (t[lane], t[lane] * t[lane]);
        let (square, fourth) =
            if PAIRED { (square * square, square) } else { (square, square * square) };
        let low = c[5].mul_add(x, c[4]).mul_add(fourth, c[1].mul_add(x, c[0]));
        let high = c[7].mul_add(x, c[6]).mul_add(fourth, c[3].mul_add(x, c[2]));
        t[lane] = high.mul_add(square, low);
    }
}
