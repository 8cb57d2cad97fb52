//! How deep the nine checks of the debugged λ-calculus go in a given time.

use std::path::Path;

use plotters::prelude::*;

use crate::lambda::FILES;
use crate::measure::{Outcome, among, checker, checker_with_jobs, heading, report, row};

const SECONDS: f64 = 10.0;
const UNREACHABLE: &str = "1000";
const PLOT: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/time-against-depth.svg");

/// Table 2 of Cheney and Momigliano, "αCheck: a mechanized metatheory model-checker": the depth, and
/// the seconds under NAF, NE and NE⁻.
pub const TABLE_2: [(&str, u64, [f64; 3]); 9] = [
    ("sub_fun", 5, [1.38, 0.25, 0.25]),
    ("sub_id", 7, [9.85, 0.82, 0.82]),
    ("sub_fresh", 4, [3.93, 0.75, 0.75]),
    ("sub_comm", 4, [39.39, 5.96, 5.96]),
    ("tc_weak", 5, [2.14, 6.58, 3.33]),
    ("tc_subst", 4, [6.15, 33.56, 26.86]),
    ("tc_pres", 6, [0.27, 1.04, 1.04]),
    ("tc_prog", 8, [6.84, 8.18, 8.18]),
    ("tc_sound", 7, [6.15, 29.4, 6.01]),
];

/// The time to the end of each depth.
type Curve = Vec<(u64, f64)>;

pub fn table(shared: &Path) -> Outcome<()> {
    let columns = ["check", "the paper's depth", "the paper's time", "our time to that depth", "our depth in 10 s"];
    heading("`lambda/lam-debug.apl`, beside the paper's Table 2", &columns);
    let mut curves = Vec::new();
    for (check, depth, [seconds, ..]) in TABLE_2 {
        // A process for each bound, since the search may skip the depth before its last.
        let mut curve = Curve::new();
        for bound in 1.. {
            let mut run = checker(&shared.join("corpus/lambda"));
            run.args(FILES).args(["--only", check, "--timeout", &SECONDS.to_string(), "--depth", &bound.to_string()]);
            let (line, sample) = report(&mut run, check)?;
            if line.verdict == "timeout" {
                break;
            }
            curve.push((bound, sample.seconds));
        }
        let ours = curve.get(depth as usize - 1).map_or("over 10 s".to_owned(), |at| format!("{:.1} ms", at.1 * 1e3));
        row(&[check.to_owned(), depth.to_string(), format!("{seconds:.2} s"), ours, curve.len().to_string()]);
        curves.push(curve);
    }
    println!();
    plot(&curves)
}

fn plot(curves: &[Curve]) -> Outcome<()> {
    println!("The plot is in {PLOT}.\n");
    let page = SVGBackend::new(PLOT, (760, 440)).into_drawing_area();
    page.fill(&WHITE)?;
    let deepest = curves.iter().map(Vec::len).max().unwrap_or(1) as u64;
    let mut chart = ChartBuilder::on(&page)
        .margin(16)
        .x_label_area_size(40)
        .y_label_area_size(64)
        .build_cartesian_2d(1..deepest + 3, (1e-4..100.0).log_scale())?;
    let mut mesh = chart.configure_mesh();
    mesh.light_line_style(TRANSPARENT)
        .x_desc("depth")
        .y_desc("seconds")
        .y_label_formatter(&|seconds| format!("{seconds:.0e}"));
    mesh.draw()?;
    for (index, (curve, (check, depth, [seconds, ..]))) in curves.iter().zip(TABLE_2).enumerate() {
        let colour = HSLColor(index as f64 / TABLE_2.len() as f64, 0.75, 0.4);
        let visible = curve.iter().map(|&(depth, seconds)| (depth, seconds.max(1e-4)));
        chart
            .draw_series(LineSeries::new(visible, colour.stroke_width(2)))?
            .label(check)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 16, y)], colour.stroke_width(2)));
        chart.draw_series([Circle::new((depth, seconds), 4, colour.filled())])?;
    }
    chart.configure_series_labels().position(SeriesLabelPosition::LowerRight).background_style(WHITE).draw()?;
    Ok(page.present()?)
}

/// Peak memory over ten minutes, on two threads.
pub fn endurance(shared: &Path) -> Outcome<()> {
    let (files, check) = (["imp.apl", "volpano.apl", "check.apl"], "ni");
    let mut command = checker_with_jobs(&shared.join("corpus/Volpano"), 2);
    command.args(files).args(["--only", check, "--depth", UNREACHABLE, "--timeout", "600"]);
    let sample = among(&mut command, check, "timeout")?;
    heading("A long search", &["check", "time", "peak memory"]);
    let (time, memory) = (format!("{:.0} s", sample.seconds), format!("{:.1} MB", sample.megabytes));
    row(&[check.to_owned(), time, memory]);
    println!();
    Ok(())
}
