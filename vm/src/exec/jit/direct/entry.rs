//! When to compile a function, and when to try it.
//!
//! Native code for a predicate counts down its calls, and at zero hands one over. The open arguments of that call give
//! its mode. Each predicate keeps an account of what its tries have saved and wasted. While that is in credit every
//! call is tried, and otherwise ever fewer, so little is lost where direct code is of no use.

use std::cell::Cell;
use std::mem::offset_of;

use super::compile::DirectCode;
use super::function::{MAX_ARITY, Mode};
use super::run::{FAILED, GAVE_UP, calls_per_step};
use crate::bytecode::{Instr, Module, PredicateId, Reg, Tag, Word};
use crate::exec::jit::library::Order;
use crate::exec::{JitMode, Machine};
use crate::store::{SOME_WAIT, cell};
use crate::support::{Few, Map};

/// Accounts are kept in direct calls. A try costs about this many, and each call of one that succeeds saves this many.
const COST_OF_TRY: i64 = 30;
const SAVED_PER_CALL: i64 = 2;
const MAX_CREDIT: i64 = 1000;
/// The longest pause that small losses lead to, in calls of the machine.
const MAX_PAUSE: i64 = 1 << 14;
/// While a function is not compiled, one call in this many is looked at.
const SAMPLING_INTERVAL: usize = 64;

#[derive(Default)]
pub(in crate::exec::jit) struct Account {
    /// The calls to let pass. Native code counts it down.
    countdown: Cell<i64>,
    credit: i64,
    pause: i64,
}

impl Account {
    fn settle(&mut self, gain: i64) {
        self.credit = (self.credit + gain - COST_OF_TRY).min(MAX_CREDIT);
        // Debug builds forgive a small loss, so that small tests try every call.
        if cfg!(debug_assertions) && gain > -MAX_CREDIT {
            self.credit = self.credit.max(0);
        }
        if self.credit >= 0 {
            self.pause /= 2;
            self.countdown.set(0);
        } else {
            self.pause = (2 * self.pause + 1).min(MAX_PAUSE);
            self.countdown.set(self.pause - std::mem::take(&mut self.credit));
        }
    }
}

#[derive(Clone, Copy)]
enum Readiness {
    /// After about this many calls with ground inputs.
    Counting(usize),
    Compiled(DirectCode),
    Refused,
}

pub(in crate::exec::jit) struct Direct {
    /// By predicate. They never move.
    accounts: Box<[Account]>,
    modes: Map<Mode, Readiness>,
}

/// What native code does next with a call that it has handed over.
pub(in crate::exec::jit) enum Handover {
    Run,
    Proceed,
    Fail,
}

impl Direct {
    pub fn new(module: &Module) -> Self {
        let accounts = module.predicates.iter().map(|_| Account::default()).collect();
        Self { accounts, modes: Map::default() }
    }

    pub fn accounts(&self) -> *const Account {
        self.accounts.as_ptr()
    }
}

/// Where among a machine's accounts native code counts down the calls of `predicate`. Returns `None` if it need not.
pub(in crate::exec::jit) fn countdown_offset(module: &Module, predicate: PredicateId) -> Option<i32> {
    // A random derivation and a trace must see each clause. A predicate that probes is building a case.
    let is_watched = |instr: &Instr| matches!(instr, Instr::Arrive { .. } | Instr::Note { .. } | Instr::Probe { .. });
    let may_be_direct = usize::from(module.predicates[predicate.index()].arity) <= MAX_ARITY
        && !module.code_of(predicate).iter().any(is_watched);
    let offset = predicate.index() * size_of::<Account>() + offset_of!(Account, countdown);
    offset.try_into().ok().filter(|_| may_be_direct)
}

/// Takes over a call of `predicate` that native code has entered and paid for. It returns a [`Handover`].
pub(in crate::exec::jit) extern "C" fn enter(machine: &mut Machine<'_>, predicate: Word, _: Word) -> u64 {
    let predicate = PredicateId(predicate.low());
    let paid = i64::from(machine.store.module.is_metered(predicate));
    (match machine.try_directly(predicate, paid, false) {
        _ if machine.store.meter.halt.is_some() => Handover::Fail,
        None => Handover::Run,
        Some(true) => Handover::Proceed,
        Some(false) => Handover::Fail,
    }) as u64
}

impl Machine<'_> {
    /// Whether direct code proves the conclusion whose arguments are in the registers.
    #[inline(always)]
    pub(in crate::exec) fn proves_directly(&mut self, conclusion: PredicateId) -> bool {
        // A search that has not yet repaid any native code will not repay this.
        let Some(jit) = self.jit.as_ref().filter(|jit| !jit.batches.is_empty()) else { return false };
        let countdown = &jit.direct.accounts[conclusion.index()].countdown;
        countdown.set(countdown.get() - 1);
        countdown.get() < 0 && self.try_directly(conclusion, 0, true) == Some(true)
    }

    /// Returns whether the call has an answer, or `None` if the machine must run it.
    #[inline(never)]
    fn try_directly(&mut self, predicate: PredicateId, paid: i64, is_conclusion: bool) -> Option<bool> {
        self.direct.restart_count();
        let mut outputs = Few::new();
        // What it took to see that the inputs are ground is no saving.
        let (mut result, mut wasted) = (None, 0);
        if let Some((mode, inputs)) = self.mode_of_call(predicate, &mut outputs) {
            match self.jit.as_ref()?.direct.modes.get(&mode).copied() {
                Some(Readiness::Compiled(code)) if self.may_start(code, inputs, is_conclusion) => {
                    wasted = self.direct.calls();
                    result = self.run_directly(code, paid, &outputs, is_conclusion);
                }
                Some(Readiness::Compiled(_) | Readiness::Refused) => {}
                // In a conclusion any term may be one that its proof does not look at.
                Some(Readiness::Counting(_)) | None if is_conclusion || self.are_inputs_ground(inputs) => {
                    return self
                        .count_towards_compiling(mode)
                        .then(|| self.try_directly(predicate, paid, is_conclusion))?;
                }
                Some(Readiness::Counting(_)) | None => {}
            }
        }
        let calls = self.direct.calls();
        if result.is_none() {
            wasted = calls;
        }
        let gain = SAVED_PER_CALL * (calls - wasted) as i64 - wasted as i64;
        self.jit.as_mut()?.direct.accounts[predicate.index()].settle(gain);
        result.filter(|_| self.store.count_work(calls / calls_per_step(&self.store)))
    }

    /// Puts the inputs where direct code takes them, and returns their number too. Returns `None` where the machine
    /// keeps track of something that direct code does not.
    fn mode_of_call(&mut self, predicate: PredicateId, outputs: &mut Few<Word>) -> Option<(Mode, usize)> {
        let store = &self.store;
        let arity = usize::from(store.module.predicates[predicate.index()].arity);
        let waiting =
            store.state(cell::HARD) | store.state(cell::EQUATIONS) | store.state(cell::CONSTRAINTS) & SOME_WAIT;
        let is_counted = self.is_above_tasks() || self.records.keeps_profile() || store.meter.counts_visits;
        if arity > MAX_ARITY || waiting != 0 || is_counted || self.cases.has_begun {
            return None;
        }
        let (mut mode, mut inputs) = (Mode { predicate, outputs: 0, marks: 0 }, 0);
        for position in 0..arity {
            let argument = store.deref(store.reg(position as Reg));
            if argument.tag() != Tag::Ref || store.is_rigid(argument) {
                self.direct.operands[inputs] = argument;
                inputs += 1;
            } else if outputs.contains(&argument) {
                return None;
            } else {
                mode.outputs |= 1 << position;
                outputs.push(argument);
            }
        }
        Some((mode, inputs))
    }

    fn are_inputs_ground(&mut self, inputs: usize) -> bool {
        let operands = self.direct.operands;
        self.inspect(|it| Some(operands[..inputs].iter().all(|&input| it.is_ground(input)))) == Some(true)
    }

    fn may_start(&mut self, code: DirectCode, inputs: usize, is_conclusion: bool) -> bool {
        // A commit must not depend on an output that stands for every term, or that is a part of an input.
        if code.needs_free_outputs && self.store.state(cell::WATCHED) != 0 {
            return false;
        }
        // A clause that direct code leaves out might get stuck, and that decides which variable is split next.
        let may_get_stuck = self.store.rigid.boundary != 0 && !is_conclusion;
        let has_loose_names = self.has_loose_names();
        (!(code.needs_free_outputs || may_get_stuck) || self.are_inputs_ground(inputs))
            && self.direct.begin(&mut self.store, code.cells_per_call, has_loose_names)
    }

    /// Returns whether the function has been compiled.
    #[cold]
    fn count_towards_compiling(&mut self, mode: Mode) -> bool {
        let limits = self.store.meter.limits;
        let Some(jit) = self.jit.as_deref_mut() else { return false };
        let (library, tuning) = (&jit.library, jit.library.tuning);
        let mut calls = match jit.direct.modes.get(&mode) {
            Some(Readiness::Counting(calls)) => calls + SAMPLING_INTERVAL,
            _ => SAMPLING_INTERVAL,
        };
        let worth = if (tuning.has_free_core)() { calls * tuning.direct_haste_on_free_core } else { calls };
        if jit.mode == JitMode::On {
            library.compile(Order::Direct { mode, max_steps: usize::MAX }, limits);
        } else if worth >= tuning.calls_before_direct && calls.is_power_of_two() {
            // It orders again each time that the count has doubled, and at the next sample if the library is busy.
            let is_on_shelf = library.shelf().direct.contains_key(&mode);
            let order = || Order::Direct { mode, max_steps: worth / tuning.calls_per_direct_step };
            if !is_on_shelf && !library.order(order, limits) {
                calls -= SAMPLING_INTERVAL;
            }
        }
        let readiness = match library.shelf().direct.get(&mode) {
            Some(&Some(code)) => Readiness::Compiled(code),
            Some(None) => Readiness::Refused,
            None => Readiness::Counting(calls),
        };
        jit.direct.modes.insert(mode, readiness);
        jit.direct.accounts[mode.predicate.index()].countdown.set(SAMPLING_INTERVAL as i64);
        matches!(readiness, Readiness::Compiled(_))
    }

    fn run_directly(&mut self, code: DirectCode, paid: i64, outputs: &[Word], is_conclusion: bool) -> Option<bool> {
        let (start, budget) = (self.store.checkpoint(), self.store.meter.clause_budget);
        self.store.meter.clause_budget = budget.saturating_add(paid);
        // Direct code makes names without the trail.
        self.store.trail.push(self.store.heap.get(cell::LEVEL));
        let first = code.entry.run(self);
        let is_only_outcome = self.direct.alternatives == 0;
        let result = match first {
            GAVE_UP => None,
            // A conclusion seldom fails, and the machine then notes why.
            FAILED => (is_only_outcome && !is_conclusion).then_some(false),
            _ if is_only_outcome || is_conclusion => {
                self.direct.operands[0] = Word(first);
                let mut pairs = outputs.iter().zip(self.direct.operands);
                pairs.all(|(&output, value)| self.store.unify(output, value)).then_some(true)
            }
            _ => None,
        };
        if result != Some(true) {
            self.store.rewind(start);
            self.store.meter.clause_budget = budget;
        }
        result
    }
}
