//! Complex numbers in vector registers, for the loops that take most of the time.
//!
//! Left to itself, the compiler turns loops over packs into gathers and scatters, at a quarter of
//! the speed. Here a pack is one or two registers' worth of lanes, and each instruction set does the
//! same operations on each lane.

use std::ops::{Add, Mul, Sub};
use std::sync::LazyLock;

use crate::pack::{LANES, Pack, Reals, places};

/// An array with a value for each listed index. Unlike `map`, it is always inlined.
macro_rules! unrolled {
    ($index:ident in [$($each:literal),+] => $value:expr) => {
        [$({
            let $index: usize = $each;
            $value
        }),+]
    };
}
pub(crate) use unrolled;

/// An instruction set, with the proof that this CPU has it.
pub(crate) trait Cpu: Copy {
    type Vector: Copy;
    /// The vectors in a pack's lanes.
    const PARTS: usize;

    fn splat(self, x: f64) -> Self::Vector;
    fn read(self, from: &Reals, part: usize) -> Self::Vector;
    fn write(self, to: &mut Reals, part: usize, x: Self::Vector);
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn div(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// c + a b, rounded once.
    fn mul_add(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// c - a b, rounded once.
    fn mul_sub(self, a: Self::Vector, b: Self::Vector, c: Self::Vector) -> Self::Vector;
    /// One part of each column of a square.
    fn columns(self, rows: [&Reals; LANES], part: usize) -> [Self::Vector; LANES];

    #[inline(always)]
    fn load(self, pack: &Pack, part: usize) -> Register<Self> {
        Register { cpu: self, re: self.read(&pack.re, part), im: self.read(&pack.im, part) }
    }

    /// The places of a pack's lanes in a row of packs.
    #[inline(always)]
    fn places(self, pack: usize, part: usize) -> Self::Vector {
        self.add(self.splat(f64::from((pack * LANES) as u32)), self.read(&places(0), part))
    }

    #[inline(always)]
    fn constant(self, re: f64, im: f64) -> Register<Self> {
        Register { cpu: self, re: self.splat(re), im: self.splat(im) }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Cpu for Portable {
    type Vector = f64;
    const PARTS: usize = LANES;

    #[inline(always)]
    fn splat(self, x: f64) -> f64 {
        x
    }
    #[inline(always)]
    fn read(self, from: &Reals, part: usize) -> f64 {
        from[part]
    }
    #[inline(always)]
    fn write(self, to: &mut Reals, part: usize, x: f64) {
        to[part] = x;
    }
    #[inline(always)]
    fn add(self, a: f64, b: f64) -> f64 {
        a + b
    }
    #[inline(always)]
    fn sub(self, a: f64, b: f64) -> f64 {
        a - b
    }
    #[inline(always)]
    fn mul(self, a: f64, b: f64) -> f64 {
        a * b
    }
    #[inline(always)]
    fn div(self, a: f64, b: f64) -> f64 {
        a / b
    }
    #[inline(always)]
    fn mul_add(self, a: f64, b: f64, c: f64) -> f64 {
        a.mul_add(b, c)
    }
    #[inline(always)]
    fn mul_sub(self, a: f64, b: f64, c: f64) -> f64 {
        (-a).mul_add(b, c)
    }
    #[inline(always)]
    fn columns(self, rows: [&Reals; LANES], part: usize) -> Reals {
        *rows[part]
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m256d, __m512d};

    use pulp::cast;
    use pulp::x86::{V3, V4};

    use super::{Cpu, LANES, Reals};

    /// The methods that are one instruction each.
    macro_rules! instructions {
        ($width:literal; $($name:ident($($x:ident),+) = $set:ident.$instruction:ident;)+) => {
            const PARTS: usize = LANES / $width;

            #[inline(always)]
            fn read(self, from: &Reals, part: usize) -> Self::Vector {
                cast(from.as_chunks::<$width>().0[part])
            }

            #[inline(always)]
            fn write(self, to: &mut Reals, part: usize, x: Self::Vector) {
                to.as_chunks_mut::<$width>().0[part] = cast(x);
            }

            $(#[inline(always)]
            fn $name(self, $($x: Self::Vector),+) -> Self::Vector {
                self.$set.$instruction($($x),+)
            })+
        };
    }

    impl Cpu for V3 {
        type Vector = __m256d;

        instructions! { 4;
            add(a, b) = avx._mm256_add_pd;
            sub(a, b) = avx._mm256_sub_pd;
            mul(a, b) = avx._mm256_mul_pd;
            div(a, b) = avx._mm256_div_pd;
            mul_add(a, b, c) = fma._mm256_fmadd_pd;
            mul_sub(a, b, c) = fma._mm256_fnmadd_pd;
        }

        #[inline(always)]
        fn splat(self, x: f64) -> __m256d {
            self.avx._mm256_set1_pd(x)
        }

        #[inline(always)]
        fn columns(self, rows: [&Reals; LANES], part: usize) -> [__m256d; LANES] {
            let (avx, mut columns) = (self.avx, [self.splat(0.0); LANES]);
            for half in 0..2 {
                let [a, b, c, d] =
                    unrolled!(k in [0, 1, 2, 3] => self.read(rows[4 * part + k], half));
                let even = [avx._mm256_unpacklo_pd(a, b), avx._mm256_unpacklo_pd(c, d)];
                let odd = [avx._mm256_unpackhi_pd(a, b), avx._mm256_unpackhi_pd(c, d)];
                columns[4 * half] = avx._mm256_permute2f128_pd::<0x20>(even[0], even[1]);
                columns[4 * half + 1] = avx._mm256_permute2f128_pd::<0x20>(odd[0], odd[1]);
                columns[4 * half + 2] = avx._mm256_permute2f128_pd::<0x31>(even[0], even[1]);
                columns[4 * half + 3] = avx._mm256_permute2f128_pd::<0x31>(odd[0], odd[1]);
            }
            columns
        }
    }

    impl Cpu for V4 {
        type Vector = __m512d;

        instructions! { 8;
            add(a, b) = avx512f._mm512_add_pd;
            sub(a, b) = avx512f._mm512_sub_pd;
            mul(a, b) = avx512f._mm512_mul_pd;
            div(a, b) = avx512f._mm512_div_pd;
            mul_add(a, b, c) = avx512f._mm512_fmadd_pd;
            mul_sub(a, b, c) = avx512f._mm512_fnmadd_pd;
        }

        #[inline(always)]
        fn splat(self, x: f64) -> __m512d {
            self.avx512f._mm512_set1_pd(x)
        }

        /// Three perfect shuffles of the 64 entries.
        #[inline(always)]
        fn columns(self, rows: [&Reals; LANES], _: usize) -> [__m512d; LANES] {
            const ZIPS: [[i64; LANES]; 2] =
                [[0, 8, 1, 9, 2, 10, 3, 11], [4, 12, 5, 13, 6, 14, 7, 15]];
            let mut x = unrolled!(k in [0, 1, 2, 3, 4, 5, 6, 7] => self.read(rows[k], 0));
            for _ in 0..3 {
                x = unrolled!(k in [0, 1, 2, 3, 4, 5, 6, 7] => {
                    self.avx512f._mm512_permutex2var_pd(x[k / 2], cast(ZIPS[k % 2]), x[k / 2 + 4])
                });
            }
            x
        }
    }
}

/// The instruction set that `batch_math` has chosen.
#[derive(Clone, Copy)]
pub(crate) enum Chosen {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
}

impl Chosen {
    #[inline]
    pub(crate) fn current() -> Self {
        static CHOSEN: LazyLock<Chosen> = LazyLock::new(|| {
            let chosen = match batch_math::instruction_set() {
                #[cfg(target_arch = "x86_64")]
                "avx2" => pulp::x86::V3::try_new().map(Chosen::Avx2),
                #[cfg(target_arch = "x86_64")]
                "avx512" => pulp::x86::V4::try_new().map(Chosen::Avx512),
                _ => None,
            };
            chosen.unwrap_or(Chosen::Portable(Portable))
        });
        *CHOSEN
    }
}

/// Runs an expression with the chosen `Cpu`.
macro_rules! on_cpu {
    ($cpu:ident => $body:expr) => {
        match $crate::register::Chosen::current() {
            $crate::register::Chosen::Portable($cpu) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::register::Chosen::Avx2($cpu) => $cpu.vectorize(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::register::Chosen::Avx512($cpu) => $cpu.vectorize(
                #[inline(always)]
                || $body,
            ),
        }
    };
}
pub(crate) use on_cpu;

#[derive(Clone, Copy)]
pub(crate) struct Register<C: Cpu> {
    pub(crate) cpu: C,
    pub(crate) re: C::Vector,
    pub(crate) im: C::Vector,
}

impl<C: Cpu> Register<C> {
    #[inline(always)]
    pub(crate) fn store(self, to: &mut Pack, part: usize) {
        self.cpu.write(&mut to.re, part, self.re);
        self.cpu.write(&mut to.im, part, self.im);
    }

    /// self + i b.
    #[inline(always)]
    pub(crate) fn plus_i(self, b: Self) -> Self {
        Self { re: self.cpu.sub(self.re, b.im), im: self.cpu.add(self.im, b.re), ..self }
    }

    /// self - i b.
    #[inline(always)]
    pub(crate) fn minus_i(self, b: Self) -> Self {
        Self { re: self.cpu.add(self.re, b.im), im: self.cpu.sub(self.im, b.re), ..self }
    }

    /// self + a b.
    #[inline(always)]
    pub(crate) fn plus_product(self, a: Self, b: Self) -> Self {
        let cpu = self.cpu;
        let re = cpu.mul_sub(a.im, b.im, cpu.mul_add(a.re, b.re, self.re));
        Self { cpu, re, im: cpu.mul_add(a.im, b.re, cpu.mul_add(a.re, b.im, self.im)) }
    }

    /// self + a b, for a real b.
    #[inline(always)]
    pub(crate) fn plus_scaled(self, a: Self, b: C::Vector) -> Self {
        let cpu = self.cpu;
        Self { cpu, re: cpu.mul_add(a.re, b, self.re), im: cpu.mul_add(a.im, b, self.im) }
    }

    /// Each of its real and imaginary parts times that of `b`.
    #[inline(always)]
    pub(crate) fn pairwise(self, b: Self) -> Self {
        Self { re: self.cpu.mul(self.re, b.re), im: self.cpu.mul(self.im, b.im), ..self }
    }

    /// -1 / self.
    #[inline(always)]
    pub(crate) fn negative_inverse(self) -> Self {
        let Self { cpu, re, im } = self;
        let scale = cpu.div(cpu.splat(1.0), cpu.mul_add(re, re, cpu.mul(im, im)));
        Self { cpu, re: cpu.mul(re, cpu.mul(scale, cpu.splat(-1.0))), im: cpu.mul(im, scale) }
    }
}

impl<C: Cpu> Add for Register<C> {
    type Output = Self;

    #[inline(always)]
    fn add(self, b: Self) -> Self {
        Self { re: self.cpu.add(self.re, b.re), im: self.cpu.add(self.im, b.im), ..self }
    }
}

impl<C: Cpu> Sub for Register<C> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, b: Self) -> Self {
        Self { re: self.cpu.sub(self.re, b.re), im: self.cpu.sub(self.im, b.im), ..self }
    }
}

impl<C: Cpu> Mul for Register<C> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, b: Self) -> Self {
        let cpu = self.cpu;
        let re = cpu.mul_sub(self.im, b.im, cpu.mul(self.re, b.re));
        Self { cpu, re, im: cpu.mul_add(self.im, b.re, cpu.mul(self.re, b.im)) }
    }
}

impl<C: Cpu> Mul<f64> for Register<C> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, by: f64) -> Self {
        self.pairwise(self.cpu.constant(by, by))
    }
}

/// The parts of a pack on this CPU.
#[inline(always)]
pub(crate) fn parts<C: Cpu>(_: C) -> std::ops::Range<usize> {
    0..C::PARTS
}
