//! The library and `#derive` take no name from a program, and a program changes nothing in them.

use gainsay_compiler::{NoFiles, Source};

use crate::support::{Project, answer, assert_answers};

const OWN_LENGTH: &str = "pred length([A],int). length([],0). length([_|L],N) :- length(L,M), N is M + 1.";

#[test]
fn a_program_that_uses_list_apl_keeps_its_own_names() {
    let used = "#use \"list.apl\".";
    for program in [
        format!("{OWN_LENGTH} {used} #open List."),
        format!("{used} #open List. {OWN_LENGTH}"),
        format!("namespace List ( {OWN_LENGTH} ). {used} #open List."),
        format!("{used} namespace List ( {OWN_LENGTH} ). #open List."),
    ] {
        // Those that it does not declare are names.
        assert_answers(&program, &[("length([5,6],N), mem(N,[2])", "N = 2"), ("nth # [map,zip,all]", "yes")]);
    }
}

#[test]
fn a_program_that_uses_the_standard_library_may_declare_its_names() {
    let used = "#use \"standard.apl\".";
    for program in [
        format!("{OWN_LENGTH} {used}"),
        format!("{used} #open List. {OWN_LENGTH}"),
        format!("namespace List ( {OWN_LENGTH} ). {used} #open List."),
        format!("#use \"list.apl\". {used} namespace List ( {OWN_LENGTH} ). #open List. {used}"),
    ] {
        assert_answers(&program, &[("length([5,6],N), List.mem(N,[2]), List.permutation([1,2],[2,1])", "N = 2")]);
    }
}

#[test]
fn a_program_that_lacks_the_library_is_told_how_to_load_it() {
    let advice = "is `#use \"standard.apl\".` missing?";
    for program in ["#open Map.", "pred p(Set.set int).", "#use \"list.apl\". ? List.permutation([1],X)."] {
        Project::new(program).refuses(&["run", "test.apl"], advice);
    }
    for program in ["#open Tree.", "#use \"standard.apl\". ? List.shuffled([1],X)."] {
        assert!(!Project::new(program).run(&["run", "test.apl"]).stderr.contains(advice));
    }
}

#[test]
fn earlier_declarations_do_not_change_the_library() {
    let program = r#"
        t : type. Key : t. Item : t. Rest : t.
        pred (\=)(A,A). _ \= _.
        pred lookup(t,t). infixl lookup 5. Key lookup Item.
        namespace Nat ( nat : type. z : nat. ).
        namespace List ( pred absent(A,[A]). absent(_,_). ).
        namespace Inner ( #use "standard.apl". )."#;
    assert_answers(
        program,
        &[
            ("Map.lookup([(1,2),(1,3)],1,3)", "no"),
            ("Set.disjoint([1],[1])", "no"),
            ("List.append([1],[2],L), List.nth(L,Nat.s(_),X), Key lookup Item", "L = [1,2], X = 2"),
        ],
    );
}

#[test]
fn a_file_of_the_librarys_name_is_the_one_that_is_loaded() {
    let project = Project::new("#use \"standard.apl\".\n? mine.").with("standard.apl", "pred mine. mine.");
    assert_eq!(answer(&project.json("run", &[])[0]), "yes");
    project.refuses(&["run", "test.apl", "--query", "List.distinct([])"], "unknown predicate `List.distinct`");

    let project =
        Project::new("#use \"list.apl\". #use \"standard.apl\".\n? mine, List.mem(1,[1]), Set.subset([],[1]).");
    assert_eq!(answer(&project.with("list.apl", "pred mine. mine.").json("run", &[])[0]), "yes");
}

#[test]
fn the_words_of_derive_are_not_reserved() {
    let program = "pred derive(int). derive(1). substitution : type. free_names : substitution.";
    assert_answers(program, &[("derive(N), X = free_names", "N = 1, X = free_names")]);
    assert_answers("id : name_type.", &[("a\n#derive", "yes")]);
}

#[test]
fn a_program_that_asks_for_no_library_reads_none() {
    let source = Source { path: "p".to_owned(), identity: "p".to_owned(), text: "pred p. p.".to_owned() };
    let compiled = gainsay_compiler::compile(vec![source], &[], &NoFiles);
    assert_eq!(compiled.sources.all().map(|it| &*it.path).collect::<Vec<&str>>(), ["<built in>/prelude.apl", "p"]);
}
