//! Our verdicts on public test programs beside their authors' marks, and our time beside gcc's.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail};
use labelflow::{Location, RaceReport};

use super::races;
use crate::measure::fastest;
use crate::table::{self, Targets, figure};

/// The real programs, each with a location that is known to race.
const PROGRAMS: [(&str, Option<&str>); 5] = [
    ("aget", Some("bwritten")),
    ("ctrace", None),
    ("knot", Some("g_conn_open")),
    ("pfscan", None),
    ("smtprc", Some("o.cur_threads")),
];

/// A row of `expected.tsv`.
struct Mark<'a> {
    line: u32,
    races: bool,
    is_file_safe: bool,
    mark: &'a str,
}

fn alarms(report: &RaceReport) -> impl Iterator<Item = &Location> {
    report.locations.iter().filter(|location| location.race)
}

pub fn score(folder: &Path, targets: &mut Targets) -> Result<()> {
    let table =
        std::fs::read_to_string(folder.join("expected.tsv")).context("cannot read expected.tsv")?;
    let mut files: BTreeMap<_, Vec<Mark>> = BTreeMap::new();
    for row in table.lines().skip(1) {
        let [repository, path, line, expect, verdict, mark, ..] =
            row.split('\t').collect::<Vec<_>>()[..]
        else {
            bail!("this row of expected.tsv is too short: {row}")
        };
        let set = match repository {
            "goblint/analyzer" => "goblint",
            "goblint/bench" => "programs",
            _ => "locksmith",
        };
        let mark = Mark {
            line: line.parse()?,
            races: expect == "race",
            is_file_safe: verdict == "norace",
            mark,
        };
        files.entry((set, path)).or_default().push(mark);
    }
    // For each: how many there are, and where we differ.
    let [mut marked, mut safe, mut peers] = [(); 3].map(|()| (0, Vec::new()));
    for ((set, path), marks) in files {
        let report = races(&folder.join(set).join(path))?;
        let count = |(all, others): &mut (usize, Vec<String>), agrees: bool, place: String| {
            *all += 1;
            others.extend((!agrees).then_some(place));
        };
        let name = path.rsplit('/').next().unwrap_or(path);
        if set == "locksmith" {
            let theirs: BTreeSet<_> =
                marks.iter().filter(|it| it.races).map(|it| it.line).collect();
            count(
                &mut peers,
                theirs == alarms(&report).map(|it| it.line).collect(),
                name.to_owned(),
            );
            continue;
        }
        let racing: BTreeSet<_> =
            alarms(&report).flat_map(|it| &it.racing).map(|it| it.line).collect();
        for Mark { line, .. } in
            marks.iter().filter(|it| ["RACE!", "lock removed"].contains(&it.mark))
        {
            count(&mut marked, racing.contains(line), format!("{name}:{line}"));
        }
        if marks[0].is_file_safe {
            count(&mut safe, racing.is_empty(), name.to_owned());
        }
    }
    table::start("Public C tests", &["What", "Agree", "Of", "The others"]);
    let rows = [
        ("Lines marked as racing", &marked),
        ("Race-free files with no alarm", &safe),
        ("Files with Locksmith's verdicts", &peers),
    ];
    for (what, (all, others)) in rows {
        table::row(&[
            what.to_owned(),
            (all - others.len()).to_string(),
            all.to_string(),
            others.join(", "),
        ]);
    }
    targets.at_most("Lines marked as racing that are not reported", 0.0, marked.1.len() as f64);
    targets.at_most("Race-free C files with an alarm", 3.0, safe.1.len() as f64);
    real_programs(&folder.join("programs/pthread"), targets)
}

/// Both run as processes, so both times include starting up.
fn real_programs(folder: &Path, targets: &mut Targets) -> Result<()> {
    table::start(
        "Real C programs",
        &["Program", "Alarms", "labelflow, ms", "`gcc -fsyntax-only`, ms", "Ratio"],
    );
    let (mut total, mut worst, mut slowest) = (0, 0.0f64, 0.0f64);
    for (name, known) in PROGRAMS {
        let file = folder.join(format!("{name}_comb.c"));
        let report = races(&file)?;
        if let Some(known) = known.filter(|&known| alarms(&report).all(|it| it.text != known)) {
            bail!("the race on `{known}` in {name} is missed");
        }
        let ours = fastest(Command::new(std::env::current_exe()?).arg("--analyze").arg(&file))?;
        let theirs = fastest(Command::new("gcc").args(["-fsyntax-only", "-w"]).arg(&file))?;
        let (ours, theirs) = ours.zip(theirs).with_context(|| format!("cannot time {name}"))?;
        table::row(
            &[
                &[name.to_owned(), alarms(&report).count().to_string()][..],
                &[ours, theirs, ours / theirs].map(figure),
            ]
            .concat(),
        );
        (total, worst, slowest) =
            (total + alarms(&report).count(), worst.max(ours / theirs), slowest.max(ours));
    }
    targets.at_most("Alarms in the five real C programs", 136.0, total as f64);
    targets.at_most("Seconds for a real C program, slowest", 1.0, slowest / 1000.0);
    targets.at_most(
        "Time on a real C program divided by that of `gcc -fsyntax-only`, worst",
        3.0,
        worst,
    );
    Ok(())
}
