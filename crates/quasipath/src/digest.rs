//! Fingerprints. Seeds and saved files depend on them, so they never change.

use sha2::{Digest, Sha256};

pub(crate) type Fingerprint = [u8; 32];

pub(crate) fn fingerprint(bytes: impl AsRef<[u8]>) -> Fingerprint {
    Sha256::digest(bytes).into()
}

/// The first eight bytes of the fingerprint, little-endian.
pub(crate) fn short_fingerprint(bytes: impl AsRef<[u8]>) -> u64 {
    let whole = fingerprint(bytes);
    u64::from_le_bytes(std::array::from_fn(|i| whole[i]))
}
