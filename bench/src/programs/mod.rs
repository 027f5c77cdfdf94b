//! How the default analysis, with its JSON output, grows from 1,000 lines to 10,000.

mod families;

use anyhow::{Context, Result, ensure};
use labelflow::{Analysis, Diagnostic, RegionRule, Source, Status};

use crate::Subject;
use crate::measure::{self, Measurement};
use crate::table::{self, Targets, figure};
pub use families::{FAMILIES, each};

pub const SIZES: [usize; 2] = [1_000, 10_000];

pub fn scale(targets: &mut Targets) -> Result<()> {
    let times = ["Family", "Flows", "1,000 lines, ms", "10,000 lines, ms", "Ratio"];
    let memory = ["1,000 lines, MB", "10,000 lines, MB", "Ratio"];
    table::start("Programs", &[&times[..], &memory].concat());
    let mut growth = measure::Growth::default();
    for (name, program) in FAMILIES {
        let texts = SIZES.map(program);
        let jobs = texts.each_ref().map(|text| (Subject::Analyze, text.as_str()));
        let both = measure::in_turns(&jobs).with_context(|| format!("cannot analyse {name}"))?;
        let (small, large) = (&both[0], &both[1]);
        ensure!(large.answer[0] <= 11 * small.answer[0], "the flows of {name} are not linear");
        let figures = growth.add(small, large).map(figure);
        table::row(&[&[name.to_string(), large.answer[0].to_string()][..], &figures].concat());
    }
    growth.bound("ten times the lines, worst family", targets);
    Ok(())
}

/// The families for `shapes` and `regions`.
const TEXTBOOK: [&str; 6] = [
    "chain-of-functions",
    "chain-of-values",
    "one-function-many-uses",
    "chain-of-recursions",
    "inside-one-recursion",
    "top-level-chain",
];

pub fn scale_textbook(targets: &mut Targets) -> Result<()> {
    let times = ["Command", "Family", "1,000 lines, ms", "10,000 lines, ms", "Ratio"];
    table::start(
        "Shapes and regions",
        &[&times[..], &["1,000 lines, MB", "10,000 lines, MB", "Ratio"]].concat(),
    );
    for (command, subject) in [("shapes", Subject::Shapes), ("regions", Subject::Regions)] {
        let mut growth = measure::Growth::default();
        for (name, program) in FAMILIES.iter().filter(|family| TEXTBOOK.contains(&family.0)) {
            let texts = SIZES.map(program);
            let both = measure::in_turns(&texts.each_ref().map(|text| (subject, text.as_str())))
                .context(*name)?;
            let figures = growth.add(&both[0], &both[1]).map(figure);
            table::row(&[&[command.to_owned(), name.to_string()][..], &figures].concat());
        }
        growth.bound(&format!("`{command}` on ten times the lines, worst family"), targets);
    }
    Ok(())
}

pub fn measure_shapes(source: &str) -> Result<Measurement> {
    measure::here(
        |_| Source::from(source).shapes(false),
        |report| accepted(report.status, &report.diagnostics),
    )
}

pub fn measure_regions(source: &str) -> Result<Measurement> {
    measure::here(
        |_| Source::from(source).regions(RegionRule::Full, false),
        |report| accepted(report.status, &report.diagnostics),
    )
}

fn accepted(status: Status, diagnostics: &[Diagnostic]) -> Result<Vec<u64>> {
    ensure!(status == Status::Ok, "{}", diagnostics[0]);
    Ok(Vec::new())
}

/// Answers with the number of flows.
pub fn measure(source: &str) -> Result<Measurement> {
    measure::here(
        |_| {
            let analyzed = labelflow::analyze(source, Analysis::default());
            (serde_json::to_string(analyzed.report()), analyzed)
        },
        |(json, analyzed)| {
            let report = analyzed.report();
            ensure!(report.status == Status::Ok, "{}", report.diagnostics[0]);
            json?;
            Ok(vec![report.flows.len() as u64])
        },
    )
}

/// The family's longer program.
pub fn text(family: &str) -> Option<String> {
    FAMILIES.iter().find(|(name, _)| *name == family).map(|(_, program)| program(SIZES[1]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_family_is_accepted_and_has_about_the_lines_asked_for() {
        for (name, program) in FAMILIES {
            let source = program(200);
            assert!(source.lines().count().abs_diff(200) <= 6, "{name}");
            let analyzed = labelflow::analyze(&source, Analysis::default());
            assert_eq!(analyzed.report().status, Status::Ok, "{name}");
            assert!(analyzed.report().flows.len() >= 100, "{name}");
        }
    }
}
