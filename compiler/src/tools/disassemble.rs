//! Bytecode as text.

use std::fmt::Write;

use gainsay_vm::{Address, Functor, Instr, LinearForm, Module, Reg, SiteId, TabledId, Word};

use crate::ir::notation::Form;
use crate::ir::program::Program;

pub fn disassemble(program: &Program) -> String {
    let lister = Lister { module: program.code.module(), forms: &program.notation.forms };
    let mut text = String::new();
    for predicate in &lister.module.predicates {
        let separator = if text.is_empty() { "" } else { "\n" };
        _ = writeln!(text, "{separator}{} ({}):", predicate.name, predicate.arity);
        for address in predicate.code.clone() {
            let (mnemonic, operands) = lister.instruction(&lister.module.code[address as usize]);
            _ = writeln!(text, "{}", format!("{address:>6}  {mnemonic:<13} {operands}").trim_end());
        }
    }
    text
}

struct Lister<'p> {
    module: &'p Module,
    forms: &'p [Form],
}

fn linear(form: &LinearForm) -> String {
    let terms: String = form.terms.iter().map(|(coefficient, reg)| format!("{coefficient}*r{reg} + ")).collect();
    format!("{terms}{}", form.constant)
}

fn registers(regs: &[Reg]) -> String {
    regs.iter().map(|reg| format!("r{reg}")).collect::<Vec<_>>().join(", ")
}

fn target(address: Address) -> String {
    if address == Instr::FAIL { "fail".to_owned() } else { address.to_string() }
}

fn link(clause: Address, rest_needs: u32) -> String {
    if rest_needs == 0 { target(clause) } else { format!("{}, last if under {rest_needs}", target(clause)) }
}

impl Lister<'_> {
    fn constructor(&self, functor: Functor) -> &str {
        self.forms[functor.id().index()].name()
    }

    fn constant(&self, value: Word) -> String {
        match (value.as_functor(), value.as_char()) {
            (Some(functor), _) => self.constructor(functor).to_owned(),
            (_, Some(char)) => format!("{char:?}"),
            _ => value.as_int().unwrap_or_default().to_string(),
        }
    }

    fn structure(&self, reg: Reg, functor: Functor, fields: &[Reg]) -> String {
        format!("r{reg} = {}({})", self.constructor(functor), registers(fields))
    }

    fn tabled(&self, tabled: TabledId) -> &str {
        &self.module.predicates[self.module.tabled[tabled.index()].written.index()].name
    }

    fn name(&self, dst: Reg, site: SiteId) -> String {
        let site = &self.module.sites[site.index()];
        format!("r{dst} = {} : {}", site.spelling, self.module.types[site.ty.index()].name)
    }

    /// The mnemonic and the operands.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn instruction(&self, instr: &Instr) -> (&'static str, String) {
        match *instr {
            Instr::Enter { metered, .. } => ("enter", if metered { "" } else { "free" }.to_owned()),
            Instr::Call { predicate } => {
                let callee = &self.module.predicates[predicate.index()];
                ("call", format!("{} at {}", callee.name, callee.code.start))
            }
            Instr::Save { ref regs, resume } => ("save", format!("[{}] resume {resume}", registers(regs))),
            Instr::Restore { ref regs } => ("restore", format!("[{}]", registers(regs))),
            Instr::Proceed => ("proceed", String::new()),
            Instr::Fail => ("fail", String::new()),
            Instr::Yield { ref regs } => ("yield", format!("[{}]", registers(regs))),
            Instr::Refuel => ("refuel", String::new()),
            Instr::Spend { cost } => ("spend", cost.to_string()),
            Instr::AllowProbes { ref regs } => ("allow_probes", format!("[{}]", registers(regs))),
            Instr::Draw { .. } | Instr::Redraw { .. } | Instr::Resume | Instr::Arrive { .. } | Instr::Visit { .. } => {
                unreachable!("the compiler writes none")
            }
            Instr::Note { note, ref regs } => ("note", format!("{note} [{}]", registers(regs))),
            Instr::Table { call, .. } => {
                let order = if call.keeps_order { ", in order" } else { "" };
                ("table", format!("{}{order}", self.tabled(call.tabled)))
            }
            Instr::Premise { tabled, ref regs, .. } => {
                ("premise", format!("{}({})", self.tabled(tabled), registers(regs)))
            }
            Instr::Probe { .. } => ("probe", String::new()),
            Instr::Switch { src, ref cases, open, other } => {
                let cases: String =
                    cases.iter().map(|&(key, to)| format!("{}: {}, ", self.constant(key), target(to))).collect();
                ("switch", format!("r{src} {{{cases}other: {}, open: {}}}", target(other), target(open)))
            }
            Instr::Try { clause, rest_needs, .. } => ("try", link(clause, rest_needs)),
            Instr::Retry { clause, rest_needs, .. } => ("retry", link(clause, rest_needs)),
            Instr::Trust { clause, .. } => ("trust", target(clause)),
            Instr::GetConst { src, value } => ("get_const", format!("r{src} = {}", self.constant(value))),
            Instr::GetStruct { src, functor, ref fields } => ("get_struct", self.structure(src, functor, fields)),
            Instr::GetName { src, name } => ("get_name", format!("r{src} = r{name}")),
            Instr::Concrete { dst, src, name } => ("concrete", format!("r{dst} = r{src}@r{name}")),
            Instr::Bind { var, value } => ("bind", format!("r{var} = r{value}")),
            Instr::Unify { left, right } => ("unify", format!("r{left} = r{right}")),
            Instr::Move { dst, src } => ("move", format!("r{dst} = r{src}")),
            Instr::PutConst { dst, value } => ("put_const", format!("r{dst} = {}", self.constant(value))),
            Instr::PutVar { dst, nameless } => {
                ("put_var", format!("r{dst}{}", if nameless { " nameless" } else { "" }))
            }
            Instr::PutStruct { dst, functor, ref fields } => ("put_struct", self.structure(dst, functor, fields)),
            Instr::PutAbs { dst, name, body } => ("put_abs", format!("r{dst} = r{name}\\r{body}")),
            Instr::Swap { dst, src, names: [a, b] } => ("swap", format!("r{dst} = (r{a}~r{b})r{src}")),
            Instr::NewName { dst, site } => ("new_name", self.name(dst, site)),
            Instr::WrittenName { dst, site } => ("written_name", self.name(dst, site)),
            Instr::ClauseName { dst, site, loose, ref others } => {
                let apart = if others.is_empty() { String::new() } else { format!(", not {}", registers(others)) };
                (if loose { "loose_name" } else { "clause_name" }, self.name(dst, site) + &apart)
            }
            Instr::NewParameter { dst, nameless } => {
                ("new_parameter", format!("r{dst}{}", if nameless { " nameless" } else { "" }))
            }
            Instr::FreshName { name, other } => ("fresh_name", format!("r{name} # r{other}")),
            Instr::FreshTerm { name, term } => ("fresh_term", format!("r{name} # r{term}")),
            Instr::FreshVar { var, term, .. } => ("fresh_var", format!("r{var} # r{term}")),
            Instr::Mark { dst } => ("mark", format!("r{dst}")),
            Instr::Guard { action, mark } => ("guard", format!("{action:?} r{mark}")),
            Instr::Watch { src, .. } => ("watch", format!("r{src}")),
            Instr::IsProvisional { dst } => ("provisional", format!("r{dst}")),
            Instr::NewSplit { dst, last } => ("new_split", format!("r{dst} after r{last}")),
            Instr::Split { action, split } => ("split", format!("{action:?} r{split}")),
            Instr::Choose { src, ty, in_queries } => {
                (if in_queries { "pick" } else { "choose" }, format!("r{src} : {}", self.module.types[ty.index()].name))
            }
            Instr::FirstCase { dst, ty } => ("first_case", format!("r{dst} : {}", self.module.types[ty.index()].name)),
            Instr::Case { action, dst, cases } => ("case", format!("r{dst} = {action:?} r{cases}")),
            Instr::Arith { operation, dst, left, right, .. } => {
                ("arith", format!("r{dst} = {operation:?}(r{left}, r{right})"))
            }
            Instr::AtMostZero { ref form, .. } => ("at_most_zero", linear(form)),
            Instr::Sum { dst, ref form, .. } => ("sum", format!("r{dst} = {}", linear(form))),
            Instr::Differ { sides: [left, right], ref locals, .. } => {
                ("differ", format!("r{left} from r{right} for all [{}]", registers(locals)))
            }
            Instr::WakeConstraints => ("wake", String::new()),
            Instr::Label { term } => ("label", term.map_or(String::new(), |(src, _)| format!("if in r{src}"))),
            Instr::Eval { dst, src, .. } => ("eval", format!("r{dst} = r{src}")),
            Instr::PutLambda { dst, name, body, .. } => ("put_lambda", format!("r{dst} = lambda r{name}. r{body}")),
            Instr::Apply { dst, function, argument, .. } => ("apply", format!("r{dst} = r{function} r{argument}")),
            Instr::Equations { action } => ("equations", format!("{action:?}")),
            Instr::Instance { dst, operands } => ("instance", format!("r{dst} = ({})", registers(&operands))),
            Instr::NotANumber { .. } => ("not_a_number", String::new()),
            Instr::GetAssumed { dst, .. } => ("get_assumed", format!("r{dst}")),
            Instr::FindAssumed { dst, list, key } => ("find_assumed", format!("r{dst} = r{list} about r{key}")),
            Instr::SetAssumed { src } => ("set_assumed", format!("r{src}")),
        }
    }
}
