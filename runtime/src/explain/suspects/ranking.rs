//! Weighs the evidence against each rule that has a part in the counterexample.
//!
//! A rule's score is a weighted sum, and its chance of being at fault goes by the exponential of that. The weights are a
//! logistic regression's, on the bugs of the models that `benches/engine/suspects.rs` lists for tuning, and on small
//! faults that were planted in those at random. The benchmark's other models must not be used to choose them.

use gainsay_compiler::{Sources, Span, rule_parts};
use gainsay_vm::support::Map;

use super::judge::Use;
use super::roles::Role;
use super::spectrum::{Group, Spectrum};
use super::text::{blanks, words};
use super::trials::{Cure, Trials};
use super::{Mend, Strength};

/// For being in every failing case.
const NECESSARY: f64 = 1.8;
/// For being proved in the failing cases and not in the passing ones. A rule that stops there mostly just passes on the
/// failure of a premise, as one does that wraps up a conclusion.
const PROVED_IN_FAILURES: f64 = 2.0;
const STOPPED_IN_FAILURES: f64 = -1.8;
/// For a rule that the counterexample does not use, but nearly does.
const NEAR_MISS: f64 = 1.7;
/// For the shares of other lemmas' cases that fail without it, and that pass with it.
const OTHERS_FAIL_WITHOUT: f64 = -2.5;
const OTHERS_PASS_WITH: f64 = -0.7;
/// For the logarithms of the size of its conclusion, and of its two kinds of blank. A helper such as `lookup` has little to
/// get wrong.
const SIZE: f64 = 2.0;
const UNDERSCORES: f64 = 0.7;
const LONE_VARIABLES: f64 = 5.1;
/// For its best edit: of all, of those that make the counterexample pass, and of those that do away with a blank.
const CURED: f64 = 0.8;
const CORRECTED: f64 = 1.1;
const BLANK_FILLED: f64 = 1.5;
/// For an edit after which no lemma fails. It was not fitted with the others, but tried at three values on those models and
/// on a System F<: with de Bruijn indices.
const MENDED: f64 = 2.0;
/// For a loose name that had to be an existing one. The models had no such bug, so this one was not fitted.
const COINCIDES: f64 = 3.0;

const SHOWN: usize = 3;
/// The least chance of a rule that is shown; and of the first three together, for any to be shown, and to be strong.
const MIN_CHANCE: f64 = 0.02;
const MIN_TOTAL: f64 = 0.25;
const STRONG_TOTAL: f64 = 0.6;
/// Among few rules any three have most of the chance. So the first must also have this many times an even share.
const STRONG_LEAD: f64 = 2.0;

/// Rules with their scores, the highest first.
pub(super) struct Ranking(Vec<(f64, Span)>);

fn share(count: u32, of: u32) -> f64 {
    f64::from(count) / f64::from(of)
}

/// From 0 to 1: how well a use tells the failing cases from the passing ones.
fn contrast(one: Use, spectrum: &Spectrum) -> f64 {
    if !spectrum.cases[0].uses.contains(&one) {
        return 0.0;
    }
    let failing = share(spectrum.count_with_use(one, Group::Failing), spectrum.size(Group::Failing));
    let passing = [Group::NearPassing, Group::FarPassing];
    let with: u32 = passing.iter().map(|&group| spectrum.count_with_use(one, group)).sum();
    let all: u32 = passing.iter().map(|&group| spectrum.size(group)).sum();
    // With no passing case, it is as likely as not to be in one.
    failing * failing * (1.0 - share(2 * with + 1, 2 * all + 2))
}

fn score_in_cases(rule: Span, role: Role, spectrum: &Spectrum) -> f64 {
    let with = |group: Group| spectrum.count_with_rule(rule, group);
    let size = |group: Group| spectrum.size(group);
    // The added cases keep a few from counting as much as many.
    let others = OTHERS_PASS_WITH * share(with(Group::OtherPassing), size(Group::OtherPassing) + 3);
    if !spectrum.cases[0].touches(rule) {
        return others + NEAR_MISS * role.nearness;
    }
    others
        + OTHERS_FAIL_WITHOUT
            * share(size(Group::OtherFailing) - with(Group::OtherFailing), size(Group::OtherFailing) + 2)
        + NECESSARY * share(with(Group::Failing), size(Group::Failing)).powi(6)
        + PROVED_IN_FAILURES * contrast(Use::Proves(rule), spectrum)
        + STOPPED_IN_FAILURES * contrast(Use::Stops(rule), spectrum)
}

fn score_of_text(rule: Span, sources: &Sources) -> f64 {
    let (_, conclusion) = rule_parts(rule, sources);
    let blanks = if sources.is_in_ott(rule) { Vec::new() } else { blanks(sources.text(rule)) };
    let underscores = blanks.iter().filter(|blank| blank.starts_with('_')).count();
    let logarithm = |count: usize| (count as f64).ln_1p();
    SIZE * logarithm(words(conclusion).count())
        + UNDERSCORES * logarithm(underscores)
        + LONE_VARIABLES * logarithm(blanks.len() - underscores)
}

fn score_of_cures(cures: &[Cure]) -> f64 {
    let kept =
        |cure: &Cure| (share(2 * (cure.tried - cure.lost) + 1, 2 * cure.tried + 2) * (1.0 - cure.weakening)).powi(2);
    let calm = |cure: &Cure| kept(cure) * (1.0 - cure.upheaval);
    let plausible = cures.iter().filter(|cure| cure.more_blanks <= 0);
    CURED * plausible.clone().map(calm).fold(0.0, f64::max)
        + CORRECTED * plausible.clone().filter(|cure| cure.corrects).map(calm).fold(0.0, f64::max)
        + BLANK_FILLED * plausible.filter(|cure| cure.more_blanks < 0).map(kept).fold(0.0, f64::max)
}

impl Ranking {
    /// `rules` are the user's.
    pub fn new(rules: &[Span], roles: &Map<Span, Role>, spectrum: &Spectrum, sources: &Sources) -> Self {
        let mut ranking = Self(Vec::new());
        for &rule in rules.iter().filter(|&rule| roles.contains_key(rule) || spectrum.cases[0].touches(*rule)) {
            let role = roles.get(&rule).copied().unwrap_or_default();
            let coincidence = if role.coincides { COINCIDES } else { 0.0 };
            ranking.0.push((score_in_cases(rule, role, spectrum) + score_of_text(rule, sources) + coincidence, rule));
        }
        ranking.sort();
        ranking
    }

    fn sort(&mut self) {
        self.0.sort_by(|first, second| second.0.total_cmp(&first.0));
    }

    pub fn add_cures(&mut self, trials: &Trials) {
        for (score, rule) in &mut self.0 {
            *score += trials.cures.get(rule).map_or(0.0, |cures| score_of_cures(cures));
        }
        self.sort();
    }

    pub fn add_mends(&mut self, mends: &[Mend]) {
        for (score, rule) in &mut self.0 {
            *score += if mends.iter().any(|mend| mend.rule.span == *rule) { MENDED } else { 0.0 };
        }
        self.sort();
    }

    /// Each rule with its chance of being at fault, if any of them is. The likeliest is first.
    pub fn chances(&self) -> Vec<(Span, f64)> {
        let total: f64 = self.0.iter().map(|(score, _)| score.exp()).sum();
        self.0.iter().map(|&(score, rule)| (rule, score.exp() / total)).collect()
    }

    /// A rule that some edit cures is shown however unlikely it is, since two rules that disagree are both suspects.
    pub fn shown(&self, trials: &Trials) -> (Vec<Span>, Strength) {
        let mut first = self.chances();
        first.truncate(SHOWN);
        let total: f64 = first.iter().map(|&(_, chance)| chance).sum();
        let has_cure = |rule: &Span| trials.cures.get(rule).is_some_and(|cures| !cures.is_empty());
        first.retain(|(rule, chance)| (*chance >= MIN_CHANCE || has_cure(rule)) && total >= MIN_TOTAL);
        let lead = first.first().map_or(0.0, |&(_, chance)| chance * self.0.len() as f64);
        let strength = if total >= STRONG_TOTAL && lead >= STRONG_LEAD { Strength::Strong } else { Strength::Weak };
        (first.into_iter().map(|(rule, _)| rule).collect(), strength)
    }
}
