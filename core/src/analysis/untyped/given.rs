//! The edges that the untyped graph has before any closing rule: one match arm for each form.

use index_vec::index_vec;
use rustc_hash::FxHashMap;

use super::{Action, Point, Untyped};
use crate::constraints::constant;
use crate::diagnostic::Fault;
use crate::graph::{Edge, EdgeKind, Graph, NodeId, Scope};
use crate::limits;
use crate::sorting::OrderBy;
use crate::syntax::{BinderId, ExprId, ExprKind, LabelId, MakerId, MatchArm, Order, PairPattern};
use crate::syntax::{Pattern, Piece, PieceKind, Program, Side, parts_backwards};

struct PreFlow<'a> {
    program: &'a Program,
    model: Untyped,
    graph: Graph,
    origin: ExprId,
    /// A number for the name of each field that is not declared.
    keys: FxHashMap<&'a str, u32>,
    /// The functions of each `let rec … and …`.
    groups: FxHashMap<BinderId, &'a [ExprId]>,
}

impl Untyped {
    pub fn new(program: &Program) -> Result<(Untyped, Graph), Fault> {
        let points = (program.labels.indices().map(Point::Constant))
            .chain(program.exprs.indices().map(Point::Value))
            .chain(program.binders.indices().map(Point::Variable));
        let model = Untyped {
            points: points.collect(),
            origins: Default::default(),
            first_value: program.labels.len(),
            first_variable: program.labels.len() + program.exprs.len(),
            actions: FxHashMap::default(),
        };
        graph(program, model)
    }
}

fn graph(program: &Program, model: Untyped) -> Result<(Untyped, Graph), Fault> {
    let (keys, groups) = Default::default();
    let mut pre =
        PreFlow { program, model, graph: Graph::default(), origin: program.root(), keys, groups };
    for field in
        program.declarations.makers.iter().filter(|it| it.data.is_none()).flat_map(|it| &it.fields)
    {
        let next = pre.keys.len() as u32;
        pre.keys.entry(&field.name).or_insert(next);
    }
    for expr in &program.exprs {
        if let ExprKind::Let { binder, value, .. } | ExprKind::Fix { binder, body: value, .. } =
            expr.kind
            && let ExprKind::Make { label: None, parts, .. } =
                &program.exprs[program.definiens(value)].kind
        {
            pre.groups.insert(binder, parts);
        }
    }
    for (id, expr) in program.exprs.iter_enumerated() {
        if pre.model.points.len() > limits::LABELS {
            return Err(limits::exceeded(Default::default(), limits::LABELS, "labels"));
        }
        pre.origin = id;
        pre.rule(&expr.kind);
    }
    pre.graph.scopes = index_vec![Scope::default(); pre.model.points.len()];
    Ok((pre.model, pre.graph))
}

impl PreFlow<'_> {
    fn rule(&mut self, kind: &ExprKind) {
        use ExprKind as E;
        let (first_value, first_variable) = (self.model.first_value, self.model.first_variable);
        let value = |expr: ExprId| NodeId::new(first_value + expr.index());
        let variable = |binder: BinderId| NodeId::new(first_variable + binder.index());
        let project = |pattern: PairPattern| {
            Action::Project([pattern.left, pattern.right].map(variable).map(Some).into())
        };
        let here = value(self.origin);
        match *kind {
            E::Literal { label, .. } | E::Nil { label } | E::NewLock { label } => {
                self.construct(label, Action::Inert)
            }
            E::Var { binder, .. } => self.edge(variable(binder), here),
            E::Lam { label, param, body } => {
                self.construct(
                    label,
                    Action::Function { param: variable(param), body: value(body) },
                );
            }
            E::App { label, function, argument } => {
                self.destruct(
                    value(function),
                    label,
                    Action::Call { argument: value(argument), result: here },
                );
            }
            E::Arith { label, result, left, right, .. } => {
                self.destruct(value(left), label, Action::Inert);
                self.destruct(value(right), label, Action::Inert);
                self.construct(result, Action::Inert);
            }
            E::If { label, condition, .. } => self.destruct(value(condition), label, Action::Inert),
            E::Tuple { label, ref parts } => {
                self.construct(label, Action::Tuple(parts.iter().copied().map(value).collect()))
            }
            E::Proj { label, side, pair } => {
                let targets = [Side::Left, Side::Right].map(|each| (each == side).then_some(here));
                self.destruct(value(pair), label, Action::Project(targets.into()));
            }
            E::Let { binder, value: source, .. } | E::Fix { binder, body: source, .. } => {
                self.edge(value(source), variable(binder));
            }
            E::LetPair { pattern, value: pair, .. } => {
                self.destruct(value(pair), pattern.label, project(pattern))
            }
            E::Pack { label, value: contents, .. } => {
                self.construct(label, Action::Pack(value(contents)))
            }
            E::Unpack { label, pattern: Pattern::Whole(binder), package, .. } => {
                self.destruct(value(package), label, Action::Unpack(variable(binder)));
            }
            E::Unpack { label, pattern: Pattern::Pair(pattern), package, .. } => {
                let contents = self.inner_point();
                self.destruct(value(package), label, Action::Unpack(contents));
                self.destruct(contents, pattern.label, project(pattern));
            }
            E::Inject { label, side, value: contents } => {
                self.construct(label, Action::Inject(side, value(contents)))
            }
            E::CaseSum { label, subject, left, right } => {
                self.destruct(
                    value(subject),
                    label,
                    Action::CaseSum([left.binder, right.binder].map(variable).map(Some)),
                );
            }
            E::Cons { label, head, tail } => {
                self.construct(label, Action::Cons([head, tail].map(value)))
            }
            E::CaseList { label, subject, head, tail, .. } => {
                self.destruct(value(subject), label, Action::CaseList([head, tail].map(variable)));
            }
            E::Ref { label, value: initial } => {
                let contents = self.inner_point();
                self.edge(value(initial), contents);
                self.construct(label, Action::Ref(contents));
            }
            E::Deref { label, cell, .. } => self.destruct(value(cell), label, Action::Read(here)),
            E::Assign { label, cell, value: new, .. } => {
                self.destruct(value(cell), label, Action::Write(value(new)))
            }
            E::Acquire { label, lock } | E::Release { label, lock } => {
                self.destruct(value(lock), label, Action::Inert)
            }
            E::Join { label, thread } => self.destruct(value(thread), label, Action::Inert),
            E::Fork { handle, .. } => {
                handle.into_iter().for_each(|label| self.construct(label, Action::Inert))
            }
            E::Primitive { label, result, ref operands, .. } => {
                if let Some(label) = label {
                    let inside = self.program.compares_deeply(kind).then(|| self.inner_point());
                    for node in operands.iter().copied().map(value).chain(inside) {
                        self.destruct(node, label, inside.map_or(Action::Inert, Action::Inspect));
                    }
                }
                result.into_iter().for_each(|label| self.construct(label, Action::Inert));
            }
            E::Make { label: Some(label), maker, ref parts } => {
                let (maker, parts) =
                    self.keyed(maker, parts.iter().copied().map(value).enumerate());
                self.construct(label, Action::Make(maker, parts.into()));
            }
            E::Field { label: Some(label), maker, index, record } => {
                let (maker, parts) = self.keyed(maker, [(index as usize, here)]);
                self.destruct(value(record), label, Action::Take(maker, parts.into()));
            }
            // A function of a `let rec … and …` is known by its name.
            E::Field { label: None, index, record, .. } => {
                if let E::Var { binder, .. } = self.program.exprs[record].kind {
                    self.edge(value(self.groups[&binder][index as usize]), here);
                }
            }
            E::Update { label, result, maker, record, ref parts } => {
                let (_, mut parts) =
                    self.keyed(maker, parts.iter().copied().map(value).enumerate());
                let others = (0..self.keys.len() as u32)
                    .filter(|key| parts.binary_search_by_key(key, |it| it.0).is_err());
                let kept: Box<[_]> = others
                    .collect::<Vec<_>>()
                    .into_iter()
                    .map(|key| (key, self.inner_point()))
                    .collect();
                parts.extend(kept.iter().copied());
                parts.order();
                self.destruct(value(record), label, Action::Take(None, kept));
                self.construct(result, Action::Make(None, parts.into()));
            }
            E::Match { label, subject, ref arms } => {
                arms.iter().for_each(|arm| self.pattern(arm, label, value(subject)))
            }
            E::For { label, result, counter, from, to, .. } => {
                [from, to]
                    .into_iter()
                    .for_each(|bound| self.destruct(value(bound), label, Action::Inert));
                self.edge(constant(result), variable(counter));
            }
            E::NewArray { label, length, ref items } => {
                length.inspect(|it| self.destruct(value(it.value), it.label, Action::Inert));
                let contents = self.inner_point();
                items.iter().for_each(|&item| self.edge(value(item), contents));
                self.construct(label, Action::Ref(contents));
            }
            E::Element { label, array, index, value: new } => {
                self.destruct(value(index), label, Action::Inert);
                self.destruct(
                    value(array),
                    label,
                    new.map_or(Action::Read(here), |new| Action::Write(value(new))),
                );
            }
            E::Make { label: None, .. }
            | E::TypeDef { .. }
            | E::Seq { .. }
            | E::NextArm { .. }
            | E::Ascribe { .. } => {}
        }
        if let E::Deref { guard: Some(guard), .. } | E::Assign { guard: Some(guard), .. } = *kind {
            self.destruct(value(guard.lock), guard.label, Action::Inert);
        }

        // The children whose value is the value of the whole.
        let first_result = match kind.order() {
            Order::Transparent => 0,
            Order::Branching | Order::Sequential => 1,
            Order::Strict | Order::Delayed | Order::Repeating => return,
        };
        kind.children()
            .into_iter()
            .skip(first_result)
            .for_each(|result| self.edge(value(result), here));
    }

    fn pattern(&mut self, arm: &MatchArm, label: LabelId, subject: NodeId) {
        let mut pending = vec![subject];
        let mut piece_ends = (1..=arm.pattern.len()).rev();
        while let Some((end, value)) = piece_ends.next().zip(pending.pop()) {
            let kind = arm.pattern[end - 1].kind;
            kind.variable()
                .inspect(|&place| self.edge(value, self.model.variable(arm.binders[place])));
            let mut parts: Vec<NodeId> = Vec::new();
            for part in parts_backwards(&arm.pattern[..end]) {
                parts.push(match part {
                    _ if !kind.inspects() => value,
                    [Piece { kind: PieceKind::Variable(place), .. }] => {
                        self.model.variable(arm.binders[*place as usize])
                    }
                    _ => self.inner_point(),
                });
            }
            parts.reverse();
            let action = match kind {
                PieceKind::Tuple(_) => Action::Project(parts.iter().copied().map(Some).collect()),
                PieceKind::Cons => Action::CaseList([parts[0], parts[1]]),
                PieceKind::Inject(side) => Action::CaseSum(
                    [Side::Left, Side::Right].map(|it| (it == side).then_some(parts[0])),
                ),
                PieceKind::Made(maker, _) => {
                    let (maker, parts) = self.keyed(maker, parts.iter().copied().enumerate());
                    Action::Take(maker, parts.into())
                }
                PieceKind::Any
                | PieceKind::Variable(_)
                | PieceKind::Alias(_)
                | PieceKind::Typed(_)
                | PieceKind::Or(_)
                | PieceKind::Literal(_)
                | PieceKind::Range(..)
                | PieceKind::Nil => Action::Inert,
            };
            if kind.inspects() {
                self.destruct(value, label, action);
            }
            pending.extend(parts);
        }
    }

    /// Some fields of `maker`, as an [`Action`] has them.
    fn keyed(
        &self,
        maker: MakerId,
        parts: impl IntoIterator<Item = (usize, NodeId)>,
    ) -> (Option<MakerId>, Vec<(u32, NodeId)>) {
        let own = &self.program.declarations.makers[maker];
        let key = |index: usize| {
            if own.data.is_some() {
                index as u32
            } else {
                self.keys[own.fields[index].name.as_str()]
            }
        };
        let mut parts: Vec<_> = parts.into_iter().map(|(index, node)| (key(index), node)).collect();
        parts.order();
        (own.data.map(|_| maker), parts)
    }

    fn inner_point(&mut self) -> NodeId {
        self.model.points.push(Point::Contents(self.origin))
    }

    fn construct(&mut self, label: LabelId, action: Action) {
        self.act(constant(label), self.model.value(self.origin), action);
    }

    fn destruct(&mut self, subject: NodeId, label: LabelId, action: Action) {
        self.act(subject, constant(label), action);
    }

    fn act(&mut self, from: NodeId, to: NodeId, action: Action) {
        if !matches!(action, Action::Inert) {
            self.model.actions.insert(self.graph.edges.next_idx(), action);
        }
        self.edge(from, to);
    }

    fn edge(&mut self, from: NodeId, to: NodeId) {
        if from != to {
            self.graph.edges.push(Edge { from, to, kind: EdgeKind::Plain });
            self.model.origins.push(self.origin);
        }
    }
}
