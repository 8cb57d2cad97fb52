//! Errors and warnings, each beside the source that causes it.

use crate::support::snapshot;

const SMALL: &str = "id : name_type.\ntm : type.\nunit : tm.\nvar : id -> tm.\napp : (tm,tm) -> tm.\npred value(tm).\n";

macro_rules! diagnostics {
    ($($name:ident: $source:expr,)*) => {$(
        #[test]
        fn $name() {
            snapshot(concat!("diagnostic_", stringify!($name)), &format!("{SMALL}{}", $source), &["run"]);
        }
    )*};
}

diagnostics! {
    several_in_one_run: "value(unti).\nvalue(app(unit)) :- .\nvalue(M) :- vaule(M).\nwrap : trm -> tm.",
    missing_full_stops: "value(unit)\nvalue(var(_)).\nstar : tm\ndot : tm.\npred other(tm)\n? value(dot)\n#check \"c\" 1 : value(star)",
    unclosed_comment: "(* a (* nested *) comment\nvalue(unit).",
    unclosed_brackets: "value(app(unit,unit).\n? X = [unit.\nnamespace Inner (",
    bad_literals: "? X = \"open.\n? X = 'ab'.\n? X = '\\q'.\n? X = 99999999999999999999.",
    pasted_characters: "? value(unit) ⇒ value(unit).\n? X = “a”.",
    habits_from_prolog: "?- value(unit).\n? \\+ value(unit).\n? X \\= unit.\n? (value(X) -> true ; false).",
    operators: "? unit = unit = unit.\n? (unit <> unit = X).\ninfixl <> 12.",
    tupled_against_curried: "pred both tm tm.\nboth(unit,unit).\nvalue(app unit unit).\nvalue(app(unit,unit,unit)).",
    type_mismatches: "value(1).\nvalue(app(X,var(X))).\n? X = [X].\n? unit.\n? value(value).",
    clause_less_general_than_declaration: "pred any(A).\nany(unit).",
    names_and_variables: "? X = (A\\unit).\n? X = (unit~b)unit.\n? unit # unit.\n? new a:tm. true.\ntype bad = tm\\tm.",
    name_type_required_later: "pred apart(A,A).\npred early. early :- apart(unit,unit).\napart(X,Y) :- X # Y.",
    bad_constructors: "special : id.\ncount : tm -> int.\nhide : A -> tm.\nmany : list -> tm.",
    uses_of_a_broken_declaration_are_quiet: "pred first([A],A tm).\nfirst([X|_],X).\ntype many = [trm].\nbox : many -> tm.\n? first([box([])],unit).",
    bad_heads: "func size(tm) = int.\nsize(unit).\nvalue(unit) = 1.\nvar(X) = unit.\nrand(1,1).\nX :- true.",
    bad_checks: "#check \"a\" : value(M).\n#check \"b\" 3 : exists N. value(N) => value(M).\n#chekc \"d\" 3 : true.",
    misplaced_negations: "func f(tm) = tm.\nvalue(M) :- not_value(M).\n? not_f(unit).\n? not_value(unit,unit).\n? not_unit.",
    negations_with_obstacles: "value(unit) :- !.\npred outer. outer :- value(unit).\npred big(int). big(N) :- div N 9 > 0.\npred given. pred asks. asks :- (given => given).\npred runs(prop). runs(G) :- G.\npred same(prop,prop). same(G,G).\n? not_outer, not_big(1), not_given, not_asks, not_runs(asks), not_same(asks,asks).",
    missing_files_and_namespaces: "#use \"absent.apl\".\n#open Absent.\n#use \"list.apl\".\n? append([],[],[]).",
    polymorphic_recursion: "pred nested(A).\nnested(X) :- nested([X]).",
    operation_outside_is: "? X = 1 + 2 * 3.",
    two_checks_with_one_name: "#check \"c\" 1 : true.\n#check \"c\" 2 : true.",
    misspelt_constructor: "pred free(id,tm).\nfree(X,var(X)).\nvalue(unit).\npred same(A,A).\nsame(X,X).\n? same(unti,_), same(x,x).",
    variable_used_once: "value(app(Left,_Right)) :- value(Lfet).",
    predicate_without_clauses: "pred given.\n? (given => given).",
    free_name_in_head: "value(var(x)).",
    open_term_under_is: "pred next(int,int).\nnext(N,M) :- M is N + 1.\n? next(N,2).",
}

#[test]
fn a_bound_name_that_is_handed_to_a_function_is_not_free_in_the_head() {
    let rules = "func subst(tm,id,tm) = tm.\nsubst(var(X),X,N) = N.\npred step(tm,tm).\n\
                 step(app(lam(x\\M),N),subst(M,x,N)) :- x # N.\n? step(unit,_).";
    let run = crate::support::Project::new(crate::support::TERMS.to_owned() + rules).run(&["run", "test.apl"]);
    assert_eq!((run.code, run.stderr.as_str()), (0, ""));
}
