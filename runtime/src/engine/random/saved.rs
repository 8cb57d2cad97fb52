//! A corpus in a form that outlives an edit to the rules.
//!
//! Constructors and variables go by their names. Whatever no longer fits its place is loaded as a hole, so a case keeps
//! all that the edit has left alone. Features are not saved: each case is run again, and earns those that it now has.

use std::collections::BTreeMap;

use gainsay_compiler::{Check, Program};
use gainsay_vm::limits::{MAX_INT, MIN_INT};
use gainsay_vm::{ConstructorId, Piece, Shape, Symbol, TypeId, Word};
use serde::{Deserialize, Serialize};

use super::corpus::CorpusEntry;
use super::sketch::{Sketch, hole, terms};

/// The first cases are saved, up to this many.
const MAX_CASES: usize = 5000;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct SavedCorpus {
    /// How many searches have gone into it.
    pub(super) searches: u16,
    cases: Vec<SavedCase>,
}

#[derive(Serialize, Deserialize)]
struct SavedCase {
    /// By parameter, in prefix order.
    terms: BTreeMap<String, Vec<SavedPiece>>,
    length: u16,
}

#[derive(Serialize, Deserialize)]
enum SavedPiece {
    Hole,
    /// With its number of fields.
    Constructor(String, u8),
    Int(i64),
    Char(char),
    Binder(u32),
    Name(u32),
}

impl SavedPiece {
    fn of(piece: Piece, program: &Program) -> Self {
        match piece.symbol {
            Symbol::Hole => Self::Hole,
            Symbol::Constructor(functor) => Self::Constructor(name_of(functor.id(), program), functor.arity() as u8),
            Symbol::Value(value) => {
                value.as_int().map(Self::Int).or(value.as_char().map(Self::Char)).unwrap_or(Self::Hole)
            }
            Symbol::Binder(label) => Self::Binder(label),
            Symbol::Name(label) => Self::Name(label),
        }
    }

    fn parts(&self) -> usize {
        match *self {
            Self::Constructor(_, fields) => fields.into(),
            Self::Binder(_) => 1,
            Self::Hole | Self::Int(_) | Self::Char(_) | Self::Name(_) => 0,
        }
    }

    /// What it is at a place of type `ty`, and the types of its parts. Returns `None` if it does not fit there.
    fn load(&self, ty: TypeId, program: &Program) -> Option<(Symbol, Vec<TypeId>)> {
        let module = program.code.module();
        Some(match (self, &module.types[ty.index()].shape) {
            (Self::Constructor(name, fields), Shape::Data { constructors }) => {
                let mut all = constructors.clone().map(|id| &module.constructors[id as usize]);
                let same = all
                    .find(|it| it.fields.len() == usize::from(*fields) && name_of(it.functor.id(), program) == *name)?;
                (Symbol::Constructor(same.functor), same.fields.clone())
            }
            (&Self::Int(int @ MIN_INT..=MAX_INT), Shape::Int) => (Symbol::Value(Word::int(int)), Vec::new()),
            (&Self::Char(char), Shape::Char) => (Symbol::Value(Word::char(char)), Vec::new()),
            (&Self::Binder(label), &Shape::Abstraction { body, .. }) => (Symbol::Binder(label), vec![body]),
            (&Self::Name(label), _) => (Symbol::Name(label), Vec::new()),
            _ => return None,
        })
    }
}

fn name_of(constructor: ConstructorId, program: &Program) -> String {
    program.constant_name(constructor).unwrap_or_default().to_owned()
}

/// What each parameter is saved under: its spelling, and for a `_` or a function's result a number too.
fn keys(check: &Check) -> impl Iterator<Item = String> {
    check.parameters.iter().enumerate().map(|(at, parameter)| {
        let earlier = check.parameters[..at].iter().filter(|it| it.spelling == parameter.spelling).count();
        format!("{} {earlier}", parameter.spelling)
    })
}

/// Appends a whole term of type `ty`, whatever `saved` has.
fn load_term(saved: &[SavedPiece], ty: TypeId, program: &Program, pieces: &mut Vec<Piece>) {
    let mut saved = saved.iter();
    let mut places = vec![ty];
    while let Some(ty) = places.pop() {
        let piece = saved.next().unwrap_or(&SavedPiece::Hole);
        if let Some((symbol, parts)) = piece.load(ty, program) {
            pieces.push(Piece { symbol, ty });
            places.extend(parts.into_iter().rev());
            continue;
        }
        pieces.push(hole(ty));
        let mut parts = piece.parts();
        while parts > 0 {
            parts = parts - 1 + saved.next().map_or(0, SavedPiece::parts);
        }
    }
}

impl SavedCorpus {
    pub fn is_empty(&self) -> bool {
        self.cases.is_empty()
    }

    /// The corpus of the search that went on from this one.
    pub(super) fn followed_by<'e>(
        &self,
        entries: impl Iterator<Item = &'e CorpusEntry>,
        program: &Program,
        check: &Check,
    ) -> Self {
        let save = |entry: &CorpusEntry| {
            let saved = terms(&entry.sketch.0).map(|term| term.iter().map(|&it| SavedPiece::of(it, program)).collect());
            SavedCase { terms: keys(check).zip(saved).collect(), length: entry.length }
        };
        Self { searches: self.searches.wrapping_add(1), cases: entries.take(MAX_CASES).map(save).collect() }
    }

    pub(super) fn load(&self, program: &Program, check: &Check) -> Vec<CorpusEntry> {
        let load = |case: &SavedCase| {
            let mut pieces = Vec::new();
            for (key, parameter) in keys(check).zip(&check.parameters) {
                load_term(case.terms.get(&key).map_or(&[], Vec::as_slice), parameter.ty, program, &mut pieces);
            }
            CorpusEntry { sketch: Sketch(pieces), length: case.length }
        };
        self.cases.iter().map(load).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::LoadedProgram;

    #[test]
    fn a_case_keeps_what_an_edit_has_left_alone() {
        let case = r#"{"searches":1,"cases":[{"length":3,"terms":{"T 0":[{"Constructor":["node",2]},
            {"Constructor":["gone",2]},{"Int":1},{"Constructor":["leaf",0]},{"Constructor":["key",1]},{"Int":7}]}}]}"#;
        let saved: SavedCorpus = serde_json::from_str(case).unwrap();
        let rules = r#"t : type. key : int -> t. leaf : t. node : (t,t) -> t. #check "c" 1 : New = leaf => T = leaf."#;
        let program = &LoadedProgram::of_text(rules).program;
        let check = &program.checks[0];
        let again = saved.followed_by(saved.load(program, check).iter(), program, check);
        let expected =
            r#"{"New 0":["Hole"],"T 0":[{"Constructor":["node",2]},"Hole",{"Constructor":["key",1]},{"Int":7}]}"#;
        assert_eq!(serde_json::to_string(&again.cases[0].terms).unwrap(), expected);
    }
}
