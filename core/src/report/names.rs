//! Names for nodes, taken from the source: `a`, `f.arg`, `p.2`, `id^i.ret`, `[L1]`.

use crate::analysis::untyped::Point;
use crate::analysis::{Model, SolvedProgram, Typed};
use crate::constraints::{Owner, Type, label_of};
use crate::derivation::{Naming, TypingRule};
use crate::graph::{EdgeId, NodeId, SiteId};
use crate::shapes::{Head, Package, PackageId, ShapeId, Shapes};
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::{BinderId, Expr, ExprId, ExprKind, LabelId, Order, Program, SiteNameId};

/// Characters of source text in the name of an expression that has no label.
const EXCERPT: usize = 14;

pub struct Name {
    pub text: String,
    pub naming: Naming,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub solved: &'a SolvedProgram,
    pub source: &'a str,
}

impl<'a> Names<'a> {
    pub fn node(self, node: NodeId) -> Name {
        match &self.solved.model {
            Model::Typed(typed) => self.label(typed, node),
            Model::Untyped(untyped) => match untyped.points[node] {
                Point::Constant(label) => self.constant(label),
                Point::Variable(binder) => self.variable(binder, ""),
                Point::Value(expr) => self.expression(expr, ""),
                Point::Contents(expr) => self.expression(expr, ".contents"),
            },
        }
    }

    pub fn site(self, site: SiteId) -> &'a str {
        let name = self.solved.typed().map(|typed| typed.constraints.sites[site].name);
        name.map_or("", |name| &self.solved.program.site_names[name].name)
    }

    pub fn site_span(self, site: SiteId) -> Span {
        let expr = self.solved.typed().map(|typed| typed.constraints.sites[site].expr);
        expr.map(|expr| self.solved.program.exprs[expr].span).unwrap_or_default()
    }

    /// The expression whose rule made a given edge.
    pub fn origin(self, edge: EdgeId) -> ExprId {
        match &self.solved.model {
            Model::Typed(typed) => typed.constraints.all[edge].origin,
            Model::Untyped(untyped) => untyped.origins[edge],
        }
    }

    /// An expression's text, without the body that follows a definition's `in`.
    pub fn heading(self, expr: ExprId) -> Span {
        let exprs = &self.solved.program.exprs;
        let Expr { kind, span, .. } = &exprs[expr];
        let value = kind.bound_value().filter(|_| kind.order() == Order::Sequential);
        value.map_or(*span, |value| Span { end: exprs[value].span.end, ..*span })
    }

    fn label(self, typed: &Typed, node: NodeId) -> Name {
        let Some(variable) = typed.constraints.variable(node) else {
            return self.constant(label_of(node));
        };
        let path = |ty: Type| position_path(&typed.shapes, ty.shape, node.raw() - ty.label.raw());
        match typed.constraints.fresh[variable.within] {
            (ty, Owner::Variable(binder)) => self.variable(binder, &path(ty)),
            (ty, Owner::Expr(expr) | Owner::UnpackResult(expr)) => self.expression(expr, &path(ty)),
            (ty, Owner::Opened(unpack)) => {
                let bindings = self.solved.program.exprs[unpack].kind.bindings();
                let mut variables = bindings.into_iter().map(|(binder, _)| binder);
                match variables.rfind(|&binder| typed.constraints.of_binder[binder].label <= node) {
                    Some(binder) => {
                        self.variable(binder, &path(typed.constraints.of_binder[binder]))
                    }
                    None => self.expression(unpack, &format!(".package{}", path(ty))),
                }
            }
        }
    }

    fn constant(self, label: LabelId) -> Name {
        let label = &self.solved.program.labels[label];
        let naming = if label.written { Naming::Written } else { Naming::Unwritten };
        Name { text: label.name.clone(), naming, span: label.span }
    }

    fn variable(self, binder: BinderId, path: &str) -> Name {
        let binder = &self.solved.program.binders[binder];
        let naming = if path.is_empty() { Naming::Variable } else { Naming::VariablePosition };
        Name { text: format!("{}{path}", binder.name), naming, span: binder.span }
    }

    fn expression(self, id: ExprId, path: &str) -> Name {
        let program = &self.solved.program;
        let span = self.heading(id);
        let kind = &program.exprs[id].kind;
        let (base, naming) = if let ExprKind::Var { binder, site: Some(site) }
        | ExprKind::Fix { binder, site, .. } = *kind
        {
            (instance_name(program, binder, site), Naming::Instance)
        } else if let Some(label) = own_label(kind) {
            (format!("[{}]", program.labels[label].name), Naming::Expression)
        } else {
            (format!("[{}]", self.excerpt(span)), Naming::Expression)
        };
        Name { text: base + path, naming, span }
    }

    fn excerpt(self, span: Span) -> String {
        let mut text = String::new();
        for (count, letter) in self.source.get(span.range()).unwrap_or_default().chars().enumerate()
        {
            if count == EXCERPT {
                return text.trim_end().to_owned() + "…";
            } else if !letter.is_whitespace() && !letter.is_control() {
                text.push(letter);
            } else if !text.ends_with(' ') {
                text.push(' ');
            }
        }
        text
    }
}

fn instance_name(program: &Program, binder: BinderId, site: SiteNameId) -> String {
    let site = &program.site_names[site];
    if site.written {
        format!("{}^{}", program.binders[binder].name, site.name)
    } else {
        site.name.clone()
    }
}

/// The classes that have a pack, in the order of the text.
pub fn packed<'a>(program: &Program, shapes: &'a Shapes) -> Vec<(PackageId, &'a Package)> {
    let mut packed: Vec<_> = shapes
        .packages
        .iter_enumerated()
        .filter(|(_, package)| !package.packs.is_empty())
        .collect();
    packed.order_by_key(|(_, package)| program.exprs[package.packs[0]].span.start);
    packed
}

/// The names of the sites of a class's packs.
pub fn pack_names<'a>(program: &'a Program, package: &'a Package) -> impl Iterator<Item = &'a str> {
    package.packs.iter().filter_map(|&pack| {
        let ExprKind::Pack { site, .. } = program.exprs[pack].kind else { return None };
        Some(program.site_names[site].name.as_str())
    })
}

/// A short name for a class of packages: `i, j`.
pub fn package_name(program: &Program, package: &Package) -> String {
    let first: Vec<&str> = pack_names(program, package).take(3).collect();
    match package.packs.len() {
        0 => "package".to_owned(),
        1..=3 => first.join(", "),
        count => format!("{} and {} more", first.join(", "), count - 3),
    }
}

/// The way from a shape down to one of its positions, such as `.1.arg`. A curried function's
/// second argument is `.arg2`, and its result after both is `.ret2`.
pub fn position_path(shapes: &Shapes, mut shape: ShapeId, mut offset: u32) -> String {
    let mut path = String::new();
    let mut arrows = 0;
    while offset > 0 {
        let head = shapes.all[shape].head;
        let index = shapes.parts(shape).partition_point(|&(_, start)| start <= offset) - 1;
        let (part, within) = shapes.part(shape, index);
        (shape, offset) = (part, offset - within);
        if head == Head::Function {
            arrows += 1;
            if index == 1 && offset > 0 && shapes.all[shape].head == Head::Function {
                continue;
            }
        }
        match head {
            Head::Function => path += [".arg", ".ret"][index],
            Head::Tuple(_) => path += &format!(".{}", index + 1),
            Head::EITHER => path += [".inl", ".inr"][index],
            Head::Sum(_) => path += &format!(".in{}", index + 1),
            Head::List => path += ".elem",
            Head::Package if offset > 0 => {}
            Head::Package | Head::Ref => path += ".contents",
            Head::Unknown | Head::Int | Head::Bool | Head::Unit | Head::Lock => {}
        }
        if let count @ 2.. = std::mem::take(&mut arrows) {
            path += &count.to_string();
        }
    }
    path
}

/// The constant that names an expression's value.
fn own_label(kind: &ExprKind) -> Option<LabelId> {
    if let ExprKind::Arith { result, .. } = *kind {
        return Some(result);
    }
    kind.labels().first().copied().filter(|_| !matches!(kind, ExprKind::LetPair { .. }))
}

/// The name of the rule that types an expression.
pub fn typing_rule(kind: &ExprKind, is_typed: bool) -> TypingRule {
    use ExprKind::*;
    match kind {
        Literal { .. } => TypingRule::Int,
        Var { .. } if is_typed => TypingRule::Inst,
        Var { .. } => TypingRule::Var,
        Lam { .. } => TypingRule::Lam,
        App { .. } => TypingRule::App,
        Arith { .. } => TypingRule::Arith,
        If { .. } => TypingRule::Cond,
        Tuple { .. } => TypingRule::Pair,
        Proj { .. } | LetPair { .. } => TypingRule::Proj,
        Let { .. } => TypingRule::Let,
        Fix { .. } => TypingRule::Fix,
        Pack { .. } => TypingRule::Pack,
        Unpack { .. } => TypingRule::Unpack,
        Inject { .. } => TypingRule::Inject,
        CaseSum { .. } => TypingRule::CaseSum,
        Nil { .. } => TypingRule::Nil,
        Cons { .. } => TypingRule::Cons,
        CaseList { .. } => TypingRule::CaseList,
        Ref { .. } => TypingRule::Ref,
        Deref { .. } => TypingRule::Deref,
        Assign { .. } => TypingRule::Assign,
        NewLock { .. } => TypingRule::NewLock,
        Acquire { .. } => TypingRule::Acquire,
        Release { .. } => TypingRule::Release,
        TypeDef { .. } | Fork { .. } | Seq { .. } => TypingRule::Seq,
    }
}
