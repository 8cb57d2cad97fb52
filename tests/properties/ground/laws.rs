//! A lemma and its rewriting by a law of logic are both true or both false.

use fastrand::Rng;
use serde_json::Value as Json;

use super::generate::Generator;
use super::syntax::{Atom, Binder, Claim, Clause, Definition, Formula, Quantifier, Term, Type, is_name, rules_text};
use super::{count, for_each_seed};
use crate::properties::{pick, seeds};
use crate::support::Project;

const BOUND: u32 = 3;

/// A law may move a goal into the hypotheses, where the depth must pay for its derivation.
const AMPLE_BOUND: u32 = 40;

/// Gives `None` where it does not apply.
type Law = fn(Formula, &mut Site<'_>) -> Option<Formula>;

const LAWS: [(&str, Law); 5] = [
    ("a neutral part", add_neutral_part),
    ("contraposition", contrapose),
    ("duality", dualise),
    ("moving a quantifier", move_quantifier),
    ("naming a part", name_part),
];

/// Where a part of a lemma stands.
struct Site<'s> {
    rng: &'s mut Rng,
    definitions: &'s mut Vec<Definition>,
    locals: Vec<(String, Type)>,
}

fn add_neutral_part(formula: Formula, site: &mut Site<'_>) -> Option<Formula> {
    Some(match site.rng.u8(..4) {
        0 => formula.and(Formula::Truth(true)),
        1 => formula.or(Formula::Truth(false)),
        2 => Formula::Truth(true).implies(formula),
        _ => formula.not().not(),
    })
}

fn contrapose(formula: Formula, _: &mut Site<'_>) -> Option<Formula> {
    let Formula::Implies(sides) = formula else { return None };
    let [hypothesis, conclusion] = *sides;
    Some(conclusion.not().implies(hypothesis.not()))
}

fn dual(binder: Binder) -> Binder {
    let quantifier = match binder.quantifier {
        Quantifier::Exists => Quantifier::Forall,
        Quantifier::Forall => Quantifier::Exists,
        other => other,
    };
    Binder { quantifier, ..binder }
}

/// Every quantified variable is new, so none is captured.
fn quantified(formula: Formula) -> Option<(Binder, Formula)> {
    let Formula::Quantified(binder, body) = formula else { return None };
    (binder.quantifier != Quantifier::Blank).then_some((binder, *body))
}

fn dualise(formula: Formula, _: &mut Site<'_>) -> Option<Formula> {
    Some(match formula {
        Formula::And(sides) => sides[0].clone().not().or(sides[1].clone().not()).not(),
        Formula::Or(sides) => sides[0].clone().not().implies(sides[1].clone()),
        Formula::Implies(sides) => sides[0].clone().not().or(sides[1].clone()),
        other => quantified(other).map(|(binder, body)| Formula::Quantified(dual(binder), body.not().into()).not())?,
    })
}

/// Only those moves that hold even if the type has no terms.
fn move_quantifier(formula: Formula, _: &mut Site<'_>) -> Option<Formula> {
    let lift = |side: &Formula, barred: Quantifier| quantified(side.clone()).filter(|(it, _)| it.quantifier != barred);
    let (binder, body) = match formula {
        Formula::Not(inner) => quantified(*inner).map(|(binder, body)| (dual(binder), body.not()))?,
        Formula::And(sides) => {
            lift(&sides[0], Quantifier::Forall).map(|(it, body)| (it, body.and(sides[1].clone())))?
        }
        Formula::Or(sides) => lift(&sides[0], Quantifier::Exists).map(|(it, body)| (it, body.or(sides[1].clone())))?,
        Formula::Implies(sides) => match lift(&sides[0], Quantifier::Forall) {
            Some((binder, body)) => (dual(binder), body.implies(sides[1].clone())),
            None => lift(&sides[1], Quantifier::Exists).map(|(it, body)| (it, sides[0].clone().implies(body)))?,
        },
        _ => return None,
    };
    Some(Formula::Quantified(binder, body.into()))
}

fn name_part(formula: Formula, site: &mut Site<'_>) -> Option<Formula> {
    let text = formula.text(false);
    let mentions = |word: &str| text.split(|it: char| !it.is_alphanumeric() && it != '_').any(|own| own == word);
    let locals: Vec<&(String, Type)> = site.locals.iter().filter(|(local, _)| mentions(local)).collect();
    // In a rule, `exists` makes an open variable, and a cut commits to its first value.
    let mut called = site.definitions.iter().enumerate().filter(|(number, _)| mentions(&format!("d{number}")));
    let commits = text.contains("->") || called.any(|(_, it)| it.commits);
    if locals.iter().any(|(local, _)| is_name(local)) || (commits && (mentions("exists") || mentions("_"))) {
        return None;
    }
    let head: Vec<Term> = locals.iter().map(|(local, _)| Term::Local(local.clone())).collect();
    let clause = Clause { head: head.clone(), loose_name: None, guard: None, body: formula, result: None };
    let parameters = locals.iter().map(|&&(_, ty)| ty).collect();
    site.definitions.push(Definition { parameters, result: None, clauses: vec![clause], commits });
    Some(Formula::Atom(Atom::Call(site.definitions.len() - 1, head)))
}

/// Applies `law` at a random place. Returns whether it applied there.
fn rewrite(formula: &mut Formula, law: Law, site: &mut Site<'_>) -> bool {
    let parts: &mut [Formula] = match &mut *formula {
        _ if site.rng.u8(..3) == 0 => &mut [],
        Formula::Not(inner) => std::slice::from_mut(inner),
        Formula::And(sides) | Formula::Or(sides) | Formula::Implies(sides) | Formula::Iff(sides) => &mut sides[..],
        Formula::If(parts) => &mut parts[..],
        Formula::Quantified(binder, body) if binder.quantifier != Quantifier::Blank => {
            site.locals.push((binder.variable.clone(), binder.ty));
            std::slice::from_mut(body)
        }
        _ => &mut [],
    };
    if !parts.is_empty() {
        return rewrite(&mut parts[site.rng.usize(..parts.len())], law, site);
    }
    law(formula.clone(), site).map(|rewritten| *formula = rewritten).is_some()
}

fn results(source: &str, flags: &[&str]) -> Vec<Json> {
    Project::new(source).json("check", &[flags, &["--jit", "off", "--explain=off", "--timeout", "1"]].concat())
}

fn is_pass(result: &Json) -> bool {
    result["verdict"] == "none" || result["verdict"] == "vacuous"
}

#[test]
fn no_law_turns_a_pass_into_a_counterexample() {
    let counts = for_each_seed(seeds(250), |seed, counts| {
        let mut generator = Generator::new(seed);
        let claim = generator.claim();
        let (mut rng, mut definitions) = (generator.rng, generator.definitions);
        let mut forms = vec![("as stated", claim.text("as stated", BOUND))];
        for _ in (0..30).filter(|_| claim.is_lemma) {
            let ((name, law), mut statement) = (pick(&mut rng, &LAWS), claim.statement.clone());
            let mut site = Site { rng: &mut rng, definitions: &mut definitions, locals: claim.locals.clone() };
            if forms.iter().all(|&(used, _)| used != name) && rewrite(&mut statement, law, &mut site) {
                forms.push((name, Claim { statement, ..claim.clone() }.text(name, BOUND)));
            }
        }
        let source = forms.iter().fold(rules_text(&definitions), |source, (_, lemma)| source + lemma);
        let shallow = results(&source, &[]);
        let is_false = shallow.iter().any(|result| result["verdict"] == "counterexample");
        for ((name, _), result) in forms.iter().zip(&shallow) {
            count(counts, &format!("{name}, {}", if is_false { "false" } else { "true" }));
            if is_false && is_pass(result) {
                let deep = &results(&source, &["--only", name, "--depth", &AMPLE_BOUND.to_string()])[0];
                assert!(!is_pass(deep), "seed {seed}: \"{name}\" passes\n{source}{shallow:#?}");
                count(counts, "needs a greater depth");
            }
        }
    });
    assert!(
        LAWS.iter().all(|(name, _)| ["true", "false"].iter().all(|it| counts[&format!("{name}, {it}")] >= 10)),
        "{counts:?}"
    );
}
