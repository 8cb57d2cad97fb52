//! Runs a query.

use gainsay_compiler::{Printer, Query};
use gainsay_vm::ClauseNames;

use crate::worker::{Stop, Worker};

/// An inequality picks integers and characters for its open variables as a check of this depth would.
const PICK_REACH: u32 = 3;

pub(crate) enum Answer {
    /// A variable that the answer leaves open has no binding.
    Yes {
        bindings: Vec<(String, String)>,
        constraints: Vec<String>,
    },
    /// Yes, but its terms share so much that they cannot be written out.
    TooLarge,
    No,
    Stopped(Stop),
}

/// Calls `report` for each of the first `limit` answers, or once if there are none.
pub(crate) fn run(
    worker: &mut Worker<'_>,
    query: &Query,
    limit: usize,
    equivariant: bool,
    report: &mut dyn FnMut(Answer),
) {
    let program = worker.program;
    let settings = worker.settings(if equivariant { ClauseNames::Loose } else { ClauseNames::New });
    let machine = match worker.searcher.fresh(settings) {
        Ok(machine) => machine,
        Err(stop) => return report(Answer::Stopped(stop)),
    };
    machine.set_choices(PICK_REACH, &query.choices);
    machine.prepare(&[query.entry]);
    for count in 0..limit {
        match if count == 0 { machine.solve(query.entry, &[]) } else { machine.solve_again() } {
            Ok(true) => {}
            Ok(false) if count == 0 => return report(Answer::No),
            Ok(false) => return,
            Err(halt) => return report(Answer::Stopped(worker.explain(halt))),
        }
        let roots = machine.yielded().to_vec();
        report(machine.export(&roots).map_or(Answer::TooLarge, |terms| {
            let mut printer = Printer::new(program, &terms, &query.variables);
            Answer::Yes { bindings: printer.bindings(&query.variables), constraints: printer.constraints() }
        }));
    }
}
