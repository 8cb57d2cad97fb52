//! The Rust interface, which every later release must keep. `runtime/examples/lemmas.rs` has the usual use.

use std::time::Duration;

use gainsay::{Options, Program, Verdict};

use crate::support::{ENDLESS, NATURALS, Project};

#[test]
fn programs_load_from_sources_and_bytecode_and_can_be_shared() {
    let project = Project::new(NATURALS);
    project.run(&["compile", "test.apl"]);
    for file in ["test.apl", "test.gsb"] {
        let program = Program::load([project.path(file)]).unwrap();
        let run = || program.check_all(&Options::default().depth(3).seed(1)).unwrap();
        let results = std::thread::scope(|scope| scope.spawn(run).join().unwrap());
        let found: Vec<_> = results.iter().map(|it| (it.name.as_str(), it.verdict, it.depth, it.as_expected)).collect();
        let expected = [
            ("sum", Verdict::None, 3, true),
            ("left", Verdict::Counterexample, 2, false),
            ("all", Verdict::Counterexample, 2, true),
        ];
        assert_eq!(found, expected);
    }
}

#[test]
fn errors_name_their_place_and_limits_hold() {
    let options = Options::default().timeout(Duration::from_millis(50));
    assert!(Program::load(["absent.apl"]).unwrap_err().to_string().contains("no such file"));
    assert!(Program::from_text("x.apl", "\np(z).").unwrap_err().to_string().contains("x.apl:2:1"));
    assert!(Program::from_text("x.apl", "").unwrap().check_all(&options).is_err());
    let program = Program::from_text("x.apl", ENDLESS).unwrap();
    assert_eq!(program.check("endless", &options).unwrap().verdict, Verdict::Timeout);
    assert!(program.check("other", &options).is_err());
    assert!(program.query("leaf = node(_,_)", &options).unwrap().is_empty());
    assert!(program.query("any(T), false", &options).unwrap_err().to_string().contains("limit"));
    assert!(program.query("any(1)", &options).unwrap_err().to_string().contains("<query>:1:5"));
}
