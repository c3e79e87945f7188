//! What a checkpoint holds, and its bytes. `docs/command.md` has the layout.

use rqmc::Job;

use super::wire::{Tag, seal, unseal};
use crate::Error;

const TAG: Tag = b"QPATHCKP";

/// The layout of version 0.1.0, which has no [`Origin`].
const FIRST_LAYOUT: u64 = 1;
const LAYOUT: u64 = 2;

#[derive(Default)]
pub(super) struct SavedWork {
    /// The identity of the resolved study.
    pub(super) resolved: u64,
    pub(super) origin: Option<Origin>,
    /// In the order in which the run meets them.
    pub(super) jobs: Vec<SavedJob>,
}

/// How the resolved study came about.
pub(super) struct Origin {
    /// The identity of the study as the user gave it.
    pub(super) given: u64,
    /// The JSON of the resolved methods, and of what their pilots fitted.
    pub(super) choices: String,
}

pub(super) struct SavedJob {
    pub(super) numbers: [u64; 6],
    pub(super) cpu_seconds: f64,
    pub(super) vectors: Vec<f64>,
}

impl SavedWork {
    pub(super) fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let damaged = || Error::invalid("is damaged, or is no checkpoint");
        let mut words = unseal(TAG, bytes).ok_or_else(damaged)?;
        let (layout, resolved) = words.next().zip(words.next()).ok_or_else(damaged)?;
        let origin = match layout {
            FIRST_LAYOUT => None,
            LAYOUT => Some(Origin::read(&mut words).ok_or_else(damaged)?),
            _ => return Err(Error::invalid("has a format that this release does not read")),
        };
        let mut jobs = Vec::new();
        while words.len() > 0 {
            jobs.push(SavedJob::read(&mut words).ok_or_else(damaged)?);
        }
        Ok(Self { resolved, origin, jobs })
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let layout = if self.origin.is_some() { LAYOUT } else { FIRST_LAYOUT };
        let origin = self.origin.iter().flat_map(Origin::words);
        let jobs = self.jobs.iter().flat_map(SavedJob::words);
        seal(TAG, [layout, self.resolved].into_iter().chain(origin).chain(jobs))
    }

    /// The seed of each job that a method could begin with. A baseline's is none of those.
    pub(super) fn seeds(&self) -> Vec<u64> {
        let seed = |job: &SavedJob| match job.numbers {
            [_, seed, 0, _, 0, _] if !Job::from_numbers(job.numbers).ok()?.is_baseline() => {
                Some(seed)
            }
            _ => None,
        };
        self.jobs.iter().filter_map(seed).collect()
    }
}

impl Origin {
    fn read(words: &mut impl ExactSizeIterator<Item = u64>) -> Option<Self> {
        let given = words.next()?;
        let bytes = counted(words)?.flat_map(u64::to_le_bytes).collect();
        Some(Self { given, choices: String::from_utf8(bytes).ok()? })
    }

    /// Spaces fill the last word.
    fn words(&self) -> impl Iterator<Item = u64> {
        let word = |bytes: &[u8]| {
            u64::from_le_bytes(std::array::from_fn(|i| bytes.get(i).copied().unwrap_or(b' ')))
        };
        let text = self.choices.as_bytes().chunks(8).map(word);
        [self.given, text.len() as u64].into_iter().chain(text)
    }
}

impl SavedJob {
    fn read(words: &mut impl ExactSizeIterator<Item = u64>) -> Option<Self> {
        let numbers = Vec::from_iter(words.take(6)).try_into().ok()?;
        let cpu_seconds = f64::from_bits(words.next()?);
        Some(Self { numbers, cpu_seconds, vectors: counted(words)?.map(f64::from_bits).collect() })
    }

    fn words(&self) -> impl Iterator<Item = u64> {
        let sizes = [self.cpu_seconds.to_bits(), self.vectors.len() as u64];
        self.numbers.into_iter().chain(sizes).chain(self.vectors.iter().map(|x| x.to_bits()))
    }
}

/// A count, and then so many words.
fn counted(words: &mut impl ExactSizeIterator<Item = u64>) -> Option<impl Iterator<Item = u64>> {
    let count = usize::try_from(words.next()?).ok().filter(|&count| count <= words.len())?;
    Some(words.take(count))
}
