//! A progress bar on standard error, for long work on a terminal.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use quasipath::Progress;

/// Work that ends sooner shows nothing.
const DELAY: Duration = Duration::from_millis(300);

/// It leaves the screen when dropped.
pub(crate) struct Bar {
    start: Instant,
    shown: Option<ProgressBar>,
}

impl Bar {
    pub(crate) fn new() -> Self {
        Self { start: Instant::now(), shown: None }
    }

    pub(crate) fn show(&mut self, what: String, done: u64, total: u64) {
        if self.start.elapsed() < DELAY {
            return;
        }
        let bar = self.shown.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%, {eta} left");
            ProgressBar::no_length()
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        });
        if done < bar.position() {
            bar.reset();
        }
        bar.set_length(total.max(1));
        bar.set_position(done);
        bar.set_message(what);
    }

    pub(crate) fn into_observer(mut self) -> impl FnMut(Progress) -> ControlFlow<()> {
        move |Progress { stage, method, methods, done, total, .. }| {
            let which =
                if methods > 1 { format!("method {method} of {methods}: ") } else { String::new() };
            self.show(format!("{which}{stage}"), done, total);
            ControlFlow::Continue(())
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.shown.iter().for_each(ProgressBar::finish_and_clear);
    }
}
