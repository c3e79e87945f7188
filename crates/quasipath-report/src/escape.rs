//! Keeps a study's own text as text, in a terminal, a page and a spreadsheet.

use serde_json::Value;

/// Text that cannot steer a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Text that no browser reads as markup, in an element or in a quoted attribute.
pub(crate) fn markup(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A value as a cell of CSV, which is empty if there is none.
pub fn csv_cell(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => csv_text(text),
        Some(number) if !number.is_array() && !number.is_object() => number.to_string(),
        Some(compound) => csv_text(&compound.to_string()),
    }
}

/// A spreadsheet evaluates a formula even within quotes, but not after an apostrophe.
fn csv_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    let text = if is_formula { format!("'{text}") } else { text.to_owned() };
    match text.contains([',', '"', '\n', '\r']) {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text,
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn text_is_never_a_formula_and_a_negative_number_stays_a_number() {
        let cell = |value| csv_cell(Some(&value));
        for text in ["=1+1", "+1", "-z.txt", "@SUM(A1)", "\t=1", " =1"] {
            assert_eq!(cell(json!(text)), format!("'{text}"));
        }
        assert_eq!(cell(json!("=IF(A1,\"b\")")), "\"'=IF(A1,\"\"b\"\")\"");
        assert_eq!(
            [json!(-1.5), json!("a=b"), json!([1, 2])].map(cell),
            ["-1.5", "a=b", "\"[1,2]\""]
        );
    }
}
