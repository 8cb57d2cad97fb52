//! The order of a clause's goals. A rule has none, but a depth-first search needs one in which each goal has its
//! inputs.
//!
//! Which arguments of a judgement are its inputs is only a guess at how it will be called. A wrong one costs time and
//! nothing else: each order has the same derivations.

use gainsay_vm::support::Set;

use crate::front::ott::meaning::{
    APPEND, ENTRY_AT, Head, Helper, Library, MEMBER, Meaning, Semantics, Value, ValueKind, variables_of,
};

/// The arguments of a goal or a call that are known when it is run.
pub(super) fn inputs<'a>(semantics: &Semantics<'a>, call: Value<'a>) -> &'a [Value<'a>] {
    match call.head() {
        Some(Head::Form(id) | Head::Helper(Helper::Copy(id, _))) if semantics.is_goal(id) => {
            &call.parts()[..semantics.grammar[id].input_count()]
        }
        _ => call.parts(),
    }
}

/// Whether a function has few arguments for one result, and finds them as readily.
pub(super) fn is_invertible(head: Head<'_>) -> bool {
    let only_rearranges = |name: &str| ["Ott.one_or_more", "Ott.two_or_more", "Ott.constant"].contains(&name);
    head == APPEND
        || matches!(head, Head::Helper(Helper::Append(_) | Helper::Plug(_) | Helper::Collect(_)))
        || matches!(head, Head::Library(Library::Function(name)) if only_rearranges(name))
}

struct Scheduler<'a, 's> {
    semantics: &'s Semantics<'a>,
    known: Set<&'a str>,
}

impl<'a> Scheduler<'a, '_> {
    fn knows(&self, values: &[Value<'a>]) -> bool {
        variables_of(values).iter().all(|variable| self.known.contains(variable.spelling))
    }

    /// Whether a value for `term` gives one for each of its variables.
    fn is_pattern(&self, term: Value<'a>) -> bool {
        let is_call =
            |part: &Value<'a>| part.head().is_some_and(|head| self.semantics.is_function(head) && !is_invertible(head));
        term.all().into_iter().filter(is_call).all(|call| self.knows(&[call]))
    }

    fn is_ready(&self, goal: Value<'a>) -> bool {
        let ValueKind::Apply(head, parts) = goal.kind else { return self.knows(&[goal]) };
        match (head, parts) {
            (Head::Form(id), _) => match *self.semantics.meaning(id) {
                Meaning::Test(body) => self.is_ready(self.semantics.instantiate(body, parts, goal.span)),
                _ => self.knows(inputs(self.semantics, goal)),
            },
            (Head::Equal, &[left, right]) => [(left, right), (right, left)]
                .into_iter()
                .any(|(given, other)| self.knows(&[given]) && self.is_pattern(other)),
            (Head::Helper(Helper::Rows { lists, .. }), _) => parts[..lists].iter().any(|&list| self.knows(&[list])),
            (Head::Helper(Helper::Lookup(..)) | MEMBER | ENTRY_AT, [.., collection]) => self.knows(&[*collection]),
            (Head::And | Head::Or, _) => parts.iter().all(|&part| self.is_ready(part)),
            (Head::Fresh, _) => true,
            _ => self.knows(parts),
        }
    }

    /// Whether it is a premise that runs rules, and not a test or a part of the translation.
    fn is_judgement(&self, goal: Value<'a>) -> bool {
        match goal.head() {
            Some(Head::Form(id)) => !matches!(self.semantics.meaning(id), Meaning::Test(_)),
            Some(Head::Helper(Helper::Rows { is_premise, .. })) => is_premise,
            _ => false,
        }
    }

    /// The goal with the least goes next, and of several the first.
    fn rank(&self, goal: Value<'a>) -> u8 {
        // A `not` must choose the values of open variables, so the later the better.
        let is_denial = goal.all().iter().any(|part| part.head() == Some(Head::Not));
        let is_written = !goal.span.is_empty() || self.is_judgement(goal);
        let is_list_premise = matches!(goal.head(), Some(Head::Helper(Helper::Rows { .. })));
        match (self.is_ready(goal), is_written) {
            _ if is_denial => 6,
            (true, false) => 0,
            (true, true) => 1,
            (false, _) if self.is_judgement(goal) && !is_list_premise => 2,
            (false, _) if goal.head() == Some(Head::Equal) && goal.parts().iter().any(|&side| self.knows(&[side])) => 3,
            (false, _) if matches!(goal.head(), Some(Head::Helper(Helper::Belongs(_)))) => 5,
            (false, _) => 4,
        }
    }
}

/// `goals` in the order to run them in, once `given` are known.
pub(super) fn in_order<'a>(
    semantics: &Semantics<'a>,
    given: &[Value<'a>],
    mut goals: Vec<Value<'a>>,
) -> Vec<Value<'a>> {
    let mut scheduler = Scheduler { semantics, known: variables_of(given).iter().map(|it| it.spelling).collect() };
    let mut ordered = Vec::new();
    while let Some(next) = (0..goals.len()).min_by_key(|&number| scheduler.rank(goals[number])) {
        let goal = goals.remove(next);
        if goal.head() != Some(Head::Fresh) {
            scheduler.known.extend(variables_of(&[goal]).iter().map(|it| it.spelling));
        }
        ordered.push(goal);
    }
    ordered
}
