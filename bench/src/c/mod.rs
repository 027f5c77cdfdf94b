//! Races in C: how the cost grows, how soon a blow-up is refused, and the scores on public programs.

mod families;
mod scores;

use std::path::Path;

use anyhow::{Result, ensure};
use labelflow::{CSource, Code, RaceReport, Status};

use crate::Subject;
use crate::measure::{self, Measurement};
use crate::table::{self, Targets, figure};
pub use scores::score;

pub fn scale(targets: &mut Targets) -> Result<()> {
    let columns = [
        "Family",
        "1,000 lines, ms",
        "10,000 lines, ms",
        "Ratio",
        "1,000 lines, MB",
        "10,000 lines, MB",
        "Ratio",
    ];
    table::start("C programs", &columns);
    let mut growth = measure::Growth::default();
    for (name, program) in families::GROWING {
        let texts = [1_000, 10_000].map(program);
        let both =
            measure::in_turns(&texts.each_ref().map(|text| (Subject::CheckC, text.as_str())))?;
        table::row(
            &[&[name.to_string()][..], &growth.add(&both[0], &both[1]).map(figure)].concat(),
        );
    }
    growth.bound("ten times the lines of C, worst family", targets);

    let mut slowest: f64 = 0.0;
    for text in families::exploding() {
        let (milliseconds, report) = measure::timed(|_| CSource::new(&text).check().into_report());
        ensure!(
            report.diagnostics.first().is_some_and(|it| it.code == Code::Limit),
            "a blow-up in C was not refused"
        );
        slowest = slowest.max(milliseconds);
    }
    targets.at_most(
        "Seconds to refuse deep nesting or an exploding macro in C, slowest",
        1.0,
        slowest / 1000.0,
    );
    Ok(())
}

/// Answers with the number of locations.
pub fn measure(text: &str) -> Result<Measurement> {
    measure::here(
        |_| {
            let checked = CSource::new(text).check();
            (serde_json::to_string(checked.report()), checked)
        },
        |(json, checked)| {
            ensure!(checked.report().status == Status::Ok, "{}", checked.report().diagnostics[0]);
            Ok(json.map(|_| vec![checked.report().locations.len() as u64])?)
        },
    )
}

fn races(file: &Path) -> Result<RaceReport> {
    let report = CSource::new(&labelflow::decode_c(&std::fs::read(file)?)?).check().into_report();
    ensure!(report.status == Status::Ok, "{}: {}", file.display(), report.diagnostics[0]);
    Ok(report)
}

/// What `labelflow races --format json` does.
pub fn analyze(file: &Path) -> Result<()> {
    println!("{}", serde_json::to_string(&races(file)?)?);
    Ok(())
}
