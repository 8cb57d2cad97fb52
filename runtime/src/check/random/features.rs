//! What is worth noticing about a derivation.

use gainsay_vm::{Drawable, Machine};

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
    pub class: u32,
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
    handlers: [u32; 6],
    count: u32,
}

/// Buffers that are kept from one case to the next.
#[derive(Default)]
pub(super) struct Observer {
    contexts: Vec<Context>,
    cases: u64,
    histories: Vec<History>,
}

impl Observer {
    pub fn observe(&mut self, code: &Drawable, machine: &Machine<'_>, mut notice: impl FnMut(Feature)) {
        self.contexts.clear();
        self.histories.resize(TERMS, History::default());
        self.cases += 1;
        let (mut lately, mut counts) = ([[0; 2]; STREAMS], [0_u8; COUNTERS]);
        let k = knob(0, 1 + 16);
        let visits = machine.visits();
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
            let edge = mix(mix(above.rule, premise), rule);
            self.contexts.push(Context { part, rule, premise: None, edge });
            let mut notice = |kind: u32, hash: u64| {
                if k >> kind & 1 == 1 {
                    let number = (mix(hash, kind.into()) >> (u64::BITS - FEATURE_BITS)) as u32;
                    notice(Feature { number, class: if knob(22, 1) == 2 { (place >> 32) as u32 ^ kind } else { kind } });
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
            if k & 48 != 0 {
                machine.each_operand(number, |position, term| {
                    let key = mix(if knob(25, 0) == 0 { place } else { part }, self.cases << 32 | term as u64);
                    let history = &mut self.histories[slot(key, TERMS)];
                    if history.key != key {
                        *history = History { key, ..History::default() };
                    }
                    let here = (mix(rule, position as u64) >> 32) as u32;
                    let earlier = &history.handlers[..history.count.min(6) as usize];
                    for &earlier in earlier {
                        notice(4, mix(earlier.into(), here.into()));
                    }
                    if let [.., a, b] = *earlier { notice(5, mix(mix(a.into(), b.into()), here.into())); }
                    if !earlier.contains(&here) {
                        history.handlers[history.count as usize % 6] = here;
                        history.count += 1;
                    }
                });
            }
        }
    }
}
