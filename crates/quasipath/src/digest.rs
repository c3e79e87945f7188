//! Fingerprints. Seeds and saved files depend on them, so they never change.

use sha2::{Digest, Sha256};

pub(crate) type Fingerprint = [u8; 32];

pub(crate) fn fingerprint(bytes: impl AsRef<[u8]>) -> Fingerprint {
    Sha256::digest(bytes).into()
}

/// The first eight bytes of the fingerprint, little-endian.
pub(crate) fn short_fingerprint(bytes: impl AsRef<[u8]>) -> u64 {
    PartialFingerprint::default().then(bytes).short()
}

/// The fingerprint of the start of a text, from which many endings can be tried.
#[derive(Clone, Default)]
pub(crate) struct PartialFingerprint(Sha256);

impl PartialFingerprint {
    pub(crate) fn then(self, bytes: impl AsRef<[u8]>) -> Self {
        Self(self.0.chain_update(bytes))
    }

    /// The [`short_fingerprint`] of the text so far.
    pub(crate) fn short(self) -> u64 {
        let whole = self.0.finalize();
        u64::from_le_bytes(std::array::from_fn(|i| whole[i]))
    }
}
