//! What is worth noticing about a derivation: which rules it has one above another, which one after
//! another, and how often it has each.

use gainsay_vm::{Drawable, Visit};

use super::knob;

/// Features are hashed to this many bits.
pub(super) const FEATURE_BITS: u32 = 18;
/// What has happened lately is kept for so many predicates, by hash.
const STREAMS: usize = 64;

pub(super) type Feature = u32;

fn mix(left: u64, right: u64) -> u64 {
    (left.rotate_left(23) ^ right).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[derive(Clone, Copy, Default)]
struct Context {
    /// The hypothesis or the conclusion that a visit is under.
    part: u64,
    /// Its rule, and the same with its caller's.
    rule: u64,
    edge: u64,
}

/// Buffers that are kept from one case to the next.
#[derive(Default)]
pub(super) struct Observer {
    contexts: Vec<Context>,
    counts: Vec<u32>,
}

impl Observer {
    pub fn observe(&mut self, code: &Drawable, visits: &[Visit], mut notice: impl FnMut(Feature)) {
        let mut notice = |hash: u64| notice((hash >> (u64::BITS - FEATURE_BITS)) as Feature);
        self.contexts.clear();
        self.counts.clear();
        self.counts.resize(1 << 9, 0);
        let mut lately = [[0; 5]; STREAMS];
        let k = knob(0, 31);
        for visit in visits {
            let above = (visit.caller.visit as usize).checked_sub(1).map(|at| (self.contexts[at], visits[at]));
            let premise = u64::from(visit.caller.premise) + 1;
            let part = match above {
                None => u64::from(visit.rule),
                Some((context, caller)) if caller.caller.visit == 0 => mix(context.part, premise),
                Some((context, _)) => context.part,
            };
            let (above, rule) = (above.map(|it| it.0).unwrap_or_default(), mix(part, visit.rule.into()));
            let edge = mix(mix(above.rule, premise), rule);
            self.contexts.push(Context { part, rule, edge });
            if k & 1 != 0 {
                notice(edge);
            }
            if k & 2 != 0 {
                notice(mix(mix(above.edge, premise), rule));
            }
            let count = &mut self.counts[(rule >> 55) as usize];
            *count += 1;
            if k & 4 != 0 && (*count < 4 || count.is_power_of_two()) {
                notice(mix(rule, (*count).into()));
            }
            if !code.is_recursive(visit.rule) {
                // Such a rule is where something happens, and the others only lead to it.
                let stream = &mut lately[(mix(part, code.predicate_of(visit.rule).0.into()) >> 58) as usize];
                let [first, second, third, fourth, last_edge] = *stream;
                if k & 8 != 0 {
                    notice(mix(mix(first, second), rule));
                    notice(mix(mix(mix(first, second), third), rule));
                }
                if k & 16 != 0 {
                    notice(mix(last_edge, edge));
                }
                if k & 32 != 0 {
                    notice(mix(mix(mix(first, second), 7), edge));
                }
                if k & 64 != 0 {
                    notice(mix(mix(mix(mix(first, second), third), 9), edge));
                }
                if k & 128 != 0 {
                    notice(mix(mix(mix(mix(first, second), third), fourth), rule));
                }
                *stream = [rule, first, second, third, edge];
            }
        }
    }
}
