//! `gainsay run`.

use gainsay_compiler::Options;

use crate::cli::arguments::{ExplainFlag, RunArguments};
use crate::cli::error::{CommandResult, WorstStatus};
use crate::cli::startup::{load_input, prepare_to_search};
use crate::engine::{Answer, QueryOptions, SolverOptions, Worker, run_query};
use crate::explain::AnswerExplainer;
use crate::report::{Report, answer_status, print_message};

pub(crate) fn run_queries_command(arguments: &RunArguments) -> CommandResult {
    let loader = arguments.input.loader();
    let style = arguments.explain.and_then(ExplainFlag::style);
    let compiling = Options { goals: &arguments.query, will_trace: style.is_some(), ..Options::default() };
    let loaded = load_input(&arguments.input, compiling, &loader)?;
    if loaded.program.queries.is_empty() {
        print_message("note: the program loads, but has no queries; give one with --query");
    }
    let solver = arguments.execution.solver(SolverOptions::default());
    prepare_to_search(solver.jit);
    let mut status = WorstStatus::default();
    let mut report = Report::new(arguments.execution.format.into(), style);
    let mut worker = Worker::new(&loaded.program, solver);
    let options = QueryOptions { is_equivariant: arguments.equivariant, ..QueryOptions::default() };
    for query in &loaded.program.queries {
        let mut count = 0;
        let mut explainer = style.and_then(|_| AnswerExplainer::new(&loaded, query, solver, options));
        run_query(&mut worker, query, options, &mut |answer: Answer| {
            status.include(answer_status(&answer));
            let reasons = explainer.as_mut().and_then(|explainer| explainer.explain(&answer));
            status.go_on_after(report.answer(query, (&answer, reasons.as_ref()), count == 0, &loaded.sources));
            count += 1;
            count < arguments.answers.get()
        });
    }
    report.finish()?;
    Ok(status.get())
}
