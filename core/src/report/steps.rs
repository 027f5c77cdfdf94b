//! The derivation: the recorded closure, with each step's premises looked up.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::Analyzed;
use super::names::{self, Names};
use super::trace::{Trace, Walked};
use crate::analysis::refined::Share;
use crate::analysis::{Cause, Model, Typed, escape};
use crate::constraints::{DefinitionId, Nesting, Owner, Quantifier, constant};
use crate::derivation::{
    Correlations, Derivation, Edge, EdgeKind, Group, GroupId, GroupKind, Node, NodeKind, Rule,
    Site, Step,
};
use crate::diagnostic::{Diagnostic, Fault};
use crate::graph::{self, EdgeId, NodeId};
use crate::limits::{self, Budget};
use crate::paths::{Direction, Search, is_matched};
use crate::source::Span;
use crate::syntax::{BinderId, ExprId, Role};

impl Analyzed {
    /// Every step from the constraints to the flows.
    #[doc(hidden)]
    pub fn derivation(&self) -> Result<Derivation, Diagnostic> {
        self.ask(|solved, budget| {
            let least_steps = solved.closed.derived.len() + solved.closed.flows.len();
            if least_steps.max(solved.graph.edges.len() / 8) > limits::STEPS {
                return Err(too_many_steps());
            }
            let (names, trace) = (Names { solved, source: &self.source }, self.trace(solved)?);
            if trace.has_junctions() {
                return Err(too_many_steps());
            }
            let search = Search::new(&trace.network);
            let mut writer = Writer {
                names,
                trace,
                search,
                budget,
                loops: FxHashMap::default(),
                out: outline(names, trace),
            };
            match solved.refined() {
                Some(refined) => writer.evaluation(refined)?,
                None => writer.constraints()?,
            }
            writer.closure()?;
            writer.flows()?;
            if let Some(typed) = solved.typed() {
                writer.escapes(typed)?;
            }
            Ok(writer.out)
        })
    }
}

fn too_many_steps() -> Fault {
    limits::exceeded(Span::default(), limits::STEPS, "steps to show")
}

/// The nodes, and the edges that the closure knows of.
fn outline(names: Names, trace: &Trace) -> Derivation {
    let solved = names.solved;
    let whole = |id: NodeId| match &solved.model {
        Model::Typed(typed) => {
            let constraints = &typed.constraints;
            constraints.variable(id).map_or(id, |it| constraints.fresh[it.within].0.label)
        }
        Model::Refined(refined) => match refined.versions[id].share {
            Share::Position(position) => id - position as usize,
            Share::All | Share::Value(_) => id,
        },
        Model::Untyped(_) => id,
    };
    let node = |id: NodeId| {
        let (name, version) = (names.node(id), solved.refined().map(|it| (it, it.versions[id])));
        let kind = match solved.program.labels.raw.get(id.index()).map(|label| label.role) {
            Some(Role::Constructor) => NodeKind::Constructor,
            Some(Role::Destructor) => NodeKind::Destructor,
            None => NodeKind::Variable,
        };
        Node {
            name: name.name,
            text: name.text,
            kind,
            naming: name.naming,
            span: name.span,
            group: None,
            position: None,
            whole: whole(id),
            context: version.map_or(Vec::new(), |(refined, version)| {
                let calls = refined.contexts.calls(version.context).iter();
                calls.map(|&call| solved.program.exprs[call].span).collect()
            }),
            value: version.and_then(|(_, version)| version.value()).map(constant),
        }
    };
    let edge = |(id, &graph::Edge { from, to, kind }): (EdgeId, &graph::Edge)| match (
        trace.cause(id),
        kind,
    ) {
        (None, graph::EdgeKind::Open(site)) if trace.copying => {
            Edge { from: to, to: from, kind: EdgeKind::Renaming(site) }
        }
        (None, graph::EdgeKind::Close(site)) if trace.copying => {
            Edge { from, to, kind: EdgeKind::Renaming(site) }
        }
        (None, graph::EdgeKind::Plain) if names.is_mirror(id) => {
            Edge { from, to, kind: EdgeKind::Unified }
        }
        (None, kind) => Edge { from, to, kind: given(kind) },
        (Some(Cause::Match(reason)), _) => Edge { from, to, kind: EdgeKind::Summary(reason.site) },
        (Some(Cause::Copy(reason)), _) => Edge { from, to, kind: EdgeKind::Copied(reason.site) },
        (Some(Cause::Closing { .. } | Cause::Gather(_)), _) => {
            Edge { from, to, kind: EdgeKind::Closing }
        }
        (Some(Cause::Unify(_)), _) => Edge { from, to, kind: EdgeKind::Unified },
    };
    let mut out = Derivation {
        source: names.source.to_owned(),
        system: solved.system(),
        nodes: solved.graph.scopes.indices().map(node).collect(),
        edges: trace.network.edges.iter_enumerated().map(edge).collect(),
        groups: IndexVec::new(),
        sites: IndexVec::new(),
        steps: Vec::new(),
        correlations: Correlations::default(),
    };
    if let Some(typed) = solved.typed() {
        add_groups(names, typed, &mut out);
    }
    out
}

fn given(kind: graph::EdgeKind) -> EdgeKind {
    match kind {
        graph::EdgeKind::Plain => EdgeKind::Plain,
        graph::EdgeKind::Open(site) => EdgeKind::Open(site),
        graph::EdgeKind::Close(site) => EdgeKind::Close(site),
    }
}

/// The definitions are the first groups, and the classes of packages follow.
fn group_of(typed: &Typed, quantifier: Quantifier) -> GroupId {
    let constraints = &typed.constraints;
    GroupId::new(match quantifier {
        Quantifier::Universal(binder) => {
            constraints.definition_of[binder].map_or(0, DefinitionId::index)
        }
        Quantifier::Existential(class) => constraints.definitions.len() + class.index(),
    })
}

fn add_groups(names: Names, typed: &Typed, out: &mut Derivation) {
    let (program, constraints) = (&names.solved.program, &typed.constraints);
    let nesting = Nesting::new(program, constraints);
    let as_group = |definition: Option<DefinitionId>| definition.map(|id| GroupId::new(id.index()));
    for (id, definition) in constraints.definitions.iter_enumerated() {
        let binder = &program.binders[definition.binder];
        let span = binder.span.join(program.exprs[definition.body].span);
        let parent = as_group(nesting.parents[id]);
        out.groups.push(Group {
            name: binder.name.clone(),
            text: binder.text.clone(),
            kind: GroupKind::Definition,
            span,
            parent,
        });
    }
    for package in &typed.shapes.packages {
        let span = package.packs.first().map(|&pack| program.exprs[pack].span).unwrap_or_default();
        out.groups.push(Group {
            name: names::package_name(program, package),
            text: names::package_text(program, package),
            kind: GroupKind::Package,
            span,
            parent: None,
        });
    }
    for (id, site) in constraints.sites.iter_enumerated() {
        out.sites.push(Site {
            name: names.site(id).to_owned(),
            text: names.site_text(id).to_owned(),
            span: names.site_span(id),
            group: group_of(typed, site.quantifier),
        });
    }

    let mut around_binder: IndexVec<BinderId, Option<DefinitionId>> =
        index_vec![None; program.binders.len()];
    for (id, expr) in program.exprs.iter_enumerated() {
        expr.kind
            .labels()
            .into_iter()
            .for_each(|label| out.nodes[label.index()].group = as_group(nesting.innermost[id]));
        for (binder, _) in expr.kind.bindings() {
            around_binder[binder] = constraints.definition_of[binder].or(nesting.innermost[id]);
        }
    }
    for (id, node) in out.nodes.iter_mut_enumerated() {
        let Some(variable) = constraints.variable(id) else { continue };
        node.group = as_group(match constraints.fresh[variable.within].1 {
            Owner::Variable(binder) => around_binder[binder],
            Owner::Expr(expr) | Owner::Opened(expr) | Owner::UnpackResult(expr) => {
                nesting.innermost[expr]
            }
        });
        if let Some((_, class, position)) = typed.binding().binder(id) {
            node.position = Some(position);
            (node.kind, node.group) =
                (NodeKind::Bound, Some(group_of(typed, Quantifier::Existential(class))));
        }
    }
}

pub(super) struct Writer<'a, 'b> {
    pub names: Names<'a>,
    pub trace: &'a Trace,
    pub search: Search<'a>,
    budget: &'a mut Budget<'b>,
    loops: FxHashMap<graph::Edge, EdgeId>,
    pub out: Derivation,
}

impl Writer<'_, '_> {
    fn constraints(&mut self) -> Result<(), Fault> {
        let (names, solved) = (self.names, self.names.solved);
        let (mirrors, edges): (Vec<EdgeId>, Vec<EdgeId>) =
            solved.graph.edges.indices().partition(|&edge| names.is_mirror(edge));
        let mut mirrors = mirrors.into_iter();
        let has_mirror = |&&edge: &&EdgeId| {
            solved.typed().is_some_and(|it| it.constraints.joins_variables(edge))
        };
        for made in edges.chunk_by(|&a, &b| names.origin(a) == names.origin(b)) {
            let mirrors = mirrors.by_ref().take(made.iter().filter(has_mirror).count());
            self.typing(names.origin(made[0]), made.iter().copied().chain(mirrors).collect())?;
        }
        Ok(())
    }

    pub fn typing(&mut self, expr: ExprId, made: Vec<EdgeId>) -> Result<(), Fault> {
        let (names, solved) = (self.names, self.names.solved);
        let rule = names::typing_rule(&solved.program.exprs[expr].kind, solved.typed().is_some());
        self.step(Rule::Typing(rule), Vec::new(), Vec::new(), made, names.heading(expr))
    }

    fn closure(&mut self) -> Result<(), Fault> {
        let trace = self.trace;
        let mut rounds = trace.closed.rounds.iter().peekable();
        for index in 0..=trace.closed.causes.len() {
            while let Some(round) = rounds.next_if(|round| round.after == index)
                && let Some(typed) = self.names.solved.typed()
            {
                let group = group_of(typed, round.subject);
                let rule = Rule::Round { group, round: round.number, changed: round.changed };
                self.step(rule, Vec::new(), Vec::new(), Vec::new(), self.out.groups[group].span)?;
            }
            let id = EdgeId::new(trace.given + index);
            trace.cause(id).map_or(Ok(()), |cause| self.derived(id, cause))?;
        }
        Ok(())
    }

    fn derived(&mut self, id: EdgeId, cause: Cause) -> Result<(), Fault> {
        let trace = self.trace;
        let mut loops = Vec::new();
        let (rule, premises) = match cause {
            Cause::Match(reason) => {
                let parts = trace.parts(&[id], &mut self.search);
                let premises = parts.into_iter().flatten().map(|part| match part {
                    Walked::Link(link) => link[0],
                    Walked::Loop(edge) => self.use_loop(edge, &mut loops),
                });
                (Rule::Match(reason.site), premises.collect())
            }
            Cause::Copy(reason) => {
                let parts = trace.unfold(&[id], &mut self.search).expect("a copy unfolds");
                (
                    Rule::Copy(reason.site),
                    parts.inside.into_iter().chain(parts.open).chain(parts.close).collect(),
                )
            }
            Cause::Closing { rule, constructor, destructor } => (
                Rule::Closing(rule),
                trace.earlier_path(constructor, destructor, id, &mut self.search),
            ),
            Cause::Unify(edge) => (Rule::Unify, vec![edge]),
            Cause::Gather(_) => (Rule::Gather, Vec::new()),
        };
        self.step(rule, premises, loops, vec![id], trace.span(self.names, id))
    }

    fn flows(&mut self) -> Result<(), Fault> {
        let trace = self.trace;
        for flows in trace.closed.flows.chunk_by(|a, b| a.0 == b.0) {
            self.search.restart([flows[0].0], Direction::Forward);
            if trace.copying {
                self.search.spread(is_matched);
            } else {
                self.search.spread_unmatched();
            }
            for &(from, to) in flows {
                let path = self.search.path(to);
                let mut loops = Vec::new();
                for &id in &path {
                    // [Constant]: the partner of each unmatched bracket is a loop at one end.
                    let (node, kind) = match trace.network.edges[id].kind {
                        graph::EdgeKind::Plain => continue,
                        graph::EdgeKind::Close(site) => (from, graph::EdgeKind::Open(site)),
                        graph::EdgeKind::Open(site) => (to, graph::EdgeKind::Close(site)),
                    };
                    self.use_loop(graph::Edge { from: node, to: node, kind }, &mut loops);
                }
                let flow = self.out.edges.push(Edge { from, to, kind: EdgeKind::Flow });
                self.step(Rule::Flow, path, loops, vec![flow], self.out.nodes[to].span)?;
            }
        }
        Ok(())
    }

    fn escapes(&mut self, typed: &Typed) -> Result<(), Fault> {
        let roles = typed.binding().escape_roles();
        let mut escapes =
            escape::check(&self.names.solved.graph, &self.trace.network, &roles, self.budget)?
                .into_iter()
                .peekable();
        let mut unpacks: Vec<_> = escape::opened_labels(&roles).map(|(unpack, _)| unpack).collect();
        unpacks.dedup();
        for unpack in unpacks {
            let path = escapes.next_if(|escape| escape.unpack == unpack).map(|escape| escape.path);
            let rule = Rule::Escape { passed: path.is_none() };
            self.step(
                rule,
                path.unwrap_or_default(),
                Vec::new(),
                Vec::new(),
                self.names.heading(unpack),
            )?;
        }
        Ok(())
    }

    /// The number of a self-loop, which joins the step's `loops`.
    fn use_loop(&mut self, edge: graph::Edge, loops: &mut Vec<EdgeId>) -> EdgeId {
        let new =
            || self.out.edges.push(Edge { from: edge.from, to: edge.to, kind: given(edge.kind) });
        let id = *self.loops.entry(edge).or_insert_with(new);
        if loops.last() != Some(&id) {
            loops.push(id);
        }
        id
    }

    pub fn step(
        &mut self,
        rule: Rule,
        premises: Vec<EdgeId>,
        loops: Vec<EdgeId>,
        conclusions: Vec<EdgeId>,
        span: Span,
    ) -> Result<(), Fault> {
        self.budget.spend(self.search.take_work() + 16 * premises.len())?;
        self.out.steps.push(Step {
            rule,
            premises,
            loops,
            conclusions,
            span,
            remark: String::new(),
        });
        if self.out.steps.len() > limits::STEPS { Err(too_many_steps()) } else { Ok(()) }
    }
}
