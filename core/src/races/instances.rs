//! Context sensitivity: a copy of each polymorphic definition for each way of reaching it through
//! instantiation sites.
//!
//! The copies form a monomorphic program, as if each definition were written out where it is used,
//! and the later stages are the dissertation's monomorphic analyses of that program. Sharing one
//! copy between several uses is always sound, which is how recursion and size are bounded.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::bodies::{Bodies, BodyId, Unit};
use super::subject::Subject;
use crate::constraints::Quantifier;
use crate::diagnostic::Fault;
use crate::graph::{NodeId, Scope, SiteId};
use crate::ids::index_type;
use crate::limits::{self, Budget};
use crate::syntax::{ExprId, ExprKind};

index_type! {
    /// A copy of a polymorphic definition, or the program around the definitions.
    InstanceId
}
index_type! {
    /// A body in an instance. One run of it is an *activation*, in which each of its own
    /// expressions is evaluated at most once.
    FrameId
}

pub const MAIN: FrameId = FrameId::from_raw_unchecked(0);

/// The copies that one definition may have, tried in turn until they all fit. Further uses share.
const COPIES: [usize; 5] = [usize::MAX, 4096, 256, 16, 0];

pub struct Instance {
    pub unit: BodyId,
    /// The instance that its free variables belong to.
    outer: Option<InstanceId>,
    /// The first use that led here, and the instance in which that use stands.
    pub made_by: Option<(SiteId, InstanceId)>,
    /// For a copy made by a recursive use, the copy that the `fix` itself made.
    family: InstanceId,
    first_frame: FrameId,
    first_node: NodeId,
}

pub struct Frame {
    pub body: BodyId,
    pub instance: InstanceId,
    /// The frame around it, once definitions are written out. It has a smaller index.
    pub parent: Option<FrameId>,
    /// The places of this frame and those inside it, in pre-order.
    places: Scope,
}

/// The part of the tree of frames that something visits, as a range of places.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Extent {
    first: u32,
    last: u32,
}

impl Extent {
    pub fn join(self, other: Extent) -> Extent {
        Extent { first: self.first.min(other.first), last: self.last.max(other.last) }
    }
}

pub struct Instances {
    pub bodies: Bodies,
    pub all: IndexVec<InstanceId, Instance>,
    pub frames: IndexVec<FrameId, Frame>,
    /// The number of nodes in the copied flow graph.
    pub node_count: usize,
    /// Whether uses share a copy for lack of room.
    pub crowded: bool,
    targets: FxHashMap<(InstanceId, ExprId), InstanceId>,
}

impl Instances {
    pub fn new(subject: Subject, budget: &mut Budget) -> Result<Instances, Fault> {
        let mut instances = Instances {
            bodies: Bodies::new(subject),
            all: IndexVec::new(),
            frames: IndexVec::new(),
            node_count: 0,
            crowded: false,
            targets: FxHashMap::default(),
        };
        let size: usize = instances.bodies.units().map(Unit::size).sum();
        let room = (limits::RACE_COPIES + 8 * size).min(limits::GRAPH_SIZE);
        for copies in COPIES {
            if instances.copy(subject, copies, if copies == 0 { size } else { room }, budget)? {
                break;
            }
        }
        instances.number_places();
        Ok(instances)
    }

    /// Follows every use, from the program inwards. False if that needs more than `room`.
    fn copy(
        &mut self,
        subject: Subject,
        copies: usize,
        room: usize,
        budget: &mut Budget,
    ) -> Result<bool, Fault> {
        (self.all, self.frames, self.targets, self.node_count) = Default::default();
        let mut made: IndexVec<BodyId, usize> = index_vec![0; self.bodies.all.len()];
        let mut recursive = FxHashMap::default();
        let mut shared = FxHashMap::default();
        let mut user = self.add(BodyId::new(0), None, None, None);
        let mut size = self.unit(user).size();
        while user < self.all.next_idx() {
            for index in 0..self.unit(user).uses.len() {
                let site = self.unit(user).uses[index];
                let expr = subject.constraints.sites[site].expr;
                let unit = self.bodies.used_at(subject, site);
                let home =
                    self.bodies.all[unit].parent.expect("a definition is inside the program");
                let outer = self.enclosing(self.bodies.all[home].unit, user);
                let (origin, known) = (Some((site, user)), self.all.len());
                let target = if made[unit] >= copies {
                    let place = Some(self.frame(home, outer));
                    *shared
                        .entry((unit, outer))
                        .or_insert_with(|| self.add(unit, Some(outer), None, place))
                } else if is_recursive(subject, site) {
                    let family = self.all[self.enclosing(unit, user)].family;
                    *recursive.entry((site, family)).or_insert_with(|| {
                        let place = self.frames[self.all[family].first_frame].parent;
                        let copy = self.add(unit, Some(outer), origin, place);
                        self.all[copy].family = family;
                        copy
                    })
                } else {
                    self.add(unit, Some(outer), origin, Some(self.frame_of(expr, user)))
                };
                self.targets.insert((user, expr), target);
                if self.all.len() > known {
                    made[unit] += 1;
                    size += self.unit(target).size();
                    budget.spend(self.unit(target).size())?;
                }
                if size > room {
                    return Ok(false);
                }
            }
            user += 1;
        }
        self.crowded = !shared.is_empty();
        Ok(true)
    }

    fn add(
        &mut self,
        unit: BodyId,
        outer: Option<InstanceId>,
        made_by: Option<(SiteId, InstanceId)>,
        place: Option<FrameId>,
    ) -> InstanceId {
        let (instance, first_frame) = (self.all.next_idx(), self.frames.next_idx());
        let first_node = NodeId::new(self.node_count);
        self.all.push(Instance { unit, outer, made_by, family: instance, first_frame, first_node });
        self.node_count += self.unit(instance).nodes.len();
        for &body in &self.bodies.all[unit].contents.bodies {
            let within = self.bodies.all[body].parent.filter(|_| body != unit);
            let parent = within.map(|parent| first_frame + self.bodies.all[parent].slot).or(place);
            self.frames.push(Frame { body, instance, parent, places: Scope::default() });
        }
        instance
    }

    fn number_places(&mut self) {
        let mut sizes: IndexVec<FrameId, u32> = index_vec![1; self.frames.len()];
        for (id, frame) in self.frames.iter_enumerated().rev() {
            if let Some(parent) = frame.parent {
                sizes[parent] += sizes[id];
            }
        }
        let mut next: IndexVec<FrameId, u32> = index_vec![0; self.frames.len()];
        for (id, frame) in self.frames.iter_mut_enumerated() {
            let start = frame.parent.map_or(0, |parent| {
                next[parent] += sizes[id];
                next[parent] - sizes[id]
            });
            frame.places = Scope { start, end: start + sizes[id] };
            next[id] = start + 1;
        }
    }

    pub fn unit(&self, instance: InstanceId) -> &Unit {
        &self.bodies.all[self.all[instance].unit].contents
    }

    /// The instance of `unit` that code in `instance` sees.
    fn enclosing(&self, unit: BodyId, mut instance: InstanceId) -> InstanceId {
        while self.all[instance].unit != unit {
            instance = self.all[instance].outer.expect("code sees only the definitions around it");
        }
        instance
    }

    fn frame(&self, body: BodyId, instance: InstanceId) -> FrameId {
        self.all[instance].first_frame + self.bodies.all[body].slot
    }

    /// The frame that evaluates an expression of this instance.
    pub fn frame_of(&self, expr: ExprId, instance: InstanceId) -> FrameId {
        self.frame(self.bodies.of_expr[expr], instance)
    }

    /// The copy that a use of a polymorphic definition stands for.
    pub fn target(&self, expr: ExprId, instance: InstanceId) -> Option<InstanceId> {
        self.targets.get(&(instance, expr)).copied()
    }

    /// The frame that evaluates the definition itself.
    pub fn outermost(&self, instance: InstanceId) -> FrameId {
        self.all[instance].first_frame
    }

    /// The copy of a label variable that code in `instance` sees.
    pub fn node(&self, label: NodeId, instance: InstanceId) -> NodeId {
        let home = self.bodies.of_node[label];
        let instance = self.enclosing(self.bodies.all[home.body].unit, instance);
        self.all[instance].first_node + home.slot
    }

    /// The frame that a value has got into once it reaches one of this instance's own labels.
    pub fn holder(&self, label: NodeId, instance: InstanceId) -> FrameId {
        let home = self.bodies.of_node[label];
        let frame = self.frame(home.body, instance);
        // What passes through a scheme passes from one activation to another.
        self.frames[frame].parent.filter(|_| home.in_scheme).unwrap_or(frame)
    }

    pub fn extent(&self, frame: FrameId) -> Extent {
        let place = self.frames[frame].places.start;
        Extent { first: place, last: place }
    }

    pub fn within(&self, extent: Extent, frame: FrameId) -> bool {
        let places = self.frames[frame].places;
        places.contains(extent.first) && places.contains(extent.last)
    }

    /// The frame itself, and then those around it.
    pub fn outwards(&self, frame: FrameId) -> impl Iterator<Item = FrameId> {
        std::iter::successors(Some(frame), |&frame| self.frames[frame].parent)
    }

    /// The uses that lead to an instance, innermost first.
    pub fn uses(&self, instance: InstanceId) -> impl Iterator<Item = SiteId> {
        let made_by = |instance: InstanceId| self.all[instance].made_by;
        std::iter::successors(made_by(instance), move |&(_, user)| made_by(user)).map(|it| it.0)
    }
}

/// Whether a site is a use of `f` inside `fix f. e`.
fn is_recursive(subject: Subject, site: SiteId) -> bool {
    let Subject { program, constraints, .. } = subject;
    let site = constraints.sites[site];
    let Quantifier::Universal(binder) = site.quantifier else { return false };
    constraints.definition_of[binder].is_some_and(|definition| {
        let home = constraints.definitions[definition].home;
        let binds =
            matches!(program.exprs[home].kind, ExprKind::Fix { binder: own, .. } if own == binder);
        binds && home != site.expr
    })
}
