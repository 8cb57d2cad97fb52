//! Why a check or a query came out as it did: derivations, suspects and coverage; and the graph of a relation.
//!
//! All of this happens after the search, by running a traced copy of the program in the interpreter. So the search pays
//! nothing for it, and it never changes a verdict. Its limits are in steps, so it says the same in every run. It gives
//! data, and knows no format of a report.
//!
//! | module | job |
//! |---|---|
//! | `explanation` | the entry point for a check, and what each verdict gets |
//! | `answer` | the entry point for a query |
//! | `graph/` | all that a relation reaches from a term |
//! | `suspects/` | the rules that may be at fault, and an edit that mends one |
//! | `reasons` | why each hypothesis holds, and where the conclusion stops |
//! | `tree_reader`, `derivations` | reading such trees off events; the trees as data |
//! | `refutation`, `near_misses` | the same for a goal that tables have refuted; the rules that nearly match a goal |
//! | `reductions` | the steps of a reduction in a derivation |
//! | `generalise` | the parts of a counterexample that do not matter |
//! | `coverage`, `unmet` | the rules that no case used; the hypothesis that no case gets past |
//! | `survey`, `listing` | a derivation of each judgement, and the rules that have none; the rules, to be typeset |
//! | `canonical` | a key that α-equivalent terms share |
//! | `trace` | the lines of a query's trace |
//! | `events` | from the solver's events to a tree of calls |
//! | `explainer`, `place` | the traced program and its solver; the place of a rule |

mod answer;
mod canonical;
mod coverage;
mod derivations;
mod events;
mod explainer;
mod explanation;
mod generalise;
mod graph;
mod listing;
mod near_misses;
mod place;
mod reasons;
mod reductions;
mod refutation;
mod survey;
mod suspects;
mod trace;
mod tree_reader;
mod unmet;

pub(crate) use self::answer::{AnswerExplainer, AnswerReasons};
pub(crate) use self::coverage::Coverage;
pub(crate) use self::derivations::{Attempt, Coincidence, Derivation, Failure, FailureCause, Reasons};
pub(crate) use self::explanation::{Detail, Explanation, explain};
pub(crate) use self::graph::{Graph, GraphError, GraphRequest, GraphTerm, Relation, TermKind, explore};
pub(crate) use self::listing::{ListedRule, list_rules};
pub(crate) use self::place::{Place, with_single_spaces};
pub(crate) use self::reductions::Reduction;
pub(crate) use self::survey::{JudgementSurvey, derivation_by, survey};
pub(crate) use self::suspects::{Mend, Strength, Suspects};
pub(crate) use self::trace::trace_lines;
pub(crate) use self::unmet::Unmet;
