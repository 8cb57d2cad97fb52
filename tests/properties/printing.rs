//! Printing and then parsing gives the same term.

use fastrand::Rng;

use super::{pick, seeds};
use crate::support::{Project, answer, text};

const DECLARATIONS: &str = r"id : name_type. t : type.
k : t. v : id -> t. bind : id\t -> t. bind2 : (id\id\t,t) -> t. int : int -> t. char : char -> t. text : string -> t.
list : [t] -> t. pairs : [(t,bool)] -> t. nested : ((t,unit),t) -> t. curried : t -> (t,t) -> t -> t. a1 : t.
++ : t -> t -> t. ==> : t -> t -> t. <~> : (t,t) -> t. && : t -> t -> t. ** : t -> t -> t. @@ : int -> t -> t. with : t -> t -> t.
infixl ++ 6. infixr ==> 5. infixn <~> 1. infixl && 3. infixr @@ 9. infixl with 7.
namespace N ( inner : t -> t. namespace m ( deep : t. ). ).
";

/// Written with every parenthesis, so that it relies on no precedence.
fn term(rng: &mut Rng, depth: u8) -> String {
    let leaves = [
        "k",
        "X",
        "Y",
        "a1",
        "N.m.deep",
        "v({n})",
        "v(A)",
        "int({i})",
        "char({c})",
        "text([{c},{c}])",
        "text([{c}|S])",
        "list([])",
    ];
    let branches = [
        "bind({n}\\{t})",
        "bind2({n}\\{n}\\{t},{t})",
        "list([{t},{t}])",
        "list({t}::L)",
        "pairs([({t},true),({t},B)])",
        "nested(({t},()),{t})",
        "curried {t} ({t},{t}) {t}",
        "{t} ++ {t}",
        "{t} ==> {t}",
        "{t} <~> {t}",
        "{t} && {t}",
        "(**) {t} {t}",
        "({i}) @@ {t}",
        "{t} with {t}",
        "N.inner {t}",
        "({n}~{n}){t}",
        "{t}{{t}/{t}}",
        "int(({i}) - ({i}) * 2)",
    ];
    let mut text = if depth == 0 || rng.u8(..5) == 0 { pick(rng, &leaves) } else { pick(rng, &branches) };
    let mut result = String::from("(");
    while let Some(start) = ["{t}", "{n}", "{i}", "{c}"].iter().filter_map(|hole| text.find(hole)).min() {
        result += &text[..start];
        result += &match &text[start..start + 3] {
            "{t}" => term(rng, depth - 1),
            "{n}" => pick(rng, &["a", "b", "x'"]).to_owned(),
            "{i}" => rng.i64(-3..4).to_string(),
            _ => pick(rng, &["'c'", r"'\n'", r"'\t'", r"'\\'", r"'\''", r#"'\"'"#, "'λ'", "'%'"]).to_owned(),
        };
        text = &text[start + 3..];
    }
    result + text + ")"
}

#[test]
fn printed_terms_parse_back() {
    let terms: Vec<String> =
        seeds(1000).map(|seed| format!("N.inner {}", term(&mut Rng::with_seed(seed), 4))).collect();
    let run = |queries: Vec<String>| {
        let lines = Project::new(format!("{DECLARATIONS}{}", queries.concat())).json("run", &["--jit", "off"]);
        assert_eq!(lines.len(), terms.len());
        lines
    };
    let values = |terms: &[String]| -> Vec<String> {
        run(terms.iter().map(|term| format!("? T = {term}.\n")).collect())
            .iter()
            .map(|line| text(&line["bindings"], "T").to_owned())
            .collect()
    };
    let printed = values(&terms);
    let equations =
        run(terms.iter().zip(&printed).map(|(term, printed)| format!("? {term} = ({printed}).\n")).collect());
    for (seed, ((printed, again), equation)) in printed.iter().zip(values(&printed)).zip(equations).enumerate() {
        assert_eq!(*printed, again, "seed {seed}");
        // No binding and no constraint: the two are the same term.
        assert_eq!(answer(&equation), "yes", "seed {seed}: {}", equation["query"]);
    }
}
