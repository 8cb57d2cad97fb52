//! From Ctrl-C to the report of what it stopped.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::growth::runner;
use crate::measure::{Outcome, heading, row};

const LOOPS: &str = r#"
pred spins(int). spins(N) :- M is N + 1, spins(M).
pred grows(nat,int). grows(N,K) :- J is K + 1, grows(s(N),J).
pred compares(nat,nat). compares(T,U) :- T = U, compares(T,U).
pred swapped([tm],[tm]). swapped(T,U) :- U is (a~b)T.
pred swaps([tm]). swaps(T) :- swapped(T,_), swaps(T).
pred shared(int,tm,tm). shared(0,T,T). shared(N,T,R) :- N > 0, M is N - 1, shared(M,app(T,T),R).
pred wide(int,tm). wide(0,var(_)). wide(N,lam(x\T)) :- N > 0, M is N - 1, wide(M,T).
pred renames(tm,tm). renames(T,U) :- not (T = U, fail), renames(T,U).
pred again. again. again :- again.
pred any(tm). any(unit). any(app(A,B)) :- any(A), any(B).
"#;
/// Each runs for ever, or for longer than the last of the `MOMENTS`.
const JOBS: [(&str, &str); 9] = [
    ("a tight loop", "? spins(0)."),
    ("a growing term, and its collections", "? grows(z,0)."),
    ("a long evaluation", "? iterate(1000000000,unit,V)."),
    ("unifying 10 million nodes", "? exists T,U. numeral(10000000,T), numeral(10000000,U), compares(T,U)."),
    ("unifying under 20,000 binders", "? exists T,U. wide(20000,T), wide(20000,U), renames(T,U)."),
    ("swapping a million elements", "? exists T. copies(1000000,var(a),T), swaps(T)."),
    ("printing a million elements", "? copies(1000000,unit,T), again."),
    ("evaluating a shared term", "? exists T,U. shared(80,unit,T), U is T."),
    ("a check", "#check \"first\" 1 : unit = unit. #check \"endless\" 1000 : any(T) => any(app(T,T))."),
];
/// In milliseconds after the first result.
const MOMENTS: [u64; 5] = [30, 170, 410, 730, 1190];

fn latency(directive: &str, jit: &str, moment: Duration) -> Outcome<Duration> {
    let (file, mut command) = runner(&format!("{LOOPS}? true.\n{directive}"))?;
    if directive.starts_with('#') {
        command = Command::new(command.get_program());
        command.args(["check", "--format", "json", "--no-warnings"]).arg(file.path());
    } else {
        command.args(["--answers", "1000000"]);
    }
    let mut child = command.args(["--jit", jit]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    // It is started now, so that its own start is not measured.
    let script = format!("read line; kill -INT {}", child.id());
    let mut signaller = Command::new("sh").args(["-c", &script]).stdin(Stdio::piped()).spawn()?;
    let mut trigger = signaller.stdin.take().ok_or("no input")?;
    let mut lines = BufReader::new(child.stdout.take().ok_or("no output")?).lines();
    lines.next().ok_or("there is no first result")??;
    let sender = std::thread::spawn(move || {
        std::thread::sleep(moment);
        let now = Instant::now();
        trigger.write_all(b"\n").map(|()| now)
    });
    let is_reported = lines.map_while(Result::ok).any(|line| line.contains(r#""message":"interrupted""#));
    let reported = Instant::now();
    let sent = sender.join().map_err(|_| "the signal was not sent")??;
    signaller.wait()?;
    child.wait()?;
    if is_reported { Ok(reported - sent) } else { Err(format!("`{directive}` was not interrupted").into()) }
}

pub fn table() -> Outcome<()> {
    heading("From Ctrl-C to the result, at worst", &["during", "`--jit off`", "`--jit on`"]);
    for (name, directive) in JOBS {
        let mut cells = vec![name.to_owned()];
        for jit in ["off", "on"] {
            let latencies = MOMENTS.map(|moment| latency(directive, jit, Duration::from_millis(moment)));
            let slowest = latencies.into_iter().try_fold(Duration::ZERO, |most, it| it.map(|it| it.max(most)))?;
            cells.push(format!("{:.1} ms", slowest.as_secs_f64() * 1e3));
        }
        row(&cells);
    }
    println!();
    Ok(())
}
