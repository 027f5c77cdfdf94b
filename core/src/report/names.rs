//! Names for nodes, taken from the source: `a`, `f.arg`, `p.2`, `id^i.ret`, `[L1]`.
//!
//! Each node has a `name` for JSON and scripts, which may be serial, and a `text` for readers.

use crate::analysis::refined::{ContextId, Ground, Refined, Share, Types, Version};
use crate::analysis::untyped::Point;
use crate::analysis::{Model, SolvedProgram, Typed};
use crate::constraints::{Owner, Type, label_of};
use crate::derivation::{Naming, TypingRule};
use crate::graph::{EdgeId, NodeId, SiteId};
pub use crate::shapes::position_path;
use crate::shapes::{Package, PackageId, Shapes};
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::{
    BinderId, Excerpts, Expr, ExprId, ExprKind, LabelId, Order, Program, SiteName, SiteNameId,
};
use crate::words::split_place;

/// Characters of source text in the name of an expression that has no label.
const EXCERPT: usize = 14;

pub struct Name {
    /// Such as `[pair#1].2` or `map#2.arg`.
    pub name: String,
    /// Such as `(f, 1).2` or `map:4.arg`.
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
            Model::Untyped(untyped) => self.point(untyped.points[node], ""),
            Model::Refined(refined) => self.version(refined, node, true),
        }
    }

    /// The same as a stop on the way of one value, where which value it is goes without saying.
    pub fn stop(self, node: NodeId) -> Name {
        self.solved.refined().map_or_else(|| self.node(node), |it| self.version(it, node, false))
    }

    /// A node of the untyped graph, or the position `path` in it.
    pub fn point(self, point: Point, path: &str) -> Name {
        match point {
            Point::Constant(label) => self.constant(label),
            Point::Variable(binder) => self.variable(binder, path),
            Point::Value(expr) => self.expression(expr, path),
            Point::Contents(expr) => self.expression(expr, &format!(".contents{path}")),
        }
    }

    /// Such as `x [id 1]` in a context, `x {A}` for one value, and `x.arg` at a position. What all the
    /// versions of the point share is left out.
    #[inline(never)]
    fn version(self, refined: &Refined, node: NodeId, has_value: bool) -> Name {
        let (Version { point, context, share }, program) =
            (refined.versions[node], &self.solved.program);
        let path = match (share, &refined.types) {
            (Share::Position(at), Types::Classes(all)) => {
                &all.paths[all.of_point[point]][at as usize]
            }
            _ => "",
        };
        let mut name = self.point(refined.untyped.points[point], path);
        // Two are enough to differ, and a point may have very many.
        let others = || refined.versions_of(point).iter().take(64).map(|&it| refined.versions[it]);
        let is_crowded = refined.versions_of(point).len() > 64;
        if context != ContextId::TOP && (is_crowded || others().any(|it| it.context != context)) {
            let calls = || {
                refined
                    .contexts
                    .calls(context)
                    .iter()
                    .map(|&call| &program.labels[program.exprs[call].kind.labels()[0]])
            };
            name.name +=
                &format!("[{}]", calls().map(|it| &*it.name).collect::<Vec<_>>().join(","));
            name.text += &format!(" {}", self.context(refined, context));
        }
        if let Share::Value(value) = share
            && has_value
            && (is_crowded || others().any(|it| it.share != share))
        {
            name.name += &format!("{{{}}}", program.labels[value].name);
            name.text += &format!(" {{{}}}", program.labels[value].text);
        }
        name
    }

    /// `[id y, f 1]`, the latest call first.
    pub fn context(self, refined: &Refined, context: ContextId) -> String {
        let program = &self.solved.program;
        let text = |&call: &ExprId| &*program.labels[program.exprs[call].kind.labels()[0]].text;
        format!(
            "[{}]",
            refined.contexts.calls(context).iter().map(text).collect::<Vec<_>>().join(", ")
        )
    }

    pub fn site(self, site: SiteId) -> &'a str {
        let name = self.solved.typed().map(|typed| typed.constraints.sites[site].name);
        name.map_or("", |name| &self.solved.program.site_names[name].name)
    }

    pub fn site_text(self, site: SiteId) -> &'a str {
        let name = self.solved.typed().map(|typed| typed.constraints.sites[site].name);
        name.map_or("", |name| &self.solved.program.site_names[name].text)
    }

    pub fn excerpts(self) -> Excerpts<'a> {
        Excerpts { program: &self.solved.program, source: self.source }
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
            Model::Refined(refined) => match refined.grounds[edge] {
                Ground::Given(origin) => origin,
                Ground::Fired { .. } | Ground::Gathered(_) => unreachable!("the edge has a cause"),
            },
        }
    }

    /// Whether a given edge is only the reverse of another.
    pub fn is_mirror(self, edge: EdgeId) -> bool {
        self.solved.typed().is_some_and(|typed| typed.constraints.is_mirror(edge))
    }

    /// An expression's text, without the body that follows a definition's `in`.
    pub fn heading(self, expr: ExprId) -> Span {
        let exprs = &self.solved.program.exprs;
        let Expr { kind, span, .. } = &exprs[expr];
        let value = kind.bound_value().filter(|_| kind.order() == Order::Sequential);
        value.map_or(*span, |value| Span { end: exprs[value].span.end.max(span.start), ..*span })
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
        Name { name: label.name.clone(), text: label.text.clone(), naming, span: label.span }
    }

    fn variable(self, binder: BinderId, path: &str) -> Name {
        let binder = &self.solved.program.binders[binder];
        let naming = if path.is_empty() { Naming::Variable } else { Naming::VariablePosition };
        let [name, text] = [&binder.name, &binder.text].map(|own| format!("{own}{path}"));
        Name { name, text, naming, span: binder.span }
    }

    fn expression(self, id: ExprId, path: &str) -> Name {
        let program = &self.solved.program;
        let span = self.heading(id);
        let kind = &program.exprs[id].kind;
        let (name, text, naming) = if let ExprKind::Var { binder, site: Some(site) }
        | ExprKind::Fix { binder, site, .. } = *kind
        {
            let (name, site) = (instance_name(program, binder, site), &program.site_names[site]);
            let text = if site.written { name.clone() } else { site.text.clone() };
            (name, text, Naming::Instance)
        } else if let Some(label) = own_label(kind).map(|label| &program.labels[label]) {
            let name = format!("[{}]", label.name);
            let text = if label.written { name.clone() } else { in_brackets(&label.text) };
            (name, text, Naming::Expression)
        } else {
            let text = in_brackets(&self.excerpts().part(id, span));
            (format!("[{}]", self.excerpt(span)), text, Naming::Expression)
        };
        Name { name: name + path, text: text + path, naming, span }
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

/// Code that a position such as `.arg` can follow.
pub fn in_brackets(code: &str) -> String {
    let (words, _) = split_place(code);
    let mut depth = 0;
    let mut closes_at = words.char_indices().filter(|&(_, letter)| {
        depth += i32::from("([".contains(letter)) - i32::from(")]".contains(letter));
        depth == 0
    });
    let is_closed = closes_at.next().is_some_and(|(at, _)| at > 0 && at + 1 == words.len());
    if is_closed { code.to_owned() } else { format!("({words}){}", &code[words.len()..]) }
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
    pack_sites(program, package).map(|site| site.name.as_str())
}

/// The same as a reader sees them.
pub fn pack_texts<'a>(program: &'a Program, package: &'a Package) -> impl Iterator<Item = &'a str> {
    pack_sites(program, package).map(|site| site.text.as_str())
}

fn pack_sites<'a>(
    program: &'a Program,
    package: &'a Package,
) -> impl Iterator<Item = &'a SiteName> {
    package.packs.iter().filter_map(|&pack| {
        let ExprKind::Pack { site, .. } = program.exprs[pack].kind else { return None };
        Some(&program.site_names[site])
    })
}

/// A short name for a class of packages: `i, j`.
pub fn package_name(program: &Program, package: &Package) -> String {
    first_few(pack_names(program, package))
}

/// The same as a reader sees it: `pack:3, pack:4`.
pub fn package_text(program: &Program, package: &Package) -> String {
    first_few(pack_texts(program, package))
}

fn first_few<'a>(mut packs: impl Iterator<Item = &'a str>) -> String {
    let first = packs.by_ref().take(3).collect::<Vec<_>>().join(", ");
    match packs.count() {
        _ if first.is_empty() => "package".to_owned(),
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

/// The constant that names an expression's value.
fn own_label(kind: &ExprKind) -> Option<LabelId> {
    if let ExprKind::Arith { result, .. }
    | ExprKind::Update { result, .. }
    | ExprKind::Primitive { result: Some(result), .. } = *kind
    {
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
        Join { .. } | Primitive { .. } | Fork { handle: Some(_), .. } => TypingRule::Primitive,
        Make { label: None, .. } => TypingRule::Fix,
        Make { .. } => TypingRule::Make,
        Field { label: None, .. } => TypingRule::Var,
        Field { .. } => TypingRule::Field,
        Update { .. } => TypingRule::Update,
        Match { .. } | NextArm { .. } => TypingRule::Match,
        For { .. } => TypingRule::For,
        NewArray { .. } => TypingRule::Array,
        Element { .. } => TypingRule::Element,
        TypeDef { .. } | Fork { .. } | Seq { .. } | Ascribe { .. } => TypingRule::Seq,
    }
}
