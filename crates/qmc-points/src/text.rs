//! Text as editors and spreadsheets save it.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::code_page;

/// Decodes a text file, drops its byte-order mark, and ends its lines with `\n`.
///
/// It reads UTF-8, UTF-16 with or without a mark, and UTF-32 with one. Bytes that are not UTF-8 are
/// read in the code page that their words show, such as Windows-1251 or GBK, and otherwise as
/// Windows-1252. It never fails: damage becomes characters that a parser can point at.
///
/// It is shared with the other crates of quasipath, and is not part of the API.
///
/// ```
/// use qmc_points::decode_text;
///
/// assert_eq!(decode_text(b"# caf\xe9\r\n8\r"), "# café\n8\n");
/// assert_eq!(decode_text(b"\xff\xfe8\0\n\0"), "8\n");
/// ```
pub fn decode_text(bytes: &[u8]) -> String {
    let text = if let Some(rest) = bytes.strip_prefix(b"\xff\xfe\0\0") {
        utf32(rest, u32::from_le_bytes)
    } else if let Some(rest) = bytes.strip_prefix(b"\0\0\xfe\xff") {
        utf32(rest, u32::from_be_bytes)
    } else if let Some(encoding) = utf16(bytes) {
        encoding.decode_without_bom_handling(bytes).0.into_owned()
    } else if let Some(encoding) = code_page::detect(bytes) {
        utf8_or_code_page(bytes, encoding)
    } else {
        utf8_or_windows_1252(bytes)
    };
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    // A CRLF file copied in text mode has CR CR LF.
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// Without a mark, UTF-16 shows by its ASCII characters, whose zero bytes all fall on one side.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |side| bytes.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let dominates = |side: usize| zeros(side) > 4 * zeros(1 - side) + bytes.len() / 32;
    match bytes {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if dominates(1) => Some(UTF_16LE),
        _ if dominates(0) => Some(UTF_16BE),
        _ => None,
    }
}

fn utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> String {
    let character = |unit: &[u8]| char::from_u32(number(unit.try_into().ok()?));
    bytes.chunks(4).map(|unit| character(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Decides line by line, since a few letters of a code page can pass for UTF-8.
fn utf8_or_code_page(bytes: &[u8], encoding: &'static Encoding) -> String {
    // One East Asian character in ten is also a UTF-8 character of two bytes.
    let is_meant = |line: &&str| {
        encoding.is_single_byte() || line.is_ascii() || line.chars().any(|c| c.len_utf8() > 2)
    };
    let mut text = String::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        match str::from_utf8(line).ok().filter(is_meant) {
            Some(line) => text.push_str(line),
            None => text.push_str(&encoding.decode_without_bom_handling(line).0),
        }
    }
    text
}

/// Decides byte by byte, since a file edited on two systems can hold both.
fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}
