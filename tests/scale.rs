//! Large terms and long runs: no native stack overflow, no exponential walks, and a clear word past each limit.

use crate::support::{Project, Run, TERMS, answer, assert_answers, text, verdict};

const BUILDERS: &str = r"
pred numeral(int,nat). numeral(0,z). numeral(N,s(T)) :- N > 0, M is N - 1, numeral(M,T).
pred size(nat,int). size(z,0). size(s(T),N) :- size(T,M), N is M + 1.
pred spine(int,tm,tm). spine(0,T,T). spine(N,B,app(T,unit)) :- N > 0, M is N - 1, spine(M,B,T).
pred shared(int,tm,tm). shared(0,T,T). shared(N,T,R) :- N > 0, M is N - 1, shared(M,app(T,T),R).
pred binders(int,id,tm). binders(0,X,var(X)). binders(N,_,lam(B)) :- N > 0, M is N - 1, new x. binders(M,x,B@x).
pred opened(tm). opened(var(_)). opened(lam(B)) :- new x. opened(B@x).
pred count(int). count(0). count(N) :- N > 0, M is N - 1, count(M).
";

#[test]
fn deep_terms_and_long_recursions() {
    assert_answers(
        &format!("{TERMS}{BUILDERS}"),
        &[
            ("exists T,U. numeral(500000,T), numeral(500000,U), T = U, size(T,N)", "N = 500000"),
            (
                r"exists T,U. spine(200000,var a,T), spine(200000,var b,U), lam(a\T) = lam(b\U), b # T, (a~b)T = U",
                "yes",
            ),
            ("exists T,U. spine(100000,var a,T), U is T{unit/var a}, a # U", "yes"),
            ("exists T,X. spine(200000,X,T), X = T", "no"),
            ("exists T,X,Y. spine(200000,var Y,T), X # T, X = Y", "no"),
            ("exists T,U. binders(3000,a,T), binders(3000,a,U), T = U, opened(T)", "yes"),
        ],
    );
}

#[test]
fn shared_subterms_are_visited_once() {
    assert_answers(
        &format!("{TERMS}{BUILDERS}"),
        &[
            (
                r"exists T,U,X,Y. shared(200,X,T), shared(200,Y,U), lam(a\T) = lam(b\U), c # T, X = var a, Y = var b",
                "yes",
            ),
            (r"exists T,U,X,Y. shared(200,X,T), shared(200,Y,U), lam(a\T) = lam(b\U), X = var a, Y = var a", "no"),
            ("exists T,X. shared(200,X,T), X = T", "no"),
            ("exists T,X. shared(200,var a,T), X # T", "yes"),
        ],
    );
}

#[test]
fn an_answer_too_large_to_print_is_still_yes() {
    let line = &Project::new(format!("{TERMS}{BUILDERS}? shared(200,unit,T).")).json("run", &[])[0];
    assert_eq!((text(line, "answer"), text(line, "message")), ("yes", "the answer is too large to write out"));
}

/// The term is `make("a")`. It must parse, unify, swap and print.
#[track_caller]
fn assert_handles(make: impl Fn(&str) -> String) {
    let goal = format!("exists T,U. T = {}, X = (a~b)T, U = (b~a)X, U = T", make("a"));
    let lines = Project::new(format!("{TERMS}? {goal}.")).json("run", &[]);
    assert!(lines[0]["bindings"]["X"] == make("b"), "{:.300}", lines[0].to_string());
}

#[test]
fn a_list_of_a_million_elements() {
    assert_handles(|name| format!("[{}]", vec![name; 1_000_000].join(",")));
}

#[test]
fn a_list_that_is_built_may_be_longer_still() {
    let rules = "pred ones(int,[int]). ones(0,[]). ones(N,[1|Ns]) :- N > 0, M is N - 1, ones(M,Ns).";
    let lines = Project::new(format!("{rules} ? ones(3000000,X).")).json("run", &[]);
    assert!(lines[0]["bindings"]["X"] == format!("[{}1]", "1,".repeat(2_999_999)), "{:.300}", lines[0].to_string());
}

#[test]
fn a_term_100_000_deep() {
    assert_handles(|name| format!("{}var({name}){}", "app(".repeat(100_000), ",unit)".repeat(100_000)));
    assert_handles(|name| format!("{}var({name}){}", "app(unit,".repeat(100_000), ")".repeat(100_000)));
}

#[test]
fn ten_thousand_nested_binders() {
    let nested = |bound: &str, free: &str| {
        let binders: String = (0..10_000).map(|number| format!(r"lam({bound}{number}\")).collect();
        format!("{binders}app(var({bound}0),var({free})){}", ")".repeat(10_000))
    };
    assert_handles(|name| nested("x", name));
    let project = Project::new(format!("{TERMS}? {} = {}.", nested("x", "a"), nested("y", "a")));
    assert_eq!(answer(&project.json("run", &["--memory", "16"])[0]), "yes");
}

/// Where there is `ulimit`, it has 400 MB of address space and 20 s of processor time.
#[track_caller]
fn assert_refused(project: &Project, file: &str, cause: &str) {
    let mut command = project.command(&["run", file]);
    if cfg!(target_os = "linux") {
        command = std::process::Command::new("sh");
        let script = r#"ulimit -v 400000; ulimit -t 20; exec "$0" run "$1""#;
        command.current_dir(project.path("")).args(["-c", script, env!("CARGO_BIN_EXE_gainsay"), file]);
    }
    let Run { code, stderr, .. } = Run::of(&mut command);
    let is_clear = stderr.contains(cause) && stderr.matches("error").count() == 1 && stderr.len() < 1000;
    assert!(code == 2 && is_clear, "{cause}: {stderr:.1500}");
}

#[test]
fn a_program_past_a_limit_is_refused_at_once() {
    let numbered = |count: usize, make: fn(usize) -> String| (0..count).map(make).collect::<String>();
    let (nesting, type_size) = ("nested more than 2000 deep", "more than 2000 parts when it is written out");
    let cases = [
        (format!("? X = {}z{}.", "s(".repeat(2_000_000), ")".repeat(2_000_000)), "more than 250000 deep"),
        (format!("? X = {}", "[".repeat(5_000_000)), "more than 250000 deep"),
        (format!("? X = \"{}\".", "a".repeat(3_000_000)), "more than 2500000 parts"),
        (format!("? X = [{}1].", "1,".repeat(4_000_000)), "more than 2500000 parts"),
        (format!("? X = var({}).", "a".repeat(1_000_000)), "more than 10000 characters"),
        (format!("? X = [{}a].", numbered(60_000, |it| format!("a{it},"))), "more than 50000 different names"),
        (format!("? {}true.", "new a. ".repeat(100_000)), nesting),
        (format!("? {}true.", "not ".repeat(100_000)), nesting),
        (format!("? {}true.", "true -> true | ".repeat(100_000)), nesting),
        (format!("wide : ({}nat) -> nat.", "nat,".repeat(255)), "more than 255 arguments"),
        (format!("? X = ({}1).", "1,".repeat(5000)), type_size),
        (format!("func d(A) = (A,A). d(X) = (X,X). ? X = {}1{}.", "d(".repeat(60), ")".repeat(60)), type_size),
        (format!("? {}true.", numbered(60, |it| format!("X{} = (X{it},X{it}), ", it + 1))), type_size),
        (format!("? {}true.", numbered(60, |it| format!("X{it} = (X{0},X{0}), ", it + 1))), type_size),
        (
            format!("type t0 A = A. {}", numbered(5, |it| format!("type t{} A = t{it} (t{it} (A,A)).", it + 1))),
            type_size,
        ),
    ];
    for (source, cause) in cases {
        assert_refused(&Project::new(format!("{TERMS}{source}")), "test.apl", cause);
    }
}

#[test]
fn many_clauses_add_up_to_no_limit() {
    let clauses: String = (0..3000).map(|it| format!("p({it}) :- new a. not (a # var(a) ; fail).\n")).collect();
    let source = format!("{TERMS}namespace N ( pred p(int).\n{clauses}). pred p(int).\n{clauses}? N.p(7), p(2999).");
    assert_eq!(answer(&Project::new(source).json("run", &[])[0]), "yes");
}

#[test]
fn a_file_past_the_limit_is_not_read() {
    let project = Project::empty();
    std::fs::File::create(project.path("vast.apl")).unwrap().set_len(1 << 30).unwrap();
    assert_refused(&project, "vast.apl", "it is larger than 128 MB");
    if cfg!(unix) {
        assert_refused(&project, "/dev/zero", "it is larger than 128 MB");
    }
}

#[test]
fn last_calls_take_no_memory() {
    let project = Project::new(format!("{TERMS}{BUILDERS}? count(3000000)."));
    for jit in ["off", "on"] {
        assert_eq!(answer(&project.json("run", &["--memory", "1", "--jit", jit])[0]), "yes");
    }
}

#[test]
fn memory_does_not_grow_with_the_number_of_cases() {
    let project = Project::new(format!("{TERMS}#check \"c\" 12 : app(M,unit) = app(M,unit)."));
    let line = &project.json("check", &["--plain", "--memory", "1"])[0];
    assert_eq!(verdict(line), "none 12");
    assert!(line["cases"].as_u64().unwrap() > 100_000);
}
