//! A program with free variables is analysed as `\x₁ … xₙ. e`, so each import has one type.

use super::{Notes, Refusal};
use crate::analysis::{Analysis, SolvedProgram};
use crate::constraints::Type;
use crate::diagnostic::{Code, Diagnostic, Fault, Severity, Status};
use crate::graph::NodeId;
use crate::language::Source;
use crate::paths::{Direction, Search};
use crate::report::Analyzed;
use crate::report::names::position_path;
use crate::shapes::{ShapeId, Variance};
use crate::source::{Lines, Span};
use crate::syntax::{self, ExprId, ExprKind, Order, Program};

/// The analyses that take free variables.
pub const OPEN: [Analysis; 4] =
    [Analysis::Equality, Analysis::Subtyping, Analysis::Let, Analysis::Universal];

/// A position in the type of an import, or of the result.
pub struct Port {
    pub name: String,
    pub node: NodeId,
    pub shape: ShapeId,
    /// Within its own type.
    pub variance: Variance,
    pub is_input: bool,
    pub is_output: bool,
}

/// An import or the result, with its ports in pre-order.
pub struct Side {
    pub name: String,
    pub span: Span,
    pub ty: Type,
    pub ports: Vec<Port>,
}

/// Analyses `source`, with free variables if `may_be_open` and the analysis takes them.
pub fn analyze(
    source: Source,
    analysis: Analysis,
    may_be_open: bool,
    notes: &mut Notes,
) -> Result<Analyzed, Refusal> {
    let is_open = may_be_open && OPEN.contains(&analysis);
    let read = || if is_open { syntax::parse_open(source) } else { syntax::parse(source) };
    let analyzed = Analyzed::new(source, &read, analysis, &mut |_| {});
    notes.diagnostics = analyzed.report().diagnostics.clone();
    match analyzed.report().status {
        Status::Ok => Ok(analyzed),
        status @ (Status::Rejected | Status::Error) => Err(Refusal::Analysis(status)),
    }
}

/// The imports, and then the result. Without types there are none.
pub fn sides(solved: &SolvedProgram) -> Vec<Side> {
    let (program, Some(typed)) = (&solved.program, solved.typed()) else { return Vec::new() };
    let side = |name: &str, span: Span, ty: Type, outside: Variance| {
        let mut ports: Vec<Port> = Vec::new();
        typed.shapes.for_each_position(ty.shape, |position| {
            let mut name =
                format!("{name}{}", position_path(&typed.shapes, ty.shape, position.offset));
            // A path leaves out a package on the way.
            while ports.iter().rev().take(8).any(|port| port.name == name) {
                name += ".contents";
            }
            let flow = outside.then(position.variance);
            let (node, shape, variance) =
                (ty.at(position.offset), position.shape, position.variance);
            ports.push(Port {
                name,
                node,
                shape,
                variance,
                is_input: flow.is_input(),
                is_output: flow.is_output(),
            });
        });
        Side { name: name.to_owned(), span, ty, ports }
    };
    let (mut sides, mut expr) = (Vec::new(), program.root());
    let mut ty = typed.constraints.of_expr[expr];
    while let ExprKind::Lam { label, param, body } = program.exprs[expr].kind
        && Some(label) == program.opening
    {
        let import = &program.binders[param];
        sides.push(side(
            &import.name,
            import.span,
            ty.part(0, &typed.shapes),
            Variance::Contravariant,
        ));
        (expr, ty) = (body, ty.part(1, &typed.shapes));
    }
    sides.push(side("$", program.exprs[expr].span, ty, Variance::Covariant));
    sides
}

/// For each expression, whether the program's caller can have it run in ways that the analysis has not
/// seen. With types none can, since the inputs stand for the caller. Without, that is so of all code in
/// functions and threads, once the result holds a function or a location.
pub fn exposed(analyzed: &Analyzed, solved: &SolvedProgram, notes: &mut Notes) -> Vec<bool> {
    let program = &solved.program;
    let mut exposed = vec![false; program.exprs.len()];
    let Some(handed) = solved.typed().is_none().then(|| handed_out(solved)).flatten() else {
        return exposed;
    };
    for (id, expr) in program.exprs.iter_enumerated().rev() {
        let is_exposed = exposed[id.index()] || expr.kind.order() == Order::Delayed;
        expr.kind.children().into_iter().for_each(|child| exposed[child.index()] = is_exposed);
    }
    let analysis = analyzed.report().analysis;
    let message = format!(
        "the result may hold this, and `{analysis}` cannot tell what a caller does with it"
    );
    let note = Fault::new(Code::Unsupported, program.exprs[handed].span, message)
        .help("So nothing is known inside any function. `universal` follows a caller's inputs.");
    let note = note.locate(&Lines::new(analyzed.input().text));
    notes.diagnostics.push(Diagnostic { severity: Severity::Note, ..note });
    exposed
}

/// A function or a location that the result may be, or may hold.
fn handed_out(solved: &SolvedProgram) -> Option<ExprId> {
    let program: &Program = &solved.program;
    let mut search = Search::new(solved.network());
    let mut starts = solved.nodes_of_expr(program.root()).to_vec();
    let mut is_opened = vec![false; program.exprs.len()];
    loop {
        search.restart(starts.iter().copied(), Direction::Backward);
        search.spread(|_| true);
        let known = starts.len();
        for (id, expr) in program.exprs.iter_enumerated() {
            let reaches =
                expr.kind.labels().iter().any(|it| search.has_visited(NodeId::new(it.index())));
            if reaches
                && matches!(
                    expr.kind,
                    ExprKind::Lam { .. } | ExprKind::Ref { .. } | ExprKind::NewArray { .. }
                )
            {
                return Some(id);
            }
            let has_parts =
                !matches!(expr.kind, ExprKind::Arith { .. } | ExprKind::Primitive { .. });
            if reaches
                && has_parts
                && expr.kind.order() == Order::Strict
                && !std::mem::replace(&mut is_opened[id.index()], true)
            {
                starts.extend(
                    expr.kind.children().into_iter().flat_map(|part| solved.nodes_of_expr(part)),
                );
            }
        }
        if starts.len() == known {
            return None;
        }
    }
}
