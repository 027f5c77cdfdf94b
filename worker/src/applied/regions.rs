//! Region inference, and the life of each region in a run, under the three rules side by side.

use labelflow::internal::figure::{Phase, Step};
use labelflow::{Diagnostic, RegionEventKind as Kind, RegionReport, RegionRule, RegionRun, Source};

use super::Applied;
use crate::pairs::by_name;
use crate::sketch::Sketch;
use crate::wording::{count, number};

/// The events that are steps, and the regions that have a row.
const TOLD: usize = 300;
const ROWS: usize = 10;

const COLUMN: f32 = 250.0;
const ROW: f32 = 13.0;
const CURVE: f32 = 34.0;

pub fn watch(source: Source, rule: RegionRule) -> Result<Applied, Diagnostic> {
    let mut report = source.regions(rule, true);
    let Some(run) = report.run.take() else { return Err(report.diagnostics.swap_remove(0)) };
    let mut applied = Applied::default();
    for step in &report.steps {
        applied.add_step(
            Step::of_prose(Phase::Regions, &step.sentence, (&step.rule, &step.formula), step.span),
            step.written,
        );
    }
    let first = applied.places.len() as u32 + 1;
    tell_run(&mut applied, &report, &run);

    let others: Vec<_> = RegionRule::ALL
        .iter()
        .map(|&other| (other != rule).then(|| source.regions(other, false).run).flatten())
        .collect();
    let runs = || others.iter().map(|other| other.as_ref().unwrap_or(&run));
    let highest = runs().map(|run| run.peak).max().unwrap_or(0).max(1);
    applied.sketch.width = 3.0 * COLUMN;
    applied.sketch.description =
        "A bar for the life of each region, and the number of live values, under each rule".into();
    // The chosen rule comes first, since a narrow screen has room for one.
    let (chosen, rest): (Vec<_>, Vec<_>) =
        RegionRule::ALL.iter().zip(runs()).partition(|it| *it.0 == rule);
    for ((&own, run), left) in chosen.into_iter().chain(rest).zip([0.0, COLUMN, 2.0 * COLUMN]) {
        draw(&mut applied.sketch, left, (own, run), highest, (own == rule).then_some(first));
    }
    let counts = format!(
        "The run stores {}, at most {} at once, and leaves {}.",
        count(run.stored as u64, "value"),
        number(run.peak as u64),
        number(run.left as u64)
    );
    applied.summary = match (&run.fault, rule) {
        (Some(fault), _) => format!(
            "A use after free: `{}` was freed too early. The naive rule is unsound on purpose.",
            fault.region
        ),
        (None, RegionRule::Naive) => {
            format!("{counts} It found no fault, but the naive rule is unsound on purpose.")
        }
        (None, _) => format!(
            "{counts} One run is only evidence: it is the typing that proves that none can fault."
        ),
    };
    let types = report.definitions.iter().map(|it| format!("\n(* {} : {} *)", it.name, it.text));
    Ok(Applied {
        text: format!("{}\n{}", report.program.trim_end(), String::from_iter(types)),
        ..applied
    })
}

fn tell_run(applied: &mut Applied, report: &RegionReport, run: &RegionRun) {
    let labels = by_name(&report.labels);
    for (index, event) in run.events.iter().enumerate() {
        let is_fault = run.fault.is_some() && index + 1 == run.events.len();
        let [own, value] = [&event.label, &event.value]
            .map(|name| name.as_ref().map(|name| labels[name.as_str()]));
        let ([own_text, value_text], region) =
            ([own, value].map(|it| it.map_or("", |it| &it.text)), &event.region);
        let sentence = match event.kind {
            _ if index >= TOLD && !is_fault => continue,
            Kind::Open => format!("`{region}` is pushed on the stack of regions."),
            Kind::Free => format!("`{region}` is freed, with all the values in it."),
            Kind::Store => format!("`{own_text}` stores a value in `{region}`."),
            Kind::Read => format!("`{own_text}` reads `{value_text}` from `{region}`."),
        };
        let fault = if is_fault {
            " But that region has been freed. This is a fault, and the run stops."
        } else {
            ""
        };
        let step = Step::of_words(Phase::Running, &(sentence + fault));
        applied.add_step(Step { span: own.map(|it| it.span), failed: is_fault, ..step }, None);
    }
}

/// `first` is the step of the first event, if this is the run that is stepped through.
fn draw(
    sketch: &mut Sketch,
    left: f32,
    (rule, run): (RegionRule, &RegionRun),
    highest: usize,
    first: Option<u32>,
) {
    let (always, events) = (0..u32::MAX, &run.events);
    let x = |time: usize| left + 36.0 + (COLUMN - 52.0) * time as f32 / events.len().max(1) as f32;
    let unsound = if rule == RegionRule::Naive { " (unsound)" } else { "" };
    let title = format!("{}{unsound}: peak {}, left {}", rule.name(), run.peak, run.left);
    sketch.words(
        &always,
        if first.is_some() { "title chosen" } else { "title" },
        &title,
        [left + 8.0, 12.0],
    );
    let mut names: Vec<&str> = Vec::new();
    // For each instance, when it was opened and how many values it has.
    let mut instances: Vec<(usize, usize)> = Vec::new();
    let [mut bars, mut stores, mut reads]: [String; 3] = Default::default();
    let (mut curve, mut alive, mut open) =
        (format!("M{:.1} {}", x(0), 24.0 + CURVE), 0, Vec::new());
    for (time, event) in events.iter().enumerate() {
        let row = names.iter().position(|name| *name == event.region).unwrap_or(names.len());
        names.extend((row == names.len()).then_some(event.region.as_str()));
        let (y, own) = (36.0 + CURVE + ROW * row.min(ROWS) as f32, event.instance as usize);
        match event.kind {
            Kind::Open => {
                instances.push((time, 0));
                open.push((time, y));
            }
            Kind::Free => {
                alive -= instances[own].1;
                open.pop();
                bars += &format!("M{:.1} {y}H{:.1}", x(instances[own].0), x(time + 1));
            }
            Kind::Store => {
                (alive, instances[own].1) = (alive + 1, instances[own].1 + 1);
                stores += &format!("M{:.1} {y}h0", x(time + 1));
            }
            Kind::Read => reads += &format!("M{:.1} {}v9", x(time + 1), y - 4.5),
        }
        if matches!(event.kind, Kind::Store | Kind::Free) {
            curve += &format!(
                "H{:.1}V{:.1}",
                x(time + 1),
                24.0 + CURVE - CURVE * alive as f32 / highest as f32
            );
        }
        if run.fault.is_some() && time + 1 == events.len() {
            sketch.words(&always, "wrong", "✗", [x(time + 1) + 7.0, y]);
        }
    }
    open.into_iter()
        .for_each(|(time, y)| bars += &format!("M{:.1} {y}H{:.1}", x(time), x(events.len())));
    curve += &format!("H{:.1}V{}Z", x(events.len()), 24.0 + CURVE);
    for (class, data) in [("alive", curve), ("bar", bars), ("stored", stores), ("read", reads)] {
        sketch.path(&always, class, data);
    }
    sketch.words(&always, "row", "live", [left + 32.0, 18.0 + CURVE]);
    for (row, name) in names.iter().enumerate().take(ROWS + 1) {
        let name = if row == ROWS && names.len() > ROWS + 1 { "rest" } else { name };
        sketch.words(&always, "row", name, [left + 32.0, 36.0 + CURVE + ROW * row as f32]);
    }
    let bottom = 30.0 + CURVE + ROW * names.len().min(ROWS + 1) as f32;
    for (step, time) in first.iter().flat_map(|&first| (first..).zip(1..=events.len().min(TOLD))) {
        sketch.line(&(step..step + 1), "now", [x(time), 22.0], [x(time), bottom]);
    }
}
