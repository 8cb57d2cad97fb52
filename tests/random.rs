//! The random search, alone and under `auto`.

use serde_json::Value;

use crate::support::{ENDLESS, NATURALS, Project, TERMS, examples, repaired, root, steady, text, verdict};

/// The least counterexample is far beyond an exhaustive search.
const TALL: &str = r#"tree : type. leaf : tree. red : (tree,tree) -> tree. black : (tree,tree) -> tree.
nat : type. z : nat. s : nat -> nat.
pred any(tree). any(leaf). any(red(A,B)) :- any(A), any(B). any(black(A,B)) :- any(A), any(B).
pred below(tree,nat).
below(leaf,_).
below(red(A,B),s(N)) :- below(A,N), below(B,N).
below(black(A,B),s(N)) :- below(A,N), below(B,N).
pred short(tree). short(T) :- below(T,s(s(s(s(s(s(s(s(s(s(s(s(s(s(z))))))))))))))).
#check "short" 500 : any(T) => short(T).
"#;

fn check(source: &str, flags: &[&str]) -> Value {
    Project::new(source).json("check", &[&["--timeout", "100"], flags].concat()).remove(0)
}

fn binding<'l>(line: &'l Value, variable: &str) -> &'l str {
    text(&line["bindings"], variable)
}

#[test]
fn a_deep_counterexample_is_found_and_shrunk() {
    for backend in ["random", "auto"] {
        let line = check(TALL, &["--backend", backend]);
        // A spine of 15 nodes, and its 16 leaves.
        assert_eq!(verdict(&line), "counterexample 31", "{backend}");
        assert_eq!(binding(&line, "T").matches("leaf").count(), 16);
        assert_eq!((text(&line, "backend"), &line["minimal"]), ("random", &Value::Bool(false)));
        assert!(line["searched_depth"].as_u64().unwrap() < 30);
    }
    assert!(Project::new(TALL).run(&["check", "test.apl"]).stdout.contains("there is none to depth"));
}

/// Programs that are drawn first and run afterwards give no case at all, so there is nothing to build on.
#[test]
fn a_hypothesis_that_runs_a_program_steers_the_one_that_builds_it() {
    let source = r#"instr : type. a : instr. b : instr. c : instr. d : instr. e : instr. f : instr.
        pred instruction(instr).
        instruction(a). instruction(b). instruction(c). instruction(d). instruction(e). instruction(f).
        pred code([instr]).
        code([]).
        code([I|P]) :- instruction(I), code(P).
        pred runs([instr],[instr]).
        runs([],[]).
        runs([I|P],[I|Script]) :- runs(P,Script).
        #check "script" 100 : code(P), runs(P,[f,b,e,a,d,c,c,f,a,e,b,d,f,a,c,e,d,b,a,f]) => false."#;
    for jit in ["off", "on"] {
        assert_eq!(verdict(&check(source, &["--backend", "random", "--jit", jit])), "counterexample 41");
    }
}

#[test]
fn a_true_lemma_about_functions_gets_many_cases_and_none_that_fails_to_replay() {
    let (_, source) = examples().into_iter().find(|(path, _)| path.ends_with("system_f.apl")).unwrap();
    let source = repaired(&source).replace("\"preservation\" 5", "\"preservation\"");
    let line = check(&source, &["--only", "preservation"]);
    assert!(line["verdict"] == "tested" && line["random"]["cases"].as_u64() > Some(10_000), "{line}");
}

#[test]
fn a_seed_gives_one_result_with_any_threads_and_code() {
    for backend in ["random", "auto"] {
        let run = |flags: [&str; 3]| {
            steady(vec![check(
                TALL,
                &["--backend", backend, "--seed", flags[0], "--jobs", flags[1], "--jit", flags[2]],
            )])
        };
        let first = run(["7", "1", "off"]);
        assert_eq!(first, run(["7", "3", "on"]), "{backend}");
        assert_eq!(first, run(["7", "2", "auto"]), "{backend}");
        assert_ne!(first, run(["8", "1", "off"]), "{backend}");
    }
}

#[test]
fn without_a_counterexample_the_verdict_is_timeout() {
    let project = Project::new(NATURALS);
    let run = project.run(&[
        "check",
        "test.apl",
        "--only",
        "sum",
        "--backend",
        "random",
        "--timeout",
        "0.3",
        "--format",
        "json",
    ]);
    assert_eq!((run.code, verdict(&run.lines()[0])), (3, "timeout 0".to_owned()));
}

#[test]
fn it_keeps_within_the_bound() {
    for (bound, expected) in [("30", "timeout"), ("31", "counterexample")] {
        let timeout = if expected == "timeout" { "1" } else { "100" };
        let lines = Project::new(TALL).json("check", &["--backend", "random", "--depth", bound, "--timeout", timeout]);
        assert_eq!(text(&lines[0], "verdict"), expected);
    }
}

#[test]
fn named_back_ends_and_the_plain_search_are_only_exhaustive() {
    for flags in [["--backend", "nf"], ["--backend", "ne"], ["--plain", "--jit=auto"]] {
        let lines = Project::new(ENDLESS).json("check", &[&flags[..], &["--timeout", "0.3", "--stats"]].concat());
        assert!(lines[0]["stats"]["random"].is_null(), "{flags:?}");
    }
    assert!(check(TALL, &["--stats"])["stats"]["random"]["cases"].as_u64().unwrap() > 0);
}

#[test]
fn shallow_bugs_keep_their_least_depth_under_a_huge_bound() {
    let mut count = 0;
    for (path, source) in examples() {
        let project = Project::new(&source);
        for least in project.json("check", &["--backend", "nf"]).iter().filter(|it| it["verdict"] == "counterexample") {
            let line = project.json("check", &["--only", text(least, "check"), "--depth", "1000"]).remove(0);
            assert_eq!((verdict(&line), &line["minimal"]), (verdict(least), &Value::Bool(true)), "{}", path.display());
            count += 1;
        }
    }
    assert!(count >= 4);
}

#[test]
fn it_finds_the_bugs_of_the_examples_and_none_once_they_are_repaired() {
    for (path, source) in examples() {
        let (faulty, sound) = (Project::new(&source), Project::new(repaired(&source)));
        for least in faulty.json("check", &["--backend", "nf"]).iter().filter(|it| it["verdict"] == "counterexample") {
            let flags = ["--only", text(least, "check"), "--backend", "random", "--depth", "40"];
            let found = faulty.json("check", &flags).remove(0);
            assert_eq!(found["verdict"], "counterexample", "{}: {found}", path.display());
            assert!(found["depth"].as_u64() >= least["depth"].as_u64());
            if text(least, "kind") != "invalidate" {
                let passed = sound.json("check", &[&flags[..], &["--timeout", "0.3"]].concat()).remove(0);
                assert_eq!(passed["verdict"], "timeout", "{}: {passed}", path.display());
            }
        }
    }
}

#[test]
fn shrinking_keeps_the_hypotheses_and_the_binders() {
    let source = TERMS.to_owned()
        + r#"pred closed([id],tm).
closed(_,unit).
closed([X|_],var(X)).
closed([_|G],var(X)) :- closed(G,var(X)).
closed(G,app(M,N)) :- closed(G,M), closed(G,N).
closed(G,lam(B)) :- new x. closed([x|G],B@x).
pred tame(tm).
tame(unit). tame(var(_)).
tame(lam(B)) :- new x. tame(B@x).
tame(app(M,N)) :- tame(M), tame(N), not((M = var(X), N = var(Y), X # Y)).
#check "tame" 200 : closed([],M) => tame(M)."#;
    for seed in ["1", "2", "3", "4"] {
        let line = check(&source, &["--backend", "random", "--seed", seed]);
        let count = |constructor: &str| binding(&line, "M").matches(constructor).count();
        assert_eq!(["lam", "app", "var", "unit"].map(count), [2, 1, 2, 0], "{line}");
    }
}

#[test]
fn two_terms_shrink_in_lockstep() {
    let source = r#"op : type. a : op. b : op. c : op. d : op.
        pred alike([op],[op]).
        alike([],[]).
        alike([a|P],[b|Q]) :- alike(P,Q).
        alike([c|P],[d|Q]) :- alike(P,Q).
        pred plain([op]).
        plain([]). plain([a|P]) :- plain(P).
        pred long([op]).
        long([_,_,_|_]).
        #check "c" 200 : long(P), alike(P,Q) => plain(P)."#;
    for seed in ["1", "2", "3"] {
        let line = check(source, &["--backend", "random", "--seed", seed]);
        assert_eq!(["P", "Q"].map(|list| binding(&line, list).split(',').count()), [3, 3], "{line}");
    }
}

/// A smaller case needs a binding and its use to change together.
#[test]
fn a_linear_program_shrinks_to_the_size_of_its_witness() {
    let model = std::fs::read_to_string(root().join("benches/deep/linear.apl")).unwrap();
    let source = model.replace(
        "typed(G,[],bang(A),bang_t(T)) :- typed(G,[],A,T).",
        "typed(G,D,bang(A),bang_t(T)) :- typed(G,D,A,T).",
    );
    for seed in ["0", "1", "2"] {
        let lines = Project::new(&source).json("check", &["--backend", "random", "--seed", seed, "--explain=off"]);
        let program = binding(lines.last().unwrap(), "E");
        let constructors = program.split(['(', ')', ',']).filter(|word| word.len() > 2);
        assert!(constructors.count() <= 6, "{program}");
    }
}

#[test]
fn integers_shrink_too() {
    let source = "#check \"small\" 1000 : N > 40 => N < 0.";
    assert_eq!(binding(&check(source, &["--backend", "random"]), "N"), "41");
}

/// Drawn in another order, these hypotheses would have answers that they do not have as written.
#[test]
fn a_cut_gives_no_false_counterexample() {
    let source = TERMS.to_owned()
        + "pred pick(nat,nat). pick(z,K) :- !, K = z. pick(N,s(N)).
        pred fine(nat,nat). fine(z,z). fine(s(N),s(s(N))).
        #check \"cut\" 50 : gen_nat(N), pick(N,K) => fine(N,K).";
    let lines = Project::new(source).json("check", &["--backend", "random", "--timeout", "0.5"]);
    assert_eq!(text(&lines[0], "verdict"), "timeout", "{}", lines[0]);
}

#[test]
fn neither_search_loses_the_case_behind_a_cut() {
    let project = Project::new(
        "pred pick(int,int). pick(0,0) :- !. pick(0,1).
        #check \"cut\" 5 : pick(0,K) => K = 0.
        ? pick(0,1).",
    );
    assert_eq!(binding(&project.json("check", &["--plain"])[0], "K"), "1");
    assert_eq!(binding(&project.json("check", &["--backend", "random"])[0], "K"), "1");
    assert_eq!(project.json("run", &[])[0]["answer"], "yes");
}

#[test]
fn a_snapshot_keeps_a_deep_counterexample_under_another_seed() {
    let project = Project::new(TALL).with("gainsay.toml", "[[suite]]\nname = 'a'\nfiles = ['test.apl']\nseed = 1\n");
    assert_eq!(project.run(&["test", "--accept"]).code, 0);
    project.edit("gainsay.toml", "seed = 1", "seed = 2");
    let run = project.run(&["test", "--format", "json"]);
    assert_eq!((run.code, text(&run.lines()[0], "snapshot")), (0, "same"));
}

#[test]
fn a_mutation_run_refuses_a_back_end_that_never_passes() {
    Project::new(NATURALS).refuses(&["mutate", "test.apl", "--backend", "random"], "random");
}

#[test]
fn shards_take_turns_with_random_searches_of_their_own() {
    let project = Project::new(TALL);
    let files = crate::shards::run_shards(&project, &["check", "test.apl"], 2);
    let found: Vec<Value> = files.iter().map(|file| serde_json::from_str(&project.read(file)).unwrap()).collect();
    assert!(found.iter().all(|line| line["backend"] == "random" && verdict(line) == "counterexample 31"), "{found:?}");
    assert_ne!(binding(&found[0], "T"), binding(&found[1], "T"));
    let merged = project.run(&["merge", "--format", "json", &files[0], &files[1]]);
    assert_eq!((merged.code, &merged.lines()[0]["minimal"]), (1, &Value::Bool(false)));
}

/// The conclusion holds of every tree, so the search reaches its limit.
fn campaign_at_its_limit() -> Project {
    let manifest = "[[suite]]\nname = 'a'\nfiles = ['test.apl']\nbackend = 'random'\ntimeout = 1\n";
    let project =
        Project::new(TALL.replace("pred short(tree).", "pred short(tree). short(_).")).with("gainsay.toml", manifest);
    let first = project.run(&["test", "--format", "json"]).lines().remove(0);
    assert_eq!((text(&first, "verdict"), &first["resumed"]), ("timeout", &Value::Null));
    project
}

#[test]
fn a_campaign_goes_on_from_its_corpus_after_an_edit() {
    let project = campaign_at_its_limit();
    project.edit("test.apl", "leaf : tree.", "twig : tree. leaf : tree.");
    let second = project.run(&["test", "--format", "json"]).lines().remove(0);
    assert_eq!((text(&second, "verdict"), &second["resumed"]), ("timeout", &Value::Bool(true)));
    assert_eq!(project.run(&["test", "--format", "json", "--no-cache"]).lines()[0]["resumed"], Value::Null);
}

#[test]
fn a_snapshot_is_the_same_with_and_without_a_corpus() {
    let project = campaign_at_its_limit();
    project.edit("test.apl", " short(_).", "");
    project.edit("gainsay.toml", "timeout = 1", "timeout = 100");
    let accepted = project.run(&["test", "--accept", "--format", "json"]).lines().remove(0);
    let afresh = project.json("check", &["--backend", "random"]).remove(0);
    assert_eq!((text(&accepted, "snapshot"), &accepted["resumed"]), ("accepted", &Value::Null));
    assert_eq!((&accepted["bindings"], &accepted["random"]), (&afresh["bindings"], &afresh["random"]));
}

#[test]
fn a_counterexample_that_only_the_corpus_gives_fails_and_is_not_recorded() {
    let key = r#"pred key(int). key(N) :- 77777 is N * 7.
        pred has_any(int). has_any(_). #check "key" 5 : has_any(N) => not(key(N))."#;
    let manifest = "[[suite]]\nname = 'a'\nfiles = ['test.apl']\nbackend = 'random'\ntimeout = 0.5\n";
    let project = Project::new(key.replace("has_any(_).", "has_any(11111).").replace("77777", "1"))
        .with("gainsay.toml", manifest);
    assert_eq!(project.run(&["test"]).code, 3);
    // The rules no longer lead to that number, but the corpus has it.
    let project = project.with("test.apl", key);
    let run = project.run(&["test", "--accept", "--format", "json"]);
    let line = run.lines().remove(0);
    assert_eq!((run.code, binding(&line, "N"), text(&line, "snapshot")), (1, "11111", "unknown"), "{line}");
    assert_eq!(project.run(&["test", "--no-cache"]).code, 3);
}
