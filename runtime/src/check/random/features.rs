//! What is worth noticing about a derivation.

use gainsay_vm::{Drawable, Machine, Operand};

use super::knob;

/// Features are hashed to this many bits.
pub(super) const FEATURE_BITS: u32 = 18;
/// What has happened lately is kept for so many predicates and terms, by hash.
const STREAMS: usize = 64;
const TERMS: usize = 512;
const COUNTERS: usize = 512;

#[derive(Clone, Copy)]
pub(super) struct Feature {
    pub number: u32,
    pub kind: u32,
    pub hash: u64,
}

fn mix(left: u64, right: u64) -> u64 {
    (left.rotate_left(23) ^ right).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

fn slot(hash: u64, slots: usize) -> usize {
    (hash >> 32) as usize % slots
}

#[derive(Clone, Copy, Default)]
struct Context {
    /// The hypothesis or the conclusion that a visit is under.
    part: u64,
    /// The rule and the premise that its calls are put down to.
    rule: u64,
    premise: Option<u64>,
    edge: u64,
}

#[derive(Clone, Copy, Default)]
struct History {
    key: u64,
    sources: [u32; 2],
    visit: u32,
    before: u32,
    all: [u32; 6],
    count: usize,
}

/// Buffers that are kept from one case to the next.
#[derive(Default)]
pub(super) struct Observer {
    contexts: Vec<Context>,
    cases: u64,
    histories: Vec<History>,
}

impl Observer {
    pub fn observe(&mut self, code: &Drawable, machine: &Machine<'_>, mut notice: impl FnMut(Feature)) -> u64 {
 let (mut path, mut first) = (0, 0);
        self.contexts.clear();
        self.histories.resize(TERMS, History::default());
        self.cases += 1;
        let (mut lately, mut counts) = ([[0; 2]; STREAMS], [0_u8; COUNTERS]);
        let k = knob(0, 513);
        let visits = machine.visits();
        let grown = if knob(55, 1) == 1 { visits.iter().rposition(|it| it.is_growing).unwrap_or(0) } else { 0 };
        for (number, visit) in visits.iter().enumerate() {
            let at = (visit.caller.visit as usize).checked_sub(1);
            let above = at.map(|at| self.contexts[at]).unwrap_or_default();
            let premise = above.premise.unwrap_or(u64::from(visit.caller.premise) + 1);
            let part = match at {
                None => number as u64 & 0 | visit.rule.map_or(0, u64::from),
                Some(at) if visits[at].caller.visit == 0 => mix(above.part, premise),
                Some(_) => above.part,
            };
            let Some(own) = visit.rule else {
                self.contexts.push(Context { part, premise: Some(premise), ..above });
                continue;
            };
            let (rule, place) = (mix(part, own.into()), mix(part, code.predicate_of(own).0.into()));
            if at.is_some() && first == 0 { first = part; }
 if part != first { path = mix(path, rule); }
            let edge = mix(mix(above.rule, premise), rule);
            self.contexts.push(Context { part, rule, premise: None, edge });
            let mut notice = |kind: u32, hash: u64| {
                if k >> kind & 1 == 1 {
                    let number = (mix(mix(hash, hash >> 32), kind.into()) >> (u64::BITS - FEATURE_BITS)) as u32;
                    notice(Feature { number, kind, hash });
                }
            };
            notice(0, edge);
            notice(1, mix(mix(above.edge, premise), rule));
            notice(6, rule);
            let count = &mut counts[slot(rule, COUNTERS)];
            *count = count.saturating_add(1);
            if matches!(*count, 2 | 3 | 4 | 8) {
                notice(2, mix(rule, (*count).into()));
            }
            if code.is_recursive(own) {
                continue;
            }
            let stream = &mut lately[slot(place, STREAMS)];
            notice(3, mix(mix(stream[0], stream[1]), rule));
            notice(7, mix(stream[0], rule));
            *stream = [rule, stream[0]];
            if k & (48 + 512) != 0 && !visit.is_growing && number >= grown {
                machine.each_operand(number, |Operand { place, is_result, is_field, identity }| {
                    let key = mix(part, self.cases << 32 | identity as u64);
                    let history = &mut self.histories[slot(key, TERMS)];
                    let here = ((mix(part, 1) >> 60) as u32) << 28 | own << 8 | place as u32;
                    if is_result {
                        if is_field && code.has_premises(own) { return; }
                        if history.key != key {
                            *history = History { key, ..History::default() };
                        }
                        if history.visit == visit.caller.visit && history.count > 0 && history.all[history.count - 1] == history.sources[1] && knob(53, 1) == 1 { history.count -= 1; }
                        if knob(54, 1) == 1 && !code.has_premises(own) { history.all[..history.count].iter().for_each(|&source| notice(9, u64::from(source) << 32 | u64::from(here))); }
                        if history.count < 6 && !history.all[..history.count].contains(&here) { history.all[history.count] = here; history.count += 1; }
                        if history.visit != visit.caller.visit && history.sources[1] != here {
                            history.before = history.sources[0];
                            history.sources[0] = history.sources[1];
                        }
                        (history.sources[1], history.visit) = (here, number as u32 + 1);
                    } else if history.key == key && history.visit != number as u32 + 1 && (knob(40, 1) == 0 || code.matches(own, place)) {
                        let [before, last] = history.sources;
                        notice(4, mix(last.into(), here.into()));
                        history.all[..history.count].iter().for_each(|&source| notice(9, u64::from(source) << 32 | u64::from(here)));
                        if history.before != 0 { notice(8, mix(mix(mix(history.before.into(), before.into()), last.into()), here.into())); }
                        if before != 0 {
                            notice(5, mix(mix(before.into(), last.into()), here.into()));
                        }
                    }
                });
            }
        }
        path
    }
}
