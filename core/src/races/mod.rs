//! Race detection by correlation, after chapters 3, 5 and 6 of Pratikakis's dissertation
//! (*Sound, precise and efficient static race detection for multi-threaded programs*, 2008).
//!
//! It reads the flow graph of the `cfl` analysis. Each stage imports only earlier ones:
//!
//! | Stage | Question |
//! |---|---|
//! | [`bodies`], [`instances`] | In which contexts does each definition run? |
//! | [`objects`] | What reaches each label there? |
//! | [`control`] | In what order do things happen? |
//! | [`linearity`] | Which lock labels stand for one lock? |
//! | [`lock_state`] | Which locks are certainly held? |
//! | [`correlation`] | Which location is accessed with which locks? |
//! | [`effects`], [`sharing`] | Which locations are shared, and from where on? |
//! | [`verdict`], [`evidence`] | Is one lock held throughout, and if not, where not? |
//!
//! docs/races.md argues why no race is missed.

mod bodies;
mod control;
mod correlation;
mod effects;
mod evidence;
mod hover;
mod instances;
mod linearity;
mod lock_state;
mod objects;
mod report;
mod sharing;
mod steps;
mod verdict;

pub use hover::{ContextualEffect, Effect, Effects};
pub use report::{Access, HeldLock, Location, Race, RaceReport};

use crate::analysis::{Analysis, Solved};
use crate::constraints::{Constraints, constant};
use crate::diagnostic::{Code, Diagnostic, Fault, Severity, Status};
use crate::graph::NodeId;
use crate::limits::{self, Budget, Progress, Stage};
use crate::report::{Analyzed, analyze, analyze_with_progress};
use crate::shapes::Shapes;
use crate::source::{Lines, Span};
use crate::syntax::{ExprKind, LabelId, Program};
use control::Control;
use correlation::Correlations;
use effects::Timeline;
use instances::{Extent, Instances};
use linearity::{Linearity, Lock};
use lock_state::LockState;
use objects::{ObjectId, Objects};

/// The units of work charged for something that stays in memory, so that the budget bounds both.
const KEPT: usize = 8;

/// Says for each `ref` whether it is shared, which locks guard it, and whether it may race.
///
/// ```
/// let report = labelflow::races(
///     "let l = newlock^L in let x = ref^X 0 in let y = ref^Y 0 in
///      fork (x :={l} 1; y := 1); x :={l} 2; y :={l} 2",
/// );
/// let [x, y] = &report.locations[..] else { panic!() };
/// assert_eq!((x.race, &x.guarded_by[..]), (false, &["L".to_string()][..]));
/// assert!(y.race);
/// ```
pub fn races(source: &str) -> RaceReport {
    races_with_progress(source, &mut |_| {})
}

/// The same as [`races`], calling `progress` at each stage and now and then within one.
pub fn races_with_progress(source: &str, progress: &mut dyn FnMut(Progress)) -> RaceReport {
    let analyzed = analyze_with_progress(source, Analysis::Cfl, progress);
    report_races(&analyzed, &mut Budget::reporting(limits::WORK, progress))
}

impl Analyzed {
    /// The same as [`races`] on this program. The flow graph is always that of `cfl`, and is
    /// reused if this analysis is.
    pub fn races(&self) -> RaceReport {
        self.under_cfl(|analyzed| report_races(analyzed, &mut Budget::new(limits::WORK)))
    }

    fn under_cfl<T>(&self, question: impl FnOnce(&Analyzed) -> T) -> T {
        match self.report().analysis {
            Analysis::Cfl => question(self),
            _ => question(&analyze(&self.source, Analysis::Cfl)),
        }
    }
}

fn report_races(analyzed: &Analyzed, budget: &mut Budget) -> RaceReport {
    let mut report = RaceReport::without_locations(analyzed.report());
    let Some(subject) = analyzed.solved.as_ref().and_then(Subject::new) else { return report };
    let lines = Lines::new(&analyzed.source);
    budget.enter(Stage::Races);
    let judged = Inference::new(subject, budget).and_then(|inference| {
        Ok((verdict::locations(&inference, &lines, budget)?, inference.model.instances.crowded))
    });
    match judged {
        Ok((locations, crowded)) => {
            if crowded && locations.iter().any(|location| location.race) {
                let message = "some definitions are used in too many contexts to keep them all \
                               apart, which can cause false alarms but hides no race";
                let note = Fault::new(Code::Limit, Span::default(), message).locate(&lines);
                report.diagnostics.push(Diagnostic { severity: Severity::Note, ..note });
            }
            report.locations = locations;
        }
        Err(fault) => {
            report.status = Status::Error;
            report.diagnostics.insert(0, fault.locate(&lines));
        }
    }
    report
}

/// What the flow analysis hands over.
#[derive(Clone, Copy)]
struct Subject<'a> {
    program: &'a Program,
    shapes: &'a Shapes,
    constraints: &'a Constraints,
    /// In order. `None` if the escape check failed, since they may then be too few.
    flows: Option<&'a [(NodeId, NodeId)]>,
}

impl<'a> Subject<'a> {
    /// `None` for a program with no locations, locks or threads.
    fn new(solved: &'a Solved) -> Option<Self> {
        let (program, typed) = (&solved.program, solved.typed()?);
        let flows = solved.escapes.is_empty().then_some(&solved.closed.flows[..]);
        let subject =
            Subject { program, shapes: &typed.shapes, constraints: &typed.constraints, flows };
        Subject::matters(program).then_some(subject)
    }

    fn matters(program: &Program) -> bool {
        use ExprKind::{Fork, NewLock, Ref};
        program.exprs.iter().any(|it| matches!(it.kind, Ref { .. } | NewLock { .. } | Fork { .. }))
    }

    /// The copied graph and CFL reachability each allow all real flows, so only what both allow
    /// can happen. The second is sharper on recursion, and on functions in packages.
    fn may_flow(self, constructor: LabelId, destructor: LabelId) -> bool {
        let flow = (constant(constructor), constant(destructor));
        self.flows.is_none_or(|flows| flows.binary_search(&flow).is_ok())
    }

    /// The names of some labels, in the order of the text and each once.
    fn names(self, labels: impl IntoIterator<Item = LabelId>) -> Vec<String> {
        let labels: std::collections::BTreeSet<_> = labels.into_iter().collect();
        labels.into_iter().map(|label| self.program.labels[label].name.clone()).collect()
    }
}

/// The program as the lock and effect analyses see it.
struct Model<'a> {
    subject: Subject<'a>,
    instances: Instances,
    objects: Objects,
    control: Control,
    linearity: Linearity,
}

impl Model<'_> {
    fn across(&self, lock: &Lock, extent: Extent) -> Lock {
        self.linearity.across(&self.instances, lock, extent)
    }

    /// Whether two objects are witnesses of one `unpack`.
    fn opened_together(&self, one: ObjectId, other: ObjectId) -> bool {
        let origin =
            |object: ObjectId| (self.objects.all[object].expr, self.objects.all[object].frame);
        origin(one) == origin(other)
    }

    /// The `newlock`s that may have made a lock.
    fn labels_of(&self, lock: &Lock) -> impl Iterator<Item = LabelId> {
        lock.makers.iter().map(|&maker| self.objects.all[maker].label)
    }
}

struct Inference<'a> {
    model: Model<'a>,
    lock_state: LockState,
    correlations: Correlations,
    timeline: Timeline,
}

impl<'a> Inference<'a> {
    fn new(subject: Subject<'a>, budget: &mut Budget) -> Result<Self, Fault> {
        budget.spend(4 * KEPT * subject.program.exprs.len())?;
        let instances = Instances::new(subject, budget)?;
        let objects = Objects::new(subject, &instances, budget)?;
        let control = Control::new(subject, &instances, &objects, budget)?;
        let linearity = Linearity::new(&instances, &objects, &control, budget)?;
        let model = Model { subject, instances, objects, control, linearity };
        let lock_state = LockState::new(&model, budget)?;
        let correlations = correlation::correlate(&model, &lock_state, budget)?;
        Ok(Inference { timeline: Timeline::new(&model.control), model, lock_state, correlations })
    }
}
