//! What the generator works out once: least sizes, and the order to try things in.

use super::integers::IntegerValues;
use super::least::{Contexts, UNINHABITED, applied, constructor_least};
use super::{Generator, LeftOut, RandomValueTuning};
use crate::bytecode::{Functor, Literals, Module, Shape, TypeId, Word};
use crate::support::Map;

#[derive(Clone, Copy)]
pub(super) struct Alternative {
    pub functor: Functor,
    /// How much its least term exceeds the least term of its type.
    pub extra: i64,
}

/// What the search chooses from at one depth.
#[derive(Default)]
pub(in crate::search) struct Values {
    /// The size of a term that is chosen in a conclusion or a trial.
    pub(super) reach: u32,
    pub(super) ints: IntegerValues,
    /// The literals, then the others.
    pub(super) chars: Vec<Word>,
    pub(super) literal_chars: usize,
}

impl Generator {
    pub fn new(module: &Module, tuning: RandomValueTuning) -> Self {
        let mut contexts = Contexts::new(module);
        let least = contexts.least_sizes(module, &contexts.all.clone()).to_vec();
        let mut has_variables = vec![false; module.types.len()];
        for (ty, _) in contexts.all.iter().map(|&bound| applied(module, bound, &least)) {
            // A hole for a name tries every name anyway.
            has_variables[ty.index()] = !matches!(module.types[ty.index()].shape, Shape::Name { .. });
        }
        let alternatives = module.types.iter().zip(&least).map(|(ty, &least_of_type)| {
            let mut alternatives: Vec<Alternative> = (ty.shape.constructors())
                .map(|id| (module.constructors[id as usize].functor, constructor_least(module, &least, id)))
                .filter(|&(_, size)| size < UNINHABITED)
                .map(|(functor, size)| Alternative { functor, extra: size - least_of_type })
                .collect();
            alternatives.sort_by_key(|alternative| alternative.extra);
            alternatives
        });
        Self {
            alternatives: alternatives.collect(),
            least,
            greatest: Map::default(),
            contexts,
            has_variables,
            values: Values::default(),
            random_room: 0,
            met_integers: Vec::new(),
            tuning,
            left_out: LeftOut::Nothing,
        }
    }

    pub fn is_inhabited(&self, ty: TypeId) -> bool {
        self.least[ty.index()] < UNINHABITED
    }

    /// Those that have terms, smallest first.
    pub fn constructors(&self, ty: TypeId) -> impl Iterator<Item = Functor> {
        self.alternatives[ty.index()].iter().map(|alternative| alternative.functor)
    }

    /// Sets the values to choose from: those up to `depth`, and those near `literals`. Returns the values before.
    pub fn set_values(&mut self, depth: u32, literals: &Literals) -> Values {
        let others = ('a'..=char::MAX).filter(|char| char.is_alphabetic() && !literals.chars.contains(char));
        let chars = literals.chars.iter().copied().chain(others.take(depth as usize));
        let values = Values {
            reach: depth,
            ints: IntegerValues::new(depth, &literals.ints),
            chars: chars.map(Word::char).collect(),
            literal_chars: literals.chars.len(),
        };
        std::mem::replace(&mut self.values, values)
    }

    pub fn restore_values(&mut self, values: Values) {
        self.values = values;
    }
}
