//! Failing and passing cases, with the rules that each uses.

use gainsay_compiler::Span;
use gainsay_vm::Terms;
use gainsay_vm::support::{Map, Set};

use super::Inquiry;
use super::judge::{Judge, Judgement, Use, opened};
use super::roles::Role;
use crate::engine::{CaseRequest, DrawnCase, draw_cases};

/// At an effort of 1: the work of drawing cases that are near the counterexample, far from it, and of other lemmas.
const NEAR_VISITS: u64 = 10_000;
const FAR_VISITS: u64 = 3000;
const OTHER_VISITS: u64 = 5000;
/// To draw the cases of one more lemma takes a copy of the code. So they are limited by its instructions in all.
const INSTRUCTIONS_FOR_OTHERS: u64 = 100_000;
const MAX_OTHERS: usize = 12;
/// A case may take this many times the steps of the counterexample, and some more.
const STEP_MARGIN: u64 = 10;
const MIN_STEP_LIMIT: u64 = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Group {
    Failing,
    NearPassing,
    FarPassing,
    /// Those of other lemmas.
    OtherFailing,
    OtherPassing,
}

const GROUPS: usize = 5;

pub(super) struct Case {
    /// The number of its check.
    pub check: usize,
    pub group: Group,
    pub instance: Terms,
    /// The same with its outputs open.
    pub inputs: Terms,
    pub judgement: Judgement,
    pub uses: Set<Use>,
}

impl Case {
    pub fn touches(&self, rule: Span) -> bool {
        self.uses.contains(&Use::Proves(rule)) || self.uses.contains(&Use::Stops(rule))
    }
}

#[derive(Default)]
pub(super) struct Spectrum {
    /// The counterexample is the first.
    pub cases: Vec<Case>,
    /// Those of its check.
    pub outputs: Vec<usize>,
    /// The steps that a case may take.
    pub step_limit: u64,
    sizes: [u32; GROUPS],
    /// By group: the cases that have each use, and that touch each rule.
    with_use: Map<Use, [u32; GROUPS]>,
    with_rule: Map<Span, [u32; GROUPS]>,
}

impl Spectrum {
    pub fn gather(inquiry: &Inquiry<'_>, roles: &Map<Span, Role>) -> Self {
        let Inquiry { loaded, traced, number, instance, options, .. } = *inquiry;
        let effort = inquiry.effort.cases;
        let mut judge = Judge::new(traced, options, inquiry.bound());
        let check = &traced.checks[number];
        let mut outputs = judge.outputs(check, instance);
        let before = judge.spent;
        let (mut judgement, mut uses) = judge.trace(check, &opened(instance.clone(), &outputs));
        if !matches!(judgement, Judgement::Fails(_)) {
            outputs.clear();
            (judgement, uses) = judge.trace(check, instance);
        }
        // The judge has few steps, and may not have got through the hypotheses.
        if uses.is_empty() {
            uses.extend(roles.iter().filter(|(_, role)| role.in_hypothesis).map(|(&rule, _)| Use::Proves(rule)));
        }
        judge.step_limit = judge.step_limit.min(MIN_STEP_LIMIT + STEP_MARGIN * (judge.spent - before));
        let mut spectrum = Self { step_limit: judge.step_limit, ..Self::default() };
        let inputs = opened(instance.clone(), &outputs);
        spectrum.add(Case {
            check: number,
            group: Group::Failing,
            instance: instance.clone(),
            inputs,
            judgement,
            uses,
        });

        let draw = |number: usize, request: CaseRequest<'_>| {
            draw_cases(&loaded.program, &loaded.program.checks[number], options, &request)
        };
        let (near_visits, far_visits, bound) = (NEAR_VISITS * effort, FAR_VISITS * effort, inquiry.bound());
        let drawn =
            draw(number, CaseRequest { centre: Some(instance), outputs: &outputs, bound, near_visits, far_visits });
        spectrum.trace_all(inquiry, &mut judge, (number, &outputs), drawn, near_visits + far_visits);

        let others = related_lemmas(inquiry);
        for &other in &others {
            let far_visits = OTHER_VISITS * effort / others.len() as u64;
            let drawn = draw(other, CaseRequest { centre: None, outputs: &[], bound, near_visits: 0, far_visits });
            let Some(largest) = drawn.iter().max_by_key(|case| case.instance.nodes.len()) else { continue };
            let outputs = judge.outputs(&traced.checks[other], &largest.instance);
            spectrum.trace_all(inquiry, &mut judge, (other, &outputs), drawn, far_visits);
        }
        Self { outputs, ..spectrum }
    }

    /// Adds cases of one check, which took `visits` to draw, for not much longer than that.
    fn trace_all(
        &mut self,
        inquiry: &Inquiry<'_>,
        judge: &mut Judge<'_>,
        (check, outputs): (usize, &[usize]),
        drawn: Vec<DrawnCase>,
        visits: u64,
    ) {
        let end = judge.spent + 4 * visits;
        for DrawnCase { instance, is_near, .. } in drawn {
            if judge.spent > end {
                break;
            }
            let inputs = opened(instance.clone(), outputs);
            let (judgement, uses) = judge.trace(&inquiry.traced.checks[check], &inputs);
            let group = match (judgement, check == inquiry.number) {
                (Judgement::Fails(_), true) => Group::Failing,
                (Judgement::Fails(_), false) => Group::OtherFailing,
                (Judgement::Passes(_), true) if is_near => Group::NearPassing,
                (Judgement::Passes(_), true) => Group::FarPassing,
                (Judgement::Passes(_), false) => Group::OtherPassing,
                (Judgement::NoCase | Judgement::Unknown, _) => continue,
            };
            self.add(Case { check, group, instance, inputs, judgement, uses });
        }
    }

    fn add(&mut self, case: Case) {
        let group = case.group as usize;
        self.sizes[group] += 1;
        for &one in &case.uses {
            self.with_use.entry(one).or_default()[group] += 1;
            match one {
                Use::Stops(rule) if case.uses.contains(&Use::Proves(rule)) => {}
                Use::Proves(rule) | Use::Stops(rule) => self.with_rule.entry(rule).or_default()[group] += 1,
                Use::Under(..) => {}
            }
        }
        self.cases.push(case);
    }

    pub fn of_group(&self, group: Group) -> impl Iterator<Item = &Case> {
        self.cases.iter().filter(move |case| case.group == group)
    }

    pub fn size(&self, group: Group) -> u32 {
        self.sizes[group as usize]
    }

    pub fn count_with_use(&self, one: Use, group: Group) -> u32 {
        self.with_use.get(&one).map_or(0, |counts| counts[group as usize])
    }

    pub fn count_with_rule(&self, rule: Span, group: Group) -> u32 {
        self.with_rule.get(&rule).map_or(0, |counts| counts[group as usize])
    }
}

/// The other lemmas that say most about the one that fails: those that use some of its predicates but not all, and few
/// besides.
fn related_lemmas(inquiry: &Inquiry<'_>) -> Vec<usize> {
    let program = &inquiry.loaded.program;
    let module = program.code.module();
    let most = MAX_OTHERS.min((INSTRUCTIONS_FOR_OTHERS * inquiry.effort.cases) as usize / module.code.len().max(1));
    if most == 0 {
        return Vec::new();
    }
    let reached =
        |number: usize| module.reachable(&[program.checks[number].confirm, program.checks[number].written.conclusion]);
    let own: Set<_> = reached(inquiry.number).into_iter().collect();
    let mut others = Vec::new();
    for number in inquiry.other_lemmas() {
        let (shared, besides): (Vec<_>, Vec<_>) = reached(number).into_iter().partition(|it| own.contains(it));
        // Each check has two predicates to itself.
        others.extend((!shared.is_empty()).then_some((shared.len() + 2 >= own.len(), besides.len(), number)));
    }
    others.sort_unstable();
    others.into_iter().take(most).map(|(.., number)| number).collect()
}
