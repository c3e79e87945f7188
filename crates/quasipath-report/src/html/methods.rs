//! Many methods on one page: their lines in groups, and what holds for several said once.

use super::page::Page;
use crate::chart::{Line, Pen, SERIES};

/// The methods that charts show. Tables show all.
pub(super) const CHARTED: usize = 4 * SERIES;

/// Each statement once, after the numbers of the methods that it holds for.
pub(super) fn statements(page: &mut Page, said: impl IntoIterator<Item = (usize, String)>) {
    let mut merged: Vec<(Vec<String>, String)> = Vec::new();
    for (number, text) in said {
        match merged.iter_mut().find(|(_, known)| *known == text) {
            Some((numbers, _)) => numbers.push(number.to_string()),
            None => merged.push((vec![number.to_string()], text)),
        }
    }
    for (numbers, text) in merged {
        let plural = if numbers.len() == 1 { "" } else { "s" };
        page.note(&format!("Method{plural} {}: {text}", numbers.join(", ")));
    }
}

/// The lines of the methods in groups that colours can tell apart, each with the same guides.
pub(super) fn in_groups(lines: impl IntoIterator<Item = Line>, guides: &[Line]) -> Vec<Vec<Line>> {
    let mut groups = vec![Vec::new(); CHARTED / SERIES];
    for line in lines {
        if let Pen::Series(index @ ..CHARTED) = line.pen {
            groups[index / SERIES].push(line);
        }
    }
    groups
        .into_iter()
        .filter(|group| !group.is_empty())
        .map(|group| [&group, guides].concat())
        .collect()
}

/// The charts of one kind. Only the first has the caption in full.
pub(super) fn captioned(
    charts: impl IntoIterator<Item = String>,
    caption: &str,
) -> Vec<(String, String)> {
    let captions = [caption].into_iter().chain(std::iter::repeat("The same, for further methods."));
    charts.into_iter().zip(captions.map(str::to_owned)).collect()
}
