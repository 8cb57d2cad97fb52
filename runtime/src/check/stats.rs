//! What `--stats` shows. The field names are those of the JSON.

use gainsay_compiler::Program;
use gainsay_vm::Usage;
use serde::Serialize;

use crate::worker::Worker;

#[derive(Serialize)]
pub(crate) struct Stats {
    /// In the order that they were searched.
    pub depths: Vec<DepthStats>,
    /// Those that were called, the busiest first.
    pub predicates: Vec<PredicateStats>,
    /// Conclusions that were known to hold already.
    pub cache_hits: u64,
    /// The calls and returns that went into choosing the order of the hypotheses.
    pub race_steps: u64,
}

#[derive(Serialize)]
pub(crate) struct DepthStats {
    pub depth: u32,
    pub cases: u64,
    pub seconds: f64,
    pub threads: usize,
}

#[derive(Serialize)]
pub(crate) struct PredicateStats {
    pub predicate: String,
    pub inferences: u64,
    pub cases: u64,
    pub seconds: f64,
    pub native: bool,
}

impl Stats {
    pub(super) fn gather<'w, 'p: 'w>(
        program: &Program,
        depths: Vec<DepthStats>,
        race_steps: u64,
        workers: impl Iterator<Item = &'w mut Worker<'p>>,
    ) -> Self {
        let compiled = &program.code.module().predicates;
        let (mut totals, mut cache_hits) = (vec![Usage::default(); compiled.len()], 0);
        for worker in workers {
            cache_hits += std::mem::take(&mut worker.held.hits);
            for (total, usage) in totals.iter_mut().zip(worker.searcher.take_profile()) {
                total.inferences += usage.inferences;
                total.cases += usage.cases;
                total.time += usage.time;
                total.is_native |= usage.is_native;
            }
        }
        let called = compiled.iter().zip(totals).filter(|(_, usage)| usage.inferences > 0);
        let mut predicates: Vec<PredicateStats> = called
            .map(|(predicate, usage)| PredicateStats {
                predicate: predicate.name.clone(),
                inferences: usage.inferences,
                cases: usage.cases,
                seconds: usage.time.as_secs_f64(),
                native: usage.is_native,
            })
            .collect();
        predicates.sort_by_key(|predicate| std::cmp::Reverse(predicate.inferences));
        Self { depths, predicates, cache_hits, race_steps }
    }
}
