//! Functions that are never called, where a race verdict leans on that.
//!
//! An unused helper is no mistake. It is worth a warning only if, were it to run, it would start
//! the program's only threads, touch a location that is "not shared", or touch a guarded one
//! without taking any lock.

use index_vec::{IndexVec, index_vec};

use super::dropped;
use super::signature::{Definitions, call, parameters};
use crate::analysis::SolvedProgram;
use crate::constraints::{constant, label_of};
use crate::diagnostic::{Code, Fault};
use crate::graph::Adjacency;
use crate::limits::WARNINGS;
use crate::paths::{Direction, Search};
use crate::source::Span;
use crate::syntax::{Expr, ExprId, ExprKind, LabelId, Program};
use crate::words::{LISTED, in_backquotes, quote};

/// The race check's verdict on a `ref`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Safety {
    NotShared,
    Guarded,
    Racing,
}

/// A function goes by its label, which its copies for several shapes share. The code outside all
/// functions gets the number after the last label.
type Function = LabelId;

/// For each function, a place in it or in what it calls, and the label that the place is about.
type Findings = IndexVec<Function, Option<(Span, LabelId)>>;

struct Calls<'a> {
    program: &'a Program,
    main: Function,
    /// The innermost function around each expression.
    owners: IndexVec<ExprId, Function>,
    /// The constructors that reach each destructor.
    reaching: Adjacency<LabelId, LabelId>,
    runs: IndexVec<Function, bool>,
    /// From a function to those that it calls, and to those that it makes and that never run.
    inner: Adjacency<Function, Function>,
    outer: Adjacency<Function, Function>,
}

pub fn uncalled(solved: &SolvedProgram, safety: &dyn Fn(LabelId) -> Safety) -> Vec<Fault> {
    let program = &solved.program;
    let has = |wanted: fn(&ExprKind) -> bool| program.exprs.iter().any(|expr| wanted(&expr.kind));
    // The flows of a rejected program may lack calls.
    if !solved.escapes.is_empty()
        || !has(|kind| matches!(kind, ExprKind::Fork { .. }))
        || !has(|kind| matches!(kind, ExprKind::Ref { .. } | ExprKind::NewArray { .. }))
    {
        return Vec::new();
    }
    let calls = Calls::new(solved);
    let idle: Vec<_> = calls.never_called().collect();
    if idle.is_empty() {
        return Vec::new();
    }
    let deeds = calls.deeds(safety);
    let mut told = index_vec![false; calls.runs.len()];
    mark(&calls.inner, dropped_functions(solved), &mut told);
    let mut warnings = Vec::new();
    // Later definitions use earlier ones, and one warning does for a function and all that it calls.
    for (expr, function) in idle.into_iter().rev() {
        if !told[function] && warnings.len() < WARNINGS {
            let Some(consequence) = deeds.consequence(&calls, function) else { continue };
            warnings.push(warning(program, expr, consequence));
            mark(&calls.inner, vec![function], &mut told);
        }
    }
    warnings
}

/// Those that have a warning already.
fn dropped_functions(solved: &SolvedProgram) -> Vec<Function> {
    let (dropped, Some(typed)) = (dropped::functions(solved), solved.typed()) else {
        return Vec::new();
    };
    if dropped.is_empty() {
        return Vec::new();
    }
    let mut search = Search::new(solved.network());
    let values = dropped.iter().map(|value| typed.constraints.of_expr[value.expr].label);
    search.restart(values, Direction::Backward);
    search.spread_unmatched();
    solved.program.labels.indices().filter(|&label| search.has_visited(constant(label))).collect()
}

fn mark(
    edges: &Adjacency<Function, Function>,
    mut pending: Vec<Function>,
    marks: &mut IndexVec<Function, bool>,
) {
    while let Some(function) = pending.pop() {
        if !std::mem::replace(&mut marks[function], true) {
            pending.extend(edges.of(function));
        }
    }
}

impl<'a> Calls<'a> {
    fn new(solved: &'a SolvedProgram) -> Self {
        let program = &solved.program;
        let (main, count) = (program.labels.next_idx(), program.labels.len() + 1);
        let group = |pairs: &[(LabelId, LabelId)]| Adjacency::new(count, pairs.iter().copied());
        let flows = solved.closed.flows.iter().map(|&(from, to)| (label_of(to), label_of(from)));
        let reaching = group(&flows.collect::<Vec<_>>());

        let mut owners = index_vec![main; program.exprs.len()];
        let (mut edges, mut made) = (Vec::new(), Vec::new());
        let mut is_seen: IndexVec<LabelId, bool> = index_vec![false; count];
        for (id, expr) in program.exprs.iter_enumerated().rev() {
            let mut owner = owners[id];
            if let ExprKind::Lam { label, .. } = expr.kind {
                made.push((std::mem::replace(&mut owner, label), label));
            } else if let ExprKind::App { label, .. } = expr.kind
                && !std::mem::replace(&mut is_seen[label], true)
            {
                edges.extend(reaching.of(label).iter().map(|&callee| (owner, callee)));
            }
            expr.kind.children().into_iter().for_each(|child| owners[child] = owner);
        }
        let mut runs = index_vec![false; count];
        mark(&group(&edges), vec![main], &mut runs);

        edges.extend(made.into_iter().filter(|&(maker, _)| !runs[maker]));
        let inner = group(&edges);
        edges.iter_mut().for_each(|edge| *edge = (edge.1, edge.0));
        Calls { program, main, owners, reaching, runs, inner, outer: group(&edges) }
    }

    /// The functions that are made and never called.
    fn never_called(&self) -> impl Iterator<Item = (ExprId, Function)> {
        self.program.exprs.iter_enumerated().filter_map(|(id, expr)| {
            let ExprKind::Lam { label, .. } = expr.kind else { return None };
            (self.runs[self.owners[id]]
                && !self.runs[label]
                && !self.program.labels[label].is_library)
                .then_some((id, label))
        })
    }

    fn deeds(&self, safety: &dyn Fn(LabelId) -> Safety) -> Deeds {
        let program = self.program;
        let definitions = Definitions::new(program);
        let mut exists: IndexVec<LabelId, bool> = index_vec![false; program.labels.len()];
        let mut is_location = exists.clone();
        for (id, expr) in program.exprs.iter_enumerated() {
            if let ExprKind::Ref { label, .. } | ExprKind::NewArray { label, .. } = expr.kind {
                (is_location[label], exists[label]) = (true, self.runs[self.owners[id]]);
            }
        }
        let mut all: [Findings; 5] = std::array::from_fn(|_| index_vec![None; self.runs.len()]);
        for (id, expr) in program.exprs.iter_enumerated() {
            let [forks, locks, unshared, guarded, unmade] = &mut all;
            let owner = self.owners[id];
            let note = |findings: &mut Findings, label| {
                findings[owner].get_or_insert((expr.span, label));
            };
            let mut touched = &[][..];
            if let ExprKind::Fork { .. } = expr.kind {
                note(forks, owner);
            } else if let ExprKind::Acquire { label, .. } = expr.kind {
                note(locks, label);
            } else if let ExprKind::Deref { label, guard, .. }
            | ExprKind::Assign { label, guard, .. } = expr.kind
            {
                guard.inspect(|guard| note(locks, guard.label));
                // What reaches an access that does run may all come from other calls.
                if !self.runs[owner] {
                    touched = self.reaching.of(label);
                }
            } else if let ExprKind::Element { label, .. } = expr.kind
                && !self.runs[owner]
            {
                touched = self.reaching.of(label);
            } else if let ExprKind::Var { binder, .. } = expr.kind
                && let Some(value) = definitions.value(binder)
                && let ExprKind::Ref { label, .. } = &program.exprs[value].kind
                && self.owners[value] != owner
            {
                touched = std::slice::from_ref(label);
            }
            // The label of a field, or of an element, also consumes the record or the index.
            for &location in touched.iter().filter(|&&label| is_location[label]) {
                match safety(location) {
                    Safety::NotShared if exists[location] => note(unshared, location),
                    Safety::NotShared => note(unmade, location),
                    Safety::Guarded => note(guarded, location),
                    Safety::Racing => {}
                }
            }
        }
        let [forks, locks, unshared, guarded, unmade] = all.map(|own| self.with_callees(own));
        Deeds { forks, locks, unshared, guarded, unmade }
    }

    fn with_callees(&self, mut findings: Findings) -> Findings {
        let mut pending: Vec<_> = findings.indices().filter(|&it| findings[it].is_some()).collect();
        while let Some(function) = pending.pop() {
            for &caller in self.outer.of(function) {
                if findings[caller].is_none() {
                    findings[caller] = findings[function];
                    pending.push(caller);
                }
            }
        }
        findings
    }
}

/// What each function would do, with all that it calls.
struct Deeds {
    forks: Findings,
    locks: Findings,
    /// It touches a location that is not shared.
    unshared: Findings,
    guarded: Findings,
    /// It touches a location whose `ref` never runs either.
    unmade: Findings,
}

impl Deeds {
    /// The place that the verdict leaves out, and what happens there.
    fn consequence(&self, calls: &Calls, function: Function) -> Option<(Span, String)> {
        let touched = self.unshared[function]
            .or(self.guarded[function].filter(|_| self.locks[function].is_none()));
        let starts_all = self.forks[calls.main].is_none();
        match self.forks[function] {
            Some((fork, _)) if starts_all || touched.or(self.unmade[function]).is_some() => {
                Some((fork, "new thread".to_owned()))
            }
            _ => touched.map(|(span, location)| {
                (span, format!("use of {}", in_backquotes(&calls.program.labels[location].text)))
            }),
        }
    }
}

fn warning(program: &Program, function: ExprId, (place, deed): (Span, String)) -> Fault {
    let ExprKind::Lam { label, param, .. } = program.exprs[function].kind else {
        unreachable!("only functions are never called")
    };
    let (text, parameter) = (&program.labels[label].text, &program.binders[param]);
    // In post-order, a function that is another's body comes just before that other.
    let parent = program.exprs.get(function + 1).map(|expr| &expr.kind);
    let defined = if let Some(ExprKind::Fix { .. }) = parent { function + 1 } else { function };
    let variable = program.exprs.iter().find_map(|Expr { kind, .. }| {
        let ExprKind::Let { binder, value, .. } = *kind else { return None };
        (value == defined).then(|| &program.binders[binder])
    });
    let (span, what, help) = if let Some(ExprKind::Lam { .. }) = parent {
        let what = format!("no call gives the argument {}", quote(&parameter.name));
        (
            parameter.span,
            what,
            "The body runs only once a call has given all the arguments.".to_owned(),
        )
    } else {
        let missing: Vec<_> = parameters(program, function).take(LISTED).collect();
        let call = call(program, variable.map_or("f", |variable| &variable.name), &missing);
        let forked = program.language.choose(format!(" or `fork ({call})`"), String::new());
        let help = format!("Call it, as in `{call}`{forked}, or remove it.");
        let span = variable.map_or(program.exprs[function].span, |variable| variable.span);
        (span, format!("{} is never called", in_backquotes(text)), help)
    };
    Fault::new(Code::Unused, span, format!("{what}, so the race check leaves out the {deed}"))
        .related(place, "this is left out")
        .help(help)
}
