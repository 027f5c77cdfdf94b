//! Shape inference that can be watched (Pottier and Rémy, in *Advanced Topics in Types and Programming
//! Languages*, chapter 10). `shapes` does the work and keeps a journal, and this tells of it.

mod owners;
mod report;
mod steps;

use crate::diagnostic::{FORMAT_VERSION, Fault, Status};
use crate::language::Source;
use crate::limits::{self, Budget};
use crate::shapes::{self, Head, HopKind, Outline, Room, Shower, Watched};
use crate::sorting::OrderBy;
use crate::source::Lines;
use crate::syntax::{self, ExprKind, Program};
use owners::Owners;
pub use report::{
    ClashEnd, ClashHop, ClashHopKind, ClashKind, Shape, ShapeClash, ShapeDefinition, ShapeReport,
    ShapeStep,
};

impl Source<'_> {
    /// ML type inference of the program as it is written: each definition's scheme, or else the path
    /// between two places that disagree. `steps` says whether to list how that was found.
    ///
    /// ```
    /// use labelflow::Source;
    ///
    /// let report = Source::from(r"let twice f x = f (f x) in 0").shapes(false);
    /// assert_eq!(report.definitions[0].text, "('a -> 'a) -> 'a -> 'a");
    /// let clash = Source::from("let n = true^T in n +^P 1").shapes(false).clash.unwrap();
    /// assert_eq!(clash.ends.map(|end| end.label.unwrap()), ["T", "P"]);
    /// ```
    pub fn shapes(self, steps: bool) -> ShapeReport {
        let (lines, mut report) = (Lines::new(self.text), ShapeReport::empty(FORMAT_VERSION));
        match fill(&mut report, self, &lines, steps) {
            Ok(()) => report.status = Status::Ok,
            Err(fault) => report.diagnostics.push(fault.locate(&lines)),
        }
        report
    }
}

fn fill(
    report: &mut ShapeReport,
    source: Source,
    lines: &Lines,
    wants_steps: bool,
) -> Result<(), Fault> {
    let program = &syntax::parse(source)?;
    let budget = &mut Budget::new(limits::work_for_program(program.exprs.len()));
    let Watched { typing, outcome } = shapes::watch(program, wants_steps, budget);
    let mut read = |term, level: Option<u32>| -> Result<(String, Shape), Fault> {
        let (mut shower, outline) = (Shower::new(program), typing.terms.outline(term, Room::WHOLE));
        budget.spend(16 * outline.all().count())?;
        shower.quantified_above = Some(level.unwrap_or(u32::MAX));
        Ok((shower.text(&outline), shape(program, &mut shower, &outline)))
    };
    // After a clash, those that were finished are still worth seeing.
    for expr in &program.exprs {
        if let ExprKind::Let { binder, value, .. } = expr.kind
            && value.index() < typing.of_expr.len()
            && let own = &program.binders[binder]
            && !own.is_implied
            && own.name != "_"
        {
            let (text, scheme) = read(typing.of_binder[binder], typing.generalised[binder])?;
            report.definitions.push(ShapeDefinition {
                name: own.name.clone(),
                span: own.span,
                text,
                scheme,
            });
        }
    }
    report.definitions.order_by_key(|definition| definition.span);
    if outcome.is_ok() {
        (report.text, report.shape) = Some(read(typing.of_expr[program.root()], None)?).unzip();
    }
    report.clash = typing.clash.as_ref().map(|clash| {
        let end = |end: &shapes::End| ClashEnd {
            head: spelling(program, end.head),
            label: end.origin.label.map(|label| program.labels[label].name.clone()),
            span: end.origin.span,
        };
        let hop = |hop: &shapes::Hop| {
            let (kind, part) = match &hop.kind {
                HopKind::Equal(_) => (ClashHopKind::Equal, None),
                HopKind::Open(part) => (ClashHopKind::Open, Some(part.clone())),
                HopKind::Close(part) => (ClashHopKind::Close, Some(part.clone())),
                HopKind::Instance => (ClashHopKind::Instance, None),
            };
            let head = spelling(program, typing.terms.own(hop.to).0);
            ClashHop { kind, part, span: hop.span, from: hop.from.raw(), to: hop.to.raw(), head }
        };
        let kind = if clash.is_cycle { ClashKind::Cycle } else { ClashKind::Heads };
        let (ends, path) = (clash.ends.each_ref().map(end), clash.path.iter().map(hop).collect());
        ShapeClash { kind, ends, path }
    });
    if let Some(journal) = typing.terms.journal.as_ref().filter(|_| wants_steps) {
        let (mut shower, mut owners) = (Shower::new(program), Owners::new(program, &typing));
        report.complete = journal.wants_step();
        for step in journal.steps.iter().flatten() {
            let (rule, sentence) = steps::tell(step, program, lines, &mut shower);
            let left = shape(program, shower_at(&mut shower, steps::level_of(step)), &step.left);
            let right =
                step.right.as_ref().map(|it| shape(program, shower_at(&mut shower, u32::MAX), it));
            let (rule, formula) = (rule.0.to_owned(), rule.1);
            report.steps.push(ShapeStep {
                rule,
                span: step.span,
                sentence,
                left,
                right,
                formula: formula.to_owned(),
                owners: owners.of_step(step, &mut shower),
            });
        }
    }
    outcome
}

fn shower_at<'a, 'b>(shower: &'a mut Shower<'b>, level: u32) -> &'a mut Shower<'b> {
    shower.quantified_above = Some(level);
    shower
}

#[expect(clippy::wildcard_enum_match_arm, reason = "the other heads are spelt as they are written")]
fn spelling(program: &Program, head: Head) -> String {
    match head {
        Head::Data(data, _) | Head::Opened(data, _) => program.declarations.data[data].name.clone(),
        Head::Record(..) | Head::OpenRecord(..) => "record".to_owned(),
        _ => head.spelling().to_owned(),
    }
}

fn shape(program: &Program, shower: &mut Shower, outline: &Outline) -> Shape {
    let parts =
        outline.parts.iter().map(|part| crate::stack::deeper(|| shape(program, shower, part)));
    let parts: Vec<Shape> = parts.collect();
    let head = outline.head.map_or("…".to_owned(), |head| spelling(program, head));
    let quantified = shower.is_quantified(outline);
    let unknown =
        outline.is_open().then(|| Shape::Variable { variable: shower.name(outline), quantified });
    match unknown {
        Some(unknown) if parts.is_empty() => unknown,
        rest if matches!(outline.head, Some(Head::Record(..) | Head::OpenRecord(..))) => {
            let mut fields = std::collections::BTreeMap::new();
            fields.extend(outline.fields.iter().cloned().zip(parts));
            Shape::Record { head, fields, rest: rest.map(Box::new) }
        }
        _ => Shape::Compound { head, parts },
    }
}
