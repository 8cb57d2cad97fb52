//! What each verdict gets as its explanation.

use gainsay_compiler::Check;
use gainsay_vm::allowance;

use super::coverage::Coverage;
use super::derivations::Reasons;
use super::explainer::Explainer;
use super::suspects::{Effort, Inquiry, Suspects};
use super::unmet::Unmet;
use crate::engine::{Backend, Family, Finding, OpenNames, SearchVerdict, SolverOptions, show_family};
use crate::program::LoadedProgram;

/// For each depth, to find the hypothesis that no case gets past.
const UNMET_STEPS: u64 = 20_000;
const USUAL_COVERAGE_STEPS: u64 = 100_000;
/// A counterexample of the random search, or one this deep, has taken long enough to find that its suspects may have more
/// work. That goes by no clock, so that they are the same in every run.
const DEEP: u32 = 12;

/// How much work to spend on explaining.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Off,
    Usual,
    /// The rules that a passing check uses are traced for a hundred times as long, and all suspects get the full effort.
    Thorough,
}

#[derive(Default)]
pub(crate) struct Explanation {
    /// The counterexample, with a variable for each part that does not matter.
    pub generalised: Option<Family>,
    pub reasons: Option<Reasons>,
    pub suspects: Suspects,
    pub coverage: Option<Coverage>,
    pub unmet: Option<Unmet>,
}

/// Returns `None` if there is nothing to say about `finding`, or nothing is wanted. So it does if the system refuses
/// memory, since a rule would seem unused, or cleared of blame, only because a search was cut short.
pub(crate) fn explain(
    loaded: &LoadedProgram,
    check: &Check,
    finding: &Finding,
    options: SolverOptions,
    detail: Detail,
) -> Option<Explanation> {
    let (explanation, was_refused) = allowance::noting_refusals(|| work_out(loaded, check, finding, options, detail));
    explanation.filter(|_| !was_refused)
}

fn work_out(
    loaded: &LoadedProgram,
    check: &Check,
    finding: &Finding,
    options: SolverOptions,
    detail: Detail,
) -> Option<Explanation> {
    let coverage_steps = match detail {
        Detail::Off => return None,
        Detail::Usual => USUAL_COVERAGE_STEPS,
        Detail::Thorough => 100 * USUAL_COVERAGE_STEPS,
    };
    let new_explainer = || Explainer::new(loaded, check, options);
    let depth = finding.depth;
    match &finding.verdict {
        SearchVerdict::Counterexample(found) => {
            let instance = &found.instance;
            let mut explainer = new_explainer()?;
            let reasons = explainer.reasons(instance, depth);
            let generalised = explainer.generalise(instance, depth);
            let is_deep = finding.backend == Backend::Random || depth >= DEEP;
            let inquiry = Inquiry {
                loaded,
                traced: explainer.program,
                number: loaded.program.checks.iter().position(|it| it.span == check.span)?,
                instance,
                depth,
                options,
                effort: if is_deep || detail == Detail::Thorough { Effort::FULL } else { Effort::USUAL },
            };
            Some(Explanation {
                generalised: generalised.map(|terms| show_family(&loaded.program, check, terms, OpenNames::Invented)),
                suspects: reasons
                    .as_ref()
                    .map(|reasons| inquiry.suspects(reasons, &explainer.reachable_rules()))
                    .unwrap_or_default(),
                coverage: (detail == Detail::Thorough).then(|| explainer.coverage(depth, USUAL_COVERAGE_STEPS)),
                reasons,
                unmet: None,
            })
        }
        SearchVerdict::Vacuous => {
            let unmet = new_explainer()?.unmet(finding, UNMET_STEPS);
            Some(Explanation { unmet, ..Explanation::default() })
        }
        SearchVerdict::None if finding.tally.cases > 0 => {
            let coverage = new_explainer()?.coverage(depth, coverage_steps);
            Some(Explanation { coverage: Some(coverage), ..Explanation::default() })
        }
        SearchVerdict::None | SearchVerdict::Tested | SearchVerdict::Undecided | SearchVerdict::Stopped(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{CheckOptions, Progress, SpareThreads, Worker, run_check};

    const RULES: &str = "nat : type.  z : nat.  s : nat -> nat.  pred even(nat).  pred never(nat).
        even(z).
        even(s(s(N))) :- even(N).
    ";

    fn explanation_of(check: &str) -> Explanation {
        let loaded = LoadedProgram::of_text(&format!("{RULES}{check}"));
        let (check, options) = (&loaded.program.checks[0], CheckOptions::default());
        let mut worker = Worker::new(&loaded.program, options.solver);
        let finding = run_check(&mut worker, check, &options, &SpareThreads::default(), &Progress::default());
        explain(&loaded, check, &finding, options.solver, Detail::Usual).unwrap()
    }

    #[test]
    fn a_counterexample_has_its_derivation_and_its_failure() {
        let reasons = explanation_of(r#"#check "c" 3 : even(N) => even(s(N))."#).reasons.unwrap();
        let [hypothesis] = &reasons.hypotheses[..] else { panic!("there is one hypothesis") };
        assert_eq!((&*hypothesis.goal, hypothesis.rule.as_ref().map(|rule| rule.line)), ("even(z)", Some(2)));
        assert_eq!(reasons.conclusion[0].goal, "even(s(z))");
    }

    #[test]
    fn a_pass_has_the_rules_that_no_case_used() {
        let coverage = explanation_of(r#"#check "c" 3 : even(z)."#).coverage.unwrap();
        assert_eq!(coverage.unused.iter().map(|rule| rule.line).collect::<Vec<_>>(), [3]);
    }

    #[test]
    fn a_vacuous_check_has_the_hypothesis_that_no_case_gets_past() {
        let unmet = explanation_of(r#"#check "c" 3 : even(N), never(N) => N = z."#).unmet.unwrap();
        assert_eq!(unmet.hypothesis, "never(N)");
    }
}
