//! The keys of a method that choose its points.

use qmc_points::{PointFile, PointSet, Scramble, Shift};

use super::{FileKey, Sampling};
use crate::Error;
use crate::named::named_enum;

named_enum! {
    /// A family of point sets.
    PointSetKind {
        /// Sobol' points, or the digital net of a file.
        Sobol = "sobol",
        /// A Korobov lattice, of any number of points.
        Korobov = "korobov",
        /// A rank-1 lattice built component by component, or that of a file.
        Lattice = "lattice",
        /// Burley's shuffled and scrambled Sobol' points: 256 dimensions and 2^16 points at most.
        Burley = "burley",
        /// Pseudo-random points.
        Random = "random",
    }
}

named_enum! {
    /// How a point set is randomised.
    Randomization {
        /// Of a net: a linear matrix scramble and a digital shift.
        Lms = "lms",
        /// Of a net: a digital shift alone.
        DigitalShift = "digital-shift",
        /// Of a net: Owen's nested uniform scramble.
        Owen = "owen",
        /// Of a lattice: a shift modulo 1.
        Shift = "shift",
        /// Of a lattice: a shift, then the baker's transform.
        ShiftBaker = "shift-baker",
        /// Pseudo-random points need none.
        None = "none",
    }
}

const NET_DEFAULT: Randomization = Randomization::Lms;
const LATTICE_DEFAULT: Randomization = Randomization::ShiftBaker;

impl Randomization {
    fn scramble(self) -> Option<Scramble> {
        match self {
            Self::Lms => Some(Scramble::Linear),
            Self::DigitalShift => Some(Scramble::DigitalShift),
            Self::Owen => Some(Scramble::Owen),
            _ => None,
        }
    }

    fn shift(self) -> Option<Shift> {
        match self {
            Self::Shift => Some(Shift::Plain),
            Self::ShiftBaker => Some(Shift::Baker),
            _ => None,
        }
    }
}

/// `None` is "auto".
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct PointKeys {
    pub(crate) set: Option<PointSetKind>,
    pub(crate) randomize: Option<Randomization>,
    pub(crate) count: Option<u64>,
    pub(crate) generator: Option<u64>,
    pub(crate) file: Option<FileKey>,
}

/// Decided keys, which give a point set once the dimension is known.
#[derive(Clone)]
pub(crate) struct PointSource {
    pub(crate) keys: PointKeys,
    /// The points of a replicate.
    pub(crate) count: u64,
    kind: PointSetKind,
    randomize: Randomization,
    file: Option<PointFile>,
}

impl PointSource {
    /// `count` is the study's. `antithetic` pairs imply pseudo-random points. Keys that are of no
    /// use go to `ignored`.
    pub(crate) fn new(
        given: &PointKeys,
        antithetic: bool,
        count: Option<u64>,
        ignored: &mut Vec<Error>,
    ) -> Result<Self, Error> {
        let mut keys = given.clone();
        let file;
        (keys.file, file) = keys.file.as_ref().map(FileKey::load).transpose()?.unzip();
        if let (Some(file), None) = (&file, keys.count.or(count)) {
            let size = file.capacity();
            keys.count =
                (size < Sampling::DEFAULT_POINTS || !size.is_power_of_two()).then_some(size);
        }
        let count = keys.count.or(count).unwrap_or(Sampling::DEFAULT_POINTS);
        let kind = kind(given, antithetic, file.as_ref(), count)?;
        let randomize = randomization(kind, keys.randomize, ignored)?;
        (keys.set, keys.randomize) = (Some(kind), Some(randomize));
        Ok(Self { keys, count, kind, randomize, file })
    }

    /// Takes Owen's scramble, if these are a net. On a smooth integrand of few dimensions its
    /// replicates are nearly normal, and those of the linear scramble are not.
    pub(crate) fn prefer_owen(&mut self) {
        if self.kind == PointSetKind::Sobol {
            (self.randomize, self.keys.randomize) =
                (Randomization::Owen, Some(Randomization::Owen));
        }
    }

    /// Takes a lattice in the place of the default net.
    pub(crate) fn take_lattice(&mut self, shift: Shift) {
        self.kind = PointSetKind::Lattice;
        self.randomize =
            if shift == Shift::Baker { Randomization::ShiftBaker } else { Randomization::Shift };
        (self.keys.set, self.keys.randomize) = (Some(self.kind), Some(self.randomize));
    }

    pub(crate) fn is_linear(&self) -> bool {
        matches!(self.randomize, Randomization::Lms | Randomization::DigitalShift)
    }

    pub(crate) fn is_random(&self) -> bool {
        self.kind == PointSetKind::Random
    }

    /// The key that gave the number of points.
    pub(crate) fn count_key(&self) -> &'static str {
        if self.keys.count.is_some() { "method.points" } else { "sampling.points" }
    }

    /// Refuses a dimension that the set cannot serve, without building it.
    pub(crate) fn check_dimension(&self, dimension: usize) -> Result<(), Error> {
        match (self.kind, &self.file) {
            (PointSetKind::Sobol, None) if dimension <= PointSet::SOBOL_DIMENSIONS => Ok(()),
            (PointSetKind::Korobov | PointSetKind::Lattice, None) => {
                PointSet::random(dimension).map(drop).map_err(|error| self.refusal(error))
            }
            _ => self.set(dimension, self.count).map(drop),
        }
    }

    /// The set for `count` points. A generator that was given serves its own count only.
    pub(crate) fn set(&self, dimension: usize, count: u64) -> Result<PointSet, Error> {
        let scramble = self.randomize.scramble().unwrap_or(Scramble::Owen);
        let shift = self.randomize.shift().unwrap_or(Shift::Plain);
        let generator = self.keys.generator.filter(|_| count == self.count);
        let set = match (self.kind, &self.file) {
            (PointSetKind::Sobol, Some(file)) => PointSet::net_from_file(file, dimension, scramble),
            (_, Some(file)) => PointSet::lattice_from_file(file, dimension, shift),
            (PointSetKind::Sobol, None) => PointSet::sobol(dimension, scramble),
            (PointSetKind::Korobov, None) => PointSet::korobov(dimension, count, generator, shift),
            (PointSetKind::Lattice, None) => PointSet::lattice(dimension, count, shift),
            (PointSetKind::Burley, None) => PointSet::burley(dimension),
            (PointSetKind::Random, None) => PointSet::random(dimension),
        };
        set.map_err(|error| self.refusal(error))
    }

    pub(crate) fn refusal(&self, error: qmc_points::Error) -> Error {
        let key = match error {
            qmc_points::Error::Dimension { .. } if self.file.is_some() => "method.file",
            qmc_points::Error::Dimension { .. } => "method.point_set",
            qmc_points::Error::Generator { .. } => "method.generator",
            _ => self.count_key(),
        };
        let refusal = Error::input(key, format!("cannot be used: {error}"));
        match error {
            qmc_points::Error::Dimension { dimension, .. }
                if PointSet::random(dimension).is_ok() =>
            {
                refusal.advise("the point set \"random\" has enough dimensions")
            }
            _ => refusal,
        }
    }
}

/// The kind that is named, or that the other keys imply.
fn kind(
    keys: &PointKeys,
    antithetic: bool,
    file: Option<&PointFile>,
    count: u64,
) -> Result<PointSetKind, Error> {
    use PointSetKind::{Korobov, Lattice, Random, Sobol};
    let of_file = file.map(|file| if file.is_lattice() { Lattice } else { Sobol });
    let implied = match keys.randomize {
        _ if keys.generator.is_some() => Korobov,
        _ if antithetic => Random,
        // A Korobov lattice is quick to find for any count.
        Some(Randomization::Shift | Randomization::ShiftBaker) if count.is_power_of_two() => {
            if count <= 1 << 20 {
                Lattice
            } else {
                Korobov
            }
        }
        Some(Randomization::Shift | Randomization::ShiftBaker) => Korobov,
        _ => Sobol,
    };
    let kind = keys.set.or(of_file).unwrap_or(implied);
    if let Some(needed) = of_file.filter(|&needed| needed != kind) {
        let problem = format!("is \"{kind}\", but the points in the file need \"{needed}\"");
        return Err(Error::input("method.point_set", problem));
    }
    if let Some(generator) = keys.generator.filter(|_| kind != Korobov) {
        let problem = format!("is {generator}, but only \"korobov\" takes one, and not \"{kind}\"");
        return Err(Error::input("method.generator", problem));
    }
    Ok(kind)
}

fn randomization(
    kind: PointSetKind,
    wish: Option<Randomization>,
    ignored: &mut Vec<Error>,
) -> Result<Randomization, Error> {
    const KEY: &str = "method.randomize";
    let (chosen, allowed) = match kind {
        PointSetKind::Sobol => (wish.unwrap_or(NET_DEFAULT), "lms, digital-shift or owen"),
        PointSetKind::Korobov | PointSetKind::Lattice => {
            (wish.unwrap_or(LATTICE_DEFAULT), "shift or shift-baker")
        }
        PointSetKind::Burley | PointSetKind::Random => {
            let own = if kind == PointSetKind::Burley {
                Randomization::Owen
            } else {
                Randomization::None
            };
            ignored.extend(wish.filter(|&wish| wish != own).map(|wish| {
                Error::input(KEY, format!("is \"{wish}\", which \"{kind}\" has no use for"))
            }));
            return Ok(own);
        }
    };
    let is_net = kind == PointSetKind::Sobol;
    if if is_net { chosen.scramble().is_some() } else { chosen.shift().is_some() } {
        return Ok(chosen);
    }
    let refusal = Error::input(KEY, format!("is \"{chosen}\", but \"{kind}\" takes {allowed}"));
    Err(match chosen {
        Randomization::None => refusal.advise("points that are not randomised give no error bar"),
        _ => refusal,
    })
}
