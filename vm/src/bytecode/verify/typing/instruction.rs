//! What each instruction asks of its registers, and leaves in them.

use super::needs::{Need, Source};
use super::sorts::{Class, Sort};
use super::{Typing, Value};
use crate::bytecode::verify::FlawKind;
use crate::bytecode::{CaseAction, Functor, GuardAction, Instr, Reg, SiteId, SplitAction, TypeId, Word};

impl<'m> Typing<'m> {
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(super) fn instruction(&mut self, instr: &Instr) -> Result<(), FlawKind> {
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
                let cuts = matches!(action, Commit | Refute | Suffice | EndOnce);
                self.use_mark(mark, if cuts { Need::Mark } else { Need::MarkOrSplit }, cuts)?;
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
}
