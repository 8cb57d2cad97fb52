//! `#derive`: its forms, its errors, and the tools that meet it.

use super::oracle::LANGUAGE;
use super::verdicts;
use crate::support::{Project, TERMS, answer, assert_answers, root, snapshot, text};

const DERIVED: &str = "#derive substitution subst(tm,id,tm) = tm.\n#derive free_names fv(tm) = [id].\n";

const CHECKS: &str = r#"
#lemma "fresh" 3 : X # M, R = subst(M,X,N) => R = M.
#lemma "free" 4 : L = fv(M) => (X # L <=> X # M).
#check "unchanged" 5 : subst(M,X,N) = M.
#check "closed" 5 : fv(lam(B)) = [].
"#;
const VERDICTS: [&str; 4] = ["fresh none", "free none", "unchanged counterexample", "closed counterexample"];

#[test]
fn any_type_that_holds_the_variable_can_be_gone_through() {
    let program = r"
        #derive substitution in_context([(id,tm)],id,tm) = [(id,tm)].
        #derive substitution in_body (id\tm) id tm = id\tm.
        #derive substitution in_both((tm,tm),id,tm) = (tm,tm).
        #derive free_names of_pair(tm,id\tm) = [id].
        #derive free_names of_name(id) = [id].
        tagged : type -> type.  plain : tm -> tagged int.  other : (A,tm) -> tagged [A].
        #derive substitution in_tagged(tagged int,id,tm) = tagged int.
        namespace Inner (
          tm : type.  var : id -> tm.  meta : id -> tm.  both : (tm,tm) -> tm.
          #derive substitution(meta) fill(tm,id,tm) = tm.
        ).
        % Hiding a constructor does not take it out of its type.
        cnst old = tm.  old = app(var(X),unit) :- X is Name.from_string [].
        app : nat.
        #derive substitution subst(tm,id,tm) = tm.";
    assert_answers(
        &format!("{TERMS}{program}"),
        &[
            ("in_context([(a,var(a))],a,unit) = L", "L = [(a,unit)]"),
            (r"in_body (b\var(a)) a (var(b)) = c\var(b)", "yes"),
            ("in_both((var(a),var(b)),a,unit) = P", "P = (unit,var(b))"),
            (r"of_pair(var(a),a\lam(b\var(c))) = L, of_name(a) = K", "K = [a], L = [a,c]"),
            ("in_tagged(plain(var(a)),a,unit) = T", "T = plain(unit)"),
            (
                "Inner.fill(Inner.both(Inner.var(a),Inner.meta(a)),a,Inner.var(b)) = Inner.both(Inner.var(a),Inner.var(b))",
                "yes",
            ),
            ("subst(old,a,unit) = _", "yes"),
        ],
    );
}

#[test]
fn a_later_constructor_is_covered_from_its_declaration_on() {
    let program = r#"
        #lemma "before" 4 : subst(M,X,var(X)) = M.
        pack : type.  pack : [tm] -> pack.  boxed : pack -> tm.
        #lemma "after" 6 : subst(M,X,var(X)) = M.
        ? subst(boxed(pack([var(a)])),a,unit) = M, fv(boxed(pack([var(b)]))) = L."#;
    let project = Project::new(format!("{TERMS}{DERIVED}{program}"));
    assert_eq!(verdicts(&project, &[]), ["before none", "after none"]);
    assert_eq!(answer(&project.json("run", &[])[0]), "L = [b], M = boxed(pack([unit]))");
}

#[test]
fn every_back_end_can_use_a_derived_function() {
    let project = Project::new(format!("{TERMS}{DERIVED}{CHECKS}"));
    assert_eq!(verdicts(&project, &["--backend", "nf"]), VERDICTS);
    for backend in ["ne", "random"] {
        assert_eq!(
            verdicts(&project, &["--backend", backend, "--only", "unchanged", "--only", "closed"]),
            VERDICTS[2..]
        );
    }
}

#[test]
fn no_binder_of_a_derived_clause_is_loose() {
    let code = Project::new(LANGUAGE).run(&["disasm", "test.apl"]).stdout;
    assert!(code.contains("clause_name") && !code.contains("loose_name"), "{code}");
}

#[test]
fn it_survives_bytecode_and_the_listing_of_negations() {
    let project = Project::new(format!("{TERMS}many : [tm] -> tm.\n{DERIVED}{CHECKS}"));
    assert_eq!(project.run(&["compile", "test.apl"]).code, 0);
    let stored = project.run(&["check", "test.gsb", "--format", "json", "--explain"]).lines();
    assert_eq!(
        stored.iter().map(|it| text(it, "verdict")).collect::<Vec<_>>(),
        VERDICTS.map(|it| it.split_once(' ').unwrap().1)
    );

    let listing = project.run(&["negate", "test.apl"]);
    assert!(
        listing.stderr.is_empty() && !listing.stdout.contains("Approximate"),
        "{}{}",
        listing.stderr,
        listing.stdout
    );
    assert_answers(
        &listing.stdout.replace(CHECKS.trim(), ""),
        &[
            ("not_subst(many([var(a)]),a,unit,many([var(a)]))", "yes"),
            ("not_subst(many([var(a)]),a,unit,many([unit]))", "no"),
        ],
    );
}

#[test]
fn it_is_printed_with_an_imported_ott_file() {
    let ott = std::fs::read_to_string(root().join("examples/ott/sums.ott")).unwrap();
    let program = format!(
        "#use \"sums.ott\". #use \"standard.apl\".\nnamespace Mine (\n{TERMS}ref : id -> tm.\n{}).\n{}",
        DERIVED.replace("substitution", "substitution(var)"),
        "? Mine.fv(Mine.subst(Mine.app(Mine.var(a),Mine.ref(a)),a,Mine.var(b))) = L, List.distinct(L).",
    );
    let project = Project::new(program).with("sums.ott", ott);
    let imported = project.run(&["import", "test.apl"]).stdout;
    assert!(imported.contains("#derive substitution(var) subst(tm,id,tm) = tm.\n"), "{imported}");
    for project in [project, Project::new(imported)] {
        assert_eq!(answer(&project.json("run", &[])[0]), "L = [b,a]");
    }
}

#[test]
fn each_mistake_has_an_error_at_its_place() {
    let source = r"id : name_type.  ty : type.  one : ty.
tm : type.  var : id -> tm.  lam : id\tm -> tm.
two : type.  left : id -> two.  right : id -> two.
nest : type -> type.  nest : (A,nest (A,A)) -> nest A.
higher : type.  higher : (tm -> tm) -> higher.
#derive substitution no_variable(ty,id,ty) = ty.
#derive substitution ambiguous(two,id,two) = two.
#derive substitution(lam) not_a_variable(tm,id,tm) = tm.
#derive substitution unknown(term,id,tm) = tm.
#derive substitution misordered(tm,tm,id) = tm.
#derive substitution nothing(ty,id,tm) = ty.
#derive free_names not_names(tm) = [tm].
#derive free_names polymorphic([A]) = [id].
#derive free_names endless(nest tm) = [id].
#derive free_names through_function(higher) = [id].
#derive equality same(tm,tm) = bool.
#derive free_names broken(tm).
#derive free_names clash(tm) = [id].
clash(var(_)) = broken(var(a)).
";
    snapshot("derive_errors", source, &["check"]);
}
