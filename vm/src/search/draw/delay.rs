//! Goals that would give an open term its value, and wait so that other goals can have their say first.
//!
//! Mostly they wait for the rest of their hypothesis, and are then taken up in the order that they came. But a later
//! hypothesis may *steer* them. Take `code(P), halts(P,0)`:
//!
//! 1. `code(P)` waits, since `P` is open.
//! 2. `halts` fetches the first instruction, which makes `P = [I|Rest]`. Its next choice *gives way* to `code(P)`,
//!    which has woken. That leaves `instruction(I)` and `code(Rest)` waiting.
//! 3. `halts` chooses an `I` that can run in the state at hand, and `instruction(I)` wakes to test it.
//! 4. What still waits at the end was never run, and is drawn as usual.
//!
//! This is "generation by execution". It can change what an impure hypothesis means, which is one reason why every
//! failure is replayed.

use super::visit::Call;
use super::{Delaying, Drawable, Drawer};
use crate::bytecode::{Address, Reg, Word, stub};
use crate::store::{Scope, Store, cell};

#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// Just past its predicate's `Enter`: it has been paid for.
    entry: Address,
    /// Where its arguments are on the heap. A variable follows them, which is bound when the goal is taken up.
    arguments: usize,
    arity: Reg,
    call: Call,
    /// The chain that it waits at, or `None` if it has only given way.
    chain: Option<u32>,
}

impl Goal {
    fn flag(self, store: &Store<'_>) -> Word {
        store.heap.get(self.arguments + usize::from(self.arity))
    }

    fn is_waiting(self, store: &Store<'_>) -> bool {
        store.is_open(self.flag(store))
    }

    fn has_woken(self, code: &Drawable, store: &Store<'_>) -> bool {
        let argument = |reg: Reg| store.heap.get(self.arguments + usize::from(reg));
        self.chain.is_some_and(|chain| !code.chains[chain as usize].grows(store, argument))
    }
}

impl Drawer<'_> {
    /// Makes a hypothesis return through the `Resume` instruction, if the goals that wait are to be run then.
    pub(super) fn begin_hypothesis(&mut self, store: &mut Store<'_>) {
        let Some(code) = self.drawing_code(store) else { return };
        let resumes = match self.parameters.delaying {
            Delaying::None => false,
            Delaying::Outermost | Delaying::All => true,
            Delaying::SteeredBy(_) => self.next_call(store).hypothesis + 1 == code.hypotheses(),
        };
        if resumes {
            store.push_frame(&[], code.resumption);
        }
    }

    /// Delays the current call, which is at `chain`, if that is allowed. A goal under `=>` never waits.
    pub(super) fn delay_if_allowed(&mut self, store: &mut Store<'_>, chain: u32, entry: Address, arity: Reg) -> bool {
        let call = self.next_call(store);
        let may_wait = match self.parameters.delaying {
            Delaying::SteeredBy(steering) => call.hypothesis < steering && store.state(cell::STEERING_ENDED) == 0,
            // A hypothesis itself has nothing to wait for.
            _ => call.may_delay && call.caller.visit > 1,
        };
        let waits = may_wait && store.state(cell::ASSUMED) == 0;
        if waits {
            self.suspend(store, Some(chain), entry, arity);
        }
        waits
    }

    /// Lets the goals that have woken run before the current call. Returns the address of the first, if there is one.
    #[inline]
    pub(super) fn give_way(&mut self, store: &mut Store<'_>, entry: Address, arity: Reg) -> Option<Address> {
        let (Some(code), Delaying::SteeredBy(steering)) = (self.code, self.parameters.delaying) else { return None };
        if self.next_call(store).hypothesis < steering || store.state(cell::ASSUMED) != 0 {
            return None;
        }
        let woken = self.waiting(store).find(|goal| goal.has_woken(code, store))?;
        self.suspend(store, None, entry, arity);
        store.push_frame(&[], code.resumption);
        Some(self.take_up(store, woken))
    }

    /// Starts the next goal that waits, to come back here. With none, it goes on with the call that gave way, or
    /// returns from the hypothesis.
    pub fn resume(&mut self, store: &mut Store<'_>) -> Address {
        let Some(code) = self.running_code(store) else { return stub::PROCEED };
        let mut woken = None;
        if let Delaying::SteeredBy(_) = self.parameters.delaying {
            woken = self.waiting(store).find(|goal| goal.has_woken(code, store));
            let gave_way = self.waiting(store).rfind(|goal| goal.chain.is_none());
            match (woken, gave_way) {
                (Some(_), _) => {}
                (None, Some(goal)) => return self.take_up(store, goal),
                (None, None) => store.set_state(cell::STEERING_ENDED, 1),
            }
        }
        let Some(goal) = woken.or_else(|| self.waiting(store).next()) else { return stub::PROCEED };
        store.push_frame(&[], code.resumption);
        self.take_up(store, goal)
    }

    /// Oldest first.
    fn waiting(&self, store: &Store<'_>) -> impl DoubleEndedIterator<Item = Goal> {
        let goals = &self.goals[store.state(cell::RESUMED)..store.state(cell::DELAYED)];
        goals.iter().copied().filter(|goal| goal.is_waiting(store))
    }

    fn suspend(&mut self, store: &mut Store<'_>, chain: Option<u32>, entry: Address, arity: Reg) {
        let call = self.next_call(store);
        let (arguments, count) = (store.allocate(arity.into()), store.state(cell::DELAYED));
        for reg in 0..arity {
            store.heap.set(arguments + usize::from(reg), store.reg(reg));
        }
        store.new_variable(Scope::NAMELESS);
        self.goals.truncate(count);
        self.goals.push(Goal { entry, arguments, arity, call, chain });
        store.set_state(cell::DELAYED, count + 1);
        self.push_visit(store, None, call.caller, (0, call), self.call_after(call));
    }

    fn take_up(&mut self, store: &mut Store<'_>, goal: Goal) -> Address {
        store.assign(goal.flag(store), Word::TRUE);
        let first = store.state(cell::RESUMED);
        let done = self.goals[first..store.state(cell::DELAYED)].iter().take_while(|it| !it.is_waiting(store)).count();
        store.set_state(cell::RESUMED, first + done);
        for reg in 0..goal.arity {
            store.set_reg(reg, store.heap.get(goal.arguments + usize::from(reg)));
        }
        self.push_visit(
            store,
            None,
            goal.call.caller,
            (1, Call { may_delay: false, ..goal.call }),
            self.next_call(store),
        );
        goal.entry
    }
}
