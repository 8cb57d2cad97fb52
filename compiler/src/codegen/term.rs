//! Building terms, and matching against them.
//!
//! A register that these functions take or return carries one use, which its reader counts off.

use std::collections::VecDeque;

use gainsay_vm::support::{Few, deep};
use gainsay_vm::{Instr, Reg};
use smallvec::smallvec;

use super::clause::Emitter;
use crate::ir::core::{ClauseName, Term, Var};

/// How many matches may be put off until the cheaper ones have had their chance to fail.
const MAX_POSTPONED: usize = 64;

/// A pattern with more nodes than this is matched after its siblings, so that their registers do not wait for it.
const LARGE_PATTERN: u32 = 16;

impl<'a> Emitter<'_, 'a> {
    /// Whether `term` is a variable that has no value yet.
    pub fn is_new(&self, term: Term<'a>) -> bool {
        matches!(term, Term::Var(var) if self.registers.location(var).is_none() && self.own_name(var).is_none())
    }

    fn own_name(&self, var: Var) -> Option<ClauseName> {
        self.names.iter().copied().find(|name| name.var == var)
    }

    /// The best register for a value that is about to be matched against `pattern`.
    pub fn wanted(&self, pattern: Term<'a>) -> Option<Reg> {
        match pattern {
            Term::Var(var) if self.is_new(pattern) => self.registers.hint(var),
            _ => None,
        }
    }

    /// Emits an instruction that writes a free register, and returns that.
    pub fn produce(&mut self, wanted: Option<Reg>, make: impl FnOnce(Reg) -> Instr) -> Reg {
        let dst = self.registers.take(wanted);
        self.emit(make(dst));
        dst
    }

    /// The first occurrence of `var` takes its value from `reg`.
    pub fn bind(&mut self, var: Var, reg: Reg) {
        self.registers.assign(var, reg);
        // One use was the register's own, and one is this occurrence.
        self.registers.release(reg);
        self.registers.release(reg);
    }

    /// Makes the clause's names that the head has not needed.
    pub fn make_names(&mut self) {
        for name in self.names {
            self.variable(name.var, None);
        }
    }

    /// The register of `var`, which is made if need be. No use is added or counted off.
    pub fn variable(&mut self, var: Var, wanted: Option<Reg>) -> Reg {
        if let Some(reg) = self.registers.location(var) {
            return reg;
        }
        let info = self.core.info(var);
        let wanted = wanted.or(self.registers.hint(var));
        if let (Some(ClauseName { loose, .. }), Some(site)) = (self.own_name(var), info.site) {
            let others = self.made_names.as_slice().into();
            let reg = self.produce(wanted, |dst| Instr::ClauseName { dst, site, loose, others });
            self.registers.assign(var, reg);
            // It keeps its own use until the names after it have been told apart from it.
            self.made_names.push(reg);
            return reg;
        }
        let nameless = self.core.module.types[info.ty.index()].nameless;
        let reg = self.produce(wanted, |dst| Instr::PutVar { dst, nameless });
        self.registers.assign(var, reg);
        self.registers.release(reg);
        reg
    }

    pub fn build(&mut self, term: Term<'a>, wanted: Option<Reg>) -> Reg {
        deep(|| match term {
            Term::Var(var) => self.variable(var, wanted),
            Term::Const(value) => self.produce(wanted, |dst| Instr::PutConst { dst, value }),
            Term::Struct { functor, fields: parts, .. } => {
                // Largest first, so that few registers wait while a deep term is built.
                let mut order: Few<usize> = (0..parts.len()).collect();
                order.sort_by_key(|&index| std::cmp::Reverse(parts[index].nodes()));
                let mut fields: Few<Reg> = smallvec![0; parts.len()];
                for index in order {
                    fields[index] = self.build(parts[index], None);
                }
                self.registers.release_all(&fields);
                self.produce(wanted, |dst| Instr::PutStruct { dst, functor, fields })
            }
            Term::Abstraction(name, &body) => {
                let [body, name] = self.operands([body, Term::Var(name)]);
                self.produce(wanted, |dst| Instr::PutAbs { dst, name, body })
            }
            Term::Concretion(&inner, name) => {
                let [src, name] = self.operands([inner, Term::Var(name)]);
                self.produce(wanted, |dst| Instr::Concrete { dst, src, name })
            }
            Term::Swap([a, b], &inner) => {
                let [src, a, b] = self.operands([inner, Term::Var(a), Term::Var(b)]);
                self.produce(wanted, |dst| Instr::Swap { dst, src, names: [a, b] })
            }
        })
    }

    /// Matches each register against its pattern: constructors first, since they fail cheaply.
    pub fn match_all(&mut self, patterns: impl IntoIterator<Item = (Reg, Term<'a>)>) {
        let mut pending = Few::new();
        let mut postponed = VecDeque::new();
        self.schedule(patterns, &mut pending);
        loop {
            let (src, pattern) = match pending.pop() {
                Some(next @ (_, Term::Const(_) | Term::Struct { .. })) => next,
                Some(next) if postponed.len() < MAX_POSTPONED => {
                    postponed.push_back(next);
                    continue;
                }
                Some(next) => next,
                None => match postponed.pop_front() {
                    Some(next) => next,
                    None => return,
                },
            };
            let parts = self.match_layer(src, pattern);
            self.schedule(parts, &mut pending);
        }
    }

    /// New variables take their values at once. The other patterns go on the stack, with the large ones underneath.
    fn schedule(&mut self, patterns: impl IntoIterator<Item = (Reg, Term<'a>)>, pending: &mut Few<(Reg, Term<'a>)>) {
        let first = pending.len();
        for (reg, pattern) in patterns {
            match pattern {
                Term::Var(var) if self.is_new(pattern) => self.bind(var, reg),
                _ => pending.push((reg, pattern)),
            }
        }
        pending[first..].sort_by_key(|(_, pattern)| pattern.nodes() > LARGE_PATTERN);
        pending[first..].reverse();
    }

    /// Returns the parts that are left to match.
    fn match_layer(&mut self, src: Reg, pattern: Term<'a>) -> Few<(Reg, Term<'a>)> {
        let (instr, parts) = match pattern {
            Term::Const(value) => {
                self.registers.release(src);
                (Instr::GetConst { src, value }, Few::new())
            }
            Term::Struct { functor, fields, .. } => {
                self.registers.release(src);
                let parts: Few<(Reg, Term<'a>)> =
                    fields.iter().map(|&field| (self.registers.take(self.wanted(field)), field)).collect();
                (Instr::GetStruct { src, functor, fields: parts.iter().map(|&(reg, _)| reg).collect() }, parts)
            }
            Term::Abstraction(name, &body) => {
                let [name] = self.operands([Term::Var(name)]);
                let dst = self.replace(src, body);
                (Instr::Concrete { dst, src, name }, smallvec![(dst, body)])
            }
            Term::Swap(names, &inner) => {
                let names = self.operands(names.map(Term::Var));
                let dst = self.replace(src, inner);
                (Instr::Swap { dst, src, names }, smallvec![(dst, inner)])
            }
            Term::Var(_) | Term::Concretion(..) => {
                if matches!(pattern, Term::Concretion(..)) {
                    // It may make variables, which must come after the names that they can mention.
                    self.make_names();
                }
                let [right] = self.operands([pattern]);
                self.registers.release(src);
                let is_name = matches!(pattern, Term::Var(var) if self.core.is_name(var) && !self.is_function(var));
                (
                    if is_name { Instr::GetName { src, name: right } } else { Instr::Unify { left: src, right } },
                    Few::new(),
                )
            }
        };
        self.emit(instr);
        parts
    }

    /// Whether `var` has a function type. Such a bound variable also equals its η-expansion, so it needs full
    /// unification.
    fn is_function(&self, var: Var) -> bool {
        self.core.module.types[self.core.info(var).ty.index()].application.is_some()
    }

    /// Counts `src` off, and takes a register for what `pattern` will be matched against.
    fn replace(&mut self, src: Reg, pattern: Term<'a>) -> Reg {
        self.registers.release(src);
        self.registers.take(self.wanted(pattern))
    }
}
