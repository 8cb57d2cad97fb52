//! `gainsay mutate`.

use std::process::Command;

use crate::support::{NATURALS, Project, Run, examples, has_program, repaired, snapshot, text};

#[test]
fn survivors_are_diffs_under_a_table_of_what_caught_what() {
    let source = r#"id : name_type.
ty : type. nat : ty. bool : ty.
(==>) : (ty,ty) -> ty. infixr ==> 5. (**) : (ty,ty) -> ty. infixr ** 5.
pred has([(id,ty)],id,ty).
has([(X,T)|_],X,T).
has([(Y,_)|G],X,T) :-
  X # Y, has(G,X,T).
pred result(ty,ty).
result(A ==> B,B) :- A = nat.
#check "unique" 3 : has(G,X,T), has(G,X,U) => T = U.
#check "weaken" 3 : X # Y, has(G,X,T) => has([(Y,U)|G],X,T).
#check "applies" 3 : result(nat ==> T,T).
#check "wrong" 3 : result(T,U).
"#;
    snapshot("mutate", source, &["mutate"]);
}

#[test]
fn each_diff_applies_and_a_check_agrees_with_its_fate() {
    if !has_program("git") {
        return;
    }
    let (_, source) = examples().into_iter().find(|(path, _)| path.ends_with("subtyping.apl")).unwrap();
    let source = repaired(&source) + "\n";
    let mut lines = Project::new(&source).json("mutate", &["--depth", "3"]);
    let summary = lines.pop().unwrap();
    assert_eq!(summary["mutants"], lines.len());
    assert!(summary["caught"].as_u64() > Some(10) && summary["survived"].as_u64() > Some(0));
    for mutant in lines {
        let project = Project::new(&source).with("fault.diff", text(&mutant, "diff"));
        let apply = ["apply", "--unidiff-zero", "-p0", "fault.diff"];
        assert_eq!(Run::of(Command::new("git").args(apply).current_dir(project.path("."))).code, 0, "{mutant}");
        let results = project.json("check", &["--depth", "3", "--explain=off"]);
        let failing: Vec<_> =
            results.iter().filter(|it| it["verdict"] != "none").map(|it| it["check"].clone()).collect();
        assert_eq!(mutant["caught_by"].as_array().unwrap(), &failing, "{mutant}");
    }
}

#[test]
fn the_score_decides_the_exit_code_and_files_can_be_spared() {
    let project = Project::new("#use \"nat.apl\".\npred spare(nat). spare(z).").with("nat.apl", NATURALS);
    let code = |flags: &[&str]| project.run(&[&["mutate", "test.apl"], flags].concat()).code;
    assert_eq!([code(&[]), code(&["--min-score", "20"])], [1, 0]);
    assert_eq!(project.json("mutate", &["--rules", "test.apl"]).last().unwrap()["mutants"], 1);
    assert_eq!(project.read("nat.apl"), NATURALS);
    project.refuses(&["mutate", "test.apl", "--rules", "other.apl"], "no part of the program");
    project.refuses(&["mutate", "test.apl", "--only", "left"], "no check passes");
}
