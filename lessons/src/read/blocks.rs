//! The fenced blocks that come alive: `lf`, `lf-ml`, `lf-c` and `exercise`.

use serde::Deserialize;

use super::{picture, prose};
use crate::{Answer, Claim, Example, Exercise, Extent, Freedom, Pair, Panel, Picture, Setup, Task};

const DEFAULT_ANALYSIS: &str = "cfl";

pub fn example(
    line: usize,
    language: &str,
    settings: &[&str],
    text: &str,
) -> Result<Example, String> {
    if settings.len() > 2 {
        return Err("after `lf` come at most an analysis and a panel".into());
    }
    let (mut source, mut claims) = (Vec::new(), Vec::new());
    let mut picture = Picture::default();
    for line in text.lines() {
        match line.trim_start().strip_prefix("// expect ") {
            Some(stated) => match stated.strip_prefix("picture ") {
                Some(stated) => picture::add(&mut picture, stated)?,
                None => claims.push(claim(stated)?),
            },
            None => source.push(line),
        }
    }
    let (analysis, panel) = (settings.first().copied(), settings.get(1).copied());
    Ok(Example {
        setup: setup(line, (&source.join("\n"), language), analysis, panel, picture)?,
        claims,
    })
}

fn setup(
    line: usize,
    (source, language): (&str, &str),
    analysis: Option<&str>,
    panel: Option<&str>,
    picture: Picture,
) -> Result<Setup, String> {
    if !["lf", "ml", "c"].contains(&language) {
        return Err("a `language` is `lf`, `ml` or `c`".into());
    }
    let panel = panel.map_or(Ok(Panel::Flows), str::parse)?;
    let analysis = analysis.unwrap_or(DEFAULT_ANALYSIS).to_owned();
    Ok(Setup {
        source: source.trim_end().to_owned(),
        language: language.to_owned(),
        analysis,
        panel,
        picture,
        line,
    })
}

/// An exercise as its author writes it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    id: String,
    kind: Kind,
    ask: String,
    program: String,
    language: Option<String>,
    solution: String,
    analysis: Option<String>,
    panel: Option<String>,
    judge: Option<String>,
    #[serde(default)]
    goal: Vec<String>,
    #[serde(default)]
    picture: Vec<String>,
    hint: Option<String>,
    after: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Flows,
    Races,
    Edge,
    Annotate,
    Repackage,
    Write,
}

pub fn exercise(line: usize, text: &str) -> Result<Exercise, String> {
    let written: Written =
        toml::from_str(text).map_err(|error| format!("in this block: {error}"))?;
    let Written { id, kind, solution, .. } = written;
    if !is_name(&id) {
        return Err("an `id` is made of ASCII letters, digits and hyphens".into());
    }
    let is_edit = matches!(kind, Kind::Annotate | Kind::Repackage | Kind::Write);
    if is_edit == written.goal.is_empty() {
        return Err(
            "`annotate`, `repackage` and `write` need a `goal`, and no other kind has one".into()
        );
    }
    if written.judge.is_some() && kind != Kind::Flows {
        return Err("only an exercise of the kind `flows` has a `judge`".into());
    }

    let mut picture = Picture::default();
    written.picture.iter().try_for_each(|stated| picture::add(&mut picture, stated))?;
    if picture.step.is_some() && !is_edit {
        return Err("a question opens on its constraints, so its `picture` has no `step`".into());
    }

    let (analysis, panel) = (written.analysis.as_deref(), written.panel.as_deref());
    let setup = setup(
        line,
        (&written.program, written.language.as_deref().unwrap_or("lf")),
        analysis,
        panel,
        picture,
    )?;
    let goal = written.goal.iter().map(|goal| claim(goal)).collect::<Result<_, _>>()?;
    let task = match kind {
        Kind::Flows => Task::Flows(written.judge.unwrap_or_else(|| setup.analysis.clone())),
        Kind::Races => Task::Races,
        Kind::Edge => Task::Edge,
        Kind::Annotate => Task::Edit(Freedom::Annotations, goal),
        Kind::Repackage => Task::Edit(Freedom::Packages, goal),
        Kind::Write => Task::Edit(Freedom::Anything, goal),
    };
    let solution = match task {
        Task::Flows(_) | Task::Edge => Answer::Pairs(pairs(&solution)?),
        Task::Races => Answer::Locations(names(&solution)),
        Task::Edit(..) => Answer::Program(solution.trim_end().to_owned()),
    };
    let [hint, after] =
        [written.hint, written.after].map(|text| text.as_deref().map(prose::markup));
    Ok(Exercise { id, setup, task, ask: prose::markup(&written.ask), hint, after, solution })
}

fn claim(text: &str) -> Result<Claim, String> {
    let words = |text| str::split_whitespace(text).collect::<Vec<_>>();
    let flows =
        |judge: &str, extent, listed| Ok(Claim::Flows(judge.into(), extent, pairs(listed)?));
    let (subject, stated) = text.split_once(':').unwrap_or_default();
    match (&words(subject)[..], &words(text)[..]) {
        (["races"], _) => Ok(Claim::Races(names(stated))),
        (["type", name], _) => Ok(Claim::Scheme((*name).into(), stated.trim().into())),
        ([judge], _) => match stated.trim().strip_prefix('!') {
            Some(code) => Ok(Claim::Fails((*judge).into(), code.into())),
            None => flows(judge, Extent::Exactly, stated),
        },
        (_, [judge, verb @ ("has" | "lacks"), listed @ ..]) if !listed.is_empty() => {
            let extent = if *verb == "has" { Extent::Has } else { Extent::Lacks };
            Ok(Claim::Flows((*judge).into(), extent, pairs(&listed.join(" "))?))
        }
        _ => Err(format!("`{text}` is not a claim, such as `cfl: A->P` or `run lacks A->Q`")),
    }
}

/// Whether a name can stand in a link as it is.
pub fn is_name(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
}

fn names(text: &str) -> Vec<String> {
    text.split_whitespace().map(str::to_owned).collect()
}

fn pairs(text: &str) -> Result<Vec<Pair>, String> {
    let pair = |word: &str| match word.split_once("->") {
        Some((from, to)) if !from.is_empty() && !to.is_empty() => Ok((from.into(), to.into())),
        _ => Err(format!("`{word}` is not a flow: write `A->P`, with no spaces")),
    };
    text.split_whitespace().map(pair).collect()
}
