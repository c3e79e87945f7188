//! Chooses the instruction set once, and runs loops under it.

use std::sync::OnceLock;

#[cfg(target_arch = "x86_64")]
use pulp::x86::{V3, V4};

/// An instruction set, with the proof that this CPU has it.
#[derive(Clone, Copy)]
pub(crate) enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(V4),
}

impl Level {
    #[inline]
    pub(crate) fn current() -> Self {
        static LEVEL: OnceLock<Level> = OnceLock::new();
        *LEVEL.get_or_init(|| Self::best(&std::env::var("QUASIPATH_CPU").unwrap_or_default()))
    }

    fn best(limit: &str) -> Self {
        if limit.eq_ignore_ascii_case("portable") {
            return Self::Portable;
        }
        #[cfg(target_arch = "x86_64")]
        {
            if let Some(cpu) = V4::try_new().filter(|_| !limit.eq_ignore_ascii_case("avx2")) {
                return Self::Avx512(cpu);
            }
            if let Some(cpu) = V3::try_new() {
                return Self::Avx2(cpu);
            }
        }
        Self::Portable
    }
}

/// The instruction set in use: `"avx512"`, `"avx2"` or `"portable"`. A release may add others.
pub fn instruction_set() -> &'static str {
    match Level::current() {
        Level::Portable => "portable",
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(_) => "avx2",
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(_) => "avx512",
    }
}

/// Runs `work` compiled for the best instruction set of this CPU.
///
/// Only inlined code is recompiled, so mark the closure and all that it calls `#[inline(always)]`.
/// [`lanes!`](crate::lanes) does so for the usual loop.
#[inline(always)]
pub fn vectorize<R>(work: impl FnOnce() -> R) -> R {
    match Level::current() {
        Level::Portable => work(),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(cpu) => cpu.vectorize(work),
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(cpu) => cpu.vectorize(work),
    }
}

/// A vectorised loop over columns of `f64`, as long as the first of them.
///
/// Each column is `name` or `name = slice`. In the body the name stands for one element: a
/// `&mut f64` if it was marked `mut`, an `f64` otherwise. The body captures by value, so copy
/// constants into locals first. It vectorises if all that it calls is `#[inline(always)]` and its
/// `if`s only choose between values.
///
/// ```
/// let (mut total, steps, scale) = ([1.0, 2.0], [[10.0, 20.0]], 0.5);
/// batch_math::lanes!(mut total, step = steps[0] => *total += scale * step);
/// assert_eq!(total, [6.0, 12.0]);
/// ```
///
/// # Panics
/// If a column is shorter than the first.
#[macro_export]
macro_rules! lanes {
    (@take [$($done:tt)*] mut $name:ident = $column:expr, $($rest:tt)*) => {
        $crate::lanes!(@take [$($done)* ($name, $column, [&mut], [&mut])] $($rest)*)
    };
    (@take [$($done:tt)*] mut $name:ident = $column:expr => $body:expr) => {
        $crate::lanes!(@run [$($done)* ($name, $column, [&mut], [&mut])] $body)
    };
    (@take $done:tt mut $name:ident $($rest:tt)*) => {
        $crate::lanes!(@take $done mut $name = $name $($rest)*)
    };
    (@take [$($done:tt)*] $name:ident = $column:expr, $($rest:tt)*) => {
        $crate::lanes!(@take [$($done)* ($name, $column, [&], [])] $($rest)*)
    };
    (@take [$($done:tt)*] $name:ident = $column:expr => $body:expr) => {
        $crate::lanes!(@run [$($done)* ($name, $column, [&], [])] $body)
    };
    (@take $done:tt $name:ident $($rest:tt)*) => {
        $crate::lanes!(@take $done $name = $name $($rest)*)
    };
    (@run [$(($name:ident, $column:expr, [$($slice:tt)*], [$($item:tt)*]))+] $body:expr) => {{
        let ($($name,)+): ($($($slice)* [f64],)+) = ($($($slice)* $column[..],)+);
        $crate::vectorize(
            #[inline(always)]
            move || {
                let width = [$($name.len()),+][0];
                $(let $name = $($slice)* $name[..width];)+
                #[allow(clippy::needless_range_loop)]
                for lane in 0..width {
                    $(let $name = $($item)* $name[lane];)+
                    $body;
                }
            },
        )
    }};
    ($($columns_and_body:tt)+) => {
        $crate::lanes!(@take [] $($columns_and_body)+)
    };
}
