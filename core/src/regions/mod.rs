//! Region inference (Henglein, Makholm and Niss, in *Advanced Topics in Types and Programming Languages*,
//! chapter 3): every constructor stores a value in a region, and every destructor reads one.
//!
//! | File | Job |
//! |---|---|
//! | `atoms` | Regions and effect variables, and where each is visible |
//! | `inference` | Merges them and fills the effects |
//! | `placing` | Binds each region |
//! | `text`, `telling` | The annotated program, the types and the steps |
//!
//! `eval/machine/memory.rs` runs the result.

mod atoms;
mod inference;
mod placing;
mod report;
mod telling;
mod text;

use crate::constraints;
use crate::derivation::Generalise;
use crate::diagnostic::{Code, Diagnostic, FORMAT_VERSION, Fault, Severity, Status};
use crate::eval::{Event, Happening, RunWithRegions, run_with_regions};
use crate::labels::Label;
use crate::language::Source;
use crate::limits::{self, Budget};
use crate::shapes;
use crate::sorting::OrderBy;
use crate::source::{Lines, Span};
use crate::syntax::{self, Excerpts, LabelId, Program, Role};
use inference::Inference;
pub use report::{
    Home, Region, RegionDefinition, RegionEvent, RegionEventKind, RegionFault, RegionReport,
    RegionRule, RegionRun, RegionStep,
};
use telling::Teller;
use text::Annotated;

impl Source<'_> {
    /// Infers where each value is stored and when it is freed, and runs the program that way. `steps`
    /// says whether to list how the regions were found.
    ///
    /// ```
    /// use labelflow::{RegionRule, Source};
    ///
    /// let report = Source::from(r"let id = \x. x in id 1").regions(RegionRule::Full, false);
    /// assert_eq!(report.program, r"letregion r1 in let id[r2] = (\x. x) at r1 in id[r3] (1 at r3)");
    /// assert_eq!(report.run.unwrap().left, 1);
    /// ```
    pub fn regions(self, rule: RegionRule, steps: bool) -> RegionReport {
        let (diagnostics, labels, program, regions, definitions, run, none) = Default::default();
        let (lines, version, status) = (Lines::new(self.text), FORMAT_VERSION, Status::Ok);
        let mut report = RegionReport {
            version,
            status,
            diagnostics,
            rule,
            labels,
            program,
            regions,
            definitions,
            run,
            steps: none,
        };
        if let Err(fault) = fill(&mut report, self, &lines, steps) {
            (report.status, report.diagnostics) = (Status::Error, vec![fault.locate(&lines)]);
        } else if rule == RegionRule::Naive {
            let message = "the rule `naive` is unsound on purpose: it may free a region that a function still reads";
            let warning = Fault::new(Code::Unsupported, Span::default(), message).locate(&lines);
            report.diagnostics.push(Diagnostic { severity: Severity::Warning, ..warning });
        }
        report
    }
}

fn fill(
    report: &mut RegionReport,
    source: Source,
    lines: &Lines,
    wants_steps: bool,
) -> Result<(), Fault> {
    let mut program = syntax::parse(source)?;
    report.labels = Label::all(&program, lines);
    let budget = &mut Budget::new(limits::work_for_program(program.exprs.len()));
    let shapes = shapes::infer(&mut program, budget)?;
    let program = &program;
    inference::check_forms(program)?;
    let constraints = constraints::generate(program, &shapes, Generalise::LetAndFix, budget)?;
    let mut inference = Inference::new(program, (&shapes, &constraints), report.rule, budget)?;
    let placed = placing::place(&mut inference);
    let annotated = text::annotate(program, source.text, &placed.plans)?;

    let excerpts = Excerpts { program, source: source.text };
    let mut teller =
        Teller { inference: &mut inference, placed: &placed, annotated: &annotated, excerpts };
    let mut regions =
        Vec::from_iter(placed.regions.iter_enumerated().map(|(id, &(_, home, binder))| {
            (
                annotated.numbers[id],
                Region {
                    name: teller.name(id),
                    home,
                    span: program.exprs[binder].span,
                    constructors: Vec::new(),
                },
            )
        }));
    let mut stores: Vec<_> = program
        .exprs
        .iter()
        .zip(&placed.plans.of_expr)
        .filter_map(|(expr, plan)| {
            Some((
                expr.kind
                    .labels()
                    .into_iter()
                    .find(|&it| program.labels[it].role == Role::Constructor)?,
                plan.at?,
            ))
        })
        .collect();
    stores.order();
    stores.dedup();
    stores.into_iter().for_each(|(label, region)| {
        regions[region.index()].1.constructors.push(program.labels[label].name.clone())
    });
    regions.order_by_key(|region| region.0);
    for index in 0..teller.inference.definitions.len() {
        let inference::Definition { binder, function, ty, .. } =
            teller.inference.definitions[index];
        let (own, parameters) =
            (&program.binders[binder], &placed.plans.of_expr[function].parameters);
        if !own.is_implied {
            let parameters = parameters.iter().map(|&region| teller.name(region)).collect();
            let text = teller.type_text(ty, u32::MAX);
            report.definitions.push(RegionDefinition {
                name: own.name.clone(),
                span: own.span,
                parameters,
                text,
            });
            budget.spend(std::mem::take(&mut teller.inference.atoms.work))?;
        }
    }
    report.definitions.order_by_key(|definition| definition.span);
    report.steps = if wants_steps { teller.steps() } else { Vec::new() };
    report.regions = regions.into_iter().map(|region| region.1).collect();
    let run = run_with_regions(program, placed.plans, limits::RUN_STEPS + 16 * program.exprs.len());
    (report.run, report.program) = (Some(describe(program, &annotated, run)), annotated.text);
    Ok(())
}

fn describe(
    program: &Program,
    annotated: &Annotated,
    RunWithRegions { memory, result, exhaustive }: RunWithRegions,
) -> RegionRun {
    let name = |label: Option<LabelId>| label.map(|label| program.labels[label].name.clone());
    let region = |event: &Event| {
        format!("r{}", annotated.numbers[memory.instances[event.instance as usize].region])
    };
    let event = |event: &Event| RegionEvent {
        kind: match event.kind {
            Happening::Open => RegionEventKind::Open,
            Happening::Store => RegionEventKind::Store,
            Happening::Read => RegionEventKind::Read,
            Happening::Free => RegionEventKind::Free,
        },
        region: region(event),
        instance: event.instance,
        label: name(event.used.or(event.made)),
        value: name(event.made),
    };
    let fault = memory.fault.map(|it| RegionFault {
        constructor: name(it.made).unwrap_or_default(),
        destructor: name(it.used),
        region: region(&it),
    });
    let events = memory.events.iter().map(event).collect();
    RegionRun {
        exhaustive,
        result,
        stored: memory.stored,
        peak: memory.peak,
        left: memory.alive,
        fault,
        events,
    }
}
