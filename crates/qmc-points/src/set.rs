//! A point set with its way of randomisation, and the limits of each kind.

use std::fmt;

use crate::column::{DIGITS, MAX_COUNT, MAX_DIMENSION};
use crate::file::{Content, PointFile};
use crate::lattice::modular::{gcd, powers};
use crate::lattice::{Lattice, Order, Shift, cbc, korobov};
use crate::net::{Net, Scramble, ScrambledNet, sobol};
use crate::points::{Points, RawPoints, RawSource, Source};
use crate::seed::replicate_key;
use crate::{Error, Warning, burley};

/// Points of the unit cube, with a way to randomise them. Clones share their tables.
#[derive(Clone)]
pub struct PointSet {
    name: &'static str,
    dimension: usize,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Net { net: Net, scramble: Scramble },
    Lattice { lattice: Lattice, shift: Shift, generator: Option<u64> },
    Burley,
    Random,
}

impl PointSet {
    /// The most dimensions of [`sobol`](Self::sobol).
    pub const SOBOL_DIMENSIONS: usize = sobol::MAX_DIMENSION;

    /// Sobol' points with the direction numbers of Joe and Kuo (2008), in Gray-code order.
    ///
    /// # Errors
    /// If `dimension` is not 1 to 21,201.
    pub fn sobol(dimension: usize, scramble: Scramble) -> Result<Self, Error> {
        let name = "the Sobol' sequence";
        require_dimension(name, dimension, sobol::MAX_DIMENSION)?;
        let net = Net { matrices: sobol::matrices().take(dimension).collect(), columns: DIGITS };
        Ok(Self { name, dimension, kind: Kind::Net { net, scramble } })
    }

    /// The Korobov lattice of `count` points with generating vector (1, a, a², ...).
    ///
    /// With no `generator` a, it takes that of Avramidis, L'Ecuyer and Tremblay (2003) for 4,093,
    /// 8,191 and 16,381 points, and otherwise searches by weighted P2. [`PointSet::generator`]
    /// tells the choice, which depends on `dimension` and `count` alone.
    ///
    /// # Errors
    /// If `dimension` is not 1 to 100,000, `count` is not 1 to 2^52, or `generator` is not below
    /// `count` and coprime to it.
    pub fn korobov(
        dimension: usize,
        count: u64,
        generator: Option<u64>,
        shift: Shift,
    ) -> Result<Self, Error> {
        let name = "a Korobov lattice";
        require_dimension(name, dimension, MAX_DIMENSION)?;
        require_count(name, count, MAX_COUNT)?;
        let generator = generator.unwrap_or_else(|| korobov::choose(dimension, count));
        let factor = gcd(generator, count);
        if factor != 1 || !(1..count.max(2)).contains(&generator) {
            return Err(Error::Generator { generator, count, factor });
        }
        let vector = powers(generator, count).take(dimension).collect();
        let lattice = Lattice::new(count, vector, Order::Natural);
        let kind = Kind::Lattice { lattice, shift, generator: Some(generator) };
        Ok(Self { name, dimension, kind })
    }

    /// A rank-1 lattice of `count` points, built component by component to minimise weighted P2.
    ///
    /// # Errors
    /// If `count` is neither a prime nor a power of two, or is above 2^22; if `dimension` is not 1
    /// to 100,000; or if their product is above 2^29.
    pub fn lattice(dimension: usize, count: u64, shift: Shift) -> Result<Self, Error> {
        let name = "a constructed lattice";
        require_dimension(name, dimension, MAX_DIMENSION)?;
        require_count(name, count, cbc::MAX_COUNT)?;
        let lattice = Lattice::new(count, cbc::construct(dimension, count)?, Order::Natural);
        Ok(Self { name, dimension, kind: Kind::Lattice { lattice, shift, generator: None } })
    }

    /// The first `dimension` coordinates of a file's digital net, in Gray-code order.
    ///
    /// # Errors
    /// If the file holds a lattice, or `dimension` is 0 or more than it has.
    pub fn net_from_file(
        file: &PointFile,
        dimension: usize,
        scramble: Scramble,
    ) -> Result<Self, Error> {
        let name = "the file's net";
        let Content::Net(net) = &file.content else { return Err(Error::NotANet) };
        require_dimension(name, dimension, file.dimension())?;
        let net = Net { matrices: net.matrices[..dimension].into(), columns: net.columns };
        Ok(Self { name, dimension, kind: Kind::Net { net, scramble } })
    }

    /// The first `dimension` coordinates of a file's lattice.
    ///
    /// If its modulus is a power of two, the points come in radical-inverse order, so that the first
    /// 2^k of them are the lattice of the same vector modulo 2^k.
    ///
    /// # Errors
    /// If the file holds a net, or `dimension` is 0 or more than it has.
    pub fn lattice_from_file(
        file: &PointFile,
        dimension: usize,
        shift: Shift,
    ) -> Result<Self, Error> {
        let name = "the file's lattice";
        let Content::Lattice { count, vector } = &file.content else {
            return Err(Error::NotALattice);
        };
        require_dimension(name, dimension, file.dimension())?;
        let order = if count.is_power_of_two() { Order::RadicalInverse } else { Order::Natural };
        let lattice = Lattice::new(*count, vector[..dimension].to_vec(), order);
        Ok(Self { name, dimension, kind: Kind::Lattice { lattice, shift, generator: None } })
    }

    /// The shuffled and scrambled Sobol' points of the crate `sobol_burley`: at most 2^16 of them.
    ///
    /// # Errors
    /// If `dimension` is not 1 to 256.
    pub fn burley(dimension: usize) -> Result<Self, Error> {
        let name = "the burley point set";
        require_dimension(name, dimension, burley::MAX_DIMENSION)?;
        Ok(Self { name, dimension, kind: Kind::Burley })
    }

    /// Independent pseudo-random points, for plain Monte Carlo.
    ///
    /// # Errors
    /// If `dimension` is not 1 to 100,000.
    pub fn random(dimension: usize) -> Result<Self, Error> {
        let name = "the random point set";
        require_dimension(name, dimension, MAX_DIMENSION)?;
        Ok(Self { name, dimension, kind: Kind::Random })
    }

    /// The coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The most points of a replicate.
    pub fn capacity(&self) -> u64 {
        match &self.kind {
            Kind::Net { net, .. } => net.capacity(),
            Kind::Lattice { lattice, .. } => lattice.count,
            Kind::Burley => burley::MAX_COUNT,
            Kind::Random => MAX_COUNT,
        }
    }

    /// Whether a run may be doubled, up to the capacity, and keep the points that it has.
    ///
    /// Of the lattices, only one from a file whose modulus is a power of two may.
    pub fn is_extensible(&self) -> bool {
        !matches!(&self.kind, Kind::Lattice { lattice, .. } if lattice.order == Order::Natural)
    }

    /// The `a` of a Korobov lattice, whether it was given or chosen.
    pub fn generator(&self) -> Option<u64> {
        match self.kind {
            Kind::Lattice { generator, .. } => generator,
            _ => None,
        }
    }

    /// The generating vector of any lattice.
    pub fn generating_vector(&self) -> Option<&[u64]> {
        match &self.kind {
            Kind::Lattice { lattice, .. } => Some(&lattice.vector),
            _ => None,
        }
    }

    /// Whether the mean over the first `count` points is a sound estimate, and any doubt about it.
    ///
    /// # Errors
    /// If `count` is 0 or beyond the capacity, or if those points of a lattice are not a lattice.
    pub fn check_count(&self, count: u64) -> Result<Option<Warning>, Error> {
        let size = self.capacity();
        require_count(self.name, count, size)?;
        match self.kind {
            Kind::Net { .. } | Kind::Burley if !count.is_power_of_two() => {
                Ok(Some(Warning::NotPowerOfTwo { count }))
            }
            Kind::Lattice { .. } if count < size => match self.is_extensible() {
                true if count.is_power_of_two() => {
                    Ok(Some(Warning::SmallerLattice { count, size }))
                }
                embedded => Err(Error::PartOfLattice { count, size, embedded }),
            },
            _ => Ok(None),
        }
    }

    /// One randomisation, independent of that for any other `seed` or `replicate`.
    ///
    /// `count` is how many points will be read. It bounds the set-up and never changes a point.
    /// [`check_count`](Self::check_count) tells whether so many points are evenly spread.
    ///
    /// # Errors
    /// If `count` is 0 or beyond the capacity.
    pub fn replicate(&self, seed: u64, replicate: u64, count: u64) -> Result<Points, Error> {
        require_count(self.name, count, self.capacity())?;
        let key = |family| replicate_key(seed, family, replicate);
        let source = match &self.kind {
            Kind::Net { net, scramble } => {
                Source::Net(ScrambledNet::new(net, *scramble, key(0), count))
            }
            Kind::Lattice { lattice, shift, .. } => {
                Source::Lattice { lattice: lattice.clone(), shift: *shift, key: key(1) }
            }
            Kind::Burley => Source::Burley { key: key(2) },
            Kind::Random => Source::Random { key: key(3) },
        };
        Ok(Points { dimension: self.dimension, source })
    }

    /// The net or lattice before randomisation, of which `count` points will be read.
    ///
    /// # Errors
    /// If `count` is 0 or beyond the capacity, or the set is `random` or `burley`.
    pub fn unrandomized(&self, count: u64) -> Result<RawPoints, Error> {
        require_count(self.name, count, self.capacity())?;
        let source = match &self.kind {
            Kind::Net { net, .. } => RawSource::Net(net.clone()),
            Kind::Lattice { lattice, .. } => RawSource::Lattice(lattice.clone()),
            Kind::Burley | Kind::Random => return Err(Error::AlwaysRandom { set: self.name }),
        };
        Ok(RawPoints { dimension: self.dimension, source })
    }
}

impl fmt::Debug for PointSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PointSet")
            .field("name", &self.name)
            .field("dimension", &self.dimension)
            .field("capacity", &self.capacity())
            .finish_non_exhaustive()
    }
}

fn require_dimension(set: &'static str, dimension: usize, most: usize) -> Result<(), Error> {
    (1..=most).contains(&dimension).then_some(()).ok_or(Error::Dimension { set, dimension, most })
}

fn require_count(set: &'static str, count: u64, most: u64) -> Result<(), Error> {
    (1..=most).contains(&count).then_some(()).ok_or(Error::Count { set, count, most })
}
