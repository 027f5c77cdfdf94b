//! Judging answers by what the engine makes of them. A model solution is never consulted.

mod claims;
mod edge;
mod edit;
pub mod in_c;
mod mistake;
mod picture;
mod trail;

use labelflow::internal::OrderBy;
use labelflow::{Analysis, Label, Language, Role, Source};

use crate::{Answer, Block, Claim, Exercise, Extent, Lesson, Setup, Task};
use claims::Subject;
pub use edge::constraints_step;
pub use mistake::Mistake;
pub use trail::{Leg, Trail};

impl Setup {
    /// Its program, as the engine takes it.
    pub fn input(&self) -> Source<'_> {
        Source::new(&self.source, Language::named(&self.language).unwrap_or_default())
    }
}

/// The mistakes in an answer. A right one has none.
pub fn check(exercise: &Exercise, answer: &Answer) -> Vec<Mistake> {
    match exercise.setup.input().language {
        Language::C => in_c::check(exercise, answer),
        _ => check_unless_c(exercise, answer),
    }
}

/// The page's engine calls this, and so holds nothing of C.
pub fn check_unless_c(exercise: &Exercise, answer: &Answer) -> Vec<Mistake> {
    judge(exercise, answer).unwrap_or_else(|obstacle| vec![obstacle.into()])
}

fn judge(Exercise { setup, task, .. }: &Exercise, answer: &Answer) -> Result<Vec<Mistake>, String> {
    let subject = Subject::of(setup)?;
    match (task, answer) {
        (Task::Flows(judge), Answer::Pairs(flows)) => {
            subject.test(&Claim::Flows(judge.clone(), Extent::Exactly, flows.clone()))
        }
        (Task::Races, Answer::Locations(names)) => subject.test(&Claim::Races(names.clone())),
        (Task::Edge, Answer::Pairs(edges)) => match &edges[..] {
            [edge @ (from, to)] if !from.is_empty() && !to.is_empty() => {
                Ok(Vec::from_iter(edge::check(&edge::figure(setup)?, edge)?))
            }
            _ => Err("Pick the two ends of an edge.".into()),
        },
        (Task::Edit(freedom, goal), Answer::Program(source)) => {
            edit::check(subject, *freedom, goal, source)
        }
        _ => Err("That is not the kind of answer that this exercise asks for.".into()),
    }
}

/// What an answer is picked from: the starts and the ends of flows or edges, or only locations.
pub fn choices(
    Exercise { setup, task, .. }: &Exercise,
) -> Result<(Vec<String>, Vec<String>), String> {
    match task {
        Task::Flows(judge) => {
            let subject = Subject::of(setup)?;
            let flows = subject.flows(judge)?;
            // The result of `+^P` is written too, as `P'`, but mostly goes nowhere.
            let matters = |label: &&Label| {
                !label.name.ends_with('\'') || flows.iter().any(|flow| flow.0 == label.name)
            };
            let named = |role| {
                let labels = subject.labels.iter().filter(|label| label.role == role);
                let mut names: Vec<_> =
                    labels.filter(matters).map(|label| label.name.clone()).collect();
                names.order();
                names
            };
            Ok((named(Role::Constructor), named(Role::Destructor)))
        }
        Task::Races => {
            let locations = setup.input().analyze(Analysis::Cfl).races().locations;
            Ok((locations.into_iter().map(|location| location.name).collect(), Vec::new()))
        }
        Task::Edge => {
            let names = edge::node_names(&edge::figure(setup)?)?;
            Ok((names.clone(), names))
        }
        Task::Edit(..) => Ok(Default::default()),
    }
}

/// What is wrong with a lesson itself, each with the line of its block.
pub fn faults(lesson: &Lesson) -> Vec<(usize, String)> {
    let mut faults = Vec::new();
    for block in &lesson.blocks {
        let Some(setup) = block.setup() else { continue };
        let found = block_faults(block, setup).unwrap_or_else(|obstacle| vec![obstacle]);
        faults.extend(found.into_iter().map(|fault| (setup.line, fault)));
    }
    faults
}

fn block_faults(block: &Block, setup: &Setup) -> Result<Vec<String>, String> {
    if setup.input().language == Language::C {
        return in_c::faults(block, setup);
    }
    let subject = Subject::of(setup)?;
    let mut faults = Vec::new();
    let mut may_fail = false;
    match block {
        Block::Prose(_) => {}
        Block::Example(example) => {
            for claim in &example.claims {
                may_fail |= matches!(claim, Claim::Fails(judge, _) if *judge == setup.analysis);
                faults.extend(subject.test(claim)?.into_iter().map(|mistake| mistake.message));
            }
        }
        Block::Exercise(exercise) => {
            // To repair a program is a fair exercise.
            may_fail = matches!(exercise.task, Task::Edit(..));
            choices(exercise)?;
            let mistakes = check(exercise, &exercise.solution).into_iter();
            faults
                .extend(mistakes.map(|mistake| format!("The solution fails. {}", mistake.message)));
            if check(exercise, &exercise.start()).is_empty() {
                faults.push("The exercise is passed by doing nothing.".into());
            }
        }
    }
    if !may_fail {
        claims::accepted(&setup.input().analyze(subject.analysis).report().diagnostics)?;
    }
    let is_question = matches!(block, Block::Exercise(it) if !matches!(it.task, Task::Edit(..)));
    faults.extend(picture::faults(setup, is_question)?);
    Ok(faults)
}
