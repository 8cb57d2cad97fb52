//! Runs the lemmas of a saved file on another thread, and gives way to the next edit.
//!
//! Each lemma first gets a glance, so that a shallow counterexample does not wait behind the lemmas that hold. Those
//! that this leaves open are then searched again for the whole time limit.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering;
use std::sync::mpsc::Sender;
use std::time::Duration;

use gainsay_compiler::{Check, Options, Sources};

use super::analysis::{problems, unreadable};
use super::files::{Files, Locator};
use super::programs::ProgramFiles;
use super::results::{LemmaResult, ProgramResults};
use crate::engine::{CheckOptions, Finding, INTERRUPTED, Unwatched, run_checks, thread_count};
use crate::explain::{Detail, explain};
use crate::program::{LoadError, LoadedProgram, Watchlist};
use crate::report::{Checked, Verdict};

const GLANCE: Duration = Duration::from_millis(100);

/// What the thread has to tell.
pub(super) enum News {
    /// A program has been compiled, and has no results yet.
    Began(Box<ProgramResults>),
    /// With the lemma's number in its program.
    Lemma(Box<(ProgramFiles, usize, LemmaResult)>),
    Ended {
        has_crashed: bool,
    },
}

/// One run is under way at most, since [`INTERRUPTED`] stops every search of the process.
pub(super) struct LemmaRunner {
    time_limit: Duration,
    /// The programs of the run that is under way.
    running: Option<Vec<ProgramFiles>>,
    /// Those of the next, which starts when that one has ended.
    waiting: Vec<ProgramFiles>,
}

impl LemmaRunner {
    pub fn new(time_limit: Duration) -> Self {
        Self { time_limit, running: None, waiting: Vec::new() }
    }

    /// A run that is under way starts again with these added, so that they too get their glance at once.
    pub fn request(&mut self, programs: &[ProgramFiles]) {
        let unfinished = self.running.as_mut().map(std::mem::take).unwrap_or_default();
        for program in programs.iter().chain(&unfinished) {
            if !self.waiting.iter().any(|it| it.is_same(program)) {
                self.waiting.push(program.clone());
            }
        }
        INTERRUPTED.store(true, Ordering::Relaxed);
    }

    pub fn cancel(&mut self) {
        self.waiting.clear();
        if let Some(programs) = &mut self.running {
            programs.clear();
        }
        INTERRUPTED.store(true, Ordering::Relaxed);
    }

    /// Whether the news of the present run is still wanted.
    pub fn is_wanted(&self) -> bool {
        self.running.as_ref().is_some_and(|programs| !programs.is_empty())
    }

    pub fn note_end(&mut self) {
        self.running = None;
    }

    /// Starts the next run, if one is waiting and none is under way.
    pub fn start<E: From<News> + Send + 'static>(&mut self, files: &Files, events: &Sender<E>) -> std::io::Result<()> {
        if self.running.is_some() || self.waiting.is_empty() {
            return Ok(());
        }
        INTERRUPTED.store(false, Ordering::Relaxed);
        let programs = std::mem::take(&mut self.waiting);
        let (own, files, events, time_limit) = (programs.clone(), files.clone(), events.clone(), self.time_limit);
        std::thread::Builder::new().spawn(move || {
            // Once the server has ended, nobody needs the news.
            let tell = |news: News| _ = events.send(news.into());
            let work = std::panic::AssertUnwindSafe(|| run(&own, &files, time_limit, &tell));
            tell(News::Ended { has_crashed: std::panic::catch_unwind(work).is_err() });
        })?;
        self.running = Some(programs);
        Ok(())
    }
}

/// A program that has loaded, and the lemmas that are still to be reported.
struct Search<'s> {
    program: &'s ProgramFiles,
    loaded: LoadedProgram,
    locator: Locator,
    left: Vec<usize>,
}

fn run(programs: &[ProgramFiles], files: &Files, time_limit: Duration, tell: &dyn Fn(News)) {
    let is_wanted = || !INTERRUPTED.load(Ordering::Relaxed);
    let mut searches = Vec::new();
    for program in programs.iter().take_while(|_| is_wanted()) {
        let Some(mut search) = Search::load(program, files, tell) else { continue };
        search.run(GLANCE, time_limit, programs.len() > 1, tell);
        searches.push(search);
    }
    for search in searches.iter_mut().take_while(|_| is_wanted()) {
        search.run(time_limit, time_limit, programs.len() > 1, tell);
    }
}

impl<'s> Search<'s> {
    fn load(program: &'s ProgramFiles, files: &Files, tell: &dyn Fn(News)) -> Option<Self> {
        let watchlist = Watchlist::empty();
        let options = Options { negating: program.options.negating(), ..Options::default() };
        let outcome = program.read(files, &watchlist);
        let outcome = outcome.and_then(|(sources, loader)| LoadedProgram::compile(sources, options, &loader));
        let (sources, problems) = match &outcome {
            Ok(loaded) => (&loaded.sources, Vec::new()),
            Err(LoadError::Rejected(found, sources)) => {
                (sources, problems(found, sources, &Locator::new(sources, files)))
            }
            Err(error) => (&Sources::default(), vec![unreadable(program, error)]),
        };
        let (sources, lemmas) = (sources.written().cloned().collect(), BTreeMap::new());
        tell(News::Began(Box::new(ProgramResults { program: program.clone(), watchlist, sources, problems, lemmas })));
        let loaded = outcome.ok()?;
        let left = (0..loaded.program.checks.len()).collect();
        Some(Self { program, locator: Locator::new(&loaded.sources, files), loaded, left })
    }

    /// Searches each lemma that is left for `time`. One that needs longer is left again, if `whole_time` is longer.
    fn run(&mut self, time: Duration, whole_time: Duration, names_suite: bool, tell: &dyn Fn(News)) {
        let Self { program, loaded, locator, left } = self;
        let whole_time = program.options.solver.timeout.map_or(whole_time, |own| own.min(whole_time));
        let mut options: CheckOptions = program.options;
        options.solver.timeout = Some(time.min(whole_time));
        let checks: Vec<&Check> = left.iter().map(|&number| &loaded.program.checks[number]).collect();
        let review = |check, finding: Finding| {
            // Which rules a pass has used is not shown here, so it is not traced.
            let detail = if Verdict::of(&finding.verdict) == Verdict::None { Detail::Off } else { Detail::Usual };
            let explanation = explain(loaded, check, &finding, options.solver, detail);
            Checked::new(check, &loaded.sources, finding, explanation)
        };
        let mut numbers = std::mem::take(left).into_iter();
        // One core is left to the editor.
        let threads = (thread_count(None) - 1).max(1);
        run_checks(&loaded.program, &checks, &options, threads, &Unwatched, review, |checked: Checked<'_>| {
            let Some(number) = numbers.next() else { return };
            // At the limit a counterexample may not be the least, or not yet shrunk.
            let is_at_limit =
                checked.record.verdict == Verdict::Timeout || checked.record.seconds >= time.as_secs_f64();
            let was_cut_short = is_at_limit && time < whole_time;
            if was_cut_short {
                left.push(number);
            }
            if !was_cut_short || checked.record.verdict == Verdict::Counterexample {
                let result = LemmaResult::of(&checked, program.label.as_deref().filter(|_| names_suite), locator);
                tell(News::Lemma(Box::new(((*program).clone(), number, result))));
            }
        });
    }
}
