//! A line on the terminal for each check that has run for over a second, and a bar for a whole campaign.

use std::io::IsTerminal;
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::time::{Duration, Instant};

use gainsay_compiler::characters::one_line;
use gainsay_vm::support::lock;
use indicatif::{HumanCount, MultiProgress, ProgressBar, ProgressStyle};

use crate::engine::{Progress, ProgressWatcher, threads};

const QUIET_FOR: Duration = Duration::from_secs(1);
const REDRAW_EVERY: Duration = Duration::from_millis(100);

/// It goes when the check drops its counters.
struct Line {
    name: String,
    start: Instant,
    progress: Weak<Progress>,
    bar: Option<ProgressBar>,
}

#[derive(Default)]
pub(crate) struct ProgressBoard {
    bars: MultiProgress,
    lines: Mutex<Vec<Line>>,
    total: Mutex<Option<ProgressBar>>,
    is_shown: bool,
}

impl ProgressBoard {
    /// Runs `work` with a board, which is drawn only if standard error is a terminal.
    pub fn with<T>(work: impl FnOnce(&ProgressBoard) -> T) -> T {
        let board = &ProgressBoard { is_shown: std::io::stderr().is_terminal(), ..ProgressBoard::default() };
        let result = if board.is_shown {
            threads::meanwhile(REDRAW_EVERY, || board.draw(), || work(board))
        } else {
            work(board)
        };
        board.draw();
        if let Some(bar) = &*lock(&board.total) {
            bar.finish_and_clear();
        }
        result
    }

    /// Adds a bar for `count` pieces of work, each of which calls `advance`.
    pub fn expect(&self, count: usize, what: &str) {
        let style = ProgressStyle::with_template(&format!("{{bar:30}} {{human_pos}} of {{human_len}} {what}"));
        let bar = ProgressBar::new(count as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        if self.is_shown {
            *lock(&self.total) = Some(self.bars.add(bar));
        }
    }

    pub fn advance(&self) {
        if let Some(bar) = &*lock(&self.total) {
            bar.inc(1);
        }
    }

    fn lines(&self) -> MutexGuard<'_, Vec<Line>> {
        lock(&self.lines)
    }

    /// Takes the lines off the terminal while `write` writes to it.
    pub fn suspend(&self, write: impl FnOnce()) {
        self.draw();
        self.bars.suspend(write);
    }

    fn draw(&self) {
        self.lines().retain_mut(|Line { name, start, progress, bar }| {
            let Some(progress) = progress.upgrade() else {
                if let Some(bar) = bar {
                    bar.finish_and_clear();
                }
                return false;
            };
            let elapsed = start.elapsed();
            if elapsed >= QUIET_FOR {
                let style =
                    || ProgressStyle::with_template("{wide_msg}").unwrap_or_else(|_| ProgressStyle::default_spinner());
                let bar = bar.get_or_insert_with(|| self.bars.add(ProgressBar::new_spinner().with_style(style())));
                let (depth, cases) = (progress.depth(), progress.cases());
                let rate = HumanCount((cases as f64 / elapsed.as_secs_f64()) as u64);
                bar.set_message(format!(
                    "{name}: depth {depth}, {} cases, {rate} a second, {} s",
                    HumanCount(cases),
                    elapsed.as_secs()
                ));
            }
            true
        });
    }
}

impl ProgressWatcher for ProgressBoard {
    fn start(&self, name: &str) -> Arc<Progress> {
        let progress = Arc::default();
        if self.is_shown {
            let line =
                Line { name: one_line(name), start: Instant::now(), progress: Arc::downgrade(&progress), bar: None };
            self.lines().push(line);
        }
        progress
    }
}
