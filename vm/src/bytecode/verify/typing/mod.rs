//! What each register holds, found by walking each clause from its arguments.
//!
//! Take `double(z,z). double(s(N),s(s(M))) :- double(N,M).` The first `GetStruct` of the second clause shows that
//! argument 0 is a `nat`, and leaves a `nat` in the register of `N`. The call equates that with argument 0 again. If
//! damage has made it pass a list, or a register that nothing has written, the code is refused.
//!
//! | module | job |
//! |---|---|
//! | [`instruction`], [`marks`] | the rule for each instruction; those for calls and cuts |
//! | [`sorts`] | the equations between types |
//! | [`needs`] | which arguments must be names or marks, and not only have their types |

mod instruction;
mod marks;
mod needs;
mod sorts;

use self::needs::{Need, Needs, Slot, Source};
use self::sorts::{Class, Sort, Sorts};
use super::layout::is_start;
use super::{Flaw, FlawKind, require};
use crate::bytecode::{Address, Module, PredicateId, Reg, TabledId, TypeId};
use crate::support::{Few, Map};

/// A predicate that the runtime calls.
pub struct Entry {
    pub predicate: PredicateId,
    pub takes: Vec<Passed>,
    pub gives: Gives,
}

/// A term that goes between the runtime and an entry.
#[derive(Clone, Copy)]
pub struct Passed {
    pub ty: TypeId,
    /// It is a name, and never a variable that stands for one.
    pub is_name: bool,
}

/// How each answer of an entry ends.
pub enum Gives {
    /// It returns.
    Nothing,
    /// It yields these.
    Exactly(Vec<Passed>),
    /// It yields so many terms, or more, of any types.
    AtLeast(usize),
}

#[derive(Clone, Copy)]
struct Value {
    sort: Sort,
    source: Source,
}

/// What a predicate does besides taking its arguments.
#[derive(Clone, Copy, Default)]
struct Conduct {
    returns: bool,
    is_called: bool,
    /// It yields, or lists premises. That makes sense only to the runtime, or to a table.
    yields: bool,
    lists_premises: bool,
    has_marks: bool,
}

struct Typing<'m> {
    module: &'m Module,
    sorts: Sorts,
    needs: Needs,
    int: Sort,
    char: Sort,
    mark: Sort,
    /// By predicate.
    first_slots: Vec<Slot>,
    conducts: Vec<Conduct>,
    /// By slot.
    arguments: Vec<Sort>,
    yields: Map<PredicateId, Vec<Few<Value>>>,
    /// The sorts of the integer 0, which also stands for no cases and for no split.
    zeros: Vec<(Sort, Address)>,

    // The clause at hand.
    owner: PredicateId,
    address: Address,
    /// Only those that were written since `cleared_at` hold anything.
    registers: Vec<Option<(Value, Address)>>,
    cleared_at: Address,
    frame: Few<Value>,
    /// The age of each mark that it may have cut back to, and where.
    cuts: Vec<(u64, Address)>,
}

pub(super) fn check_typing(module: &Module, entries: &[Entry]) -> Result<(), Flaw> {
    let mut typing = Typing::new(module);
    let predicates = (0..module.predicates.len() as u32).map(PredicateId);
    for predicate in predicates.clone() {
        typing.predicate(predicate)?;
    }
    let flaw_in = |predicate: PredicateId, kind: FlawKind| Flaw {
        address: module.predicates.get(predicate.index()).map_or(0, |it| it.code.start),
        kind,
    };
    for (id, tabled) in (0..).zip(&module.tabled) {
        typing.tabled(TabledId(id)).map_err(|kind| flaw_in(tabled.written, kind))?;
    }
    for entry in entries {
        typing.entry(entry).map_err(|kind| flaw_in(entry.predicate, kind))?;
    }
    typing.needs.spread()?;
    for predicate in predicates {
        let Conduct { is_called, yields, lists_premises, has_marks, .. } = typing.conducts[predicate.index()];
        if is_called && (yields || lists_premises) {
            return Err(flaw_in(predicate, FlawKind::OutOfPlace));
        }
        // Only now is it known which arguments are marks, and so which calls can cut.
        if has_marks || typing.slots(predicate).any(|slot| typing.takes_mark(slot)) {
            typing.predicate(predicate)?;
        }
    }
    for (sort, address) in std::mem::take(&mut typing.zeros) {
        if !matches!(typing.sorts.class(sort), Class::Cases(_) | Class::Mark) {
            typing.sorts.equate(sort, typing.int).map_err(|kind| Flaw { address, kind })?;
        }
    }
    Ok(())
}

impl<'m> Typing<'m> {
    fn new(module: &'m Module) -> Self {
        let mut sorts = Sorts::new(module);
        let (mut first_slots, mut arguments) = (Vec::new(), Vec::new());
        for predicate in &module.predicates {
            first_slots.push(arguments.len() as Slot);
            arguments.extend((0..predicate.arity).map(|_| sorts.add(Class::Unknown)));
        }
        Self {
            module,
            needs: Needs::new(arguments.len()),
            int: sorts.add(Class::Int),
            char: sorts.add(Class::Char),
            mark: sorts.add(Class::Mark),
            sorts,
            first_slots,
            conducts: vec![Conduct::default(); module.predicates.len()],
            arguments,
            yields: Map::default(),
            zeros: Vec::new(),
            owner: PredicateId(0),
            address: 0,
            registers: Vec::new(),
            cleared_at: 0,
            frame: Few::new(),
            cuts: Vec::new(),
        }
    }

    fn slots(&self, predicate: PredicateId) -> std::ops::Range<Slot> {
        let first = self.first_slots[predicate.index()];
        first..first + Slot::from(self.module.predicates[predicate.index()].arity)
    }

    fn argument(&self, slot: Slot) -> Value {
        Value { sort: self.arguments[slot as usize], source: Source::Argument(slot) }
    }

    fn predicate(&mut self, predicate: PredicateId) -> Result<(), Flaw> {
        self.owner = predicate;
        self.registers.clear();
        let code = &self.module.predicates[predicate.index()].code;
        for address in code.start + 1..code.end {
            let instr = &self.module.code[address as usize];
            if instr.selects_clause() {
                continue;
            }
            self.address = address;
            if is_start(self.module, address) {
                self.cleared_at = address;
                self.cuts.clear();
                self.frame.clear();
                for (reg, slot) in (0..).zip(self.slots(predicate)) {
                    self.write(reg, self.argument(slot));
                }
            }
            self.instruction(instr).map_err(|kind| Flaw { address, kind })?;
        }
        Ok(())
    }

    /// A table hands the arguments of a call to each of its predicates.
    fn tabled(&mut self, id: TabledId) -> Result<(), FlawKind> {
        let tabled = &self.module.tabled[id.index()];
        let values: Few<Value> = self.slots(tabled.written).map(|slot| self.argument(slot)).collect();
        for predicate in tabled.predicates() {
            self.pass(&values, predicate)?;
            let conduct = &mut self.conducts[predicate.index()];
            conduct.is_called |= Some(predicate) != tabled.rules;
            require(!conduct.yields, FlawKind::BadTable)?;
        }
        Ok(())
    }

    fn entry(&mut self, entry: &Entry) -> Result<(), FlawKind> {
        let Entry { predicate, takes, gives } = entry;
        let conduct = *self.conducts.get(predicate.index()).ok_or(FlawKind::UnknownPredicate)?;
        let known = |operand: &Passed| operand.ty.index() < self.module.types.len();
        let given = if let Gives::Exactly(operands) = gives { &operands[..] } else { &[] };
        require(takes.iter().chain(given).all(known), FlawKind::UnknownType)?;
        let ends_well = if let Gives::Nothing = gives { !conduct.yields } else { !conduct.returns };
        let fits = ends_well && !conduct.lists_premises && takes.len() == self.slots(*predicate).len();
        require(fits, FlawKind::BadEntry)?;

        let value = |operand: &Passed| Value {
            sort: Sort::of(operand.ty),
            source: if operand.is_name { Source::Made(Need::Name, 0) } else { Source::Other },
        };
        self.pass(&takes.iter().map(value).collect::<Few<_>>(), *predicate)?;
        for values in self.yields.get(predicate).into_iter().flatten() {
            let has_enough = match *gives {
                Gives::AtLeast(count) => values.len() >= count,
                _ => values.len() == given.len(),
            };
            require(has_enough, FlawKind::BadEntry)?;
            for (value, operand) in values.iter().zip(given) {
                self.sorts.equate(value.sort, Sort::of(operand.ty))?;
                if operand.is_name {
                    self.needs.require(value.source, Need::Name)?;
                }
            }
        }
        Ok(())
    }

    fn conduct(&mut self) -> &mut Conduct {
        &mut self.conducts[self.owner.index()]
    }

    fn read(&self, reg: Reg) -> Result<Value, FlawKind> {
        match self.registers.get(usize::from(reg)) {
            Some(&Some((value, written_at))) if written_at >= self.cleared_at => Ok(value),
            _ => Err(FlawKind::EmptyRegister),
        }
    }

    fn read_all(&self, regs: &[Reg]) -> Result<Few<Value>, FlawKind> {
        let mut values = Few::new();
        for &reg in regs {
            values.push(self.read(reg)?);
        }
        Ok(values)
    }

    fn write(&mut self, reg: Reg, value: Value) {
        if self.registers.len() <= usize::from(reg) {
            self.registers.resize(usize::from(reg) + 1, None);
        }
        self.registers[usize::from(reg)] = Some((value, self.address));
    }

    fn term(&self, sort: Sort) -> Value {
        Value { sort, source: Source::Other }
    }

    fn put(&mut self, reg: Reg, sort: Sort) {
        self.write(reg, self.term(sort));
    }

    fn expect(&mut self, reg: Reg, sort: Sort) -> Result<(), FlawKind> {
        self.sorts.equate(self.read(reg)?.sort, sort)
    }

    fn pass(&mut self, values: &[Value], callee: PredicateId) -> Result<(), FlawKind> {
        for (value, slot) in values.iter().zip(self.slots(callee)) {
            self.sorts.equate(value.sort, self.arguments[slot as usize])?;
            self.needs.pass(value.source, slot, self.address);
        }
        Ok(())
    }
}
