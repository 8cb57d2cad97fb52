//! Random search: derivations of the hypotheses, from nothing and from mutations of earlier cases.
//!
//! It is a coverage-guided fuzzer whose inputs are made by the hypotheses themselves, so that each is a case. Its work
//! is counted in *visits*, which are about one clause use each. Nothing here reads the clock, and every random number
//! comes from the seed, so a seed gives the same search on any number of threads, interpreted or native. A change to
//! the order in which numbers are drawn changes every seeded result.
//!
//! # Example
//!
//! Take the check `of([],M,T), step(M,N) => of([],N,T)`.
//!
//! 1. An *attempt* starts from a *sketch*, which has a term with holes for each of `M`, `T` and `N`. At first each is
//!    one hole. The hypotheses run with their clauses in a random order, and fill the holes:
//!    `M = app(lam(x\var(x)),unit)`.
//! 2. The conclusion holds. The derivation used the rule for β-reduction, which is a *feature* that no earlier case
//!    had. So the case joins the *corpus*.
//! 3. A later attempt picks that case, wraps a subterm in a constructor, and leaves `T` and `N` open:
//!    `M = app(lam(x\pair(var(x),_)),unit)`. The hypotheses fill the hole, and work out `T` and `N`.
//! 4. If the conclusion fails, the case is shrunk, replayed, and given a depth.
//!
//! | module | job |
//! |---|---|
//! | `search` | rounds of batches, on one thread or many |
//! | `batch` | the attempts from one seed |
//! | `attempt` | running one sketch through the hypotheses and the conclusion |
//! | `scheduler`, `bandit` | how to make the next attempt; learning which ways find the most |
//! | `sketch`, `mutator` | terms with holes; changing them |
//! | `features`, `collector`, `corpus` | the features of a derivation; those that are new in a batch; the cases that are kept |
//! | `climb` | putting rare features together in one case |
//! | `saved` | a corpus that outlives an edit to the rules |
//! | `failing_case`, `confirm` | a case that fails; replaying it, and finding its depth |
//! | `shrink`, `simpler` | making it smaller; the changes that may do so |
//! | `survey` | a few cases around a counterexample, for its explanation |
//! | `options`, `statistics`, `weighted` | what the caller asks; what has been tried; a weighted choice |

mod attempt;
mod bandit;
mod batch;
mod climb;
mod collector;
mod confirm;
mod corpus;
mod failing_case;
mod features;
mod mutator;
mod options;
mod saved;
mod scheduler;
mod search;
mod shrink;
mod simpler;
mod sketch;
mod statistics;
mod survey;
mod weighted;

pub(crate) use self::confirm::RandomCounterexample;
pub(crate) use self::options::RandomOptions;
pub(crate) use self::saved::SavedCorpus;
pub(crate) use self::search::{RandomSearch, RandomStats};
pub(crate) use self::statistics::RandomCases;
pub(crate) use self::survey::{CaseRequest, DrawnCase, draw_cases};
