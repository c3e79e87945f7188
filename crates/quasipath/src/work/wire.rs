//! The frame of checkpoints and of the outcomes of tasks: little-endian 64-bit words between an
//! eight-byte tag and a SHA-256 of all before it.

use crate::digest::{Fingerprint, fingerprint};

pub(super) type Tag = &'static [u8; 8];

pub(super) fn seal(tag: Tag, words: impl IntoIterator<Item = u64>) -> Vec<u8> {
    let mut bytes = tag.to_vec();
    bytes.extend(words.into_iter().flat_map(u64::to_le_bytes));
    bytes.extend(fingerprint(&bytes));
    bytes
}

/// The words, if the frame is whole and has this tag.
pub(super) fn unseal(tag: Tag, bytes: &[u8]) -> Option<impl ExactSizeIterator<Item = u64>> {
    let (body, sum) = bytes.split_last_chunk::<{ size_of::<Fingerprint>() }>()?;
    let (words, rest) = body.strip_prefix(tag)?.as_chunks();
    (rest.is_empty() && fingerprint(body) == *sum)
        .then(|| words.iter().map(|&word| u64::from_le_bytes(word)))
}
