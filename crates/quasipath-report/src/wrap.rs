//! Prose for a terminal.

/// Prose is wrapped to this many columns.
const WIDTH: usize = 80;

/// Breaks `text` into lines, the first after `lead` and the others indented to match.
pub fn wrap(lead: &str, text: &str) -> String {
    let (mut lines, indent) = (vec![lead.to_owned()], lead.chars().count());
    for word in text.split_whitespace() {
        let last = lines.len() - 1;
        let length = lines[last].chars().count();
        if length == indent {
            lines[last] += word;
        } else if length + 1 + word.chars().count() <= WIDTH {
            lines[last] += &format!(" {word}");
        } else {
            lines.push(format!("{:indent$}{word}", ""));
        }
    }
    lines.join("\n") + "\n"
}
