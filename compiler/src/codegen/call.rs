//! Calls: saving what outlives one, placing its arguments, and restoring after it.

use gainsay_vm::support::Few;
use gainsay_vm::{Address, Instr, PredicateId, Reg};

use super::clause::Emitter;
use crate::ir::core::{Term, Var};

impl<'a> Emitter<'_, 'a> {
    /// Returns the variables that it saved. A last call saves nothing, and makes no frame.
    pub fn call(&mut self, predicate: PredicateId, arguments: &[Term<'a>], is_last: bool) -> Few<Var> {
        let (saved, save) = if is_last { (Few::new(), None) } else { self.save(arguments) };
        let mut moves: Few<(Reg, Reg)> = Few::new();
        // Constants and variables that occur only here need no source register, so they are put in place after the
        // moves.
        let mut leaves: Few<(Reg, Term<'a>)> = Few::new();
        for (position, &argument) in arguments.iter().enumerate() {
            match argument {
                Term::Const(_) => leaves.push((position as Reg, argument)),
                Term::Var(var) if self.is_new(argument) && self.registers.occurs_once(var) => {
                    leaves.push((position as Reg, argument))
                }
                _ => moves.push((position as Reg, self.build(argument, Some(position as Reg)))),
            }
        }
        self.move_in_parallel(moves);
        for (dst, leaf) in leaves {
            self.emit(match leaf {
                Term::Const(value) => Instr::PutConst { dst, value },
                Term::Var(var) => {
                    Instr::PutVar { dst, nameless: self.core.module.types[self.core.info(var).ty.index()].nameless }
                }
                _ => unreachable!("leaves are constants and variables"),
            });
        }
        self.emit(Instr::Call { predicate });
        let next = self.code.len() as Address;
        if let Some(index) = save
            && let Instr::Save { resume, .. } = &mut self.code[index]
        {
            *resume = next;
        }
        saved
    }

    /// Returns the saved variables, and where the instruction is that needs the return address.
    fn save(&mut self, arguments: &[Term<'a>]) -> (Few<Var>, Option<usize>) {
        for argument in arguments {
            argument.each_var(&mut |var| {
                if self.outlives_chunk(var) {
                    self.variable(var, None);
                }
            });
        }
        let mut saved: Few<Var> = self.registers.assigned().filter(|&var| self.outlives_chunk(var)).collect();
        saved.sort_unstable();
        let regs: Few<Reg> = saved.iter().map(|&var| self.variable(var, None)).collect();
        self.registers.release_all(&regs);
        self.emit(Instr::Save { regs, resume: Instr::FAIL });
        (saved, Some(self.code.len() - 1))
    }

    pub fn restore(&mut self, saved: &[Var]) {
        let regs: Few<Reg> = saved.iter().map(|&var| self.registers.take(self.registers.hint(var))).collect();
        for (&var, &reg) in saved.iter().zip(&regs) {
            self.registers.assign(var, reg);
            self.registers.release(reg);
        }
        self.emit(Instr::Restore { regs });
    }

    /// Carries out `moves` as if all at once. Each pair is a destination and its source.
    fn move_in_parallel(&mut self, mut moves: Few<(Reg, Reg)>) {
        moves.retain(|(dst, src)| dst != src);
        while let Some(&(blocked, _)) = moves.first() {
            match moves.iter().position(|&(dst, _)| moves.iter().all(|&(_, src)| src != dst)) {
                Some(index) => {
                    let (dst, src) = moves.remove(index);
                    self.emit(Instr::Move { dst, src });
                }
                None => {
                    // The moves form a cycle, which a spare register breaks.
                    let spare = self.produce(None, |dst| Instr::Move { dst, src: blocked });
                    for (_, src) in &mut moves {
                        if *src == blocked {
                            *src = spare;
                        }
                    }
                }
            }
        }
    }
}
