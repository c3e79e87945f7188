//! The formats of a report, and the reports that have them.

use std::ops::ControlFlow;

use quasipath::{Convergence, Explanation, Fit, Price, Progress, Reference, Report};

use crate::{csv, html, text};

mod sealed {
    pub trait Sealed {}
}

/// A [`Report`] of `run`, `reference`, `converge`, `explain` or `fit`, as the command shows it.
///
/// The trait is sealed, so that it can gain formats.
pub trait Render: sealed::Sealed {
    /// An outline of the study, then tables with the digits that the errors leave meaningful.
    /// The [warnings](Report::warnings) are left out: the command sends them to standard error.
    fn to_text(&self) -> String;

    /// A tidy table whose numbers read back to the same bits. It has a row for each result: of
    /// `converge`, for each level, and of `explain`, for each share.
    ///
    /// Text that a spreadsheet would take for a formula gets an apostrophe in front.
    fn to_csv(&self) -> String;

    /// One page with tables, charts and warnings, which needs no network and no script.
    ///
    /// The page of `run` also charts convergence, variance by coordinate and sample paths. It
    /// simulates for them, on the current `rayon` pool, up to four times as much as the run did. If
    /// one of these analyses fails, a sentence in its place says why.
    fn to_html(&self) -> String {
        self.to_html_with(|_| ControlFlow::Continue(()))
    }

    /// As [`to_html`](Self::to_html), telling `observer` how far each analysis has come. An analysis
    /// that it breaks off has failed.
    fn to_html_with(&self, observer: impl FnMut(Progress) -> ControlFlow<()>) -> String;
}

/// Gives the report of each result its text and its page.
macro_rules! render {
    ($($result:ty: $text:expr, $page:expr;)+) => {$(
        impl sealed::Sealed for Report<$result> {}

        impl Render for Report<$result> {
            fn to_text(&self) -> String {
                $text(self)
            }

            fn to_csv(&self) -> String {
                csv::table(self)
            }

            fn to_html_with(&self, observer: impl FnMut(Progress) -> ControlFlow<()>) -> String {
                $page(self, observer)
            }
        }
    )+};
}

render! {
    Price: text::run, html::run;
    Reference: text::reference, |report, _| html::reference(report);
    Convergence: text::converge, |report, _| html::converge(report);
    Explanation: text::explain, |report, _| html::explain(report);
    Fit: text::fit, |report, _| html::fit(report);
}
