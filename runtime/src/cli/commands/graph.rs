//! `gainsay graph`.

use clap::ValueEnum;
use gainsay_compiler::Options;

use crate::cli::arguments::{GraphArguments, GraphFormat};
use crate::cli::error::{CommandError, CommandResult};
use crate::cli::startup::{prepare_to_search, with_warnings};
use crate::engine::SolverOptions;
use crate::explain::{GraphRequest, Relation, explore};
use crate::program::{Durability, LoadedProgram, write_whole_file};
use crate::report::{Status, graph, json, print_message, print_output};

pub(crate) fn graph_command(arguments: &GraphArguments) -> CommandResult {
    let GraphArguments { input, relation, from, value, output, .. } = arguments;
    let loader = input.loader();
    let rules =
        with_warnings(LoadedProgram::compile_files(&input.files, Options::default(), &loader), input.warnings())?;
    if let Some(path) = output.as_ref().filter(|path| rules.has_source_at(path)) {
        let advice = "`--output` takes the name of a graph to write, such as `out.svg`";
        return Err(CommandError::OutputIsSource { path: path.clone(), advice });
    }
    let relation = Relation::new(&rules, &GraphRequest { relation, from, value: value.as_deref() })?;
    let options = SolverOptions { timeout: arguments.timeout, ..SolverOptions::default() };
    prepare_to_search(options.jit);
    let graph = explore(&relation, arguments.max_terms.get(), options)?;

    let by_extension = || GraphFormat::from_str(output.as_ref()?.extension()?.to_str()?, true).ok();
    let text = match arguments.format.or_else(by_extension).unwrap_or(GraphFormat::Dot) {
        GraphFormat::Dot => graph::dot(&graph),
        GraphFormat::Svg => graph::svg(&graph),
        GraphFormat::Json => json::line(&graph),
    };
    match output {
        Some(path) => write_whole_file(path, text.as_bytes(), Durability::Synced)?,
        None => print_output(&text)?,
    }
    print_message(&graph::summary(&graph));
    Ok(Status::AsExpected)
}
