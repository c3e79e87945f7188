//! The `file` key of a method.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use qmc_points::{PointFile, PointSet, Scramble, Shift};

use crate::Error;
use crate::digest::short_fingerprint;
use crate::text::{open, read_text};

const MAX_BYTES: u64 = 64 << 20;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FileKey {
    pub(crate) path: PathBuf,
    /// What the file must hold, in a study that is replayed.
    pub(crate) digest: Option<String>,
    /// The file's text, once it has been read or sent.
    pub(crate) text: Option<Arc<str>>,
}

impl FileKey {
    pub(crate) fn new(path: PathBuf) -> Self {
        Self { path, digest: None, text: None }
    }

    /// The file that a study in `folder` names. A result that has moved may have its file beside it,
    /// and the digest tells whether that is the same one.
    pub(crate) fn locate(folder: &Path, written: &str, digest: Option<String>) -> Self {
        let beside = written.rsplit(['/', '\\']).next().filter(|_| digest.is_some());
        let others = [Some(written.replace('\\', "/")), beside.map(str::to_owned)];
        let path = folder.join(written);
        let other = || others.iter().flatten().map(|name| folder.join(name)).find(|p| p.is_file());
        let path = if path.exists() { path } else { other().unwrap_or(path) };
        Self { path, digest, text: None }
    }

    /// The parsed file, and this key with an absolute path, the digest and the text.
    pub(crate) fn load(&self) -> Result<(Self, PointFile), Error> {
        let refuse =
            |problem: &str| Error::input("method.file", format!("{:?} {problem}", self.path));
        let text = match &self.text {
            Some(text) => Arc::clone(text),
            None => open(&self.path, MAX_BYTES)
                .and_then(|file| read_text(file, MAX_BYTES))
                .map_err(|error| refuse(error.message()))?
                .into(),
        };
        let unusable = |error| refuse(&format!("is not a usable point file: {error}"));
        let file = PointFile::parse(&text).map_err(unusable)?;
        let digest = digest(&file).map_err(unusable)?;
        if let Some(expected) = self.digest.as_ref().filter(|&expected| *expected != digest) {
            return Err(refuse(&format!(
                "has changed: its digest is {digest}, but method.file_digest is {expected:?}; \
                 remove that key to use it as it is"
            )));
        }
        let path = std::path::absolute(&self.path).unwrap_or_else(|_| self.path.clone());
        Ok((Self { path, digest: Some(digest), text: Some(text) }, file))
    }
}

/// A digest of the points and not of the text, so that comments, encoding and format do not count.
fn digest(file: &PointFile) -> Result<String, qmc_points::Error> {
    let (dimension, capacity) = (file.dimension(), file.capacity());
    let mut bytes = [dimension as u64, capacity].map(u64::to_le_bytes).concat();
    if file.is_lattice() {
        let set = PointSet::lattice_from_file(file, dimension, Shift::Plain)?;
        bytes.extend(set.generating_vector().into_iter().flatten().flat_map(|z| z.to_le_bytes()));
    } else {
        // Points 1, 2, 4, ... determine the generating matrices.
        let net = PointSet::net_from_file(file, dimension, Scramble::DigitalShift)?;
        let (points, mut point) = (net.unrandomized(capacity)?, vec![0.0; dimension]);
        for column in 0..capacity.ilog2() {
            points.fill_rows(1 << column, &mut point);
            let coordinates: Vec<u8> = point.iter().flat_map(|x| x.to_le_bytes()).collect();
            bytes.extend(short_fingerprint(coordinates).to_le_bytes());
        }
    }
    // The prefix keeps other programs from taking it for a number.
    Ok(format!("v1-{:016x}", short_fingerprint(bytes)))
}
