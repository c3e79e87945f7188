//! Puts every bare value of a TOML or JSON text in quotes, and drops its comments
//! and any Markdown fence round it.
//!
//! The parsers then see only tables, lists and strings. So `2^14` and `.5` can be read, a seed keeps
//! all 64 bits, and `0,1` or `NaN` is refused under its key and not as a syntax error. What is left
//! is counted, so that no text can make a parser run out of memory.

/// A table takes the memory of about this many values.
const TABLE_TOKENS: usize = 16;

pub(super) struct Scanned {
    pub(super) text: String,
    pub(super) is_json: bool,
    /// Where in `text` blank lines were dropped, and how many.
    dropped: Vec<(usize, usize)>,
}

impl Scanned {
    /// The line of the source, from 1, that a place in `text` comes from.
    pub(super) fn source_line(&self, offset: usize) -> usize {
        let kept = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        let dropped = self.dropped.iter().take_while(|&&(at, _)| at <= offset);
        1 + kept + dropped.map(|&(_, count)| count).sum::<usize>()
    }
}

/// `None` if there are more tokens than `most` allows for TOML and for JSON.
pub(super) fn scan(source: &str, most: [usize; 2]) -> Option<Scanned> {
    let (mut scanner, mut rest) = (Scanner::default(), source);
    while let Some(first) = rest.chars().next() {
        if scanner.tokens > most[usize::from(scanner.is_json)] {
            return None;
        }
        rest = &rest[scanner.token(first, rest)..];
    }
    Some(Scanned { text: scanner.out, is_json: scanner.is_json, dropped: scanner.dropped })
}

#[derive(Default)]
struct Scanner {
    out: String,
    is_json: bool,
    dropped: Vec<(usize, usize)>,
    /// All but blanks and the commas between values.
    tokens: usize,
    /// The open brackets of lists and inline tables.
    open: Vec<char>,
    wants_value: bool,
    /// Where the comma stands in `out`, if the last token was one.
    comma: Option<usize>,
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

impl Scanner {
    /// Takes the token at the start of `rest`, and returns its length.
    fn token(&mut self, first: char, rest: &str) -> usize {
        let line = || rest.find('\n').unwrap_or(rest.len());
        let is_fence = rest.starts_with("```") && self.line_is_empty();
        if first == '#' || is_fence || (rest.starts_with("//") && !self.takes_rest_of_line()) {
            return line();
        }
        if first == '\n' {
            self.end_line();
            return 1;
        }
        if is_blank(first) {
            if !(self.line_is_empty() || self.out.ends_with(' ')) {
                self.out.push(' ');
            }
            return first.len_utf8();
        }
        self.is_json |= self.out.is_empty() && first == '{';
        let comma = self.comma.take();
        self.tokens += match first {
            ',' if comma.is_none() => 0,
            '{' => TABLE_TOKENS,
            _ => 1,
        };
        match first {
            '"' | '\'' | '“' | '”' | '„' | '‘' | '’' => return self.string(first, rest),
            '[' | '{' if self.wants_value || self.is_json => {
                self.open.push(first);
                self.wants_value = first == '[';
            }
            ']' | '}' => {
                if let Some(at) = comma {
                    self.out.replace_range(at..=at, " ");
                }
                self.open.pop();
                self.wants_value = false;
            }
            ',' => {
                self.comma = Some(self.out.len());
                self.wants_value = self.open.last() == Some(&'[');
            }
            _ if self.wants_value => return self.bare_value(first, rest),
            _ => self.wants_value = first == if self.is_json { ':' } else { '=' },
        }
        self.out.push(first);
        first.len_utf8()
    }

    fn line_is_empty(&self) -> bool {
        self.out.is_empty() || self.out.ends_with('\n')
    }

    fn end_line(&mut self) {
        self.wants_value &= !self.open.is_empty();
        let (is_empty, end) = (self.line_is_empty(), self.out.len());
        match self.dropped.last_mut() {
            _ if !is_empty => self.out.push('\n'),
            Some((at, count)) if *at == end => *count += 1,
            _ => self.dropped.push((end, 1)),
        }
    }

    fn takes_rest_of_line(&self) -> bool {
        self.wants_value && self.open.is_empty()
    }

    fn bare_value(&mut self, first: char, rest: &str) -> usize {
        let ends = |&(at, c): &(usize, char)| match (c, self.open.last()) {
            ('\n' | '#', _) => true,
            (_, None) => false,
            // No key starts with a digit, so this is a decimal comma, to be refused as one.
            (',', Some('{')) => !rest[at + 1..].starts_with(|c: char| c.is_ascii_digit()),
            _ => matches!(c, ',' | ']' | '}') || rest[at..].starts_with("//"),
        };
        let end = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
        let end = end.max(first.len_utf8());
        self.quote(rest[..end].trim_end_matches(is_blank));
        self.wants_value = false;
        end
    }

    fn string(&mut self, quote: char, rest: &str) -> usize {
        self.wants_value = false;
        if quote == '"' || (quote == '\'' && !self.is_json) {
            let end = native_string(quote, rest, self.is_json);
            self.out.push_str(&rest[..end]);
            return end;
        }
        // A word processor's quotes, or Python's.
        let closers = if "'‘’".contains(quote) { "'‘’\n" } else { "\"“”\n" };
        let start = quote.len_utf8();
        let close = rest[start..].char_indices().find(|&(_, c)| closers.contains(c));
        let Some((length, closer)) = close.filter(|&(_, c)| c != '\n') else {
            self.out.push('"');
            return start;
        };
        self.quote(&rest[start..start + length]);
        start + length + closer.len_utf8()
    }

    /// These escapes mean the same in both formats.
    fn quote(&mut self, text: &str) {
        self.out.push('"');
        for c in text.chars() {
            match c {
                '"' | '\\' => self.out.extend(['\\', c]),
                _ if c.is_control() => self.out.push_str(&format!("\\u{:04x}", u32::from(c))),
                _ => self.out.push(c),
            }
        }
        self.out.push('"');
    }
}

/// The length of the string that starts `rest`. One that is not closed is left to the parser.
fn native_string(quote: char, rest: &str, is_json: bool) -> usize {
    let (bytes, quote) = (rest.as_bytes(), quote as u8);
    let fence = if !is_json && bytes.starts_with(&[quote; 3]) { 3 } else { 1 };
    let mut at = fence;
    while let Some(&byte) = bytes.get(at) {
        let run = bytes[at..].iter().take(2 * fence - 1).take_while(|&&b| b == quote).count();
        if run >= fence || (byte == b'\n' && fence == 1) {
            return at + run;
        }
        at += if byte == b'\\' && quote == b'"' { 2 } else { 1 };
    }
    rest.len()
}
