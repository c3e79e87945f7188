//! Segments of (0, 1] that are read off the bits of an `f64`.

/// Segments that run down from 1, equal within each octave. Each includes its upper end.
#[derive(Clone, Copy)]
pub(crate) struct Ladder {
    /// The mantissa bits that vary within a segment.
    shift: u32,
}

/// An interval of the ladder.
#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub(crate) centre: f64,
    pub(crate) radius: f64,
}

impl Ladder {
    /// Eight segments an octave: degree 7 follows a logarithm to 3e-13.
    pub(crate) const FINE: Self = Self { shift: 49 };
    /// Two segments an octave: degree 7 follows a logarithm to 6e-9.
    pub(crate) const COARSE: Self = Self { shift: 51 };

    /// This ladder with every segment halved so many times.
    pub(crate) fn halved(self, times: u32) -> Self {
        Self { shift: self.shift - times }
    }

    /// The number of v's segment, and v less that segment's centre.
    ///
    /// Outside (0, 1], and for NaN, the number is past any table.
    #[inline(always)]
    pub(crate) fn locate(self, v: f64) -> (u64, f64) {
        let number = 1f64.to_bits().wrapping_sub(v.to_bits()) >> self.shift;
        (number, v - self.centre(number))
    }

    #[inline(always)]
    fn centre(self, number: u64) -> f64 {
        f64::from_bits(
            (1f64.to_bits() - (1 << (self.shift - 1))).wrapping_sub(number << self.shift),
        )
    }

    /// The segments of the first few octaves.
    pub(crate) fn segments(self, octaves: u32) -> impl Iterator<Item = Segment> {
        (0..u64::from(octaves) << (52 - self.shift)).map(move |number| {
            let centre = self.centre(number);
            let top = f64::from_bits(1f64.to_bits() - (number << self.shift));
            Segment { centre, radius: top - centre }
        })
    }
}
