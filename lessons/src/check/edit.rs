//! Exercises that are answered with a program.

use labelflow::Source;
use labelflow::internal::{Form, SkeletonExpr, skeleton};

use super::Mistake;
use super::claims::{Subject, describe};
use crate::{Claim, Freedom};

pub fn check(
    start: Subject,
    freedom: Freedom,
    goal: &[Claim],
    source: &str,
) -> Result<Vec<Mistake>, String> {
    let source = Source::new(source, start.source.language);
    let exprs = skeleton(source).map_err(|error| describe(&error))?;
    let report = source.analyze(start.analysis).into_report();
    for wanted in &start.labels {
        if !report.labels.iter().any(|label| label.name == wanted.name && label.role == wanted.role)
        {
            return Err(format!("The exercise is about `{}`, so keep that label.", wanted.name));
        }
    }
    if freedom != Freedom::Anything {
        keeps_skeleton(&start, freedom, source.text, exprs)?;
    }
    if freedom == Freedom::Annotations && report.packages.iter().any(|package| !package.written) {
        return Err(
            "With no annotation, the search chooses one for you. Write your own after `as`.".into(),
        );
    }

    let subject = Subject { source, ..start };
    let mut mistakes = Vec::new();
    for claim in goal {
        mistakes.extend(subject.test(claim)?);
    }
    Ok(mistakes)
}

fn keeps_skeleton(
    start: &Subject,
    freedom: Freedom,
    source: &str,
    exprs: Vec<SkeletonExpr>,
) -> Result<(), String> {
    // Labels of the student's own are harmless.
    let fixed_part = |mut expr: SkeletonExpr| {
        expr.label.take_if(|name| start.labels.iter().all(|label| label.name != *name));
        expr.form = match (freedom, expr.form) {
            (Freedom::Packages, Form::Pack) => return None,
            (Freedom::Packages, Form::Unpack) => Form::Let,
            (Freedom::Packages, Form::UnpackPair) => Form::LetPair,
            (_, form) => form,
        };
        Some(expr)
    };
    let given = skeleton(start.source).map_err(|error| describe(&error))?;
    let mut given = given.into_iter().filter_map(fixed_part);
    let changed = exprs.into_iter().filter_map(fixed_part).find(|expr| {
        given.next().is_none_or(|old| old.form != expr.form || old.label != expr.label)
    });
    let place = match changed {
        Some(expr) => {
            format!(" near line {}", source[..expr.span.range().start].matches('\n').count() + 1)
        }
        None if given.next().is_some() => String::new(),
        None => return Ok(()),
    };
    let allowed = match freedom {
        Freedom::Packages => "Only add `pack`, turn `let` into `unpack`, and write annotations.",
        _ => "Change only the annotations.",
    };
    Err(format!("The program itself has changed{place}. {allowed}"))
}
