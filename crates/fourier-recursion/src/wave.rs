//! e^(2 pi i t) over lanes. Whole turns are dropped exactly, a quarter of what is left goes into
//! Taylor's series, and the result is squared twice, so no lane has a branch.

use std::f64::consts::FRAC_PI_2;

use crate::pack::{Pack, Reals};
use crate::register::{Cpu, Register, on_cpu, parts};

/// Taylor's coefficients (-1)^n / (2 n + first)!. Nine reach 1e-17 within an eighth of a turn.
const fn taylor(first: usize) -> [f64; 9] {
    let (mut terms, mut n) = ([1.0; 9], 1);
    while n < terms.len() {
        terms[n] = -terms[n - 1] / ((2 * n + first) * (2 * n + first - 1)) as f64;
        n += 1;
    }
    terms
}

/// For t = k `turns`.
#[inline(always)]
pub(crate) fn wave<C: Cpu>(cpu: C, k: C::Vector, turns: f64) -> Register<C> {
    // Adding 1.5 * 2^52 rounds to an integer.
    let (round, turns) = (cpu.splat((3u64 << 51) as f64), cpu.splat(turns));
    let whole = cpu.sub(round, cpu.mul_add(k, turns, round));
    let x = cpu.mul(cpu.mul_add(k, turns, whole), cpu.splat(FRAC_PI_2));
    let (square, [cosine, sine]) = (cpu.mul(x, x), const { [taylor(0), taylor(1)] });
    // The root less 1, which squaring does not rob of digits.
    let mut sum = cpu.constant(0.0, 0.0);
    for n in (1..cosine.len()).rev() {
        sum = cpu.constant(cosine[n], sine[n]).plus_scaled(sum, square);
    }
    let im = cpu.mul_add(cpu.mul(sum.im, square), x, x);
    let mut root = Register { cpu, re: cpu.mul(sum.re, square), im };
    for _ in 0..2 {
        root = (root + root).plus_product(root, root);
    }
    root + cpu.constant(1.0, 0.0)
}

/// For each t.
pub(crate) fn turned(turns: Reals) -> Pack {
    let mut pack = Pack::ZERO;
    on_cpu!(cpu => for part in parts(cpu) {
        wave(cpu, cpu.read(&turns, part), 1.0).store(&mut pack, part);
    });
    pack
}

/// So many packs for t = k `turns`, from k = 0.
pub(crate) fn waves(packs: usize, turns: f64) -> Vec<Pack> {
    let mut waves = vec![Pack::ZERO; packs];
    on_cpu!(cpu => for (k, pack) in waves.iter_mut().enumerate() {
        for part in parts(cpu) {
            wave(cpu, cpu.places(k, part), turns).store(pack, part);
        }
    });
    waves
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::pack::{Complex, LANES};

    #[test]
    fn turns_give_the_sine_and_cosine() {
        for step in -2000..2000 {
            let turns = f64::from(step) / 1531.0;
            let (sin, cos) = libm::sincos(TAU * libm::remainder(turns, 1.0));
            let off = turned([turns; LANES]).lane(0) - Complex::new(cos, sin);
            assert!(off.l1_norm() < 1.5e-15, "{turns}");
        }
    }
}
