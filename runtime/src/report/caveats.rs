//! What a result leaves in doubt, and what it has tested, as lines of text.

use super::layout::indented;
use super::record::{Bindings, CheckRecord, Verdict, Weakness};
use super::reliance::RelianceRecord;
use super::words::{counted, equations};
use crate::engine::RandomCases;

/// A claim with no variables has one case, and nothing to show of it.
fn with_case(text: &str, opening: &str, case: &Bindings) -> Vec<String> {
    if case.is_empty() {
        return vec![text.to_owned()];
    }
    [format!("{text}; {opening}")].into_iter().chain(indented(equations(case))).collect()
}

fn random_cases(RandomCases { cases, undecided, median_size, largest_size }: RandomCases) -> String {
    if cases == 0 {
        return "the random search met no case".to_owned();
    }
    let tried = format!("{}, of median size {median_size} and up to {largest_size}", counted(cases, "random case"));
    if undecided == 0 { tried } else { format!("{tried}; {undecided} of them undecided") }
}

impl CheckRecord {
    pub fn caveats(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if self.verdict == Verdict::Counterexample && !self.rests_on.is_empty() {
            lines.push("this rests on what these forms are taken to mean".to_owned());
            lines.extend(indented(self.rests_on.iter().map(RelianceRecord::words).collect()));
        }
        if self.resumed {
            lines.push("the random search went on from the cases of an earlier run".to_owned());
        }
        if self.resumed && self.verdict != Verdict::Timeout {
            lines.push("a search from nothing reached the limit, so no snapshot records this".to_owned());
            lines.extend(equations(&self.bindings));
        }
        let lacks_result = self.weak.contains(&Weakness::NoResult);
        let has_other_doubt = self.undecided > 0 || !self.complete;
        let missing = "cases where a function in the conclusion has no result were left out";
        match &self.unproved {
            Some(case) if lacks_result && !has_other_doubt => lines.extend(with_case(missing, "the smallest is", case)),
            Some(case) if case.is_empty() && self.cases <= self.undecided => {}
            Some(case) => {
                lines.extend(with_case("not every case was decided", "the smallest that was not is", case));
                if lacks_result {
                    lines.push(missing.to_owned());
                }
            }
            None => {}
        }
        if let Some(depth) = self.results_depth {
            lines.push(format!(
                "cases for which a function in the conclusion has no result were sought only to depth {depth}"
            ));
        }
        if let Some(case) = &self.several_results {
            let text = "a function in the conclusion has several results, and the lemma asks only that one will do";
            lines.extend(with_case(text, "the smallest such case is", case));
            lines.push("to ask it of every result, give the result a name in a hypothesis".to_owned());
        }
        if let Some(shallower) = &self.shallower {
            lines.push(format!("it still stands, but there is now a counterexample at depth {}", shallower.depth));
            lines.extend(indented(equations(&shallower.bindings)));
        }
        if let Some(random) = self.random
            && !matches!(self.verdict, Verdict::Counterexample | Verdict::None | Verdict::Error)
        {
            lines.push(random_cases(random));
        }
        for (number, sample) in (1..).zip(&self.samples) {
            lines.push(format!("sample {number}"));
            lines.extend(indented(equations(sample)));
        }
        lines
    }
}
