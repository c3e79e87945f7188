//! Decoding.

use proptest::prelude::*;
use qmc_points::decode_text;

use crate::seeded;

/// The text in each Unicode encoding that is read, with each line ending.
pub(crate) fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for ending in ["\n", "\r\n", "\r", "\r\r\n"] {
        let plain = text.replace('\n', ending);
        let marked = format!("\u{feff}{plain}");
        for text in [&plain, &marked] {
            all.push(text.as_bytes().to_vec());
            all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        all.push(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        all.push(marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect());
    }
    all
}

#[test]
fn every_encoding_gives_the_same_text() {
    for text in ["", "1", "# Matoušek, 一点 𝛾\n\nspot = 100\n"] {
        for bytes in encodings(text) {
            assert_eq!(decode_text(&bytes), text, "{bytes:?}");
        }
    }
}

#[test]
fn stray_bytes_are_windows_1252() {
    assert_eq!(decode_text(b"\x93Matou\x9aek\x94 \x80\xa0"), "“Matoušek” €\u{a0}");
    assert_eq!(decode_text(b"\xef\xbb\xbf\xc3\xa9 \xe9\n\x1a"), "é é\n");
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn any_bytes_decode(bytes in prop::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(0xff), Just(0xfe), Just(b'\r')], 0..40)) {
        let text = decode_text(&bytes);
        prop_assert!(!text.contains('\r') && !text.starts_with('\u{feff}'), "{text:?}");
    }
}
