//! The markup of a page. All text passes through [`markup`] here.

use std::fmt::Write;

use crate::escape::{markup, printable};
use crate::grid::Grid;

/// A longer table scrolls in a box of its own.
const TALL: usize = 24;

/// Keeps a browser from breaking a number at the sign of its exponent.
fn unbroken(cell: &str) -> String {
    let is_number = |word: &str| word.chars().all(|c| c == 'e' || !c.is_alphabetic());
    let word = |word: &str| match cell.contains(' ') && word.contains("e-") && is_number(word) {
        true => format!("<span>{word}</span>"),
        false => word.to_owned(),
    };
    cell.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

pub(super) struct Page {
    html: String,
    figures: usize,
}

impl Page {
    pub(super) fn new(title: &str) -> Self {
        let html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n",
            markup(&printable(title)),
            include_str!("style.css"),
        );
        let mut page = Self { html, figures: 0 };
        page.element("h1", "", title);
        page
    }

    pub(super) fn finish(self) -> String {
        self.html + "</body>\n</html>\n"
    }

    fn element(&mut self, tag: &str, attributes: &str, text: &str) {
        _ = writeln!(self.html, "<{tag}{attributes}>{}</{tag}>", markup(&printable(text)));
    }

    fn within(&mut self, tag: &str, attributes: &str, fill: impl FnOnce(&mut Self)) {
        _ = writeln!(self.html, "<{tag}{attributes}>");
        fill(self);
        _ = writeln!(self.html, "</{tag}>");
    }

    pub(super) fn heading(&mut self, text: &str) {
        self.element("h2", "", text);
    }

    pub(super) fn paragraph(&mut self, text: &str) {
        self.element("p", "", text);
    }

    /// Small print: how something was computed, or what is left out.
    pub(super) fn note(&mut self, text: &str) {
        self.element("p", " class=\"note\"", text);
    }

    pub(super) fn warnings(&mut self, warnings: &[String]) {
        for warning in warnings {
            self.element("p", " class=\"warning\"", &format!("Warning: {warning}"));
        }
    }

    pub(super) fn definitions(&mut self, entries: impl IntoIterator<Item = (String, String)>) {
        self.within("dl", "", |page| {
            for (term, text) in entries {
                page.element("dt", "", &term);
                page.element("dd", "", &text);
            }
        });
    }

    /// Text that is kept to the character.
    pub(super) fn code(&mut self, text: &str) {
        _ = writeln!(self.html, "<pre tabindex=\"0\">{}</pre>", markup(text));
    }

    /// What is hidden until its summary is clicked.
    pub(super) fn folded(&mut self, summary: &str, fill: impl FnOnce(&mut Self)) {
        self.within("details", "", |page| {
            page.element("summary", "", summary);
            fill(page);
        });
    }

    /// Numbered charts with their captions, side by side where there is room.
    pub(super) fn figures(&mut self, figures: impl IntoIterator<Item = (String, String)>) {
        self.within("div", " class=\"figures\"", |page| {
            for (svg, caption) in figures {
                page.figures += 1;
                _ = writeln!(
                    page.html,
                    "<figure>\n{svg}\n<figcaption><b>Figure {}.</b> {}</figcaption>\n</figure>",
                    page.figures,
                    markup(&printable(&caption)),
                );
            }
        });
    }

    /// Nothing, if the grid is empty.
    pub(super) fn table(&mut self, caption: &str, grid: &Grid) {
        self.table_of(caption, grid, |_| true);
    }

    /// The rows of a grid that `keep` accepts.
    pub(super) fn table_of(
        &mut self,
        caption: &str,
        grid: &Grid,
        keep: impl Fn(&[String]) -> bool,
    ) {
        let (columns, mut lines): (Vec<_>, _) = (grid.columns().collect(), grid.lines());
        let heading = lines.next();
        let rows: Vec<_> = lines.filter(|row| keep(row)).collect();
        let Some(heading) = heading.filter(|_| !rows.is_empty()) else { return };
        let line = |tag: &str, cells: &[String]| {
            let cell = |&(index, side): &(usize, char)| {
                let class = if side == '<' { " class=\"l\"" } else { "" };
                format!("<{tag}{class}>{}</{tag}>", unbroken(&markup(&printable(&cells[index]))))
            };
            format!("<tr>{}</tr>\n", columns.iter().map(cell).collect::<String>())
        };
        let is_tall = rows.len() > TALL;
        let length = if is_tall { format!(" ({} rows)", rows.len()) } else { String::new() };
        let caption = format!("{}{length}.", caption.trim_end_matches(['.', ':']));
        self.element("p", " class=\"caption\"", &caption);
        _ = writeln!(
            self.html,
            "<div class=\"table{}\" tabindex=\"0\"><table>\n<thead>{}</thead>\n\
             <tbody>\n{}</tbody>\n</table></div>",
            if is_tall { " tall" } else { "" },
            line("th", heading),
            rows.iter().map(|row| line("td", row)).collect::<String>(),
        );
    }
}
