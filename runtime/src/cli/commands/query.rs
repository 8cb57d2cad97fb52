//! `gainsay run`.

use gainsay_compiler::Options;

use crate::cli::arguments::RunArguments;
use crate::cli::error::{CommandResult, WorstStatus};
use crate::cli::startup::{load_input, prepare_to_search};
use crate::engine::{Answer, QueryOptions, Worker, run_query};
use crate::report::{Report, answer_status, print_message};

pub(crate) fn run_queries_command(arguments: &RunArguments) -> CommandResult {
    let loader = arguments.input.loader();
    let loaded = load_input(&arguments.input, Options { goals: &arguments.query, ..Options::default() }, &loader)?;
    if loaded.program.queries.is_empty() {
        print_message("note: the program loads, but has no queries; give one with --query");
    }
    let solver = arguments.execution.solver();
    prepare_to_search(solver.jit);
    let mut status = WorstStatus::default();
    let mut report = Report::new(arguments.execution.format.into(), None);
    let mut worker = Worker::new(&loaded.program, solver);
    let options = QueryOptions { is_equivariant: arguments.equivariant, ..QueryOptions::default() };
    for query in &loaded.program.queries {
        let mut count = 0;
        run_query(&mut worker, query, options, &mut |answer: Answer| {
            status.include(answer_status(&answer));
            status.go_on_after(report.answer(query, &answer, count == 0, &loaded.sources));
            count += 1;
            count < arguments.answers.get()
        });
    }
    report.finish()?;
    Ok(status.get())
}
