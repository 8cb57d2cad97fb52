//! Tries small edits of the leading suspects, on the cases of the spectrum.
//!
//! An edit counts if no failing case is left. It counts for more, the more it leaves alone. To make a rule useless cures
//! every case that uses it, so the passing cases that use it must stay. To make the conclusion trivial cures every case
//! too, so *nonsense* must stay false: terms that fail the conclusion, and were put together with no regard for the
//! hypotheses.

use std::collections::BTreeSet;

use fastrand::Rng;
use gainsay_compiler::{Check, Edit, RuleInfo, Schema, Sources, Span, Switch, edits};
use gainsay_vm::support::{Map, Set};
use gainsay_vm::{Outcome, Terms};

use super::Inquiry;
use super::judge::{Judge, Judgement, Use};
use super::spectrum::{Case, Group, Spectrum};
use super::text::more_blanks;
use super::transplant::{Renumbering, graft};
use crate::explain::canonical::Token;

/// Each unit of effort pays for one schema, with so many bytes of edited rules, and so many steps of trials. Edits that
/// are switched off still take time, so one schema with all of them would be slower.
const EDITED_BYTES: usize = 7000;
const STEPS: u64 = 100_000;
/// The bytes of the other rules, in all the schemas together, for each unit of effort.
const PROGRAM_BYTES: usize = 20_000;
/// A fault in a small helper ranks low until its edits are tried, so they go far down the ranking.
const RULES_PER_SCHEMA: usize = 2;
/// The cases that each edit is tried on.
const FAILING: usize = 12;
const PASSING: usize = 24;
const NONSENSE: usize = 12;
/// So many of the passing ones are watched for any change.
const WATCHED: usize = 8;
/// An edit that has lost this many passing cases is not tried on the rest, unless it does away with a blank.
const MAX_LOST: u32 = 3;

/// An edit that leaves no failing case.
pub(super) struct Cure {
    pub edit: Edit,
    /// The counterexample is still a case, and passes. Otherwise the hypotheses rule it out.
    pub corrects: bool,
    /// Of the passing cases that use the rule: those that were tried, and those of them that no longer pass.
    pub tried: u32,
    pub lost: u32,
    /// The share of them that now have other outputs or another derivation.
    pub upheaval: f64,
    /// How many more [blanks](super::text) it has than the rule had.
    pub more_blanks: i32,
    /// The share of the nonsense that now holds.
    pub weakening: f64,
}

#[derive(Default)]
pub(super) struct Trials {
    /// For each rule that was edited.
    pub cures: Map<Span, Vec<Cure>>,
}

/// A case of the spectrum, in the terms of the schema.
struct Trial<'t> {
    case: &'t Case,
    check: &'t Check,
    inputs: Terms,
}

/// How a passing case goes with no edit.
struct Behaviour {
    values: Option<Vec<Vec<Token>>>,
    uses: Set<Use>,
}

struct Bench<'b> {
    sources: &'b Sources,
    judge: Judge<'b>,
    check: &'b Check,
    failing: Vec<Trial<'b>>,
    nonsense: Vec<Terms>,
    /// Those that use the rule at hand, and how the first few go.
    passing: Vec<Trial<'b>>,
    behaviours: Vec<Behaviour>,
}

/// `leaders` has each rule with its chance of being at fault, the likeliest first.
pub(super) fn try_edits(inquiry: &Inquiry<'_>, spectrum: &Spectrum, leaders: &[(Span, f64)]) -> Trials {
    let mut trials = Trials::default();
    let size: usize = inquiry.loaded.sources.written().map(|source| source.text.len()).sum();
    let effort = inquiry.effort.edits as usize;
    let schemas = effort.min(PROGRAM_BYTES * effort / size.max(1));
    if schemas == 0 || !matches!(spectrum.cases[0].judgement, Judgement::Fails(_)) {
        return trials;
    }
    let rules = &leaders[..leaders.len().min(2 + RULES_PER_SCHEMA * schemas)];
    let edits = chosen_edits(inquiry, rules, schemas * EDITED_BYTES);
    for some in edits.chunks(edits.len().div_ceil(schemas).max(1)) {
        try_in_schema(inquiry, spectrum, some, &mut trials);
    }
    trials
}

/// Takes the edits of all `leaders` in turn, and more often those of the likelier, until they come to so many `bytes`.
/// Returns them by rule.
fn chosen_edits(inquiry: &Inquiry<'_>, leaders: &[(Span, f64)], mut bytes: usize) -> Vec<Edit> {
    let loaded = inquiry.loaded;
    let rules: Vec<Span> = leaders.iter().map(|&(rule, _)| rule).collect();
    let mut all: Vec<(f64, Edit)> = Vec::new();
    for (own, (_, chance)) in edits(loaded.texts.files.clone(), &loaded.texts, &rules).into_iter().zip(leaders) {
        all.extend((1..).map(|turn: u32| f64::from(turn) / chance.sqrt()).zip(own));
    }
    all.sort_by(|first, second| first.0.total_cmp(&second.0));
    let mut chosen = Vec::new();
    for (_, edit) in all {
        let Some(left) = bytes.checked_sub(loaded.sources.text(edit.rule).len()) else { break };
        bytes = left;
        chosen.push(edit);
    }
    chosen.sort_by_key(|edit| rules.iter().position(|&rule| rule == edit.rule));
    chosen
}

/// The passing cases to try the edits of a rule on.
fn passing_cases(spectrum: &Spectrum, rule: Span) -> Vec<&Case> {
    let using =
        |group: Group, most: usize| spread(spectrum.of_group(group).filter(|it| it.touches(rule)).collect(), most);
    let mut passing = [using(Group::OtherPassing, PASSING / 3), using(Group::FarPassing, PASSING / 3)].concat();
    passing.extend(using(Group::NearPassing, PASSING - passing.len()));
    Rng::with_seed(0).shuffle(&mut passing);
    passing
}

/// Returns `None` if the schema does not load, or the counterexample is none in it.
fn try_in_schema(inquiry: &Inquiry<'_>, spectrum: &Spectrum, edits: &[Edit], trials: &mut Trials) -> Option<()> {
    let Inquiry { loaded, number, .. } = *inquiry;
    let by_rule = edits.chunk_by(|first, second| first.rule == second.rule);
    let rules: Vec<(Span, Vec<&Case>)> =
        by_rule.map(|own| (own[0].rule, passing_cases(spectrum, own[0].rule))).collect();
    let checks: BTreeSet<usize> =
        rules.iter().flat_map(|(_, cases)| cases).map(|it| it.check).chain([number]).collect();
    let checks = Vec::from_iter(checks);
    let Schema { program, switches } =
        &Schema::new(&loaded.texts.files, &loaded.texts, &loaded.sources, &checks, edits.to_vec())?;
    let mut counterparts: Map<usize, (&Check, Renumbering)> = Map::default();
    for (&number, check) in checks.iter().zip(&program.checks) {
        let renumbering = Renumbering::new((&loaded.program, &loaded.program.checks[number]), (program, check));
        counterparts.extend(renumbering.map(|renumbering| (number, (check, renumbering))));
    }
    let mut judge = Judge::new(program, inquiry.options, inquiry.bound());
    judge.step_limit = spectrum.step_limit;
    for switch in switches {
        judge.block(&switch.edited, true);
    }
    // A case is of use only if it comes out as before, with no edit and no tables.
    let as_trial = |judge: &mut Judge<'_>, case| {
        let &Case { check: number, judgement, .. } = case;
        let (check, renumbering) = counterparts.get(&number)?;
        let trial = Trial { case, inputs: renumbering.apply(&case.inputs)?, check };
        (judge.judge(trial.check, &trial.inputs) == judgement).then_some(trial)
    };
    let mut failing = vec![as_trial(&mut judge, &spectrum.cases[0])?];
    let others = spread(spectrum.of_group(Group::Failing).skip(1).collect(), FAILING);
    failing.extend(others.into_iter().filter_map(|case| as_trial(&mut judge, case)));
    let (check, renumbering) = counterparts.get(&number)?;
    let (nonsense, passing, behaviours) = Default::default();
    let mut bench = Bench { sources: &loaded.sources, judge, check, failing, nonsense, passing, behaviours };
    bench.make_nonsense(inquiry, spectrum, renumbering);

    for (rule, passing) in rules {
        let own: Vec<&Switch> = switches.iter().filter(|switch| switch.edit.rule == rule).collect();
        let end = bench.judge.spent + STEPS * own.len() as u64 / switches.len().max(1) as u64;
        bench.passing = passing.into_iter().filter_map(|case| as_trial(&mut bench.judge, case)).collect();
        bench.behaviours = (0..bench.passing.len().min(WATCHED)).map(|number| bench.behaviour(number)).collect();
        let cures = trials.cures.entry(rule).or_default();
        for switch in own {
            if bench.judge.spent < end {
                cures.extend(bench.with_edit(switch));
            }
        }
    }
    Some(())
}

/// At most `most` of `cases`, from all along them.
fn spread(cases: Vec<&Case>, most: usize) -> Vec<&Case> {
    let stride = cases.len().div_ceil(most.max(1)).max(1);
    cases.into_iter().step_by(stride).collect()
}

impl Bench<'_> {
    fn make_nonsense(&mut self, inquiry: &Inquiry<'_>, spectrum: &Spectrum, renumbering: &Renumbering) {
        let program = &inquiry.loaded.program;
        let is_passing = |case: &&Case| matches!(case.group, Group::NearPassing | Group::FarPassing);
        let passing: Vec<&Case> = spectrum.cases.iter().filter(is_passing).collect();
        let random = &mut Rng::with_seed(0);
        for _ in 0..5 * NONSENSE {
            let (Some(host), Some(donor)) = (random.choice(&passing), random.choice(&passing)) else { return };
            let check = &program.checks[inquiry.number];
            if self.nonsense.len() < NONSENSE
                && let Some(grafted) = graft(&host.instance, &donor.instance, check, program.code.module(), random)
                && let Some(grafted) = renumbering.apply(&grafted)
                && self.judge.conclude(self.check, &grafted) == Some(Outcome::Fails)
            {
                self.nonsense.push(grafted);
            }
        }
    }

    fn behaviour(&mut self, number: usize) -> Behaviour {
        let Trial { check, inputs, .. } = &self.passing[number];
        Behaviour { values: self.judge.values(check, inputs), uses: self.judge.trace(check, inputs).1 }
    }

    fn with_edit(&mut self, switch: &Switch) -> Option<Cure> {
        self.judge.block(&switch.original, true);
        self.judge.block(&switch.edited, false);
        let [edited, original] = [&switch.edited, &switch.original].map(|notes| self.judge.rule_of(notes));
        self.judge.alias = edited.zip(original).map(|(edited, original)| (edited.span, original.span));
        let cure = original.and_then(|original| self.cure(&switch.edit, original));
        self.judge.block(&switch.original, false);
        self.judge.block(&switch.edited, true);
        cure
    }

    /// Returns `None` if a failing case is left. It goes from the tests that most edits fail to those that few do.
    /// `original` is the rule in the schema, where it has another span than in the user's text.
    fn cure(&mut self, edit: &Edit, original: &RuleInfo) -> Option<Cure> {
        // If a case passes for want of a rule, the conclusion has only come to deny less.
        let corrects = self.after_edit(0).filter(|&corrects| !(corrects && edit.drops_rule))?;
        let more_blanks = more_blanks(edit, self.sources);
        let mut cure =
            Cure { edit: edit.clone(), corrects, tried: 0, lost: 0, upheaval: 0.0, more_blanks, weakening: 0.0 };
        for trial in &self.passing {
            let is_kept = match (trial.case.judgement, self.judge.judge(trial.check, &trial.inputs)) {
                // A loose name gives an answer for each of its values, and one is enough.
                (Judgement::Passes(before), Judgement::Passes(after)) => after >= before || !original.names.is_empty(),
                (_, Judgement::Fails(_)) => return None,
                _ => false,
            };
            cure.tried += 1;
            cure.lost += u32::from(!is_kept);
            if more_blanks >= 0 && cure.lost == MAX_LOST && cure.tried < 2 * MAX_LOST {
                return None;
            }
        }
        for number in 1..self.failing.len() {
            self.after_edit(number)?;
        }
        let (proof, first) = (Use::Proves(original.span), &self.failing[0]);
        let mut was_proved = first.case.uses.contains(&Use::Proves(edit.rule));
        let mut is_proved = self.judge.trace(first.check, &first.inputs).1.contains(&proof);
        for number in 0..self.behaviours.len() {
            let (after, before) = (self.behaviour(number), &self.behaviours[number]);
            was_proved |= before.uses.contains(&proof);
            is_proved |= after.uses.contains(&proof);
            let is_kept = |one: &Use| matches!(one, Use::Stops(_)) || after.uses.contains(one);
            if after.values != before.values || !before.uses.iter().all(is_kept) {
                cure.upheaval += 1.0 / self.behaviours.len() as f64;
            }
        }
        // To make a rule useless is as good as to drop it.
        if corrects && was_proved && !is_proved {
            return None;
        }
        let holding = self.nonsense.iter().filter(|it| self.judge.conclude(self.check, it) == Some(Outcome::Holds));
        cure.weakening = holding.count() as f64 / self.nonsense.len().max(1) as f64;
        Some(cure)
    }

    /// Whether a failing case now gets as far and passes. Returns `None` unless it is cured, in that way or another.
    fn after_edit(&mut self, number: usize) -> Option<bool> {
        let trial = &self.failing[number];
        match (trial.case.judgement, self.judge.judge(trial.check, &trial.inputs)) {
            (Judgement::Fails(before), Judgement::Passes(after)) => Some(after >= before),
            (_, Judgement::NoCase) => Some(false),
            _ => None,
        }
    }
}
