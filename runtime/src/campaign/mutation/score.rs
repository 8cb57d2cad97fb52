//! What became of the mutants. The fields are those of the JSON: add, but never rename.

use gainsay_compiler::Fault;
use gainsay_compiler::characters::one_line;
use serde::{Deserialize, Serialize};

use crate::campaign::shard::{MergeError, ShardSet};
use crate::report::{Format, Rendered, Row, Status, changed_lines, counted, json, junit};

const FAULTS: [(Fault, &str); 5] = [
    (Fault::DropClause, "clause"),
    (Fault::DropPremise, "premise"),
    (Fault::DropFreshness, "freshness"),
    (Fault::SwapVariables, "swap"),
    (Fault::ChangeConstructor, "constructor"),
];

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum MutantStatus {
    Caught,
    Survived,
    /// No check caught it, and some did not finish.
    Timeout,
    /// It does not load, so it does not count.
    Invalid,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Mutant {
    pub fault: Fault,
    pub description: String,
    pub file: String,
    pub line: usize,
    /// The name of its rule, if that has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rule: Option<String>,
    pub status: MutantStatus,
    pub caught_by: Vec<String>,
    pub timed_out: Vec<String>,
    pub diff: String,
}

/// What a report needs beside the mutants.
#[derive(Serialize, Deserialize)]
pub(super) struct Setting {
    pub checks: Vec<String>,
    pub min_score: f64,
}

#[derive(Serialize)]
struct Summary<'s> {
    mutants: usize,
    caught: usize,
    survived: usize,
    timeout: usize,
    /// The percentage that was caught.
    score: f64,
    checks: Vec<Catches<'s>>,
}

#[derive(Serialize)]
struct Catches<'s> {
    check: &'s str,
    caught: usize,
    /// Those that no other check caught.
    alone: usize,
    #[serde(skip)]
    by_fault: [usize; FAULTS.len()],
}

fn by_fault<'m>(mutants: impl Iterator<Item = &'m Mutant> + Clone) -> [usize; FAULTS.len()] {
    FAULTS.map(|(fault, _)| mutants.clone().filter(|it| it.fault == fault).count())
}

impl<'s> Summary<'s> {
    fn of(mutants: &[&Mutant], setting: &'s Setting) -> Self {
        let count = |status: MutantStatus| mutants.iter().filter(|it| it.status == status).count();
        let catches = setting.checks.iter().map(|check| {
            let own = mutants.iter().copied().filter(|it| it.caught_by.contains(check));
            let alone = own.clone().filter(|it| it.caught_by.len() == 1).count();
            Catches { check, caught: own.clone().count(), alone, by_fault: by_fault(own) }
        });
        let caught = count(MutantStatus::Caught);
        Self {
            mutants: mutants.len(),
            caught,
            survived: count(MutantStatus::Survived),
            timeout: count(MutantStatus::Timeout),
            score: (caught * 1000 / mutants.len().max(1)) as f64 / 10.0,
            checks: catches.collect(),
        }
    }

    fn status(&self, min_score: f64) -> Status {
        let reaches = |count: usize| 100.0 * count as f64 >= min_score * self.mutants as f64;
        match (reaches(self.caught), reaches(self.caught + self.timeout)) {
            (true, _) => Status::AsExpected,
            (false, true) => Status::Inconclusive,
            (false, false) => Status::Failed,
        }
    }

    fn table(&self, mutants: &[&Mutant]) -> String {
        let width = self.checks.iter().map(|it| it.check.chars().count()).fold("any check".len(), usize::max);
        let headings: Vec<&str> = FAULTS.iter().map(|(_, heading)| *heading).chain(["total", "alone"]).collect();
        let line = |name: &str, by_fault: [usize; FAULTS.len()], rest: &[usize]| {
            let cells =
                by_fault.iter().chain(rest).zip(&headings).map(|(count, it)| format!("  {count:>0$}", it.len()));
            format!("{:width$}{}\n", one_line(name), cells.collect::<String>())
        };
        let own: String = self.checks.iter().map(|it| line(it.check, it.by_fault, &[it.caught, it.alone])).collect();
        let all = mutants.iter().copied();
        let any =
            line("any check", by_fault(all.clone().filter(|it| it.status == MutantStatus::Caught)), &[self.caught]);
        let planted = line("planted", by_fault(all), &[self.mutants]);
        format!("{:width$}  {}\n{own}{any}{planted}", "caught by", headings.join("  "))
    }

    fn last_line(&self) -> String {
        let open = if self.timeout > 0 { format!(", {} timed out", self.timeout) } else { String::new() };
        let planted = counted(self.mutants as u64, "fault");
        format!("{planted}: {} caught, {} survived{open}; score {:.1}%\n", self.caught, self.survived, self.score)
    }
}

fn row(mutant: &Mutant) -> Row {
    let (status, verdict) = match mutant.status {
        MutantStatus::Timeout => (Status::Inconclusive, format!("timeout in {}", mutant.timed_out.join(", "))),
        MutantStatus::Survived => (Status::Failed, "survived".to_owned()),
        MutantStatus::Caught | MutantStatus::Invalid => {
            (Status::AsExpected, format!("caught by {}", mutant.caught_by.join(", ")))
        }
    };
    let changes = changed_lines(&mutant.diff);
    Row {
        weak: Vec::new(),
        status,
        group: None,
        name: mutant.description.clone(),
        verdict,
        place: Some((mutant.file.clone(), mutant.line)),
        seconds: None,
        details: changes.map(str::to_owned).collect(),
    }
}

pub(super) fn render_score(mutants: &[Mutant], setting: &Setting, format: Format) -> Rendered {
    let mutants: Vec<&Mutant> = mutants.iter().filter(|it| it.status != MutantStatus::Invalid).collect();
    let summary = Summary::of(&mutants, setting);
    let text = match format {
        Format::Human => {
            let rows: String =
                mutants.iter().filter(|it| it.status != MutantStatus::Caught).map(|it| row(it).text()).collect();
            format!(
                "{rows}{}{}\n{}",
                if rows.is_empty() { "" } else { "\n" },
                summary.table(&mutants),
                summary.last_line()
            )
        }
        Format::Json => mutants.iter().map(json::line).chain([json::line(&summary)]).collect(),
        Format::Junit => {
            // A test case is known by its name.
            let named = mutants
                .iter()
                .zip(1..)
                .map(|(it, number)| Row { name: format!("{number}: {}", it.description), ..row(it) });
            junit::document(&named.collect::<Vec<_>>())
        }
    };
    Rendered { text, status: summary.status(setting.min_score) }
}

pub(crate) fn merge_mutants(shards: &ShardSet, format: Format) -> Result<Rendered, MergeError> {
    let setting: Setting = shards.results().flatten().next().ok_or(MergeError::NoResults)?.data()?;
    let mutants: Vec<Mutant> = shards.results().flatten().map(|line| line.whole()).collect::<Result<_, _>>()?;
    Ok(render_score(&mutants, &setting, format))
}
