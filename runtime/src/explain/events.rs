//! From a solver's events to calls, and the rules that were tried for them.
//!
//! A traced program records an event when a body reaches a premise, when a rule's head matches, and when a rule is
//! proved. Each event names the one before it on its own branch, so the events of all branches form a tree.

use gainsay_compiler::{Annotations, Note, Premise, Span};
use gainsay_vm::Event;
use gainsay_vm::support::Set;

/// An event's place in the tree. Events are numbered from 1, and 0 is the outermost goal.
#[derive(Clone, Default)]
struct Links {
    /// Just after the event: the `Matched` event of the rule whose body is running, and the event of the last premise
    /// that this body has reached.
    attempt: usize,
    premise: usize,
    /// For a premise, the premises that held before it in its body.
    position: usize,
    /// For a premise, the rules tried for it. For a rule, each premise that it reached.
    children: Vec<usize>,
    has_held: bool,
}

pub(super) struct EventTree<'t> {
    annotations: &'t Annotations,
    pub events: Vec<Event>,
    links: Vec<Links>,
}

impl<'t> EventTree<'t> {
    pub const ROOT: usize = 0;

    pub fn new(annotations: &'t Annotations, events: Vec<Event>) -> Self {
        let mut links = vec![Links::default()];
        for (number, event) in (1..).zip(&events) {
            let Links { attempt, premise, .. } = links[event.previous];
            let own = match annotations.notes[event.note as usize] {
                Note::Matched(_) => {
                    if premise != 0 {
                        links[premise].children.push(number);
                    }
                    Links { attempt: number, ..Links::default() }
                }
                Note::Premise(_) => {
                    links[premise].has_held |= premise != 0;
                    links[attempt].children.push(number);
                    let position = if premise == 0 { 0 } else { links[premise].position + 1 };
                    Links { attempt, premise: number, position, ..Links::default() }
                }
                Note::Proved(_) | Note::Concluded => {
                    links[premise].has_held |= premise != 0;
                    links[attempt].has_held = true;
                    // The rule has ended, so its caller's body goes on.
                    let caller = &links[attempt.checked_sub(1).map_or(0, |index| events[index].previous)];
                    Links { attempt: caller.attempt, premise: caller.premise, ..Links::default() }
                }
            };
            links.push(own);
        }
        Self { annotations, events, links }
    }

    pub fn event(&self, number: usize) -> &Event {
        &self.events[number - 1]
    }

    pub fn note(&self, number: usize) -> Note {
        self.annotations.notes[self.event(number).note as usize]
    }

    pub fn premise(&self, number: usize) -> Option<Premise> {
        if let Note::Premise(premise) = self.note(number) { Some(premise) } else { None }
    }

    pub fn rule(&self, number: usize) -> Option<usize> {
        if let Note::Matched(rule) = self.note(number) { Some(rule) } else { None }
    }

    /// For a premise, the rules tried for it. For a rule or the root, the premises that it reached.
    pub fn children(&self, number: usize) -> &[usize] {
        &self.links[number].children
    }

    pub fn has_held(&self, number: usize) -> bool {
        self.links[number].has_held
    }

    /// How many rules are under way just after an event, up to `most`.
    pub fn nesting(&self, number: usize, most: usize) -> usize {
        let outer = |&attempt: &usize| (attempt != 0).then(|| self.links[self.event(attempt).previous].attempt);
        std::iter::successors(Some(self.links[number].attempt), outer).take(most + 1).count() - 1
    }

    /// The premises that a rule reached and never got past, each as its first event.
    pub fn dead_ends(&self, attempt: usize) -> Vec<usize> {
        let premises = self.children(attempt).iter().copied();
        let mut seen: Set<u32> =
            premises.clone().filter(|&it| self.has_held(it)).map(|it| self.event(it).note).collect();
        let is_required = |number: usize| self.premise(number).is_some_and(|premise| !premise.is_condition);
        premises.filter(|&number| is_required(number) && seen.insert(self.event(number).note)).collect()
    }

    /// The events of the branch that ends in `last`, from that one back.
    pub fn branch(&self, last: usize) -> impl Iterator<Item = usize> {
        let known = |number: usize| (number != Self::ROOT && number <= self.events.len()).then_some(number);
        std::iter::successors(known(last), move |&number| known(self.event(number).previous))
    }

    /// The rule whose premise the rule of this event was tried for.
    pub fn calling_rule(&self, attempt: usize) -> Option<usize> {
        let caller = self.links[self.event(attempt).previous].attempt;
        if caller == Self::ROOT { None } else { self.rule(caller) }
    }

    /// Of the outermost goals that never held, the one that comes after most others, and how many that is.
    pub fn furthest_goal(&self) -> Option<(usize, Span)> {
        let dead_ends = self.dead_ends(Self::ROOT).into_iter();
        dead_ends.filter_map(|number| Some((self.links[number].position, self.premise(number)?.span))).max()
    }
}
