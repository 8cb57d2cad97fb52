//! What the variables in the head of a rule stand for, in one use of it.
//!
//! For `put([Old|S],z,New,[New|S])` those are `Old`, `S` and `New`. The code of the head says how to find them in the
//! arguments of the call.

use super::Drawer;
use super::visit::{NOTED_ARGUMENTS, unwrapped};
use crate::bytecode::{Instr, Reg, Tag, Word};
use crate::store::Store;
use crate::support::Map;

/// The arguments, and the parts that a head takes out of them.
const MAX_PARTS: usize = 32;

/// How a head takes its arguments apart. The parts are numbered from the arguments on, in the order of the steps.
pub(super) struct Pattern {
    /// The part that is matched, and its number of fields.
    steps: Vec<(usize, usize)>,
    /// The parts that are variables.
    variables: Vec<usize>,
}

/// A variable that stands for *data*: a name, an integer, or a term of a type with no names in it.
#[derive(Clone, Copy)]
pub struct Binding {
    /// Tells it from the other variables of its rule.
    pub variable: usize,
    /// It is the same for equal values. Of a compound one it sees the constructor, and those of its fields.
    pub hash: u64,
}

impl Pattern {
    /// `code` starts with that of a clause.
    pub fn of(code: &[Instr], arity: u16) -> Self {
        let mut variables: Vec<usize> = (0..usize::from(arity).min(NOTED_ARGUMENTS)).collect();
        let mut parts: Map<Reg, usize> = (0..).zip(variables.iter().copied()).collect();
        let (mut steps, mut count) = (Vec::new(), NOTED_ARGUMENTS);
        for instr in code.iter().take_while(|instr| !instr.ends_block()) {
            let (reads, writes) = instr.registers();
            let part = reads.first().and_then(|reg| parts.get(reg)).copied();
            for reg in writes {
                parts.remove(&reg);
            }
            let Some(part) = part else { continue };
            match *instr {
                Instr::GetStruct { ref fields, .. } if count + fields.len() <= MAX_PARTS => {
                    steps.push((part, fields.len()));
                    variables.retain(|&variable| variable != part);
                    variables.extend(count..count + fields.len());
                    parts.extend(fields.iter().copied().zip(count..));
                    count += fields.len();
                }
                Instr::GetConst { .. } => variables.retain(|&variable| variable != part),
                Instr::Move { dst, .. } | Instr::Concrete { dst, .. } => _ = parts.insert(dst, part),
                _ => {}
            }
        }
        Self { steps, variables }
    }
}

/// Returns `None` unless `term` is data.
#[inline(always)]
fn hash_of_data(store: &Store<'_>, term: Word) -> Option<u64> {
    match term.tag() {
        Tag::Name | Tag::Int | Tag::Char => Some(term.0),
        Tag::Struct if term.functor().is_nameless() => {
            let mut hash = u64::from(term.low());
            for offset in 0..term.functor().arity() {
                let field = store.deref(store.heap.get(term.index() + offset));
                let head = if field.tag() == Tag::Ref { 0 } else { field.low() };
                hash = (hash.rotate_left(23) ^ u64::from(head)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            }
            Some(hash)
        }
        _ => None,
    }
}

impl Drawer<'_> {
    /// Shows the variables of a visit's rule that now stand for data.
    #[inline]
    pub fn each_binding(&self, store: &Store<'_>, visit: usize, mut show: impl FnMut(Binding)) {
        let (Some(code), Some((rule, arguments))) = (self.code, self.log.rule_and_arguments(visit)) else { return };
        let pattern = &code.patterns[rule as usize];
        let mut parts = [Word::FALSE; MAX_PARTS];
        parts[..NOTED_ARGUMENTS].copy_from_slice(arguments);
        let mut count = NOTED_ARGUMENTS;
        for &(part, arity) in &pattern.steps {
            let term = unwrapped(store, parts[part]);
            if term.tag() != Tag::Struct || term.functor().arity() != arity {
                return;
            }
            for offset in 0..arity {
                parts[count + offset] = store.heap.get(term.index() + offset);
            }
            count += arity;
        }
        for &variable in &pattern.variables {
            if let Some(hash) = hash_of_data(store, unwrapped(store, parts[variable])) {
                show(Binding { variable, hash });
            }
        }
    }
}
