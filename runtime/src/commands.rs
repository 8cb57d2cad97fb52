//! What each command does.

use std::num::NonZeroUsize;
use std::sync::atomic::Ordering;

use gainsay_compiler::{Check, Compilation, Negating, Source, compile_negating};

use crate::arguments::{Arguments, Backend, CheckArguments, Command, Execution, Format, Input, Jit, RunArguments};
use crate::input::{self, Files};
use crate::report::{Report, Status, show_diagnostic, tell};
use crate::worker::{INTERRUPTED, Worker};
use crate::{check, jobs, query};

/// A file that is not αProlog at all has an error on every line.
const MAX_DIAGNOSTICS: usize = 50;

pub(crate) fn run(arguments: Arguments) -> Status {
    let status = match &arguments.command {
        Command::Check(arguments) => run_checks(arguments),
        Command::Run(arguments) => run_queries(arguments),
        Command::Disasm(input) => disassemble(input),
        Command::Negate(input) => negate(input),
    };
    status.unwrap_or(Status::Error)
}

/// Compiles the input and shows its diagnostics. Returns `None` if it cannot be read.
fn load(input: &Input, goals: &[String], negating: Negating) -> Option<Compilation> {
    let read = input.files.iter().map(|path| input::read(path).map_err(|cause| tell(&format!("error: {cause}"))).ok());
    let files = read.collect::<Vec<_>>().into_iter().collect::<Option<_>>()?;
    let mut compilation = compile_negating(files, goals, &Files::new(&input.libraries), negating);
    let Compilation { diagnostics, sources, .. } = &mut compilation;
    if diagnostics.len() > MAX_DIAGNOSTICS {
        diagnostics.sort_by_key(|diagnostic| !diagnostic.is_error());
    }
    diagnostics.iter().take(MAX_DIAGNOSTICS).for_each(|diagnostic| show_diagnostic(diagnostic, sources));
    if diagnostics.len() > MAX_DIAGNOSTICS {
        tell(&format!("and {} more errors or warnings", diagnostics.len() - MAX_DIAGNOSTICS));
    }
    Some(compilation)
}

fn begin(execution: &Execution) {
    if execution.jit == Jit::On && !cfg!(feature = "jit") {
        tell("warning: this build has no JIT, so everything is interpreted");
    }
    // The first Ctrl-C ends the search and keeps its results. If no handler can be set, or on
    // a second one, the process ends as usual.
    _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
}

fn run_checks(arguments: &CheckArguments) -> Option<Status> {
    let negating = match arguments.backend {
        backend if backend.eliminates_negation() => Negating::Conclusions,
        Backend::Auto if !arguments.plain => Negating::CheapConclusions,
        _ => Negating::Calls,
    };
    let Compilation { program: Some(program), sources, .. } = load(&arguments.input, &[], negating)? else {
        return None;
    };
    let checks = select(&program.checks, &arguments.only)?;
    if checks.is_empty() {
        tell("warning: nothing was checked: there is no #check, #validate or #invalidate in the program");
        return Some(Status::Inconclusive);
    }
    begin(&arguments.execution);
    let threads = arguments.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let mut report = Report::new(arguments.execution.format, &sources);
    jobs::in_order(
        &checks,
        threads,
        || Worker::new(&program, &arguments.execution, arguments.stats),
        |worker, check, spare| check::run(worker, check, arguments, spare),
        |check, finding| report.check(check, &finding),
    );
    Some(report.finish())
}

fn select<'p>(checks: &'p [Check], only: &[String]) -> Option<Vec<&'p Check>> {
    if let Some(unknown) = only.iter().find(|&name| checks.iter().all(|check| check.name != *name)) {
        let names: Vec<String> = checks.iter().map(|check| format!("{:?}", check.name)).collect();
        let known = if names.is_empty() {
            "there are no checks".to_owned()
        } else {
            format!("the checks are {}", names.join(", "))
        };
        tell(&format!("error: no check is called {unknown:?}; {known}"));
        return None;
    }
    Some(checks.iter().filter(|check| only.is_empty() || only.contains(&check.name)).collect())
}

fn run_queries(arguments: &RunArguments) -> Option<Status> {
    let Compilation { program: Some(program), sources, .. } =
        load(&arguments.input, &arguments.query, Negating::Calls)?
    else {
        return None;
    };
    if program.queries.is_empty() {
        tell("note: the program loads, but has no queries; give one with --query");
    }
    begin(&arguments.execution);
    let mut report = Report::new(arguments.execution.format, &sources);
    let mut worker = Worker::new(&program, &arguments.execution, false);
    for query in &program.queries {
        let mut is_first = true;
        query::run(&mut worker, query, arguments.answers.get(), arguments.equivariant, &mut |answer| {
            report.answer(query, &answer, std::mem::take(&mut is_first));
        });
    }
    Some(report.finish())
}

fn disassemble(input: &Input) -> Option<Status> {
    let Compilation { program: Some(program), sources, .. } = load(input, &[], Negating::Calls)? else { return None };
    let mut report = Report::new(Format::Human, &sources);
    report.write(&gainsay_compiler::disassemble(&program));
    Some(report.finish())
}

fn negate(input: &Input) -> Option<Status> {
    let Compilation { program: Some(_), negated: Some(text), sources, .. } = load(input, &[], Negating::Everything)?
    else {
        return None;
    };
    let mut report = Report::new(Format::Human, &sources);
    report.write(&text);
    let output = Source { path: "<output>".to_owned(), identity: String::new(), text };
    let again = gainsay_compiler::compile(vec![output], &[], &Files::new(&input.libraries));
    if let Some(error) = again.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        tell(
            "error: the negations do not load, as happens when they need a type, a constructor or an operator that is hidden at the end of the program",
        );
        show_diagnostic(error, &again.sources);
        return None;
    }
    Some(report.finish())
}
