//! Why a check came out as it did: derivations, suspects and coverage.
//!
//! All of this happens after the search, by running a traced copy of the program in the interpreter. So the search pays
//! nothing for it, and it never changes a verdict. Its limits are in steps, so it says the same in every run. It gives
//! data, and knows no format of a report.
//!
//! | module | job |
//! |---|---|
//! | `explanation` | the entry point, and what each verdict gets |
//! | `suspects` | ranking the rules that may be at fault |
//! | `derivations` | why each hypothesis holds, and where the conclusion stops |
//! | `refutation`, `near_misses` | the same for a conclusion that tables have refuted; the rules that nearly match a goal |
//! | `generalise` | the parts of a counterexample that do not matter |
//! | `coverage`, `unmet` | the rules that no case used; the hypothesis that no case gets past |
//! | `sample` | meeting cases again, to see which rules each uses |
//! | `survey` | a derivation of each judgement, and the rules that have none |
//! | `trace` | the lines of a query's trace |
//! | `events` | from the solver's events to a tree of calls |
//! | `explainer`, `place` | the traced program and its solver; the place of a rule |

mod coverage;
mod derivations;
mod events;
mod explainer;
mod explanation;
mod generalise;
mod near_misses;
mod place;
mod refutation;
mod sample;
mod survey;
mod suspects;
mod trace;
mod unmet;

pub(crate) use self::coverage::Coverage;
pub(crate) use self::derivations::{Attempt, Coincidence, Derivation, Failure, FailureCause, Reasons};
pub(crate) use self::explanation::{Detail, Explanation, explain};
pub(crate) use self::place::{Place, with_single_spaces};
pub(crate) use self::survey::{JudgementSurvey, derivation_by, survey};
pub(crate) use self::trace::trace_lines;
pub(crate) use self::unmet::Unmet;
