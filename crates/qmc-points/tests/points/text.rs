//! Decoding.

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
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

fn study(title: &str) -> String {
    format!("title = \"{title}\"\n\n[market]\nspot = 100\nrate = 0.05\n")
}

#[test]
fn a_title_shows_its_code_page() {
    let titles = [
        (WINDOWS_1251, "Азиатский опцион на нефть"),
        (WINDOWS_1251, "опцион на индекс"),
        (GBK, "亚式期权定价"),
        (BIG5, "亞式選擇權的評價"),
        (EUC_KR, "아시안 옵션 가격"),
        (SHIFT_JIS, "アジアン・オプションの評価表"),
        (SHIFT_JIS, "価格が一致します"),
        (WINDOWS_1250, "Opcja azjatycka na złoto"),
        (WINDOWS_1250, "Wartości opcji"),
        (WINDOWS_1250, "Oceňování opcí, průměrná cena"),
    ];
    for (encoding, title) in titles {
        assert_eq!(decode_text(&encoding.encode(&study(title)).0), study(title));
    }
}

#[test]
fn western_words_stay_western_alone_or_together() {
    let words = "café São Genève Zürich £78 €5 naïve mañana Tromsø Größe ação m³ 5° “so” L’Ecuyer \
                 – µs été Matoušek cœur À Citroën 1\u{a0}234 Itô ¡No óþekkt referència vàlida";
    for first in words.split(' ') {
        for second in words.split(' ') {
            let text = study(&format!("{first} {second}"));
            assert_eq!(decode_text(&WINDOWS_1252.encode(&text).0), text);
        }
    }
}

#[test]
fn utf8_survives_beside_a_code_page() {
    let utf8 = "# Цена, 価格, Zürich\n";
    for (encoding, title) in [(WINDOWS_1252, "café"), (WINDOWS_1251, "Цена опциона")] {
        let bytes = [utf8.as_bytes(), &encoding.encode(&study(title)).0].concat();
        assert_eq!(decode_text(&bytes), format!("{utf8}{}", study(title)));
    }
}

#[test]
fn a_line_that_passes_for_utf8_follows_its_file() {
    let text = study("亚式期权定价") + "# 同\n";
    assert!(str::from_utf8(&GBK.encode("同").0).is_ok());
    assert_eq!(decode_text(&GBK.encode(&text).0), text);
}

#[test]
fn a_long_column_does_not_outvote_the_title() {
    let text = format!("{}Цена опциона\n", "1\u{a0}234,5 €\n".repeat(100_000));
    assert!(decode_text(&WINDOWS_1251.encode(&text).0) == text);
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn any_bytes_decode(bytes in prop::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(0xff), Just(0xfe), Just(b'\r')], 0..40)) {
        let text = decode_text(&bytes);
        prop_assert!(!text.contains('\r') && !text.starts_with('\u{feff}'), "{text:?}");
    }
}
