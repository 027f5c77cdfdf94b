//! Which functions, packages, locations and locks reach each label of the copied flow graph, and
//! how far each of them travels.
//!
//! Locks and locations do not flow through the positions that a package binds. Each `unpack` gets
//! a *witness* for each such position: an object of its own, which stands for whatever was packed.

use std::rc::Rc;

use index_vec::{IndexVec, index_vec};

use super::instances::{Extent, FrameId, InstanceId, Instances};
use super::subject::{KEPT, Subject};
use crate::constraints::{Owner, Quantifier, Type};
use crate::diagnostic::Fault;
use crate::graph::{Adjacency, EdgeKind, NodeId};
use crate::ids::index_type;
use crate::limits::Budget;
use crate::order::post_order;
use crate::shapes::{Head, PackageId, ShapeId, with_fields};
use crate::sorting::set_of;
use crate::syntax::{ExprId, ExprKind, LabelId};

index_type! {
    /// The values that one expression makes in one instance.
    ObjectId
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Function(FrameId),
    Package,
    Location,
    Lock,
    Witness(Position),
}

/// A bound lock or location that is fixed when the package is made: one that lies under pairs, sums
/// and lists only.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Position {
    /// Its offset in the package's type.
    pub offset: u32,
    /// Whether a package has at most one value there.
    pub single: bool,
}

pub struct Object {
    pub kind: Kind,
    pub expr: ExprId,
    /// The label of `expr`. For a witness, that of its `unpack`.
    pub label: LabelId,
    pub frame: FrameId,
    /// The node of the copied graph that it flows from.
    pub start: NodeId,
    /// The frames that it gets into. If they are all within a frame, it is *confined* to that
    /// frame: code only meets those of its values that were made in the activation around it.
    pub extent: Extent,
    /// For a witness, the packages that may be opened.
    pub packages: Vec<ObjectId>,
    /// What it may really be, in order. Only a witness is not just itself.
    pub meanings: Rc<[ObjectId]>,
}

pub struct Objects {
    pub all: IndexVec<ObjectId, Object>,
    /// Filled for the labels that a destructor or a `pack` consumes, and for [`paired_labels`].
    reaching: Adjacency<ObjectId>,
}

/// The positions of each class of packages that get witnesses. Where no annotation is written,
/// they all do: a witness is sound whether or not its label would pass the escape check.
fn witness_positions(subject: Subject) -> IndexVec<PackageId, Vec<Position>> {
    let shapes = subject.shapes;
    // A comparison reads the locations in a package without opening it.
    let mut is_compared = index_vec![false; shapes.packages.len()];
    let comparisons =
        subject.program.exprs.iter().filter(|it| subject.program.compares_deeply(&it.kind));
    for shape in set_of(comparisons.map(|it| shapes.of_expr[it.kind.children()[0]])) {
        let classes = shapes.compared(shape).into_iter().filter_map(|it| shapes.all[it.1].package);
        classes.for_each(|class| is_compared[class] = true);
    }
    let positions = shapes.packages.iter().zip(is_compared).map(|(package, is_compared)| {
        let mut found = Vec::new();
        let mut pending: Vec<(ShapeId, u32, bool)> =
            vec![(shapes.part(package.shape, 0).0, 1, true)];
        while let Some((shape, offset, single)) = pending.pop().filter(|_| !is_compared) {
            let head = shapes.all[shape].head;
            let bound = |written: &Vec<u32>| written.binary_search(&offset).is_ok();
            match head {
                Head::Lock | Head::Ref | Head::Array
                    if package.written.as_ref().is_none_or(bound) =>
                {
                    found.push(Position { offset, single });
                }
                Head::Tuple(_) | Head::Sum(_) | Head::List | with_fields!() => {
                    let repeats = head == Head::List || shapes.all[shape].is_recursive;
                    for &(part, inner) in shapes.all_parts(shape).iter().rev() {
                        pending.push((part, offset + inner, single && !repeats));
                    }
                }
                Head::Lock
                | Head::Ref
                | Head::Package
                | Head::Function
                | Head::Unknown
                | Head::Int
                | Head::Bool
                | Head::Unit
                | Head::Array
                | Head::Float
                | Head::Char
                | Head::String
                | Head::Thread
                | Head::Again(_) => {}
            }
        }
        found
    });
    positions.collect()
}

/// If `expr` makes a pair that holds both locks and locations, the labels of the former and of
/// the latter. Pairs and lists inside it count as part of it.
pub fn paired_labels(subject: Subject, expr: ExprId) -> (Vec<NodeId>, Vec<NodeId>) {
    /// The positions that are looked at, so that deep pairs take linear time.
    const POSITIONS: usize = 32;
    let (mut locks, mut locations) = (Vec::new(), Vec::new());
    if let ExprKind::Tuple { .. } | ExprKind::Make { label: Some(_), .. } =
        subject.program.exprs[expr].kind
    {
        let mut parts = vec![subject.constraints.of_expr[expr]];
        for index in 0..POSITIONS {
            let Some(&part) = parts.get(index) else { break };
            let head = subject.shapes.all[part.shape].head;
            locks.extend((head == Head::Lock).then_some(part.label));
            locations.extend(head.is_location().then_some(part.label));
            if let Head::Tuple(_) | Head::List | with_fields!() = head {
                parts.extend(
                    (0..subject.shapes.parts(part.shape).len().min(POSITIONS))
                        .map(|index| part.part(index, subject.shapes)),
                );
            }
        }
    }
    if locks.is_empty() || locations.is_empty() { Default::default() } else { (locks, locations) }
}

/// The flow graph of the monomorphic program, in which brackets have become plain edges.
struct Copied<'a> {
    subject: Subject<'a>,
    instances: &'a Instances,
    positions: IndexVec<PackageId, Vec<Position>>,
}

impl Copied<'_> {
    fn positions(&self, package: Type) -> &[Position] {
        self.subject.shapes.all[package.shape].package.map_or(&[], |class| &self.positions[class])
    }

    fn edges(&self) -> Vec<(NodeId, NodeId)> {
        let (constraints, instances) = (self.subject.constraints, self.instances);
        let mut edges = Vec::new();
        for here in instances.all.indices() {
            for edge in instances.unit(here).edges.iter().map(|&edge| constraints.all[edge]) {
                let callee = || instances.target(edge.origin, here).unwrap_or(here);
                let (from, to) = match edge.kind {
                    EdgeKind::Plain => (here, here),
                    EdgeKind::Close(_) => (callee(), here),
                    EdgeKind::Open(site) => {
                        if let Quantifier::Existential(_) = constraints.sites[site].quantifier {
                            let package = constraints.of_expr[edge.origin];
                            let label = |position: &Position| package.at(position.offset);
                            if self.positions(package).binary_search_by_key(&edge.to, label).is_ok()
                            {
                                continue;
                            }
                        }
                        (here, callee())
                    }
                };
                edges.push((instances.node(edge.from, from), instances.node(edge.to, to)));
            }
        }
        edges
    }

    /// For each node, its holder and whether anything will ask what reaches it.
    fn nodes(&self) -> IndexVec<NodeId, (Extent, bool)> {
        let (constraints, instances) = (self.subject.constraints, self.instances);
        let mut asked: IndexVec<NodeId, bool> = index_vec![false; constraints.node_count()];
        for edge in &constraints.all {
            let packs = matches!(edge.kind, EdgeKind::Open(site) if constraints.instantiated(site).is_none());
            asked[edge.from] |= packs || constraints.variable(edge.to).is_none();
        }
        for expr in self.subject.program.exprs.indices() {
            let (locks, locations) = paired_labels(self.subject, expr);
            locks.into_iter().chain(locations).for_each(|label| asked[label] = true);
        }
        let mut nodes = IndexVec::with_capacity(instances.node_count);
        for instance in instances.all.indices() {
            for &label in &instances.unit(instance).nodes {
                nodes.push((instances.extent(instances.holder(label, instance)), asked[label]));
            }
        }
        nodes
    }

    /// Calls `make` with each object's kind, expression, label and instance, and the type of the
    /// expression, or for a witness that of the opened package.
    fn for_each_object(&self, mut make: impl FnMut(Kind, ExprId, LabelId, InstanceId, Type)) {
        let (Subject { program, constraints, .. }, instances) = (self.subject, self.instances);
        let mut types = constraints.of_expr.clone();
        for &(ty, owner) in &constraints.fresh {
            if let Owner::Opened(unpack) = owner {
                types[unpack] = ty;
            }
        }
        for here in instances.all.indices() {
            for &expr in &instances.unit(here).exprs {
                let mut make = |kind, label| make(kind, expr, label, here, types[expr]);
                match program.exprs[expr].kind {
                    ExprKind::Lam { label, body, .. } => {
                        make(Kind::Function(instances.frame_of(body, here)), label);
                    }
                    ExprKind::Pack { label, .. } => make(Kind::Package, label),
                    ExprKind::Ref { label, .. } | ExprKind::NewArray { label, .. } => {
                        make(Kind::Location, label)
                    }
                    ExprKind::NewLock { label } => make(Kind::Lock, label),
                    ExprKind::Unpack { label, .. } => {
                        self.positions(types[expr])
                            .iter()
                            .for_each(|&it| make(Kind::Witness(it), label));
                    }
                    ExprKind::Literal { .. }
                    | ExprKind::Var { .. }
                    | ExprKind::App { .. }
                    | ExprKind::Arith { .. }
                    | ExprKind::If { .. }
                    | ExprKind::Tuple { .. }
                    | ExprKind::Proj { .. }
                    | ExprKind::Let { .. }
                    | ExprKind::LetPair { .. }
                    | ExprKind::Fix { .. }
                    | ExprKind::TypeDef { .. }
                    | ExprKind::Inject { .. }
                    | ExprKind::CaseSum { .. }
                    | ExprKind::Nil { .. }
                    | ExprKind::Cons { .. }
                    | ExprKind::CaseList { .. }
                    | ExprKind::Deref { .. }
                    | ExprKind::Assign { .. }
                    | ExprKind::Acquire { .. }
                    | ExprKind::Release { .. }
                    | ExprKind::Fork { .. }
                    | ExprKind::Join { .. }
                    | ExprKind::Primitive { .. }
                    | ExprKind::Make { .. }
                    | ExprKind::Field { .. }
                    | ExprKind::Update { .. }
                    | ExprKind::Match { .. }
                    | ExprKind::NextArm { .. }
                    | ExprKind::For { .. }
                    | ExprKind::Element { .. }
                    | ExprKind::Ascribe { .. }
                    | ExprKind::Seq { .. } => {}
                }
            }
        }
    }
}

/// For each node, the first from there on that is asked about or does not have just one successor,
/// and the holders on the way. Without this, each element of a long list would pass all its cells.
fn shortcuts(
    successors: &Adjacency<NodeId>,
    nodes: &IndexVec<NodeId, (Extent, bool)>,
) -> IndexVec<NodeId, (NodeId, Extent)> {
    let mut shortcuts: IndexVec<NodeId, _> =
        nodes.iter_enumerated().map(|(node, &(holder, _))| (node, holder)).collect();
    // On a cycle, one node comes before its successor, and then leads just to that.
    for node in post_order(successors, nodes.len(), nodes.indices()) {
        if let (&[next], (holder, false)) = (successors.of(node), nodes[node]) {
            let (end, passed) = shortcuts[next];
            shortcuts[node] = (end, passed.join(holder));
        }
    }
    shortcuts
}

impl Objects {
    pub fn new(
        subject: Subject,
        instances: &Instances,
        budget: &mut Budget,
    ) -> Result<Self, Fault> {
        let copied = Copied { subject, instances, positions: witness_positions(subject) };
        let (edges, nodes) = (copied.edges(), copied.nodes());
        let successors = Adjacency::new(nodes.len(), edges.iter().copied());

        let mut all: IndexVec<ObjectId, Object> = IndexVec::new();
        let mut openings = Vec::new();
        copied.for_each_object(|kind, expr, label, instance, ty| {
            let frame = instances.frame_of(expr, instance);
            let (extent, meanings) = (instances.extent(frame), Rc::from([all.next_idx()]));
            let mut start = ty.label;
            if let Kind::Witness(position) = kind {
                openings.push((all.next_idx(), instances.node(ty.label, instance)));
                start = ty.at(position.offset);
            }
            let start = instances.node(start, instance);
            all.push(Object {
                kind,
                expr,
                label,
                frame,
                start,
                extent,
                packages: vec![],
                meanings,
            });
        });

        let mut seen: IndexVec<NodeId, Option<ObjectId>> = index_vec![None; nodes.len()];
        let shortcuts = shortcuts(&successors, &nodes);
        let mut arrivals = Vec::new();
        for (id, object) in all.iter_mut_enumerated() {
            let mut pending = vec![object.start];
            while let Some(node) = pending.pop() {
                let (node, passed) = shortcuts[node];
                object.extent = object.extent.join(passed);
                if seen[node].replace(id) != Some(id) {
                    let (holder, asked) = nodes[node];
                    object.extent = object.extent.join(holder);
                    arrivals.extend(asked.then_some((node, id)));
                    pending.extend(successors.of(node));
                    budget.spend(1 + successors.of(node).len() + KEPT * usize::from(asked))?;
                }
            }
        }
        let mut objects =
            Objects { all, reaching: Adjacency::new(nodes.len(), arrivals.into_iter()) };
        for &(witness, package) in &openings {
            let unpack = objects.all[witness].label;
            let packages: Vec<_> = objects.consumed(subject, package, unpack).collect();
            budget.spend(KEPT * packages.len())?;
            objects.all[witness].packages = packages;
        }
        for (witness, _) in openings {
            objects.all[witness].meanings = objects.unwrap(subject, instances, witness, budget)?;
        }
        Ok(objects)
    }

    /// The real objects behind a witness, through any number of packings.
    fn unwrap(
        &self,
        subject: Subject,
        instances: &Instances,
        witness: ObjectId,
        budget: &mut Budget,
    ) -> Result<Rc<[ObjectId]>, Fault> {
        let mut seen = std::collections::BTreeSet::from([witness]);
        let mut pending = vec![witness];
        while let Some(witness) = pending.pop() {
            for &package in &self.all[witness].packages {
                let packed = self.packed(subject, instances, package, witness);
                budget.spend(KEPT * (1 + packed.len()))?;
                pending.extend(packed.iter().filter(|&&object| seen.insert(object)));
            }
        }
        Ok(seen.into_iter().filter(|&object| !self.is_witness(object)).collect())
    }

    pub fn is_witness(&self, object: ObjectId) -> bool {
        matches!(self.all[object].kind, Kind::Witness(_))
    }

    /// What reaches a node of the copied graph.
    pub fn reaching(&self, node: NodeId) -> &[ObjectId] {
        self.reaching.of(node)
    }

    /// The label in the contents of a `pack` that a witness stands for.
    pub fn packed_label(&self, subject: Subject, package: ObjectId, witness: ObjectId) -> NodeId {
        match (&subject.program.exprs[self.all[package].expr].kind, self.all[witness].kind) {
            (&ExprKind::Pack { value, .. }, Kind::Witness(position)) => {
                subject.constraints.of_expr[value].at(position.offset - 1)
            }
            _ => unreachable!("only packages reach an `unpack`, and only witnesses list them"),
        }
    }

    /// What a `pack` puts in a witness's position.
    pub fn packed(
        &self,
        subject: Subject,
        instances: &Instances,
        package: ObjectId,
        witness: ObjectId,
    ) -> &[ObjectId] {
        let instance = instances.frames[self.all[package].frame].instance;
        self.reaching.of(instances.node(self.packed_label(subject, package, witness), instance))
    }

    /// What a destructor may consume from a node of the copied graph.
    pub fn consumed(
        &self,
        subject: Subject,
        node: NodeId,
        destructor: LabelId,
    ) -> impl Iterator<Item = ObjectId> {
        self.reaching.of(node).iter().copied().filter(move |&object| {
            self.is_witness(object) || subject.may_flow(self.all[object].label, destructor)
        })
    }
}
