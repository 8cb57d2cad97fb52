//! Lemmas as Rust tests, with `insta` snapshots. `cargo test` runs them, and `cargo run --example lemmas` prints them.

use gainsay::{Error, Options, Program};

const RULES: &str = r#"
id : name_type.
tm : type.  var : id -> tm.  lam : id\tm -> tm.

pred free(id,tm).
free(X,var(X)).
free(X,lam(y\M)) :- free(X,M).   % forgets X # y

#check "fresh_is_not_free" 3 : X # M, free(X,M) => false.
#check "variables" 3 : free(X,var(X)).
"#;

fn report() -> Result<String, Error> {
    let results = Program::from_text("free.apl", RULES)?.check_all(&Options::default())?;
    Ok(results.iter().map(|result| format!("{result}\n")).collect())
}

fn main() -> Result<(), Error> {
    print!("{}", report()?);
    Ok(())
}

#[test]
fn the_lemmas_come_out_as_recorded() -> Result<(), Error> {
    insta::assert_snapshot!(report()?, @r"
    fresh_is_not_free: counterexample at depth 2
        X = y
        M = lam(y\var(y))
    variables: none to depth 3
    ");
    Ok(())
}

#[test]
fn a_query_has_its_answer() -> Result<(), Error> {
    let answers = Program::from_text("free.apl", RULES)?.query(r"free(X,lam(a\var(b)))", &Options::default())?;
    insta::assert_snapshot!(answers[0], @r"
    yes
        X = b
    ");
    Ok(())
}
