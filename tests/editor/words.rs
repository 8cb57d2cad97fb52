//! Hover, definition, references, completion, the outline and highlighting.

use serde_json::{Value, json};

use super::client::{Editor, sums};
use crate::support::Project;

const RULES: &str = r#"#use "list.apl".
id : name_type.
tm : type.
type env = [(id,tm)].
var : id -> tm.
% A function.
lam : id\tm -> tm.
namespace Free (
  pred has(id,tm).
  has(X,var(X)).
  % rule: under
  has(X,lam(y\M)) :- y # X, has(X,M).
).
func first([A]) = A.
first([X|_]) = X.
#lemma "bound" 3 : Free.has(X,M) => exists N. List.mem(N,[M]).
"#;

#[test]
fn hover_gives_the_type_of_a_symbol_a_variable_a_name_or_a_type() {
    let mut editor = Editor::editing(RULES);
    for (place, shown) in [
        ("X,l‸am(y", "lam : (id\\tm) -> tm\n\nA function."),
        ("has(‸X,var", "X : id"),
        ("first([X‸|", "X : A"),
        ("‸y # X", "y : id"),
        ("exists ‸N", "N : tm"),
        ("Free.h‸as(X,M)", "Free.has : (id,tm) -> prop"),
        ("type e‸nv", "type env = [(id,tm)]"),
        ("var : ‸id", "id : name_type"),
        ("% A fun‸ction", "nothing"),
    ] {
        assert_eq!(editor.hover("test.apl", place), shown, "at {place}");
    }
}

#[test]
fn a_definition_is_found_in_the_file_or_in_a_library() {
    let mut editor = Editor::editing(RULES);
    assert_eq!(editor.definition("test.apl", "Free.h‸as(X,M)"), "test.apl:9: has");
    assert_eq!(editor.definition("test.apl", "pred has(id,t‸m)"), "test.apl:3: tm");
    assert_eq!(editor.definition("test.apl", "mem(‸N"), "test.apl:16: N");
    let built_in = editor.definition("test.apl", "List.m‸em");
    assert!(built_in.contains("/list.apl:") && built_in.ends_with(": mem"), "{built_in}");
}

#[test]
fn the_standard_library_and_derived_functions_are_known() {
    let derived = "#derive substitution subst(tm,id,tm) = tm.\n? List.nth([subst(M,a,M)],Nat.z,N), List.mem(N,L).\n";
    let mut editor = Editor::editing(&format!("#use \"standard.apl\".\n{RULES}{derived}"));
    assert_eq!(editor.hover("test.apl", "[su‸bst"), "subst : (tm,id,tm) -> tm");
    assert_eq!(editor.references("test.apl", "[su‸bst"), ["test.apl:18: subst", "test.apl:19: subst"]);
    // Two built-in files are called `list.apl`, and each keeps its own copy.
    let nth = editor.ask_in("definition", "test.apl", "List.n‸th");
    assert!(editor.definition("test.apl", "List.m‸em(N,L)").ends_with(": mem") && editor.show(&nth).ends_with(": nth"));
    let items = editor.ask_in("completion", "test.apl", "List.n‸th");
    assert!(labels(&items).contains(&"Closure.star") && !labels(&items).iter().any(|it| it.contains('/')));
}

#[test]
fn references_follow_scopes_and_not_spellings() {
    let mut editor = Editor::editing(RULES);
    assert_eq!(
        editor.references("test.apl", "pred ‸has"),
        ["test.apl:9: has", "test.apl:10: has", "test.apl:12: has", "test.apl:12: has", "test.apl:16: Free.has"]
    );
    assert_eq!(editor.references("test.apl", "y # ‸X"), ["test.apl:12: X"; 3]);
    editor.set_text("test.apl", "pred p.\np.\npred p(int).\np(X) :- p(X),\n  (exists X. p(X)).\n");
    assert_eq!(editor.references("test.apl", "pred ‸p."), ["test.apl:1: p", "test.apl:2: p"]);
    assert_eq!(editor.references("test.apl", "exists ‸X"), ["test.apl:5: X"; 2]);
}

#[test]
fn a_file_with_no_declarations_has_references_too() {
    let mut editor = Editor::editing("#ambivalent.\nlikes(ann,bob).\nknows(X) :- likes(X,ann).\n");
    assert_eq!(editor.references("test.apl", "(‸ann,"), ["test.apl:2: ann", "test.apl:3: ann"]);
}

fn labels(items: &Value) -> Vec<&str> {
    items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap()).collect()
}

#[test]
fn completion_works_in_a_statement_that_does_not_parse() {
    let mut editor = Editor::editing(&format!("{RULES}Free.has(Name,lam(x\\Body)) :- (List.me"));
    let items = editor.ask_in("completion", "test.apl", "(List.me‸");
    for wanted in ["List.mem", "Free.has", "lam", "env", "Name", "Body", "exists", "#lemma"] {
        assert!(labels(&items).contains(&wanted), "{wanted} is not in {:?}", labels(&items));
    }
    for unwanted in ["mem", "M", "(,)"] {
        assert!(!labels(&items).contains(&unwanted), "{unwanted} is offered");
    }
    assert_eq!(editor.slice("test.apl", &items[0]["textEdit"]["range"]), "List.me");
    assert_eq!(editor.definition("test.apl", "l‸am(x\\Body"), "test.apl:7: lam");
}

/// With the children of each in brackets.
fn titles(symbols: &Value) -> String {
    let title = |it: &Value| match it.get("children") {
        Some(children) => format!("{} [{}]", it["name"].as_str().unwrap(), titles(children)),
        None => it["name"].as_str().unwrap().to_owned(),
    };
    symbols.as_array().unwrap().iter().map(title).collect::<Vec<_>>().join("; ")
}

#[test]
fn the_outline_has_declarations_named_rules_and_lemmas() {
    let outline = Editor::editing(RULES).ask("documentSymbol", "test.apl");
    assert_eq!(titles(&outline), "id; tm; env; var; lam; Free [has; under]; first; bound");
}

#[test]
fn highlighting_tells_names_from_constructors() {
    let mut editor =
        Editor::editing("n : name_type. t : type. c : n\\t -> t. k : t.\n(* a\nb *) ? X = c(a\\k). #trace 1.");
    assert_eq!(
        editor.tokens("test.apl")[10..],
        [
            "enumMember k",
            "type t",
            "comment (* a",
            "comment b *)",
            "operator ?",
            "variable X",
            "operator =",
            "enumMember c",
            "parameter a",
            "operator \\",
            "enumMember k",
            "keyword #trace",
            "number 1"
        ]
    );
}

#[test]
fn a_word_of_an_ott_rule_or_of_a_quotation_leads_to_the_grammar() {
    let mut editor = Editor::new(sums());
    editor.open("sums.ott");
    editor.open("sums.apl");
    assert_eq!(editor.problems("sums.apl"), [""; 0]);
    assert_eq!(editor.definition("sums.ott", "G |- i‸nl e"), "sums.ott:18: inl e");
    assert_eq!(editor.definition("sums.ott", "G |- e1‸ e2 : T2"), "sums.ott:17: e1 e2");
    assert_eq!(editor.definition("sums.ott", "G |- e1 : ‸T1 ->"), "sums.ott:6: type");
    assert_eq!(editor.definition("sums.apl", "e -‸-> e' ]] =>"), "sums.ott:88: e --> e'");
    assert_eq!(editor.hover("sums.ott", "G ‸|- () : unit"), "G |- e : T  :: typing (a judgement)");
    assert_eq!(editor.hover("sums.apl", "exists [[ ‸v ]]"), editor.hover("sums.ott", "inl ‸v of"));
    assert_eq!(editor.hover("sums.ott", "G, ‸y : T1"), "metavar var, x, y");
    assert_eq!(
        editor.references("sums.ott", "| e‸mpty"),
        ["sums.ott:31: empty", "sums.apl:3: empty", "sums.apl:4: empty", "sums.apl:4: empty"]
    );
}

#[test]
fn an_ott_file_has_an_outline_and_highlighting() {
    let mut editor = Editor::new(sums());
    editor.open("sums.ott");
    let outline = titles(&editor.ask("documentSymbol", "sums.ott"));
    assert!(outline.starts_with("var; type [unit; T1 -> T2; T1 + T2; ( T )]; term [x; "), "{outline}");
    assert!(
        outline.contains("G |- e : T [T_Var; T_Unit; T_Abs; T_App; T_Inl; T_Inr; T_Case]; e --> e' ["),
        "{outline}"
    );
    let tokens = editor.tokens("sums.ott").join("\n");
    for wanted in [
        "keyword metavar\ntype var\ntype x\ntype y\nstring {{ lex alphanum }}",
        "macro -------------- :: Unit\nvariable G\nfunction |-\nenumMember ()\nfunction :\nenumMember unit",
        "comment % The simply typed",
    ] {
        assert!(tokens.contains(wanted), "no {wanted:?} in\n{tokens}");
    }
}

#[test]
fn the_notation_is_completed_even_while_the_grammar_is_broken() {
    let mut editor = Editor::new(sums());
    editor.open("sums.ott");
    editor.open("sums.apl");
    let quoted = editor.ask_in("completion", "sums.apl", "[[ emp‸ty");
    assert!(labels(&quoted).contains(&"inl e") && !labels(&quoted).contains(&"exists"));
    editor.diagnostics("sums.ott");
    editor.replace("sums.ott", "v <:: e", "v <:: exp");
    assert_eq!(editor.problems("sums.ott"), ["error sums.ott:46: exp | nothing declares `exp`"]);
    assert_eq!(labels(&editor.ask_in("completion", "sums.ott", "() : un‸it")), labels(&quoted));
}

#[test]
fn a_half_written_ott_rule_does_not_affect_the_others() {
    let mut editor = Editor::new(sums());
    editor.open("sums.ott");
    editor.replace("sums.ott", "-------------- :: Unit\n", "");
    assert_eq!(editor.problems("sums.ott"), ["error sums.ott:61: G |- () : unit | this rule has no line of dashes"]);
    assert_eq!(editor.definition("sums.ott", "G |- i‸nl e"), "sums.ott:18: inl e");
}

#[test]
fn positions_are_right_in_any_script() {
    // Beyond the basic plane, with accents apart, in Hangul letters that compose, and from right to left.
    let [wide, accented, hangul] = ["𝓉𝓂", "e\u{301}te\u{301}", "\u{1112}\u{1161}\u{11ab}"];
    let text = format!(
        "\u{feff}{wide} : type. {accented} : {wide}.\r\n/* שלום 🙂 */ {hangul} : {wide}. ? {hangul} = été, oops(1).\r\n"
    );
    let mut editor = Editor::new(
        Project::empty().with("règles [1].apl", &text).with("b.apl", "#use \"règles [1].apl\".\n? 한 = X."),
    );
    editor.open("b.apl");
    // The file is not open, so these are by its text on disk.
    assert_eq!(editor.definition("b.apl", "? ‸한"), format!("règles [1].apl:2: {hangul}"));
    editor.open("règles [1].apl");
    assert_eq!(editor.problems("règles [1].apl"), ["error règles [1].apl:2: oops | unknown predicate `oops`"]);
    assert_eq!(editor.definition("règles [1].apl", "= ét‸é"), format!("règles [1].apl:1: {accented}"));
    assert!(editor.tokens("règles [1].apl").contains(&format!("enumMember {hangul}")));
}

#[test]
fn columns_count_bytes_for_an_editor_that_asks_for_that() {
    let capabilities = json!({"general": {"positionEncodings": ["ebcdic", "utf-8", "utf-16"]}});
    let mut editor = Editor::start(Project::new("/* 🙂 */ oops."), &[], capabilities);
    editor.open("test.apl");
    assert_eq!(editor.capabilities["positionEncoding"], "utf-8");
    assert_eq!(editor.diagnostics("test.apl")[0]["range"]["start"]["character"], 11);
}
