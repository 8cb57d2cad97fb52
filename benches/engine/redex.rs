//! The Redex benchmark: our default search beside Redex's own generators.

use std::path::Path;
use std::process::Command;

use plotters::prelude::*;

use crate::measure::{Outcome, checker, geometric_mean, heading, report, row, time};
use crate::models::{self, MODELS};

pub const SEEDS: u64 = 5;
const CAP: f64 = 10.0;
const PLOT: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/bugs-against-time.svg");

/// The median seconds to a counterexample, unless that is over `cap`.
pub fn median_of_seeds(folder: &Path, files: &[&str], check: &str, cap: f64) -> Outcome<Option<f64>> {
    let mut found = Vec::new();
    for seed in 1..=SEEDS {
        let mut command = checker(folder);
        command.args(files).args(["--only", check, "--seed", &seed.to_string(), "--timeout", &cap.to_string()]);
        let (line, sample) = report(&mut command, check)?;
        found.extend((line.verdict == "counterexample").then_some(sample.seconds));
        if seed - found.len() as u64 > SEEDS / 2 {
            break;
        }
    }
    found.sort_by(f64::total_cmp);
    Ok(found.get(SEEDS as usize / 2).copied().filter(|&seconds| seconds <= cap))
}

/// The best generator and its seconds, unless none finds the bug.
fn redex(model: &str, bug: u32) -> Outcome<Option<(String, f64)>> {
    let folder = match model {
        "stlc" => "stlc+lists",
        "stlc-sub" => "stlc-subst",
        same => same,
    };
    let mut command = Command::new("racket");
    command.arg(models::folder().join("generators.rkt"));
    command.args([format!("redex/benchmark/models/{folder}/{model}-{bug}"), CAP.to_string()]);
    let output = time(&mut command).map_err(|cause| format!("{cause}; install Debian's racket"))?.output;
    let last = output.lines().last().and_then(|line| line.split_once(' '));
    let (name, seconds) = last.ok_or_else(|| format!("{command:?} printed {output:?}"))?;
    Ok(Some((name.to_owned(), seconds.parse()?)).filter(|_| name != "none"))
}

pub fn shown(seconds: Option<f64>) -> String {
    match seconds {
        None => "not found".to_owned(),
        Some(seconds @ 1.0..) => format!("{seconds:.1} s"),
        Some(seconds) => format!("{:.1} ms", seconds * 1e3),
    }
}

pub fn table() -> Outcome<()> {
    let scratch = tempfile::tempdir()?;
    heading("The Redex benchmark", &["bug", "Gainsay", "Redex", "its best generator", "speed-up"]);
    let mut times: Vec<[Option<f64>; 2]> = Vec::new();
    let speed_up = |&[ours, theirs]: &[Option<f64>; 2]| theirs.unwrap_or(CAP) / ours.unwrap_or(CAP);
    for model in MODELS {
        for bug in models::bugs(model) {
            std::fs::write(scratch.path().join("bug.apl"), bug.planted_in(model))?;
            let ours = median_of_seeds(scratch.path(), &["bug.apl"], &bug.check, CAP)?;
            let (generator, theirs) = redex(model, bug.number)?.unzip();
            let (name, ratio) = (format!("{model} {}", bug.number), format!("{:.1}×", speed_up(&[ours, theirs])));
            row(&[name, shown(ours), shown(theirs), generator.unwrap_or_default(), ratio]);
            times.push([ours, theirs]);
        }
    }
    let within = |side: usize, most: f64| times.iter().filter(|it| it[side].is_some_and(|it| it <= most)).count();
    let mean = geometric_mean(times.iter().map(speed_up));
    println!();
    for (side, name) in ["Gainsay", "Redex"].into_iter().enumerate() {
        println!("{name} finds {} within 10 s and {} within 1 s.", within(side, CAP), within(side, 1.0));
    }
    println!("The geometric mean of the speed-ups is {mean:.0}×.\n");
    plot(&times)
}

fn plot(times: &[[Option<f64>; 2]]) -> Outcome<()> {
    println!("The plot is in {PLOT}.\n");
    const EARLIEST: f64 = 1e-4;
    let page = SVGBackend::new(PLOT, (760, 400)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .margin(24)
        .x_label_area_size(40)
        .y_label_area_size(48)
        .build_cartesian_2d((EARLIEST..CAP).log_scale(), 0..times.len() + 2)?;
    let mut mesh = chart.configure_mesh();
    mesh.light_line_style(TRANSPARENT).x_desc("seconds for each bug").y_desc(format!("bugs found, of {}", times.len()));
    mesh.x_label_formatter(&|seconds| format!("{seconds:.0e}")).draw()?;
    let sides = [("Gainsay", RGBColor(0, 90, 181)), ("Redex's best generator", RGBColor(220, 50, 32))];
    for (side, (name, colour)) in sides.into_iter().enumerate() {
        let mut found: Vec<f64> = times.iter().filter_map(|it| Some(it[side]?.max(EARLIEST))).collect();
        found.sort_by(f64::total_cmp);
        let steps = found.iter().enumerate().flat_map(|(count, &seconds)| [(seconds, count), (seconds, count + 1)]);
        chart
            .draw_series(LineSeries::new(steps.chain([(CAP, found.len())]), colour.stroke_width(2)))?
            .label(name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 16, y)], colour.stroke_width(2)));
    }
    chart.configure_series_labels().position(SeriesLabelPosition::LowerRight).background_style(WHITE).draw()?;
    Ok(page.present()?)
}
