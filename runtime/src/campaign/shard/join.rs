//! Joins the shards' parts of each check into the result that a single run gives.
//!
//! # Example
//!
//! Three shards have each finished depth 5. At depth 6, shard 1 finds nothing, shard 2 finds a counterexample in task
//! 40, and shard 3 one in task 17. A single run would meet task 17 first, so shard 3's result is the *model*: its
//! counterexample and its explanation are reported, with the cases of all three at that depth added up.
//!
//! Had shard 1 reached its time limit at depth 5, the same counterexample would be reported, but not as minimal.

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::value::to_raw_value;

use super::check::Data;
use super::error::MergeError;
use super::read::{ShardLine, ShardSet};
use crate::engine::{DividedDepth, SearchSummary, Tally};
use crate::report::{
    CheckRecord, Details, Format, Label, Rendered, Row, Subject, Verdict, Weakness, human, json, junit, worst_of_rows,
};

#[derive(Deserialize)]
struct Visible {
    #[serde(flatten)]
    subject: Subject,
    #[serde(flatten)]
    record: CheckRecord,
}

/// One shard's result for one check.
struct ShardResult<'l> {
    line: &'l ShardLine,
    subject: Subject,
    record: CheckRecord,
    data: Data,
}

impl<'l> ShardResult<'l> {
    fn read(line: &'l ShardLine) -> Result<Self, MergeError> {
        let Visible { subject, record } = line.whole()?;
        Ok(Self { line, subject, record, data: line.data()? })
    }

    fn divided(&self, depth: u32) -> Option<&DividedDepth> {
        let part = self.data.part.as_ref()?;
        part.depths.get(depth.checked_sub(part.whole_depth + 1)? as usize)
    }

    fn last_finished_depth(&self) -> u32 {
        match &self.data.part {
            Some(part) => part.whole_depth + part.depths.iter().filter(|it| it.is_finished).count() as u32,
            None => self.record.depth,
        }
    }

    /// Where it met a counterexample or an error, in the order of a single search: the depth, the task, and whether it
    /// is an error.
    fn end(&self) -> Option<(u32, u64, bool)> {
        let depth = self.last_finished_depth() + 1;
        let task = self.divided(depth).map_or(0, |it| it.tasks);
        match self.record.verdict {
            Verdict::Counterexample => Some((depth, task, false)),
            Verdict::Error => Some((depth, task, true)),
            _ => None,
        }
    }
}

/// The result of a shard that searched the whole check, if any did. Shards with seeds of their own may each come to
/// something else, so it is the one that says the most.
fn whole_result<'r, 'l>(results: &'r [ShardResult<'l>]) -> Option<&'r ShardResult<'l>> {
    let order = [Verdict::Counterexample, Verdict::Error, Verdict::Undecided, Verdict::Tested];
    let whole = results.iter().filter(|it| it.data.part.is_none() && it.record.verdict != Verdict::Timeout);
    whole.min_by_key(|it| order.iter().position(|&verdict| verdict == it.record.verdict).unwrap_or(order.len()))
}

/// Whether the shards chose the same gate for a depth, and those that finished it met the same tasks.
fn is_divided_alike(parts: &[&DividedDepth]) -> bool {
    let Some(reference) = parts.iter().find(|it| it.is_finished).or(parts.first()) else { return true };
    parts.iter().all(|it| it.gate == reference.gate && (!it.is_finished || it.tasks == reference.tasks))
}

/// The result of a single run, and the model: the shard whose report goes with it.
fn join<'r, 'l>(results: &'r [ShardResult<'l>]) -> Result<(CheckRecord, &'r ShardResult<'l>), MergeError> {
    if let Some(whole) = whole_result(results) {
        // The shard whose random search found it has left its tasks, so a shallower one is not known to be the least.
        let is_shallower = |it: &&ShardResult<'_>| {
            it.data.part.is_some()
                && it.record.verdict == Verdict::Counterexample
                && it.record.depth < whole.record.depth
        };
        return Ok(match results.iter().filter(is_shallower).min_by_key(|it| it.end()) {
            Some(part) => (CheckRecord { minimal: false, ..part.record.clone() }, part),
            None => (whole.record.clone(), whole),
        });
    }
    let slowest = results.iter().min_by_key(|it| it.last_finished_depth()).ok_or(MergeError::NoParts)?;
    let finished_by_all = slowest.last_finished_depth();
    let parts_at = |depth: u32| results.iter().filter_map(|it| it.divided(depth)).collect::<Vec<_>>();
    if !(1..=finished_by_all + 1).all(|depth| is_divided_alike(&parts_at(depth))) {
        return Err(MergeError::DividedDifferently { check: slowest.subject.name() });
    }
    let first_end = results.iter().filter(|it| it.end().is_some()).min_by_key(|it| it.end());
    let depth = first_end.map_or(finished_by_all, |it| it.last_finished_depth() + 1);
    let parts = parts_at(depth);
    let tally = parts.iter().fold(Tally::default(), |sum, it| Tally {
        cases: sum.cases.saturating_add(it.cases),
        undecided: sum.undecided.saturating_add(it.undecided),
        unconfirmed: sum.unconfirmed.saturating_add(it.unconfirmed),
    });
    let is_unsettled = parts.iter().any(|it| it.unsettled);
    let is_complete = !is_unsettled && !parts.iter().any(|it| it.committed);
    let model = match first_end {
        Some(result) => result,
        None if slowest.record.verdict == Verdict::Timeout => slowest,
        None => {
            let summary = SearchSummary { tally, is_unsettled, is_complete, denies_cases: slowest.data.denies_cases };
            let verdict = Verdict::of(&summary.verdict(slowest.subject.expectation()));
            let alike = results.iter().filter(|it| it.record.verdict == verdict);
            // One that is incomplete has the lines that say why.
            alike.min_by_key(|it| it.record.complete).ok_or(MergeError::DamagedParts)?
        }
    };
    let mut record = model.record.clone();
    if !parts.is_empty() && record.verdict != Verdict::Error {
        record.cases = tally.cases;
        record.undecided = tally.undecided;
        record.complete &= is_complete;
    }
    if first_end.is_none() {
        let unproved = results.iter().filter(|it| it.data.rank.is_some()).min_by_key(|it| it.data.rank);
        record.unproved = unproved.unwrap_or(model).record.unproved.clone();
        record.find_weaknesses(model.record.weak.contains(&Weakness::NoResult));
    }
    record.minimal &= depth <= finished_by_all + 1;
    record.seconds = results.iter().map(|it| it.record.seconds).fold(0.0, f64::max);
    Ok((record, model))
}

/// The model's lines about its verdict, put right for the `joined` result.
fn joined_details(joined: &CheckRecord, model: &CheckRecord, mut lines: Vec<String>) -> Vec<String> {
    // The first line then says that the model tested nothing, which may not be true of the other shards.
    if model.has_tested_nothing() && !lines.is_empty() {
        if joined.cases > joined.undecided {
            lines.remove(0);
        } else if model.verdict == Verdict::Undecided && model.cases > 0 {
            lines[0] = human::nothing_decided(joined.cases);
        }
    }
    if model.complete && !joined.complete {
        lines.push("incomplete: an impure hypothesis may have lost cases in another shard".to_owned());
    }
    if model.minimal && !joined.minimal {
        lines.push("a shard stopped early, so there may be a shallower counterexample".to_owned());
    }
    lines
}

/// The model's line, with the fields of the `joined` result in place of its own.
fn joined_line(joined: &CheckRecord, model: &ShardLine) -> Result<String, MergeError> {
    let mut fields = model.visible()?;
    fields.shift_remove("stats");
    fields.extend(serde_json::from_str::<IndexMap<_, _>>(to_raw_value(joined)?.get())?);
    Ok(json::line(&fields))
}

pub(crate) fn merge_checks(shards: &ShardSet, format: Format, is_strict: bool) -> Result<Rendered, MergeError> {
    let mut rows = Vec::new();
    let mut json_lines = String::new();
    for lines in shards.results() {
        let results: Vec<ShardResult<'_>> = lines.into_iter().map(ShardResult::read).collect::<Result<_, _>>()?;
        if results.len() != shards.count as usize && results.iter().any(|it| it.data.part.is_some()) {
            return Err(MergeError::PartlyDivided { check: results[0].subject.name() });
        }
        let (mut record, model) = join(&results)?;
        record.strict |= is_strict;
        json_lines += &joined_line(&record, model.line)?;
        let details = Details {
            about_verdict: joined_details(&record, &model.record, model.data.details.clone()),
            about_rules: model.data.later_details.clone(),
        };
        rows.push(human::row(&model.subject, &record, details));
    }
    let text = match format {
        Format::Human => {
            let labels: Vec<Label> = rows.iter().map(Row::label).collect();
            format!("{}\n{}\n", rows.iter().map(Row::text).collect::<String>(), human::summary(&labels, "check"))
        }
        Format::Json => json_lines,
        Format::Junit => junit::document(&rows),
    };
    Ok(Rendered { text, status: worst_of_rows(&rows) })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(verdict: &str, cases: u64, undecided: u64) -> CheckRecord {
        let fields = serde_json::json!({
            "bound": 5, "backend": "nf", "verdict": verdict, "depth": 5, "minimal": true, "complete": true,
            "seconds": 0.0, "cases": cases, "undecided": undecided, "bindings": {},
        });
        serde_json::from_value(fields).unwrap()
    }

    #[test]
    fn that_nothing_was_tested_is_said_of_all_shards_or_not_at_all() {
        let model = record("undecided", 2, 2);
        let lines = || vec![human::nothing_decided(2), "another line".to_owned()];
        assert_eq!(
            joined_details(&record("undecided", 7, 7), &model, lines()),
            ["nothing was tested: the conclusion neither held nor failed in 7 cases; does it loop?", "another line"]
        );
        assert_eq!(joined_details(&record("undecided", 7, 2), &model, lines()), ["another line"]);
    }
}
