//! Whatever a run of a generated program shows, the analyses must have predicted.

use std::collections::BTreeSet;

use labelflow::Analysis::{self, *};
use labelflow::{Export, Flow, RunReport, Source, Status};

use crate::{generate, ocaml, seeds, threaded};

#[path = "../support/replay.rs"]
mod replay;

/// The analysis's flows, unless it rejects the program.
fn predicted(source: Source, analysis: Analysis, run: &RunReport) -> Option<BTreeSet<Flow>> {
    let report = source.analyze(analysis).into_report();
    assert_ne!(
        report.status,
        Status::Error,
        "{analysis}: {}\n{}",
        report.diagnostics[0],
        source.text
    );
    let flows = (report.status == Status::Ok).then(|| BTreeSet::from_iter(report.flows))?;
    let missed = run.flows.iter().find(|flow| !flows.contains(flow));
    assert_eq!(missed, None, "{analysis} misses a flow of\n{}", source.text);
    Some(flows)
}

#[test]
fn every_flow_of_a_run_is_predicted_and_the_analyses_keep_their_order() {
    let (mut gains, mut rejected) = (0, 0);
    for seed in seeds(250) {
        let text = generate::program(seed, true);
        let run = ocaml(&text).run_within(5_000);
        assert_eq!(run.status, Status::Ok, "seed {seed}: {}\n{text}", run.diagnostics[0]);
        let [equality, subtyping, _, by_let, universal, cfl, copy] =
            [Equality, Subtyping, Closure, Let, Universal, Cfl, Copy]
                .map(|it| predicted(ocaml(&text), it, &run));
        assert_eq!(cfl, copy, "seed {seed}:\n{text}");
        for (finer, coarser) in [
            (&universal, &by_let),
            (&by_let, &subtyping),
            (&subtyping, &equality),
            (&cfl, &subtyping),
        ] {
            assert!(
                finer.iter().flatten().all(|flow| coarser.as_ref().unwrap().contains(flow)),
                "seed {seed}:\n{text}"
            );
        }
        rejected += u64::from(cfl.is_none());
        gains += u64::from(cfl.is_some_and(|cfl| !universal.unwrap().is_subset(&cfl)));
    }
    println!("{gains} gain from a mark, and {rejected} are rejected");
    assert!(seeds(250).count() < 250 || (gains > 0 && rejected > 0));
}

#[test]
fn the_steps_replay_and_every_question_is_answered() {
    for seed in seeds(70) {
        let (text, analysis) = (generate::program(seed, true), Analysis::NAMED[seed as usize % 7]);
        let analyzed = ocaml(&text).analyze(analysis);
        let replayed = replay::replay(&analyzed, &analyzed.derivation().unwrap());
        assert_eq!(replayed, Ok(()), "seed {seed}, {analysis}:\n{text}");
        for topic in ["", "definitions"] {
            let drawn = analyzed.export_answer(topic, Export::Dot);
            assert!(drawn.is_ok(), "seed {seed}, {analysis}: {drawn:?}\n{text}");
        }
        let texts = analyzed.report().labels.iter().map(|label| &label.text);
        assert_eq!(texts.filter(|text| text.contains('#')).count(), 0, "seed {seed}");
    }
}

#[test]
fn every_race_of_a_run_is_predicted() {
    let (mut programs, mut racy, mut proved_safe, mut walks_proved) = (0, 0, 0, 0);
    for seed in seeds(300) {
        let text = threaded::program(seed);
        let (run, report) = (ocaml(&text).run_within(30_000), ocaml(&text).races());
        assert_eq!(run.status, Status::Ok, "seed {seed}: {}\n{text}", run.diagnostics[0]);
        assert_ne!(report.status, Status::Error, "seed {seed}: {}\n{text}", report.diagnostics[0]);
        let alarms: Vec<_> = report.locations.iter().filter(|it| it.race).collect();
        for race in &run.races {
            assert!(
                alarms.iter().any(|it| it.name == race.location),
                "seed {seed}: {race:?} is missed\n{text}"
            );
        }
        assert!(
            alarms.iter().all(|it| it.evidence.as_ref().is_some_and(|race| race.cause.is_some()))
        );
        predicted(ocaml(&text), Analysis::NAMED[seed as usize % 7], &run);

        let is_safe = alarms.is_empty() && report.locations.iter().any(|it| it.shared);
        programs += 1;
        racy += u64::from(!run.races.is_empty());
        proved_safe += u64::from(is_safe);
        walks_proved +=
            u64::from(report.locations.iter().any(|it| it.shared && !it.race && it.line == 4));
    }
    println!(
        "Of {programs}: {racy} race, {proved_safe} are proved safe, and so are {walks_proved} walks"
    );
    assert!(
        programs < 300
            || (racy > programs / 10
                && proved_safe > programs / 10
                && walks_proved > programs / 50)
    );
}
