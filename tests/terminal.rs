//! What happens only on a terminal, tested on a pseudo-terminal.

use std::process::Command;

use rexpect::session::{PtySession, spawn_command};

use crate::support::{ENDLESS, Project, has_program};

const PROGRAM: &str = r#"nat : type. z : nat. s : nat -> nat.
pred even(nat).
even(z).
even(s(s(N))) :- even(N).
pred spins.
spins :- !, spins.
#check "small" 3 : even(N) => N = z.
"#;

struct Terminal(PtySession);

impl Terminal {
    fn start(project: &Project, mut command: Command) -> Self {
        command.env("TERM", "xterm").env("HOME", project.path("."));
        Self(spawn_command(command, Some(30_000)).unwrap())
    }

    fn types(&mut self, keys: &str) -> &mut Self {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        self
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Self {
        self.0.exp_string(text).unwrap();
        self
    }

    /// Types at the next prompt.
    #[track_caller]
    fn enters(&mut self, line: &str) -> &mut Self {
        self.sees("?- ").types(line).types("\r")
    }
}

#[test]
fn the_repl_answers_completes_and_remembers() {
    let project = Project::new(PROGRAM).with("more.apl", "pred odd(nat). odd(s(N)) :- even(N).");
    let mut terminal = Terminal::start(&project, project.command(&["repl", "test.apl"]));
    terminal.enters("even(N).").sees("N = z").sees("(; for more)").types(";").sees("N = s(s(z))");
    terminal.enters("even(s(").sees("|  ").types("z)).\r").sees("no\r");
    terminal.enters("#type ev\t.").sees("even : nat -> ");
    terminal.enters("#use \"more.apl\".").sees("ok\r").enters("odd(Odd).").sees("Odd = s(z)");
    terminal.enters("#check \"small\".").sees("counterexample at depth 3");
    terminal.enters("#check \"new\" 4 : odd(N) => odd(s(s(N))).").sees("new: none to depth 4");
    terminal.enters("evn(z).").sees("did you mean `even`?").enters("#help").sees("reads the files again");
    terminal.enters("#trace 1.").enters("even(z).").sees("proved by test.apl:3").enters("#trace 0.");
    std::fs::write(project.path("test.apl"), PROGRAM.replace("even(z).", "even(s(s(z))).")).unwrap();
    terminal.enters("#reload").sees("reloaded").enters("even(Least).").sees("Least = s(s(z))");
    terminal.sees("?- ").types("\x04").0.exp_eof().unwrap();

    let mut again = Terminal::start(&project, project.command(&["repl", "test.apl"]));
    again.enters("\x1b[A").sees("Least = s(s(z))");
}

#[test]
fn ctrl_c_stops_the_query_and_not_the_repl() {
    let project = Project::new(PROGRAM);
    let mut terminal = Terminal::start(&project, project.command(&["repl", "test.apl"]));
    terminal.enters("spins.").sees("\n");
    // Nothing shows when the query has started.
    std::thread::sleep(std::time::Duration::from_millis(700));
    terminal.types("\x03").sees("interrupted").enters("N = s(z).").sees("yes");
    terminal.sees("?- ").types("unfinished\x03").enters("#quit").0.exp_eof().unwrap();
}

#[test]
fn progress_shows_on_a_terminal_only() {
    let project = Project::new(ENDLESS);
    let mut terminal = Terminal::start(&project, project.command(&["check", "test.apl"]));
    terminal.0.exp_regex(r"endless: depth \d+, [\d,]+ cases, [\d,]+ a second").unwrap();
    terminal.types("\x03").sees("timeout, with none to depth");
    assert_eq!(project.run(&["check", "test.apl", "--timeout", "1.3"]).stderr, "");
}

#[test]
fn colour_shows_on_a_terminal_unless_it_is_declined() {
    let project = Project::new(format!("{PROGRAM}pred unused."));
    let has_colour = |no_color: &str| {
        let mut command = project.command(&["check", "test.apl"]);
        command.env("NO_COLOR", no_color);
        Terminal::start(&project, command).0.exp_eof().unwrap().contains('\x1b')
    };
    let piped = project.run(&["check", "test.apl"]);
    assert_eq!(
        (has_colour(""), has_colour("1"), (piped.stdout + &piped.stderr).contains('\x1b')),
        (true, false, false)
    );
}

#[test]
fn watching_follows_an_ott_file() {
    let project = crate::ott::sums();
    project.edit("sums.apl", r#""preservation" :"#, r#""preservation" 7 :"#);
    let arguments = ["check", "sums.ott", "sums.apl", "--only", "preservation", "--watch"];
    let mut terminal = Terminal::start(&project, project.command(&arguments));
    terminal.sees("1 failed").sees("watching");
    crate::ott::repair(&project);
    terminal.sees("1 as expected").sees("watching").types("\x03").0.exp_eof().unwrap();
}

#[test]
fn watching_follows_every_file_through_errors() {
    let project = Project::new("#use \"rules.apl\".").with("rules.apl", PROGRAM);
    let mut terminal = Terminal::start(&project, project.command(&["check", "test.apl", "--watch"]));
    terminal.sees("1 failed").sees("watching");
    for (conclusion, result) in [("N = ", "error"), ("even(N)", "1 as expected")] {
        std::fs::write(project.path("rules.apl"), PROGRAM.replace("N = z", conclusion)).unwrap();
        terminal.sees(result).sees("watching");
    }
    terminal.types("\x03").0.exp_eof().unwrap();
}

#[test]
fn watching_a_campaign_follows_its_programs_and_its_manifest() {
    let project = Project::new(PROGRAM).with("gainsay.toml", "[[suite]]\nname = 'first'\nfiles = ['test.apl']\n");
    let mut terminal = Terminal::start(&project, project.command(&["test", "--watch"]));
    terminal.sees("counterexample").sees("watching");
    project.edit("test.apl", "N = z", "even(N)");
    terminal.sees("none to depth").sees("watching");
    project.edit("gainsay.toml", "first", "second");
    terminal.sees("second").sees("watching").types("\x03").0.exp_eof().unwrap();
}

#[test]
fn bash_completes_the_flags() {
    if !has_program("bash") {
        return;
    }
    let project = Project::empty();
    let script = project.run(&["completions", "bash"]).stdout;
    let trial = "COMP_WORDS=(gainsay check --expl); COMP_CWORD=2; _gainsay gainsay --expl check; echo $COMPREPLY";
    let project = project.with("try.sh", format!("{script}\n{trial}"));
    assert_eq!(Command::new("bash").arg(project.path("try.sh")).output().unwrap().stdout, b"--explain\n");
}

#[test]
fn a_campaign_shows_how_far_it_has_come() {
    let manifest = "[[suite]]\nname = 'trees'\nfiles = ['small.apl', 'test.apl']\n";
    let project = Project::new(ENDLESS).with("small.apl", PROGRAM).with("gainsay.toml", manifest);
    let mut terminal = Terminal::start(&project, project.command(&["test"]));
    terminal.sees("1 of 2 checks and queries").sees("trees endless: depth").types("\x03").sees("2 results");
}
