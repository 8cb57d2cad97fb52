//! The operations that `is` evaluates.

use std::cmp::Ordering;

use crate::extensional::is_unknown;
use crate::limits::{MAX_INT, MIN_INT};
use crate::machine::{Fault, Halt, Machine};
use crate::module::{NameSite, Operation, PlaceId, Shape, SiteId, TypeId};
use crate::support::deep;
use crate::word::{Functor, Origin, Tag, Word};

/// `None` is failure, which a fault turns into a stop.
type Value = Option<Word>;

pub(crate) fn arithmetic(operation: Operation, a: i64, b: i64) -> Result<Word, Fault> {
    let value = match operation {
        Operation::Add => Some(a + b),
        Operation::Subtract => Some(a - b),
        Operation::Multiply => a.checked_mul(b),
        Operation::Divide | Operation::Modulo if b == 0 => return Err(Fault::DivisionByZero),
        Operation::Divide => Some(a / b),
        Operation::Modulo => Some(a % b),
        Operation::Min => Some(a.min(b)),
        Operation::Max => Some(a.max(b)),
        Operation::Less => return Ok(Word::bool(a < b)),
        Operation::LessOrEqual => return Ok(Word::bool(a <= b)),
        Operation::Greater => return Ok(Word::bool(a > b)),
        _ => return Ok(Word::bool(a >= b)),
    };
    value.filter(|value| (MIN_INT..=MAX_INT).contains(value)).map(Word::int).ok_or(Fault::Overflow)
}

impl Machine<'_> {
    fn fault<T>(&mut self, fault: Fault, place: PlaceId) -> Option<T> {
        if self.is_provisional() {
            self.has_passed_fault = true;
        } else {
            self.stop(Halt::Fault(fault, place));
        }
        None
    }

    #[inline]
    pub(crate) fn arith(&mut self, operation: Operation, left: Word, right: Word, place: PlaceId) -> Value {
        let value = self.arith_or_stop(operation, left, right, place);
        self.or_unknown(value)
    }

    /// A provisional branch may be one that no ground call takes, as where a cut guards a division. So it goes on
    /// past a fault with any value, and the fault comes again if the branch is confirmed.
    #[inline]
    pub(crate) fn or_unknown(&mut self, value: Value) -> Value {
        value.or_else(|| std::mem::take(&mut self.has_passed_fault).then(|| self.new_variable(self.current_scope())))
    }

    #[inline]
    fn arith_or_stop(&mut self, operation: Operation, left: Word, right: Word, place: PlaceId) -> Value {
        let (a, b) = (self.integer(left, place)?, self.integer(right, place)?);
        arithmetic(operation, a, b).map_or_else(|fault| self.fault(fault, place), Some)
    }

    #[inline]
    fn integer(&mut self, term: Word, place: PlaceId) -> Option<i64> {
        if let Some(value) = self.deref(term).as_int() {
            return Some(value);
        }
        self.evaluate(term, place)?.as_int().or_else(|| self.fault(Fault::OpenTerm, place))
    }

    /// The value of a ground term: the term with every operation in it carried out.
    pub(crate) fn evaluate(&mut self, term: Word, place: PlaceId) -> Value {
        let term = self.resolve(term);
        match term.tag() {
            Tag::Parameter | Tag::Suspension if is_unknown(self.unsuspend(term).1) => {
                let (_, unknown) = self.unsuspend(term);
                self.demand(unknown, None);
                None
            }
            Tag::Ref | Tag::Suspension => self.fault(Fault::OpenTerm, place),
            Tag::Struct | Tag::Abstraction if term.index() != 0 => {
                let term = self.map_parts(term, |machine, part| machine.evaluate(part, place))?;
                let constructor = term.as_functor().map(|it| &self.module.constructors[it.id().index()]);
                match constructor.and_then(|it| it.operation.zip(Some(it.ty))) {
                    None | Some((Operation::Apply, _)) => Some(term),
                    Some((operation, ty)) => self.apply(operation, term, ty, place),
                }
            }
            _ => Some(term),
        }
    }

    /// Rebuilds a constructor term or an abstraction from the images of its cells.
    pub(crate) fn map_parts(&mut self, term: Word, mut image: impl FnMut(&mut Self, Word) -> Value) -> Value {
        let count = if term.tag() == Tag::Struct { term.functor().arity() } else { 2 };
        let cells = term.index()..term.index() + count;
        let mut parts = Vec::with_capacity(count);
        for index in cells.clone() {
            parts.push(deep(|| self.tick().then(|| image(self, self.heap.get(index))).flatten())?);
        }
        if cells.zip(&parts).all(|(index, &part)| self.heap.get(index) == part) {
            return Some(term);
        }
        Some(self.build(term.low(), &parts))
    }

    /// A constructor term or an abstraction, from the low half of its word and its cells.
    pub(crate) fn build(&mut self, low: u32, parts: &[Word]) -> Word {
        let first = if parts.is_empty() { 0 } else { self.allocate(parts.len()) };
        for (offset, &part) in parts.iter().enumerate() {
            self.heap.set(first + offset, part);
        }
        Word::pack(first, low)
    }

    /// Carries out `call`, whose operands are values and whose result has type `ty`.
    fn apply(&mut self, operation: Operation, call: Word, ty: TypeId, place: PlaceId) -> Value {
        let operand = |offset: usize| self.heap.get(call.index() + offset.min(call.functor().arity() - 1));
        let (first, second, third) = (operand(0), operand(1), operand(2));
        if first.tag() == Tag::Parameter && operation != Operation::Substitute {
            return self.fault(Fault::OpenTerm, place);
        }
        Some(match operation {
            Operation::And => Word::bool(first == Word::TRUE && second == Word::TRUE),
            Operation::Or => Word::bool(first == Word::TRUE || second == Word::TRUE),
            Operation::Negate if first.tag() == Tag::Int => {
                return self.arith_or_stop(Operation::Subtract, Word::int(0), first, place);
            }
            Operation::Negate => Word::bool(first == Word::FALSE),
            Operation::Random => match self.integer(first, place)? {
                bound @ 1.. => Word::int(self.random.i64(0..bound)),
                _ => return self.fault(Fault::EmptyRange, place),
            },
            Operation::MakeAbstraction => self.build(Tag::Abstraction as u32, &[first, second]),
            Operation::SplitAbstraction => self.split_abstraction(first, ty)?,
            Operation::NameToString => {
                let spelling = self.spelling(first);
                self.string(&spelling, ty)?
            }
            Operation::NameFromString => self.name_from_string(first, ty)?,
            Operation::NameLess | Operation::NameCompare if second.tag() != Tag::Name => {
                return self.fault(Fault::OpenTerm, place);
            }
            Operation::NameLess => Word::bool(self.compare_names(first, second).is_lt()),
            Operation::NameCompare => Word::int(self.compare_names(first, second) as i64),
            Operation::Substitute => self.substitute(first, second, third)?,
            _ => return self.arith_or_stop(operation, first, second, place),
        })
    }

    /// The functor of the `nth` constructor of a data type.
    fn nth_functor(&self, ty: TypeId, nth: u32) -> Option<Functor> {
        let Shape::Data { constructors } = &self.module.types[ty.index()].shape else { return None };
        Some(self.module.constructors[(constructors.start + nth) as usize].functor)
    }

    fn split_abstraction(&mut self, abstraction: Word, pair_type: TypeId) -> Value {
        let (mut name, mut body) = self.heap.cells.pair(abstraction);
        self.shortfall.spelt = true;
        if name.is_scoped() {
            // The name is about to escape its binder, which only a free name may do.
            name = self.new_name(name.site(), Origin::Free);
            body = self.concrete(abstraction, name)?;
        }
        Some(self.build(self.nth_functor(pair_type, 0)?.0, &[name, body]))
    }

    /// Names that were not written in a query or a check are told apart by a number.
    fn spelling(&mut self, name: Word) -> String {
        let number = (name.origin() != Origin::Written).then(|| self.names_from(name.index()).count());
        self.toil(number.unwrap_or(0));
        self.shortfall.spelt |= name.origin() == Origin::Free;
        let spelling = &self.sites[name.site().index()].spelling;
        number.map_or_else(|| spelling.clone(), |number| format!("{spelling}_{number}"))
    }

    fn compare_names(&mut self, a: Word, b: Word) -> Ordering {
        self.spelling(a).cmp(&self.spelling(b)).then(a.index().cmp(&b.index()))
    }

    fn string(&mut self, text: &str, list_type: TypeId) -> Value {
        let (nil, cons) = (self.nth_functor(list_type, 0)?, self.nth_functor(list_type, 1)?);
        Some(text.chars().rfold(Word::constant(nil), |rest, char| self.build(cons.0, &[Word::char(char), rest])))
    }

    fn name_from_string(&mut self, mut list: Word, ty: TypeId) -> Value {
        let mut spelling = String::new();
        while list.as_functor()?.arity() == 2 {
            let (head, tail) = self.heap.cells.pair(list);
            spelling.push(head.as_char()?);
            list = tail;
        }
        let site = self.intern_site(NameSite { spelling, ty });
        let bits = Word::name_bits(site, Origin::Written);
        let mut passed = 0;
        let existing = self.names().inspect(|_| passed += 1).find(|name| name.low() == bits);
        self.toil(passed + self.sites.len());
        // A variable that has its value already could not be given this name.
        self.shortfall.spelt |= existing.is_none();
        Some(existing.unwrap_or_else(|| self.new_atom(bits)))
    }

    pub(crate) fn intern_site(&mut self, site: NameSite) -> SiteId {
        let index = self.sites.iter().position(|known| *known == site).unwrap_or_else(|| {
            self.sites.push(site);
            self.sites.len() - 1
        });
        SiteId(index as u32)
    }

    /// `term{new/old}`. Every binder on the way is renamed, so none can capture.
    fn substitute(&mut self, term: Word, new: Word, old: Word) -> Value {
        let term = self.resolve(term);
        if self.unify(term, old) {
            return Some(new);
        }
        match term.tag() {
            Tag::Struct if term.index() != 0 => {
                self.map_parts(term, |machine, part| machine.substitute(part, new, old))
            }
            Tag::Abstraction if self.tick() => {
                let name = self.new_name(self.heap.get(term.index()).site(), Origin::Binder);
                let body = self.concrete(term, name)?;
                let body = deep(|| self.substitute(body, new, old))?;
                Some(self.build(term.low(), &[name, body]))
            }
            _ => Some(term),
        }
    }
}
