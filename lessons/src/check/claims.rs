//! Whether what is said of a program is true, and if not, why not.

use labelflow::{Analysis, Diagnostic, Flow, Label, Outcome, RaceReport, Severity, Source};

use super::{Mistake, Trail};
use crate::{Claim, Extent, Pair, RUN, Setup};

/// A program on trial.
pub struct Subject<'a> {
    pub source: Source<'a>,
    /// Gives its types, and the paths that explain a run.
    pub analysis: Analysis,
    /// The labels whose flows count: those that the lesson wrote.
    pub labels: Vec<Label>,
}

impl<'a> Subject<'a> {
    pub fn of(setup: &'a Setup) -> Result<Self, String> {
        let analysis = analysis_named(&setup.analysis)?;
        let mut labels = setup.input().analyze(analysis).into_report().labels;
        labels.retain(|label| label.written);
        Ok(Subject { source: setup.input(), analysis, labels })
    }

    /// The ways in which a claim is false. An error says why it cannot be tried at all.
    pub fn test(&self, claim: &Claim) -> Result<Vec<Mistake>, String> {
        match claim {
            Claim::Flows(judge, extent, claimed) => self.test_flows(judge, *extent, claimed),
            Claim::Races(claimed) => {
                test_races(&self.source.analyze(Analysis::Cfl).races(), claimed)
            }
            Claim::Fails(judge, code) => {
                let diagnostics = match judge.as_str() {
                    RUN => self.source.run().diagnostics,
                    name => self.source.analyze(analysis_named(name)?).into_report().diagnostics,
                };
                let holds =
                    first_error(&diagnostics).is_some_and(|error| error.code.name() == code);
                Ok(unless(holds, format!("`{judge}` does not give the error `{code}`.")))
            }
            Claim::Scheme(name, claimed) => {
                let types =
                    self.source.analyze(self.analysis).types().map_err(|error| describe(&error))?;
                let definition = types.definitions.into_iter().find(|found| found.name == *name);
                let definition = definition.ok_or(format!("Nothing is defined as `{name}`."))?;
                let scheme = definition.scheme.unwrap_or(definition.labelled_type);
                Ok(unless(scheme == *claimed, format!("`{name}` has the type `{scheme}`.")))
            }
        }
    }

    /// The flows between the labels that count.
    pub fn flows(&self, judge: &str) -> Result<Vec<Pair>, String> {
        let (flows, diagnostics) = if judge == RUN {
            let report = self.source.run();
            (report.flows, report.diagnostics)
        } else {
            let report = self.source.analyze(analysis_named(judge)?).into_report();
            (report.flows, report.diagnostics)
        };
        accepted(&diagnostics)?;
        let pairs = flows.into_iter().map(|Flow { from, to, .. }| (from, to));
        Ok(pairs.filter(|(from, to)| self.counts(from) && self.counts(to)).collect())
    }

    fn counts(&self, name: &str) -> bool {
        self.labels.iter().any(|label| label.name == name)
    }

    fn test_flows(
        &self,
        judge: &str,
        extent: Extent,
        claimed: &[Pair],
    ) -> Result<Vec<Mistake>, String> {
        let found = self.flows(judge)?;
        // Or else a misspelt flow would always be lacking.
        if let Some(name) =
            claimed.iter().flat_map(|(from, to)| [from, to]).find(|name| !self.counts(name))
        {
            return Err(format!("The program has no label `{name}`."));
        }
        if judge == RUN && extent != Extent::Has && !self.source.run().exhaustive {
            return Err(
                "The run was cut short, so it cannot show that a flow never happens.".into()
            );
        }

        let is_unwanted = |flow: &&Pair| match extent {
            Extent::Exactly => !claimed.contains(flow),
            Extent::Has => false,
            Extent::Lacks => claimed.contains(flow),
        };
        let is_missing = |flow: &&Pair| extent != Extent::Lacks && !found.contains(flow);
        let missing =
            claimed.iter().filter(is_missing).map(|flow| self.explain(judge, flow, false));
        let unwanted = found.iter().filter(is_unwanted).map(|flow| self.explain(judge, flow, true));
        missing.chain(unwanted).collect()
    }

    /// Says that a flow exists, or that it does not, with the path or the clash.
    fn explain(&self, judge: &str, flow: &Pair, exists: bool) -> Result<Mistake, String> {
        let analysis = if judge == RUN { self.analysis } else { analysis_named(judge)? };
        let analyzed = self.source.analyze(analysis);
        let (from, to) = flow;
        let explanation = analyzed.why(from, to).map_err(|error| describe(&error))?;

        let fact = match (judge, exists) {
            (RUN, true) => format!("A run takes `{from}` to `{to}`"),
            (RUN, false) => format!("No run takes `{from}` to `{to}`"),
            (_, true) => format!("Under `{judge}`, `{from}` reaches `{to}`"),
            (_, false) => format!("Under `{judge}`, `{from}` does not reach `{to}`"),
        };
        let site = |hop: usize| explanation.path[hop].text.site.as_deref().unwrap_or_default();
        let reason = match (explanation.outcome, explanation.clash) {
            (Outcome::Flows, _) if exists => ", by this path.".to_owned(),
            (Outcome::Flows, _) => ". The graph has this path, but no execution follows it.".into(),
            _ if exists => ".".into(),
            (Outcome::Broken, _) => {
                ". `closure` has this path, but this analysis does not take it.".into()
            }
            (_, Some(clash)) => {
                let (open, close) = (site(clash.open), site(clash.close));
                format!(". The nearest path goes in at `{open}` and comes out at `{close}`.")
            }
            _ => ". No path leads from one to the other.".into(),
        };
        let trail = Trail::of(&analyzed, &explanation);
        let why = trail.is_some().then(|| (analysis, flow.clone()));
        Ok(Mistake { message: fact + &reason, trail, why })
    }
}

pub fn test_races(report: &RaceReport, claimed: &[String]) -> Result<Vec<Mistake>, String> {
    accepted(&report.diagnostics)?;
    let is_location = |name: &&String| report.locations.iter().any(|found| found.name == **name);
    if let Some(name) = claimed.iter().find(|name| !is_location(name)) {
        return Err(format!("The program has no location `{name}`."));
    }
    let wrong = report.locations.iter().filter(|found| found.race != claimed.contains(&found.name));
    let mistakes = wrong.map(|location| {
        let mut message = location.message.clone();
        for access in location.evidence.iter().flat_map(|race| &race.accesses) {
            let held: Vec<_> = access.held.iter().map(|lock| lock.labels.join("` or `")).collect();
            let held = if held.is_empty() {
                "no lock".into()
            } else {
                format!("`{}`", held.join("` and `"))
            };
            message +=
                &format!(" Line {}: {}, holding {held}.", access.place.line, access.place.message);
        }
        message.into()
    });
    Ok(mistakes.collect())
}

fn unless(holds: bool, message: String) -> Vec<Mistake> {
    if holds { Vec::new() } else { vec![message.into()] }
}

fn first_error(diagnostics: &[Diagnostic]) -> Option<&Diagnostic> {
    diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error)
}

/// The flows of a program that is wrong or rejected prove nothing.
pub fn accepted(diagnostics: &[Diagnostic]) -> Result<(), String> {
    first_error(diagnostics).map_or(Ok(()), |error| Err(describe(error)))
}

pub fn describe(error: &Diagnostic) -> String {
    let mut text =
        format!("The program is not accepted. On line {}, {}.", error.line, error.message);
    if !error.text.path.is_empty() {
        text += &format!(" The path is `{}`.", error.text.path.join(" → "));
    }
    text
}

pub fn analysis_named(name: &str) -> Result<Analysis, String> {
    name.parse().map_err(|_| format!("The lesson names `{name}`, which is not an analysis."))
}
