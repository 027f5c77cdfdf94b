//! Examples and exercises in C, which are about races only.

use labelflow::{CSource, RaceReport};

use super::claims::{accepted, test_races};
use super::mistake::Mistake;
use crate::model::{Answer, Block, Claim, Exercise, Freedom, Setup, Task};

const ONLY_RACES: &str = "In C, a lesson can state only races, and ask only `races` or `write`.";

fn races(text: &str) -> Result<RaceReport, String> {
    let report = CSource::new(text).check().into_report();
    accepted(&report.diagnostics).map(|()| report)
}

fn test(report: &RaceReport, claims: &[Claim]) -> Result<Vec<Mistake>, String> {
    let tested = claims.iter().map(|claim| match claim {
        Claim::Races(names) => test_races(report, names),
        _ => Err(ONLY_RACES.to_owned()),
    });
    Ok(tested.collect::<Result<Vec<_>, _>>()?.concat())
}

/// The locations to pick from, which are the shared ones.
pub fn choices(setup: &Setup) -> Result<(Vec<String>, Vec<String>), String> {
    let shared = races(&setup.source)?.locations.into_iter().filter(|location| location.shared);
    Ok((shared.map(|location| location.name).collect(), Vec::new()))
}

pub fn check(exercise: &Exercise, answer: &Answer) -> Vec<Mistake> {
    judge(exercise, answer).unwrap_or_else(|obstacle| vec![obstacle.into()])
}

fn judge(Exercise { setup, task, .. }: &Exercise, answer: &Answer) -> Result<Vec<Mistake>, String> {
    match (task, answer) {
        (Task::Races, Answer::Locations(names)) => test_races(&races(&setup.source)?, names),
        (Task::Edit(Freedom::Anything, goal), Answer::Program(text)) => {
            let report = races(text)?;
            // The name of what is on the heap has its line, which an edit may move.
            let is_kept = |name: &&String| {
                name.contains(':')
                    || report.locations.iter().any(|it| it.name == **name && it.shared)
            };
            match choices(setup)?.0.iter().find(|name| !is_kept(name)) {
                Some(name) => Err(format!("The threads must still share `{name}`.")),
                None => test(&report, goal),
            }
        }
        _ => Err(ONLY_RACES.to_owned()),
    }
}

pub(super) fn faults(block: &Block, setup: &Setup) -> Result<Vec<String>, String> {
    let mistakes = match block {
        Block::Prose(_) => Vec::new(),
        Block::Example(example) => test(&races(&setup.source)?, &example.claims)?,
        Block::Exercise(exercise) if check(exercise, &exercise.start()).is_empty() => {
            return Err("The exercise is passed by doing nothing.".into());
        }
        Block::Exercise(exercise) => check(exercise, &exercise.solution),
    };
    Ok(mistakes.into_iter().map(|mistake| mistake.message).collect())
}
