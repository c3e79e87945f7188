//! The fingerprint by which a checkpoint knows its study.

use crate::digest::{PartialFingerprint, short_fingerprint};
use crate::{Method, Study};

/// Of all that decides the units. The title, the reference and the place of a point file do not.
pub(super) fn identity(command: &str, study: &Study) -> u64 {
    let methods = Vec::from_iter(study.methods.iter().map(method_text));
    short_fingerprint(opening(command, study) + &methods.join(",") + CLOSING)
}

/// The methods are a study's last key, so its text ends with theirs and then this.
const CLOSING: &str = "]}";

/// The text that is fingerprinted, up to the first method.
fn opening(command: &str, study: &Study) -> String {
    let mut study = Study { title: None, fitted: Vec::new(), methods: Vec::new(), ..study.clone() };
    study.sampling.reference = None;
    let text = format!("{command} {}", study.to_value());
    text.strip_suffix(CLOSING).unwrap_or(&text).to_owned()
}

fn method_text(method: &Method) -> String {
    let mut method = method.clone();
    method.points.file.iter_mut().for_each(|file| file.path.clear());
    method.to_value().to_string()
}

/// The outcome of [`find_methods`].
pub(super) enum Search {
    Found(Vec<Method>),
    /// No combination has the identity.
    Absent,
    /// There are too many to try.
    Abandoned,
}

/// The most combinations of one round of a search, which take a few seconds.
const MAX_COMBINATIONS: usize = 1 << 24;

/// Looks for the method of each list that gives `study` the identity `wanted`. Each round tries
/// half as many again from the front of every list, so the likeliest should come first.
pub(super) fn find_methods(
    command: &str,
    study: &Study,
    lists: &[Vec<Method>],
    wanted: u64,
) -> Search {
    let start = PartialFingerprint::default().then(opening(command, study));
    let texts = |(index, list): (usize, &Vec<Method>)| {
        let end = if index + 1 < lists.len() { "," } else { CLOSING };
        Vec::from_iter(list.iter().map(|method| method_text(method) + end))
    };
    let texts = Vec::from_iter(lists.iter().enumerate().map(texts));
    let mut width = 1;
    loop {
        let fronts = Vec::from_iter(texts.iter().map(|list| &list[..width.min(list.len())]));
        if fronts.iter().map(|front| front.len()).fold(1, usize::saturating_mul) > MAX_COMBINATIONS
        {
            return Search::Abandoned;
        }
        if let Some(indices) = complete(start.clone(), &fronts, wanted) {
            let found = lists.iter().zip(indices.into_iter().rev());
            return Search::Found(found.map(|(list, index)| list[index].clone()).collect());
        }
        if texts.iter().all(|list| list.len() <= width) {
            return Search::Absent;
        }
        width += width.div_ceil(2);
    }
}

/// The index of a text in each list, last list first, that takes `start` to the identity `wanted`.
fn complete(start: PartialFingerprint, lists: &[&[String]], wanted: u64) -> Option<Vec<usize>> {
    let Some((list, later)) = lists.split_first() else {
        return (start.short() == wanted).then(Vec::new);
    };
    list.iter().enumerate().find_map(|(index, text)| {
        let mut indices = complete(start.clone().then(text), later, wanted)?;
        indices.push(index);
        Some(indices)
    })
}
