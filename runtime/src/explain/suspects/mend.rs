//! Edits after which no lemma fails, as far as a short search shows.

use gainsay_compiler::{Check, Edit, Options, Span};
use gainsay_vm::Terms;
use serde::Serialize;

use super::Inquiry;
use super::spectrum::{Group, Spectrum};
use super::transplant::Renumbering;
use super::trials::{Cure, Trials};
use crate::engine::{CaseRequest, CheckOptions, Jit, Shallower, SolverOptions, Worker, draw_cases};
use crate::explain::place::Place;
use crate::program::LoadedProgram;

/// At an effort of 1, the work on each edit: for cases near the counterexample, and for other cases of all the lemmas.
const NEAR_VISITS: u64 = 5000;
const FAR_VISITS: u64 = 5000;
/// Divides the usual work on the shallowest cases of a lemma.
const WORK_DIVISOR: u64 = 100;
/// With more lemmas than this for each unit of effort, each would get too little.
const MAX_LEMMAS: u64 = 6;
/// A sound typing rule refuses some programs that do no harm. So an edit may lose one in so many of the passing cases, or
/// two if it does away with a blank.
const LOST_PARTS: u32 = 3;
const MAX_WEAKENING: f64 = 0.1;
const MIN_NEAR_PASSING: u32 = 10;
/// For each rule. In all, each unit of effort pays for one.
const MAX_EDITS: usize = 2;
const LONGER: u64 = 2;

/// The field names are those of the JSON.
#[derive(Serialize)]
pub(crate) struct Mend {
    #[serde(flatten)]
    pub rule: Place,
    /// As `patch` takes it.
    pub diff: String,
    #[serde(skip)]
    edit: Edit,
}

impl Mend {
    /// An edit gets more of a search before it is shown than before it counts as evidence.
    pub(super) fn holds_up_longer(&self, inquiry: &Inquiry<'_>, spectrum: &Spectrum) -> bool {
        holds_up(inquiry, spectrum, &self.edit, LONGER * inquiry.effort.mends) == Some(true)
    }
}

/// At most one for each rule. `leaders` has each rule with its chance of being at fault, the likeliest first.
pub(super) fn find(inquiry: &Inquiry<'_>, spectrum: &Spectrum, trials: &Trials, leaders: &[(Span, f64)]) -> Vec<Mend> {
    let mut edits: Vec<(usize, &Edit)> = Vec::new();
    for (rule, _) in leaders {
        let cures = trials.cures.get(rule).map_or(&[][..], Vec::as_slice);
        edits.extend(clean_edits(cures, spectrum).into_iter().take(MAX_EDITS).enumerate());
    }
    // The best edit of each rule comes before the second of any.
    edits.sort_by_key(|&(turn, _)| turn);
    let effort = inquiry.effort.mends;
    let mut mends: Vec<Mend> = Vec::new();
    for (_, edit) in edits.into_iter().take(effort as usize) {
        if mends.iter().all(|mend| mend.rule.span != edit.rule)
            && holds_up(inquiry, spectrum, edit, effort) == Some(true)
        {
            let rule = Place::of(edit.rule, &inquiry.loaded.sources);
            mends.push(Mend { rule, diff: inquiry.loaded.diff(edit), edit: edit.clone() });
        }
    }
    mends
}

/// Those that disturb little, the least first.
fn clean_edits<'c>(cures: &'c [Cure], spectrum: &Spectrum) -> Vec<&'c Edit> {
    let is_clean = |cure: &&Cure| {
        // To rule the counterexample out costs nothing, if hardly any case near it passes.
        (cure.corrects || spectrum.size(Group::NearPassing) >= MIN_NEAR_PASSING)
            && cure.lost * LOST_PARTS <= cure.tried * if cure.more_blanks < 0 { 2 } else { 1 }
            && cure.more_blanks <= 0
            && cure.weakening <= MAX_WEAKENING
    };
    let mut cures: Vec<&Cure> = cures.iter().filter(is_clean).collect();
    let disruption = |cure: &Cure| f64::from(cure.lost) / f64::from(cure.tried.max(1)) + cure.upheaval + cure.weakening;
    cures.sort_by(|first, second| {
        disruption(first).total_cmp(&disruption(second)).then(second.corrects.cmp(&first.corrects))
    });
    cures.into_iter().map(|cure| &cure.edit).collect()
}

/// Whether, with `edit`, every lemma still has cases and none of those fails. Returns `None` if that cannot be tried.
fn holds_up(inquiry: &Inquiry<'_>, spectrum: &Spectrum, edit: &Edit, effort: u64) -> Option<bool> {
    let lemmas: Vec<usize> = [inquiry.number].into_iter().chain(inquiry.other_lemmas()).collect();
    let count = lemmas.len() as u64;
    if count > MAX_LEMMAS * effort {
        return None;
    }
    let edited: LoadedProgram = inquiry.loaded.edited(edit, Options::default()).ok()?;
    let program = &edited.program;
    let original = &inquiry.loaded.program;
    let checks = (&original.checks[inquiry.number], program.checks.get(inquiry.number)?);
    let centre: Terms = Renumbering::new((original, checks.0), (program, checks.1))?.apply(inquiry.instance)?;
    let solver = SolverOptions { jit: Jit::Off, timeout: Some(std::time::Duration::MAX), ..inquiry.options };
    let options =
        CheckOptions { solver, work_divisor: (WORK_DIVISOR * count).div_ceil(effort), ..CheckOptions::default() };
    let mut worker = Worker::new(program, solver);
    for number in lemmas {
        let check: &Check = program.checks.get(number)?;
        let is_own = number == inquiry.number;
        let request = CaseRequest {
            centre: is_own.then_some(&centre),
            outputs: if is_own { &spectrum.outputs } else { &[] },
            bound: inquiry.bound(),
            near_visits: NEAR_VISITS * effort,
            far_visits: FAR_VISITS * effort / count,
        };
        let cases = draw_cases(program, check, solver, &request);
        let had_cases = is_own || spectrum.cases.iter().any(|it| it.check == number && it.group == Group::OtherPassing);
        if cases.iter().any(|case| case.fails) || (had_cases && cases.is_empty() && !check.denies_cases) {
            return Some(false);
        }
        // An edit could hide failures by leaving a function with no result.
        for claim in [check].into_iter().chain(check.result_claim.as_deref()) {
            let bound = check.bound.unwrap_or(u32::MAX).min(inquiry.bound());
            if Shallower::find(&mut worker, claim, &options, bound + 1).is_some() {
                return Some(false);
            }
        }
    }
    Some(true)
}
