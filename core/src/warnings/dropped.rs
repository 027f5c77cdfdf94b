//! Functions that are computed and then dropped, and threads that are given a finished value.

use index_vec::{IndexVec, index_vec};

use super::signature::{Definitions, call};
use crate::analysis::{Model, SolvedProgram};
use crate::constraints::constant;
use crate::diagnostic::{Code, Fault};
use crate::limits::WARNINGS;
use crate::paths::{Direction, Search};
use crate::shapes::Head;
use crate::sorting::OrderBy;
use crate::syntax::{BinderId, Excerpts, ExprId, ExprKind, Order, Program};
use crate::words::{in_backquotes, list, quote};

/// What drops a value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sink {
    Fork,
    Semicolon,
    Unused(BinderId),
}

#[derive(Clone, Copy)]
pub struct Dropped {
    pub expr: ExprId,
    sink: Sink,
}

pub fn warnings(solved: &SolvedProgram, source: &str) -> Vec<Fault> {
    let program = &solved.program;
    let functions = functions(solved).into_iter().map(|dropped| (dropped, Waste::Function));
    let mut found: Vec<_> = functions.chain(idle_threads(program)).collect();
    if found.is_empty() {
        return Vec::new();
    }
    // A definition that is used at two shapes has been copied, and its text is warned of once.
    found.order_by_key(|(dropped, _)| program.exprs[dropped.expr].span);
    found.dedup_by_key(|(dropped, _)| program.exprs[dropped.expr].span);
    let words =
        Words { excerpts: Excerpts { program, source }, definitions: Definitions::new(program) };
    let word = |&(dropped, waste): &(Dropped, Waste)| match waste {
        Waste::Function => words.function(dropped),
        Waste::Thread(binder) => words.idle_thread(dropped.expr, binder),
    };
    found.iter().take(WARNINGS).map(word).collect()
}

#[derive(Clone, Copy)]
enum Waste {
    Function,
    /// The thread only looks up this variable.
    Thread(BinderId),
}

/// The expressions whose value is a function that nothing receives.
pub fn functions(solved: &SolvedProgram) -> Vec<Dropped> {
    let program = &solved.program;
    let mut found = dropped_values(program);
    if !found.is_empty() {
        keep_functions(solved, &mut found);
    }
    if found.iter().any(|dropped| matches!(dropped.sink, Sink::Unused(_))) {
        let definitions = Definitions::new(program);
        found.retain(|dropped| !is_deliberate(program, &definitions, *dropped));
    }
    found
}

/// The expressions whose value nothing receives.
fn dropped_values(program: &Program) -> Vec<Dropped> {
    let mut is_used: IndexVec<BinderId, bool> = index_vec![false; program.binders.len()];
    let mut pending = Vec::new();
    // A variable's uses come before the `let` that binds it.
    for expr in &program.exprs {
        if let ExprKind::Var { binder, .. } = expr.kind {
            is_used[binder] = true;
        } else if let ExprKind::Seq { before, .. } = expr.kind {
            pending.push(Dropped { expr: before, sink: Sink::Semicolon });
        } else if let ExprKind::Fork { body, .. } = expr.kind {
            pending.push(Dropped { expr: body, sink: Sink::Fork });
        } else if let ExprKind::Let { binder, value, .. } = expr.kind
            && !is_used[binder]
            // At OCaml's top level, a definition is there for others to use.
            && (!program.language.is_ml() || program.binders[binder].name == "_")
        {
            pending.push(Dropped { expr: value, sink: Sink::Unused(binder) });
        }
    }
    let mut found = Vec::new();
    while let Some(dropped) = pending.pop() {
        let kind = &program.exprs[dropped.expr].kind;
        let children = kind.children();
        let givers = match kind.order() {
            _ if matches!(kind, ExprKind::Fix { .. }) => &[][..],
            Order::Branching | Order::Sequential => &children[1..],
            Order::Transparent => &children[..],
            // As in `fork (f, x)`. A definition may well hold functions that are not needed yet.
            Order::Strict
                if matches!(kind, ExprKind::Tuple { .. } | ExprKind::Cons { .. })
                    && !matches!(dropped.sink, Sink::Unused(_)) =>
            {
                &children[..]
            }
            Order::Strict | Order::Delayed | Order::Repeating => &[],
        };
        pending.extend(givers.iter().map(|&expr| Dropped { expr, ..dropped }));
        found.extend(givers.is_empty().then_some(dropped));
    }
    found
}

fn keep_functions(solved: &SolvedProgram, values: &mut Vec<Dropped>) {
    match &solved.model {
        Model::Typed(typed) => {
            let shapes = &typed.shapes;
            values.retain(|value| shapes.all[shapes.of_expr[value.expr]].head == Head::Function);
        }
        // The code that these never enter has mistakes too.
        Model::Refined(_) => match solved.coarser() {
            Some(coarser) => keep_functions(coarser, values),
            None => values.clear(),
        },
        Model::Untyped(untyped) => {
            let functions = solved.program.exprs.iter().filter_map(|expr| {
                let ExprKind::Lam { label, .. } = expr.kind else { return None };
                // A library function shares its label with all that it makes.
                (!solved.program.labels[label].is_library).then(|| constant(label))
            });
            let mut search = Search::new(solved.network());
            search.restart(functions, Direction::Forward);
            search.spread_unmatched();
            values.retain(|value| search.has_visited(untyped.value(value.expr)));
        }
    }
}

/// An unused definition is no mistake, and `let _ = e` drops the result of a finished call on purpose.
fn is_deliberate(program: &Program, definitions: &Definitions, dropped: Dropped) -> bool {
    let Sink::Unused(binder) = dropped.sink else { return false };
    let lacks_arguments = definitions.missing(program, dropped.expr).map(|it| !it.is_empty());
    if program.binders[binder].name == "_" {
        return lacks_arguments == Some(false);
    }
    !matches!(program.exprs[dropped.expr].kind, ExprKind::App { .. })
        || lacks_arguments != Some(true)
}

/// Each `fork x`. If `x` is a function it is among the dropped ones too, and that comes first.
fn idle_threads(program: &Program) -> Vec<(Dropped, Waste)> {
    let mut idle = Vec::new();
    for expr in &program.exprs {
        if let ExprKind::Fork { body, .. } = expr.kind
            && let ExprKind::Var { binder, .. } = program.exprs[body].kind
        {
            idle.push((Dropped { expr: body, sink: Sink::Fork }, binder));
        }
    }
    if !idle.is_empty() {
        // Each use of the `f` of `fix f. e` evaluates `e` again.
        let mut runs: IndexVec<BinderId, bool> = index_vec![false; program.binders.len()];
        for expr in &program.exprs {
            if let ExprKind::Fix { binder, .. } = expr.kind {
                runs[binder] = true;
            }
        }
        idle.retain(|&(_, binder)| !runs[binder]);
    }
    idle.into_iter().map(|(dropped, binder)| (dropped, Waste::Thread(binder))).collect()
}

struct Words<'a> {
    excerpts: Excerpts<'a>,
    definitions: Definitions,
}

impl Words<'_> {
    fn function(&self, Dropped { expr, sink }: Dropped) -> Fault {
        let program = self.excerpts.program;
        let (kind, span) = (&program.exprs[expr].kind, program.exprs[expr].span);
        let text = self.excerpts.of(expr);
        let missing = self.definitions.missing(program, expr).unwrap_or_default();
        let names = missing.iter().map(|&parameter| quote(&program.binders[parameter].name));
        let names = list(&names.collect::<Vec<_>>(), "and");
        let is_partial = matches!(kind, ExprKind::App { .. }) && !missing.is_empty();

        let what = match (is_partial, missing.len()) {
            (false, _) => "is a function".to_owned(),
            (true, 1) => format!("still lacks the argument {names}"),
            (true, _) => format!("still lacks the arguments {names}"),
        };
        let fate = match sink {
            Sink::Fork => "the new thread drops it".to_owned(),
            Sink::Semicolon => "`;` drops it".to_owned(),
            Sink::Unused(binder) => format!("{} is not used", quote(&program.binders[binder].name)),
        };
        let message = format!("{} {what}, and {fate}, so it never runs", in_backquotes(&text));

        let call = call(program, &text, &missing);
        let is_created =
            sink == Sink::Fork && self.excerpts.source[span.range()].contains("Thread.create");
        let help = match (kind, sink) {
            _ if is_created || (sink == Sink::Fork && program.language.is_ml()) => {
                "`Thread.create` gives one argument. For more, write `Thread.create (fun () -> f a b) ()`.".to_owned()
            }
            (ExprKind::Lam { body, .. }, Sink::Fork) => {
                format!("`fork` takes the code itself. Write `fork ({})`.", self.excerpts.of(*body))
            }
            (ExprKind::Lam { body, .. }, _) => {
                format!("To run it now, write just its body: `{}`.", self.excerpts.of(*body))
            }
            (ExprKind::App { argument, .. }, _)
                if is_partial
                    && matches!(program.exprs[*argument].kind, ExprKind::Tuple { .. }) =>
            {
                "A pair is one argument. Separate arguments with spaces: `f a b`.".to_owned()
            }
            (_, Sink::Fork) if is_partial => format!("Give it all its arguments: `fork ({call})`."),
            (_, Sink::Fork) => format!("`fork` does not call a function. Write `fork ({call})`."),
            (_, Sink::Semicolon | Sink::Unused(_)) => format!("To call it, write `{call}`."),
        };
        let fault = Fault::new(Code::Unused, span, message).help(help);
        match missing.first().filter(|_| is_partial) {
            Some(&first) => fault.related(program.binders[first].span, "this gets no argument"),
            None => fault,
        }
    }

    fn idle_thread(&self, expr: ExprId, binder: BinderId) -> Fault {
        let program = self.excerpts.program;
        let name = &program.binders[binder].name;
        let message =
            format!("the new thread does nothing: {} has its value before the `fork`", quote(name));
        let help = format!(
            "Put the work inside `fork (…)`, or make {} a function and write `fork ({name} ())`.",
            quote(name)
        );
        Fault::new(Code::Unused, program.exprs[expr].span, message)
            .related(program.binders[binder].span, "its value is computed here, by the parent")
            .help(help)
    }
}
