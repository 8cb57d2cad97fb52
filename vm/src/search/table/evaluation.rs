//! Filling the tables that one goal needs.
//!
//! Nothing is kept on the heap from one task to the next. A task loads what it needs, runs the rules' bytecode or
//! unifies an answer, and copies out what comes of that: a new answer, or a *consumer*, which is the rest of a rule
//! that waits for the answers of one premise. So tasks can go in any order.
//!
//! An answer gives just the values of its call's *template*: the call's names, and then the variables that its
//! caller [needs](super::project).

use super::agenda::{Agenda, Task, cost_of_answer, cost_of_call};
use super::approximate::Approximation;
use super::certificate::Claim;
use super::select::Preference;
use super::{TableTuning, project, select};
use crate::bytecode::{PredicateId, TabledId, Word};
use crate::exec::{Aids, Ending, Machine};
use crate::store::{Halt, Premise, Store, Style, Variant};
use crate::support::{Few, Map, Set};

/// Comparing this many answers with a term takes about one step.
const COMPARISONS_PER_STEP: usize = 2;

pub(super) struct Table {
    pub tabled: TabledId,
    pub call: Variant,
    pub answers: Vec<Variant>,
    /// It has the answer that binds nothing, and so needs no other.
    pub is_solved: bool,
    /// Its answers came from running the call depth first.
    is_direct: bool,
    /// The answer that binds nothing. It is known once the table has been expanded.
    most_general: Option<Variant>,
    known: Set<Variant>,
    /// The positions of the answers that have instances other than themselves.
    open_answers: Vec<usize>,
    approximation: Option<Approximation>,
    cost: usize,
    /// The consumers that wait for its answers, and those of its own rules.
    waiting: Vec<usize>,
    pub own: Vec<usize>,
    /// The goal may still depend on it. While it does not, its tasks are put aside.
    is_needed: bool,
    put_aside: Vec<(usize, Task)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Consumer {
    owner: usize,
    /// The number of the rule among those of the owner's predicate.
    pub rule: u32,
    /// The table of the premise that it waits for.
    pub source: usize,
    rest: Few<TabledId>,
    /// The owner's template, the arguments of the `rest` of the premises, and then the source's template.
    terms: Variant,
}

/// How far a consumer has come.
struct Progress {
    cost: usize,
    next_answer: usize,
    is_on_agenda: bool,
}

/// A rule that is being tried on the call of a table.
#[derive(Clone, Copy)]
struct Resolvent<'r> {
    owner: usize,
    rule: u32,
    cost: usize,
    template: &'r [Word],
}

pub(super) struct Evaluation {
    pub preference: Preference,
    tuning: TableTuning,
    /// The first is the goal's.
    pub tables: Vec<Table>,
    numbers: Map<(TabledId, Variant), usize>,
    pub consumers: Vec<Consumer>,
    progress: Vec<Progress>,
    known_consumers: Set<Consumer>,
    agenda: Agenda,
    /// How many tables have been solved since the needed ones were last marked.
    newly_solved: usize,
    bytes: usize,
    /// Some answer may be false, since it was widened or a test was taken to hold.
    pub is_approximate: bool,
    /// Some answer may be missing, however long it runs.
    pub has_gaps: bool,
}

impl Table {
    /// Whether widening has since added an answer that covers the one at `position`.
    fn is_superseded(&self, store: &mut Store<'_>, position: usize) -> bool {
        let later = &self.open_answers[self.open_answers.partition_point(|&it| it <= position)..];
        if self.approximation.is_none() || later.is_empty() {
            return false;
        }
        store.count_work((self.answers[position].size() + later.len() / COMPARISONS_PER_STEP) as u64);
        store.holds_of_copy(&self.answers[position], |store, terms| {
            later.iter().rev().any(|&other| store.is_instance(terms, &self.answers[other]))
        })
    }
}

impl Evaluation {
    /// With a `precision` it is approximate.
    pub fn new(
        tabled: TabledId,
        call: &Variant,
        precision: Option<u32>,
        preference: Preference,
        tuning: TableTuning,
    ) -> Self {
        let mut evaluation = Self {
            preference,
            tuning,
            tables: Vec::new(),
            numbers: Map::default(),
            consumers: Vec::new(),
            progress: Vec::new(),
            known_consumers: Set::default(),
            agenda: Agenda::default(),
            newly_solved: 0,
            bytes: 0,
            is_approximate: false,
            has_gaps: false,
        };
        let approximation = precision.map(|it| Approximation::new(it, tuning.answers_before_widening, tabled, call));
        evaluation.add_table(tabled, call.clone(), approximation, 0);
        evaluation
    }

    pub fn goal(&self) -> &Table {
        &self.tables[0]
    }

    pub fn is_finished(&self) -> bool {
        self.agenda.is_empty() || self.goal().is_solved
    }

    /// What a finished evaluation claims. The first is about the goal.
    pub fn certificate(&self) -> Vec<Claim<'_>> {
        let needed = self.tables.iter().filter(|table| table.is_needed);
        needed
            .map(|it| Claim { tabled: it.tabled, call: &it.call, answers: &it.answers, is_direct: it.is_direct })
            .collect()
    }

    /// Takes one turn. Nothing that it starts goes on once the work that is left has fallen to `end`.
    pub fn run(&mut self, machine: &mut Machine<'_>, aids: &mut dyn Aids, end: u64) -> Result<(), Halt> {
        let end_of_turn = machine.store.meter.work_left().saturating_sub(self.tuning.turn).max(end);
        while machine.store.meter.work_left() > end_of_turn
            && !self.goal().is_solved
            && let Some((cost, task)) = self.agenda.take()
        {
            let owner = match task {
                Task::Expand(table) => table,
                Task::Feed(consumer) => self.consumers[consumer].owner,
            };
            if self.tables[owner].is_solved {
                continue;
            }
            if !self.tables[owner].is_needed {
                self.tables[owner].put_aside.push((cost, task));
                continue;
            }
            let start = machine.store.checkpoint();
            match task {
                Task::Expand(table) => self.expand(machine, aids, table, end)?,
                Task::Feed(consumer) => self.feed(machine, consumer, cost),
            }
            machine.store.rewind(start);
            if self.bytes / size_of::<Word>() > machine.store.meter.memory_limit {
                machine.store.stop(Halt::Memory);
            }
            machine.store.keep_room_outside(self.bytes);
            machine.store.running()?;
            // Marking takes time in proportion to the tables, so with many it is done less often.
            if self.newly_solved > self.tables.len() / 32 {
                self.mark_needed();
            }
        }
        Ok(())
    }

    fn expand(&mut self, machine: &mut Machine<'_>, aids: &mut dyn Aids, owner: usize, end: u64) -> Result<(), Halt> {
        let tabled = &machine.store.module.tabled[self.tables[owner].tabled.index()];
        let Some(call) = machine.store.load_with_rigidity(&self.tables[owner].call) else { return Ok(()) };
        let template = &call.template;
        self.tables[owner].most_general = self.copy(&mut machine.store, template);
        let is_exact = self.tables[owner].approximation.is_none();
        let is_ready = select::is_ready(&mut machine.store, tabled, &call.roots);

        let Some(rules) = tabled.rules else {
            // In a check, a test gives its open variables values. In a query it would fail, or meet a fault.
            let can_run = is_ready || (is_exact && machine.store.meter.depth.is_some());
            let steps = machine.store.meter.work_left().saturating_sub(end);
            if can_run && self.run_directly(machine, aids, owner, (tabled.depth_first, &call.roots), template, steps)? {
                return Ok(());
            }
            if !is_exact {
                self.is_approximate = true;
                self.add_answer(&mut machine.store, owner, template);
            } else {
                self.has_gaps = true;
            }
            return Ok(());
        };
        let steps = self.tuning.direct_steps + 8 * self.tables[owner].call.size() as u64;
        if is_ready && self.run_directly(machine, aids, owner, (tabled.depth_first, &call.roots), template, steps)? {
            return Ok(());
        }
        let cost = self.tables[owner].cost;
        let ending = machine.each_answer(aids, (rules, &call.roots), (i64::MAX, u64::MAX), |machine| {
            let (premises, rule) = machine.store.premises();
            self.advance(&mut machine.store, Resolvent { owner, rule, cost, template }, premises);
            !self.tables[owner].is_solved
        })?;
        self.has_gaps |= ending == Ending::CutShort;
        Ok(())
    }

    /// Adds the answers that a depth-first search finds within `steps`. Returns whether those are all.
    fn run_directly(
        &mut self,
        machine: &mut Machine<'_>,
        aids: &mut dyn Aids,
        owner: usize,
        call: (PredicateId, &[Word]),
        template: &[Word],
        steps: u64,
    ) -> Result<bool, Halt> {
        let start = machine.store.checkpoint();
        self.tables[owner].is_direct = true;
        let budget = steps.min(i64::MAX as u64) as i64;
        let ending = machine.each_answer(aids, call, (budget, steps), |machine| {
            self.add_answer(&mut machine.store, owner, template);
            !self.tables[owner].is_solved
        })?;
        machine.store.rewind(start);
        self.tables[owner].is_direct = ending != Ending::CutShort;
        Ok(self.tables[owner].is_direct)
    }

    fn feed(&mut self, machine: &mut Machine<'_>, number: usize, cost: usize) {
        let are_loose = machine.has_loose_names();
        let store = &mut machine.store;
        let Consumer { owner, rule, source, rest, terms } = self.consumers[number].clone();
        let position = self.progress[number].next_answer;
        self.progress[number].next_answer += 1;
        self.progress[number].is_on_agenda = false;
        self.schedule(number);
        if self.tables[source].is_superseded(store, position) {
            return;
        }
        let answer = self.tables[source].answers[position].clone();

        self.charge(store, &terms);
        let Some(loaded) = store.load_with_rigidity(&terms) else { return };
        let call = &self.tables[owner].call;
        let (template, mut roots) = loaded.roots.split_at(call.template_length());
        let mut premises = Vec::new();
        for tabled in rest {
            let (arguments, later) = roots.split_at(store.module.arity_of(tabled));
            premises.push(Premise { tabled, arguments: Few::from_slice(arguments) });
            roots = later;
        }
        let Some(choices) = store.name_choices(&answer, &roots[..self.tables[source].call.names], are_loose) else {
            self.has_gaps = true;
            return;
        };
        for names in choices {
            let start = store.checkpoint();
            if store.unify_with(&answer, &names, roots).is_some() {
                self.advance(store, Resolvent { owner, rule, cost, template }, premises.clone());
            }
            store.rewind(start);
        }
    }

    /// Goes on with a rule that has these premises left.
    fn advance(&mut self, store: &mut Store<'_>, resolvent: Resolvent<'_>, mut premises: Vec<Premise>) {
        let Resolvent { owner, rule, cost, template } = resolvent;
        if premises.is_empty() {
            return self.add_answer(store, owner, template);
        }
        if self.is_subsumed(store, owner, template) {
            return;
        }
        let premise = premises.remove(select::select(store, &premises, self.preference));
        let mut roots: Vec<Word> = template.to_vec();
        roots.extend(premises.iter().flat_map(|premise| &premise.arguments));
        let Some((call, link)) = self.call_for(store, owner, &premise, &roots) else {
            self.has_gaps = true;
            return;
        };
        self.charge(store, &call);

        roots.extend(link);
        let Some(terms) = self.copy(store, &roots) else { return };
        let source = match self.numbers.get(&(premise.tabled, call.clone())) {
            Some(&known) => known,
            None => {
                let cost = cost + cost_of_call(&call, &self.tables[owner].call);
                let allowance = self.tuning.answers_before_widening;
                let approximation = self.tables[owner].approximation.as_ref();
                let approximation = approximation.map(|it| it.for_callee(allowance, premise.tabled, &call));
                self.add_table(premise.tabled, call, approximation, cost)
            }
        };
        let rest = premises.iter().map(|premise| premise.tabled).collect();
        self.add_consumer(Consumer { owner, rule, source, rest, terms }, cost);
    }

    /// The call whose table answers `premise`, and the values of that call's template. `others` are the other terms of
    /// its rule.
    fn call_for(
        &self,
        store: &mut Store<'_>,
        owner: usize,
        premise: &Premise,
        others: &[Word],
    ) -> Option<(Variant, Few<Word>)> {
        let Table { tabled, call: own, approximation, .. } = &self.tables[owner];
        let max_depth = approximation.as_ref().map_or(u32::MAX, |it| it.max_call_depth(premise.tabled));
        let (call, mentioned) = store.variant(&premise.arguments, Style { max_depth, ..Style::CALL })?;
        if call.variables == call.rigid_variables() {
            return Some((call, mentioned.names.iter().chain(&mentioned.variables).copied().collect()));
        }
        let unneeded = project::unneeded(store, &mentioned, others)?;
        let call = if unneeded.contains(&true) { call.hiding(|number| unneeded[number]) } else { call };
        // Each answer of a call that is wide open could make another like it. They can all share the first one's table.
        if approximation.is_some()
            && (*tabled, own.hidden) == (premise.tabled, 0)
            && own.variables > 1
            && call.variables - call.hidden > 1
            && let Some(general) = store.match_with(own, &premise.arguments)
        {
            return Some((own.clone(), general.template));
        }
        let needed = mentioned.variables.iter().zip(unneeded).filter(|&(_, is_unneeded)| !is_unneeded);
        Some((call, mentioned.names.iter().copied().chain(needed.map(|(&variable, _)| variable)).collect()))
    }

    fn add_table(
        &mut self,
        tabled: TabledId,
        call: Variant,
        approximation: Option<Approximation>,
        cost: usize,
    ) -> usize {
        let number = self.tables.len();
        self.bytes += size_of::<Table>() + 2 * call.bytes();
        self.numbers.insert((tabled, call.clone()), number);
        self.agenda.add(cost, Task::Expand(number));
        self.tables.push(Table {
            tabled,
            call,
            answers: Vec::new(),
            is_solved: false,
            is_direct: false,
            most_general: None,
            known: Set::default(),
            open_answers: Vec::new(),
            approximation,
            cost,
            waiting: Vec::new(),
            own: Vec::new(),
            is_needed: true,
            put_aside: Vec::new(),
        });
        number
    }

    fn add_consumer(&mut self, consumer: Consumer, cost: usize) {
        if !self.known_consumers.insert(consumer.clone()) {
            return;
        }
        let number = self.consumers.len();
        self.bytes += 3 * size_of::<Consumer>() + consumer.terms.bytes();
        self.tables[consumer.source].waiting.push(number);
        self.tables[consumer.owner].own.push(number);
        self.need(consumer.source);
        self.consumers.push(consumer);
        self.progress.push(Progress { cost, next_answer: 0, is_on_agenda: false });
        self.schedule(number);
    }

    fn add_answer(&mut self, store: &mut Store<'_>, owner: usize, template: &[Word]) {
        let Some(mut answer) = self.copy(store, template) else { return };
        if self.tables[owner].known.contains(&answer) || self.is_subsumed(store, owner, template) {
            return;
        }
        let table = &mut self.tables[owner];
        // A depth-first search has only so many steps, and so only so many answers.
        if let Some(approximation) = table.approximation.as_mut().filter(|_| !table.is_direct) {
            let call = (&table.call, table.most_general.as_ref());
            let Some(widened) = approximation.widen(store, call, template, answer.clone()) else {
                self.has_gaps = true;
                return;
            };
            self.is_approximate |= widened != answer;
            if table.known.contains(&widened) {
                return;
            }
            answer = widened;
        }
        self.bytes += 2 * answer.bytes();
        let table = &mut self.tables[owner];
        if table.most_general.as_ref() == Some(&answer) {
            table.is_solved = true;
            self.newly_solved += 1;
        }
        if answer.variables > 0 {
            table.open_answers.push(table.answers.len());
        }
        table.known.insert(answer.clone());
        table.answers.push(answer);
        for position in 0..self.tables[owner].waiting.len() {
            self.schedule(self.tables[owner].waiting[position]);
        }
    }

    /// Whether the table has an answer that covers `template` as it is now.
    fn is_subsumed(&self, store: &mut Store<'_>, owner: usize, template: &[Word]) -> bool {
        let Table { answers, open_answers, .. } = &self.tables[owner];
        store.count_work((open_answers.len() / COMPARISONS_PER_STEP) as u64);
        open_answers.iter().any(|&position| store.is_instance(template, &answers[position]))
    }

    /// Puts a consumer on the agenda, if there is an answer that it has not had.
    fn schedule(&mut self, number: usize) {
        let (progress, source) = (&mut self.progress[number], &self.tables[self.consumers[number].source]);
        if !progress.is_on_agenda
            && let Some(answer) = source.answers.get(progress.next_answer)
        {
            progress.is_on_agenda = true;
            let cost = progress.cost + cost_of_answer(answer, progress.next_answer, &source.call);
            self.agenda.add(cost, Task::Feed(number));
        }
    }

    /// A solved table needs nothing more of its premises, whose own tables might never be finished.
    fn mark_needed(&mut self) {
        self.newly_solved = 0;
        for table in &mut self.tables {
            table.is_needed = false;
        }
        self.need(0);
    }

    fn need(&mut self, table: usize) {
        let mut pending: Few<usize> = smallvec::smallvec![table];
        while let Some(number) = pending.pop() {
            let table = &mut self.tables[number];
            if std::mem::replace(&mut table.is_needed, true) || table.is_solved {
                continue;
            }
            for (cost, task) in table.put_aside.drain(..) {
                self.agenda.add(cost, task);
            }
            pending.extend(table.own.iter().map(|&consumer| self.consumers[consumer].source));
        }
    }

    fn copy(&mut self, store: &mut Store<'_>, roots: &[Word]) -> Option<Variant> {
        let copy = store.variant(roots, Style::WHOLE).map(|(variant, _)| variant);
        match &copy {
            Some(variant) => self.charge(store, variant),
            None => self.has_gaps = true,
        }
        copy
    }

    fn charge(&self, store: &mut Store<'_>, copied: &Variant) {
        store.count_work(self.tuning.copy_steps + copied.size() as u64);
    }
}
