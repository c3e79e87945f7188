//! A point set on its own, chosen by the keys of a method.

use std::path::PathBuf;

use qmc_points::PointSet;

use crate::study::{FileKey, PointKeys, PointSource};
use crate::{Error, PointSetKind, Randomization};

/// The keys that choose points. `None` is "auto".
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PointNames {
    /// The kind of points.
    pub point_set: Option<PointSetKind>,
    /// [`Randomization::None`] asks for the raw points.
    pub randomize: Option<Randomization>,
    /// The `a` of a Korobov lattice.
    pub generator: Option<u64>,
    /// A generating vector or generating matrices.
    pub file: Option<PathBuf>,
}

/// The set that [`PointNames`] choose.
///
/// The key of an error is `dimension`, `count` or a field of the names.
#[derive(Clone, Debug)]
pub struct NamedPoints {
    set: PointSet,
    is_raw: bool,
}

/// Writes the points from an index on, as the rows of a matrix.
pub type Rows = Box<dyn Fn(u64, &mut [f64]) + Send + Sync>;

impl NamedPoints {
    /// The set, to be read up to `count` points.
    ///
    /// # Errors
    /// If the names contradict each other, the file is bad, or the set has no such size.
    pub fn new(names: PointNames, dimension: usize, count: u64) -> Result<Self, Error> {
        let is_raw = names.randomize == Some(Randomization::None);
        let points = PointKeys {
            set: names.point_set,
            randomize: names.randomize.filter(|_| !is_raw),
            count: None,
            generator: names.generator,
            file: names.file.map(FileKey::new),
        };
        let mut ignored = Vec::new();
        let source = PointSource::new(&points, false, Some(count), &mut ignored)
            .and_then(|source| ignored.pop().map_or(Ok(source), Err))
            .map_err(without_table)?;
        source.check_dimension(dimension).map_err(|error| error.at("dimension"))?;
        let set = source.set(dimension, count).map_err(without_table)?;
        if count > set.capacity() {
            let problem = format!("is {count}, but this set has {} points", set.capacity());
            return Err(Error::input("count", problem));
        }
        Ok(Self { set, is_raw })
    }

    /// The set, to estimate a mean with.
    ///
    /// # Errors
    /// If the raw points were asked for.
    pub fn randomized(&self) -> Result<&PointSet, Error> {
        let problem = "is \"none\", but points that are not randomised give no error bar";
        if self.is_raw { Err(Error::input("randomize", problem)) } else { Ok(&self.set) }
    }

    /// The coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.set.dimension()
    }

    /// The most points of a replicate.
    pub fn capacity(&self) -> u64 {
        self.set.capacity()
    }

    /// Why the mean over `count` points would be a poor estimate, if it would.
    pub fn doubt(&self, count: u64) -> Option<String> {
        match self.set.check_count(count) {
            Ok(doubt) => doubt.map(|doubt| doubt.to_string()),
            Err(doubt) => Some(doubt.to_string()),
        }
    }

    /// One randomisation, or the raw points, of which the first `count` may be read.
    ///
    /// # Errors
    /// If the set has not that many points, or no raw form.
    pub fn rows(&self, seed: u64, replicate: u64, count: u64) -> Result<Rows, Error> {
        let refuse = |key, cause| Error::input(key, format!("cannot be used: {cause}"));
        if self.is_raw {
            let points = self.set.unrandomized(count).map_err(|it| refuse("randomize", it))?;
            return Ok(Box::new(move |start, rows| points.fill_rows(start, rows)));
        }
        let points =
            self.set.replicate(seed, replicate, count).map_err(|it| refuse("count", it))?;
        Ok(Box::new(move |start, rows| points.fill_rows(start, rows)))
    }
}

fn without_table(error: Error) -> Error {
    let key = match error.key() {
        None => return error,
        Some("sampling.points") => "count".to_owned(),
        Some(key) => key.trim_start_matches("method.").to_owned(),
    };
    error.at(key)
}
