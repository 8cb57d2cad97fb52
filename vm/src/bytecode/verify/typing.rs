//! What each register holds, found by walking each clause from its arguments.
//!
//! Take `double(z,z). double(s(N),s(s(M))) :- double(N,M).` The first `GetStruct` of the second clause shows that
//! argument 0 is a `nat`, and leaves a `nat` in the register of `N`. The call equates that with argument 0 again. If
//! damage has made it pass a list, or a register that nothing has written, the code is refused.

use super::layout::is_start;
use super::needs::{Need, Needs, Slot, Source};
use super::sorts::{Class, Sort, Sorts};
use super::{Flaw, FlawKind, require};
use crate::bytecode::{
    Address, CaseAction, Functor, GuardAction, Instr, Module, PredicateId, Reg, SiteId, SplitAction, TabledId, TypeId,
    Word,
};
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

    #[deny(clippy::wildcard_enum_match_arm)]
    fn instruction(&mut self, instr: &Instr) -> Result<(), FlawKind> {
        match *instr {
            Instr::Call { predicate } => {
                self.call(predicate)?;
                let is_last = !matches!(self.module.code.get(self.address as usize + 1), Some(Instr::Restore { .. }));
                self.conduct().returns |= is_last;
            }
            Instr::Table { call, .. } => {
                self.call(self.module.tabled[call.tabled.index()].written)?;
                let list = self.term(Sort::of(self.module.constructors[call.link.id().index()].ty));
                self.pass(&[list], call.enumerator)?;
                self.conducts[call.enumerator.index()].is_called = true;
                self.conduct().returns = true;
            }
            Instr::Premise { tabled, ref regs, .. } => {
                let values = self.read_all(regs)?;
                self.pass(&values, self.module.tabled[tabled.index()].written)?;
                self.conduct().lists_premises = true;
            }
            Instr::Proceed => self.conduct().returns = true,
            Instr::Yield { ref regs } | Instr::AllowProbes { ref regs } => {
                let values = self.read_all(regs)?;
                self.yields.entry(self.owner).or_default().push(values);
                self.conduct().yields = true;
            }
            Instr::Save { ref regs, .. } => self.frame = self.read_all(regs)?,
            Instr::Restore { ref regs } => {
                let follows_call = matches!(self.module.code[self.address as usize - 1], Instr::Call { .. });
                let values = if follows_call { std::mem::take(&mut self.frame) } else { self.read_all(regs)? };
                self.cleared_at = self.address;
                for (&reg, value) in regs.iter().zip(values) {
                    self.write(reg, value);
                }
            }

            Instr::GetConst { src, value } => {
                let sort = self.sort_of_constant(value);
                self.expect(src, sort)?;
            }
            Instr::GetStruct { src, functor, ref fields } => {
                let (sort, field_sorts) = self.signature(functor);
                self.expect(src, sort)?;
                for (&field, sort) in fields.iter().zip(field_sorts) {
                    self.put(field, sort);
                }
            }
            Instr::GetName { src: left, name: right }
            | Instr::Unify { left, right }
            | Instr::Bind { var: left, value: right } => self.expect(left, self.read(right)?.sort)?,
            Instr::Concrete { dst, src, name } => {
                let (binder, body) = (self.name(name)?, self.sorts.add(Class::Unknown));
                let abstraction = self.sorts.add(Class::Abstraction { binder, body });
                self.expect(src, abstraction)?;
                self.put(dst, body);
            }

            Instr::Move { dst, src } => self.write(dst, self.read(src)?),
            Instr::PutConst { dst, value } => {
                let sort = self.sort_of_constant(value);
                self.put(dst, sort);
            }
            Instr::PutVar { dst, .. } | Instr::NewParameter { dst, .. } => {
                let sort = self.sorts.add(Class::Unknown);
                self.put(dst, sort);
            }
            Instr::PutStruct { dst, functor, ref fields } => {
                let (sort, field_sorts) = self.signature(functor);
                for (&field, sort) in fields.iter().zip(field_sorts) {
                    self.expect(field, sort)?;
                }
                self.put(dst, sort);
            }
            Instr::PutAbs { dst, name, body } => {
                let class = Class::Abstraction { binder: self.name(name)?, body: self.read(body)?.sort };
                let sort = self.sorts.add(class);
                self.put(dst, sort);
            }
            Instr::Swap { dst, src, names: [a, b] } => {
                let (a, b) = (self.name(a)?, self.name(b)?);
                self.sorts.equate(a, b)?;
                self.put(dst, self.read(src)?.sort);
            }

            Instr::NewName { dst, site } | Instr::WrittenName { dst, site } => self.make_name(dst, site),
            Instr::ClauseName { dst, site, ref others, .. } => {
                for &other in others {
                    self.name(other)?;
                }
                self.make_name(dst, site);
            }
            Instr::FreshName { name, other: term } | Instr::FreshTerm { name, term } => {
                self.name(name)?;
                self.read(term)?;
            }
            Instr::FreshVar { var, term, ty, both_names } => {
                self.expect(var, Sort::of(ty))?;
                if both_names { self.expect(term, Sort::of(ty))? } else { _ = self.read(term)? }
            }

            Instr::FirstCase { dst, ty } => {
                let sort = self.sorts.add(Class::Cases(Sort::of(ty)));
                self.put(dst, sort);
            }
            Instr::Case { action, dst, cases } => {
                let term = self.sorts.add(Class::Unknown);
                let list = self.sorts.add(Class::Cases(term));
                self.expect(cases, list)?;
                self.put(dst, if action == CaseAction::Open { term } else { list });
            }

            Instr::Mark { dst } => self.make_mark(dst, Need::Mark),
            Instr::NewSplit { dst, last } => {
                self.expect(last, self.mark)?;
                if !matches!(self.read(last)?.source, Source::Other) {
                    self.use_mark(last, Need::Split, false)?;
                }
                self.make_mark(dst, Need::Split);
            }
            Instr::Guard { action, mark } => {
                use GuardAction::{Commit, EndOnce, Refute, Suffice};
                self.use_mark(mark, Need::Mark, matches!(action, Commit | Refute | Suffice | EndOnce))?;
            }
            Instr::Split { action, split } => self.use_mark(split, Need::Split, action == SplitAction::Refine)?,
            Instr::Watch { src, ty } | Instr::Choose { src, ty, .. } => {
                self.expect(src, Sort::of(ty))?;
            }
            // It only looks for variables, so the compiler need not give it the right type.
            Instr::Label { term: Some((src, _)) } => _ = self.read(src)?,
            Instr::IsProvisional { dst } => self.put(dst, Sort::of(TypeId::BOOL)),
            Instr::Arith { operation, dst, left, right, .. } => {
                self.expect(left, self.int)?;
                self.expect(right, self.int)?;
                self.put(dst, if operation.is_comparison() { Sort::of(TypeId::BOOL) } else { self.int });
            }
            Instr::Eval { dst, src, .. } => self.put(dst, self.read(src)?.sort),
            Instr::GetAssumed { dst, empty } => {
                let sort = self.sort_of_constant(empty);
                self.put(dst, sort);
            }
            // Each view of a program has a type of its own for this list. It is only matched, which tests constructors.
            Instr::SetAssumed { src } => _ = self.read(src)?,
            Instr::FindAssumed { dst, list, key } => {
                self.read(key)?;
                self.put(dst, self.read(list)?.sort);
            }

            Instr::PutLambda { dst, name, body, ty } => {
                let (argument, result) = self.arrow(ty);
                self.name(name)?;
                self.expect(name, argument)?;
                self.expect(body, result)?;
                self.put(dst, Sort::of(ty));
            }
            Instr::Apply { dst, function, argument, ty, .. } => {
                let (takes, result) = self.arrow(ty);
                self.expect(function, Sort::of(ty))?;
                self.expect(argument, takes)?;
                self.put(dst, result);
            }
            Instr::Instance { dst, operands: [mark, body, value] } => {
                self.read(mark)?;
                self.read(value)?;
                self.put(dst, self.read(body)?.sort);
            }

            Instr::AtMostZero { ref form, .. } | Instr::Sum { ref form, .. } => {
                for &(_, reg) in &form.terms {
                    self.expect(reg, self.int)?;
                }
                if let Instr::Sum { dst, .. } = *instr {
                    self.put(dst, self.int);
                }
            }
            Instr::Differ { sides: [left, right], ty, ref locals } => {
                self.expect(left, Sort::of(ty))?;
                self.expect(right, Sort::of(ty))?;
                self.read_all(locals)?;
            }

            // These have no registers, or else `layout` has checked that they take only the arguments.
            Instr::Enter { .. }
            | Instr::Fail
            | Instr::Refuel
            | Instr::Spend { .. }
            | Instr::Probe { .. }
            | Instr::Switch { .. }
            | Instr::Try { .. }
            | Instr::Retry { .. }
            | Instr::Trust { .. }
            | Instr::Equations { .. }
            | Instr::NotANumber { .. }
            | Instr::WakeConstraints
            | Instr::Label { term: None } => {}
            // These are never stored.
            Instr::Note { .. }
            | Instr::Draw { .. }
            | Instr::Redraw { .. }
            | Instr::Arrive { .. }
            | Instr::Visit { .. }
            | Instr::Resume => return Err(FlawKind::OutOfPlace),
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

    fn sort_of_constant(&mut self, value: Word) -> Sort {
        match (value.as_functor(), value.as_int()) {
            (Some(functor), _) => self.signature(functor).0,
            (None, Some(0)) => {
                let sort = self.sorts.add(Class::Unknown);
                self.zeros.push((sort, self.address));
                sort
            }
            (None, Some(_)) => self.int,
            (None, None) => self.char,
        }
    }

    /// The sort of a constructor's terms, and those of its fields.
    fn signature(&self, functor: Functor) -> (Sort, impl Iterator<Item = Sort> + use<'m>) {
        let constructor = &self.module.constructors[functor.id().index()];
        (Sort::of(constructor.ty), constructor.fields.iter().map(|&field| Sort::of(field)))
    }

    /// The argument and the result of a function type.
    fn arrow(&self, ty: TypeId) -> (Sort, Sort) {
        let application = self.module.types[ty.index()].application.expect("the operands have been checked");
        let constructor = &self.module.constructors[application.id().index()];
        (Sort::of(constructor.fields[1]), Sort::of(constructor.ty))
    }

    fn make_name(&mut self, dst: Reg, site: SiteId) {
        let sort = Sort::of(self.module.sites[site.index()].ty);
        self.write(dst, Value { sort, source: Source::Made(Need::Name, self.address) });
    }

    /// The sort of `reg`, which must hold a name.
    fn name(&mut self, reg: Reg) -> Result<Sort, FlawKind> {
        let Value { sort, source } = self.read(reg)?;
        self.needs.require(source, Need::Name)?;
        Ok(sort)
    }

    fn pass(&mut self, values: &[Value], callee: PredicateId) -> Result<(), FlawKind> {
        for (value, slot) in values.iter().zip(self.slots(callee)) {
            self.sorts.equate(value.sort, self.arguments[slot as usize])?;
            self.needs.pass(value.source, slot, self.address);
        }
        Ok(())
    }

    /// A callee may cut to any mark that it is given, and takes them to come oldest first.
    fn call(&mut self, callee: PredicateId) -> Result<(), FlawKind> {
        self.conducts[callee.index()].is_called = true;
        let mut ages: Few<u64> = Few::new();
        for (reg, slot) in (0..).zip(self.slots(callee)) {
            let Value { sort, source } = self.read(reg)?;
            self.sorts.equate(sort, self.arguments[slot as usize])?;
            self.needs.pass(source, slot, self.address);
            if self.takes_mark(slot) {
                ages.push(self.age_of_mark(source)?);
            }
        }
        self.cuts.extend(ages.first().map(|&oldest| (oldest, self.address)));
        require(ages.is_sorted(), FlawKind::StaleMark)
    }

    fn takes_mark(&self, slot: Slot) -> bool {
        self.needs.has(slot, Need::Mark) || self.needs.has(slot, Need::Split)
    }

    fn make_mark(&mut self, dst: Reg, kind: Need) {
        self.conduct().has_marks = true;
        self.write(dst, Value { sort: self.mark, source: Source::Made(kind, self.address) });
    }

    fn use_mark(&mut self, reg: Reg, need: Need, cuts: bool) -> Result<(), FlawKind> {
        let source = self.read(reg)?.source;
        self.needs.require(source, need)?;
        let age = self.age_of_mark(source)?;
        self.cuts.extend(cuts.then_some((age, self.address)));
        Ok(())
    }

    /// Older marks have lower numbers. A cut to one drops the choice points of all the younger ones so far, and those
    /// may not be used again.
    fn age_of_mark(&self, source: Source) -> Result<u64, FlawKind> {
        let (age, made_at) = match source {
            Source::Argument(slot) => (u64::from(slot), 0),
            Source::Made(_, address) => (1 << 32 | u64::from(address), address),
            Source::Other => return Err(FlawKind::NotANameOrMark),
        };
        let is_stale = self.cuts.iter().any(|&(cut_to, cut_at)| cut_to < age && made_at < cut_at);
        if is_stale { Err(FlawKind::StaleMark) } else { Ok(age) }
    }
}
