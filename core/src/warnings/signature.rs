//! Which function a call names, and how many of its arguments it gives.

use index_vec::{IndexVec, index_vec};

use crate::syntax::{BinderId, ExprId, ExprKind, Program};

/// The names and arguments that are followed from one expression. `fix f. f` has no end.
const STEPS: usize = 64;

/// The expression that each variable of a `let` or a `fix` stands for.
pub struct Definitions(IndexVec<BinderId, Option<ExprId>>);

impl Definitions {
    pub fn new(program: &Program) -> Definitions {
        let mut values = index_vec![None; program.binders.len()];
        for expr in &program.exprs {
            if let ExprKind::Let { binder, value, .. } | ExprKind::Fix { binder, body: value, .. } =
                expr.kind
            {
                values[binder] = Some(value);
            }
        }
        Definitions(values)
    }

    pub fn value(&self, binder: BinderId) -> Option<ExprId> {
        self.0[binder]
    }

    /// The parameters that `expr` leaves without an argument, if the text says which function it is.
    pub fn missing(&self, program: &Program, mut expr: ExprId) -> Option<Vec<BinderId>> {
        let mut given = 0;
        for _ in 0..STEPS {
            let kind = &program.exprs[expr].kind;
            if let ExprKind::App { function, .. } = *kind {
                (expr, given) = (function, given + 1);
            } else if let ExprKind::Var { binder, .. } | ExprKind::Fix { binder, .. } = *kind {
                expr = self.value(binder)?;
            } else {
                let mut parameters = parameters(program, expr).peekable();
                parameters.peek()?;
                return Some(parameters.skip(given).take(STEPS).collect());
            }
        }
        None
    }
}

/// The `x` and `y` of `\x y. e`.
pub fn parameters(program: &Program, mut expr: ExprId) -> impl Iterator<Item = BinderId> {
    std::iter::from_fn(move || {
        let ExprKind::Lam { param, body, .. } = program.exprs[expr].kind else { return None };
        expr = body;
        Some(param)
    })
}

/// `f ()` if the function ignores its one argument, and otherwise `f x y` after its parameters.
pub fn call(program: &Program, function: &str, missing: &[BinderId]) -> String {
    let is_used = |parameter: BinderId| {
        let uses =
            |kind: &ExprKind| matches!(*kind, ExprKind::Var { binder, .. } if binder == parameter);
        program.exprs.iter().any(|expr| uses(&expr.kind))
    };
    match *missing {
        [] => format!("{function} ()"),
        [only] if !is_used(only) => format!("{function} ()"),
        _ => missing.iter().fold(function.to_owned(), |call, &parameter| {
            let name = &program.binders[parameter].name;
            format!("{call} {}", if name == "_" { "()" } else { name })
        }),
    }
}
