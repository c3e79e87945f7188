//! Rows of numbers that read back exactly, as CSV.

/// Appends the shortest text that reads back to `value`.
pub(crate) fn push_number(text: &mut Vec<u8>, value: f64) {
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format(value);
    text.extend_from_slice(digits.strip_suffix(".0").unwrap_or(digits).as_bytes());
}

pub(crate) fn push_row(text: &mut Vec<u8>, values: &[f64]) {
    for (index, &value) in values.iter().enumerate() {
        push_number(text, value);
        text.push(if index + 1 == values.len() { b'\n' } else { b',' });
    }
}
