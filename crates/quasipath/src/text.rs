//! Numbers, names and files, as people type and save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use qmc_points::decode_text;

use crate::Error;
use crate::spelling::nearest;

/// Reads a finite number: `0.5`, `.5`, `1e-4`, `1_000` or `2^-10`.
///
/// # Errors
/// For anything else. The message names a decimal comma or a percent sign as the cause.
pub fn parse_number(text: &str) -> Result<f64, Error> {
    let plain = plain(text);
    let value = match power(&plain) {
        Some((base, exponent)) => Some(libm::pow(base as f64, f64::from(exponent))),
        None => plain.parse().ok().filter(|_| !has_leading_zero(&plain)),
    };
    value.filter(|value| value.is_finite()).ok_or_else(|| refusal(text, "a finite number"))
}

/// Reads a whole number from 0 to 2^64 - 1, exactly: `16384`, `16_384`, `2^14`, `1e6` or `0xff`.
///
/// # Errors
/// For anything else, and for `1.000`, whose point may group thousands.
pub fn parse_count(text: &str) -> Result<u64, Error> {
    let plain = plain(text);
    let exact =
        |value: f64| value.fract() == 0.0 && (0.0..9_007_199_254_740_992.0).contains(&value);
    let value = if let Some((base, exponent)) = power(&plain) {
        u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent))
    } else if let Some(digits) = plain.strip_prefix("0x") {
        u64::from_str_radix(digits, 16).ok()
    } else if has_leading_zero(&plain) || groups_thousands(&plain) {
        None
    } else {
        let whole = || plain.parse().ok().filter(|&value| exact(value)).map(|x: f64| x as u64);
        // A float of 2^53 or more may have been rounded, but `1e18` has not.
        let scaled = || {
            let (digits, zeros) = plain.split_once(['e', 'E'])?;
            digits.parse::<u64>().ok()?.checked_mul(10_u64.checked_pow(zeros.parse().ok()?)?)
        };
        plain.parse().ok().or_else(scaled).or_else(whole)
    };
    value.ok_or_else(|| refusal(text, "a whole number from 0 to 2^64 - 1, such as 16 or 2^14"))
}

/// With ASCII signs, and without the underscores that group digits.
fn plain(text: &str) -> String {
    let text = text.trim();
    let groups = |(at, _): (usize, &str)| {
        text[..at].ends_with(|c: char| c.is_ascii_hexdigit())
            && text[at + 1..].starts_with(|c: char| c.is_ascii_hexdigit())
    };
    let text =
        if text.match_indices('_').all(groups) { text.replace('_', "") } else { text.into() };
    if text.is_ascii() { text } else { text.chars().map(narrow).collect() }
}

/// The ASCII character for a typeset minus or dash, or for a full-width one.
fn narrow(c: char) -> char {
    match c {
        '\u{2212}' | '\u{2013}' => '-',
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    }
}

fn power(text: &str) -> Option<(u64, i32)> {
    let (base, exponent) = text.split_once('^').or_else(|| text.split_once("**"))?;
    Some((base.trim().parse().ok()?, exponent.trim().parse().ok()?))
}

/// In a list, `05` is what a decimal comma leaves of `0,05`.
fn has_leading_zero(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..])
}

fn groups_thousands(text: &str) -> bool {
    text.split_once('.').is_some_and(|(before, after)| {
        before.len() <= 3 && after.len() == 3 && after.bytes().all(|byte| byte.is_ascii_digit())
    })
}

fn refusal(text: &str, allowed: &str) -> Error {
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    let cause = if text.contains('%') {
        ": a percent sign is not read, so write 5% as 0.05"
    } else if has_digit && text.contains(',') {
        ": a decimal comma or a comma between thousands is not read, so write 1234.5; \
         a list goes in brackets"
    } else if has_leading_zero(text.trim()) {
        ": a leading zero may be the rest of a number with a decimal comma"
    } else if has_digit && groups_thousands(text.trim()) {
        ": write it without a point between the thousands"
    } else {
        ""
    };
    Error::invalid(format!("is {}, but must be {allowed}{cause}", quoted(text)))
}

/// A user's text for a message: short, and with control characters escaped.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// In lower case, with `joint` between words.
pub(crate) fn canonical(text: &str, joint: &str) -> String {
    let text: String = text.trim().chars().map(narrow).collect();
    text.to_lowercase().replace(['-', '_', ' '], joint)
}

/// What stands between the refusal of a name and a guess at what was meant.
pub(crate) const GUESS: &str = "; did you mean";

/// The choice that `text` names, in any letter case.
pub(crate) fn choose<T: Copy>(
    text: &str,
    choices: &[T],
    name: impl Fn(T) -> &'static str,
) -> Result<T, Error> {
    let names: Vec<_> = choices.iter().map(|&choice| name(choice)).collect();
    let wanted = canonical(text, "-");
    let found = names.iter().position(|&name| name == wanted);
    found.map(|index| choices[index]).ok_or_else(|| {
        let guess = nearest(&wanted, &names).map(|name| format!("{GUESS} \"{name}\"?"));
        let (text, names) = (quoted(text), names.join(", "));
        Error::invalid(format!(
            "is {text}, but must be one of {names}{}",
            guess.unwrap_or_default()
        ))
    })
}

/// Opens a file that must not be longer than `most` bytes.
pub(crate) fn open(path: &Path, most: u64) -> Result<File, Error> {
    let unreadable = |cause| Error::invalid(format!("cannot be read: {cause}"));
    let file = File::open(path).map_err(unreadable)?;
    match file.metadata().map_err(unreadable)? {
        facts if facts.is_dir() => Err(Error::invalid("is a directory, but must be a file")),
        facts if facts.len() > most => Err(too_long(most)),
        _ => Ok(file),
    }
}

/// Reads at most `most` bytes, or refuses.
pub(crate) fn read_bytes(reader: impl Read, most: u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    match reader.take(most + 1).read_to_end(&mut bytes) {
        Ok(length) if length as u64 > most => Err(too_long(most)),
        Ok(_) => Ok(bytes),
        Err(cause) => Err(Error::invalid(format!("cannot be read: {cause}"))),
    }
}

/// Reads text in any common encoding.
pub(crate) fn read_text(reader: impl Read, most: u64) -> Result<String, Error> {
    read_bytes(reader, most).map(|bytes| decode_text(&bytes))
}

fn too_long(most: u64) -> Error {
    Error::invalid(format!("is too large: at most {} MiB are allowed", most >> 20))
}
