//! Every access that a run may make, with all that decides whether it races.

use std::rc::Rc;

use index_vec::IndexVec;

use super::guards::{Guard, Reaching};
use super::overlap::{Moment, Moments, Overlap};
use super::owners::{Owner, Owners};
use super::rounds::{Joining, Rounds};
use super::states::{State, States, joined};
use super::symbols::Symbols;
use crate::c::flow::{FactId, Flow, ObjectId, Origin, Point};
use crate::c::offsets::{Offsets, Region};
use crate::c::program::{self, AccessKind, EXIT, Operation, Storage};
use crate::diagnostic::Fault;
use crate::ids::{Few, index_type};
use crate::limits::Budget;

index_type! {
    /// An instruction of a copy, touching one object.
    AccessId
}

pub struct Access {
    pub point: Point,
    /// That the object's address reaches it.
    pub fact: FactId,
    pub object: ObjectId,
    pub region: Region,
    pub state: Rc<State>,
    /// No other thread can know the object, or not yet.
    pub is_private: bool,
    pub manner: Manner,
}

/// Accesses to one region that agree in this race alike.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Manner {
    pub writes: bool,
    pub is_atomic: bool,
    pub moment: Moment,
    pub guards: Few<Guard>,
    pub owners: [Option<Owner>; 2],
}

pub struct Accesses {
    pub all: IndexVec<AccessId, Access>,
    pub overlap: Overlap,
    /// The assumptions that are reached.
    pub assumed: Vec<(Point, Rc<str>)>,
    /// The joins that order nothing, though a thread is running.
    pub idle_joins: Vec<Point>,
}

pub fn collect(flow: &Flow, budget: &mut Budget) -> Result<Accesses, Fault> {
    let symbols = &mut Symbols::new(flow);
    let rounds = Rounds::new(symbols, budget)?;
    let mut joining: Vec<_> = rounds.joining.iter().filter(|it| it.loads.is_none()).collect();
    let first = pass(symbols, &rounds, &joining, budget)?;
    let count = joining.len();
    for each in &rounds.joining {
        budget.spend(first.all.len() / 4)?;
        joining.extend(
            each.loads.is_some_and(|loads| first.is_steady(symbols, loads, each)).then_some(each),
        );
    }
    if joining.len() == count { Ok(first) } else { pass(symbols, &rounds, &joining, budget) }
}

impl Accesses {
    /// Whether two loads are of one variable, which nothing writes once a thread has been started.
    fn is_steady(&self, symbols: &mut Symbols, loads: [Point; 2], joining: &Joining) -> bool {
        let flow = symbols.flow;
        let [Some((object, offset)), other] =
            loads.map(|load| flow.only_target(flow.operand(load, 0)))
        else {
            return false;
        };
        let is_one = flow.is_linear(object)
            || symbols.of_operand(loads[0], 0) == symbols.of_operand(loads[1], 0);
        let region = Region { starts: Offsets::only(offset), width: 4 };
        let family = &self.overlap.families[joining.thread];
        let disturbs = |Access { object: own, region: touched, manner, .. }: &Access| {
            *own == object
                && manner.writes
                && touched.overlaps(region)
                && (family[manner.moment.thread.index()]
                    || self.overlap.is_beside(manner.moment, joining.thread))
        };
        other == Some((object, offset)) && is_one && !self.all.iter().any(disturbs)
    }
}

fn pass(
    symbols: &mut Symbols,
    rounds: &Rounds,
    joining: &[&Joining],
    budget: &mut Budget,
) -> Result<Accesses, Fault> {
    let flow = symbols.flow;
    let mut states = States::new(symbols, rounds, joining, budget)?;
    let (mut moments, mut owners) = (Moments::default(), Owners::default());
    let (mut made, mut assumed, mut idle_joins) = (Vec::new(), Vec::new(), Vec::new());
    for (instance, own) in flow.instances.all.iter_enumerated() {
        let (function, thread) = (flow.function(instance), own.thread);
        for &block in &function.order {
            let Some(mut state) = states.at((instance, block)).cloned() else { continue };
            if block == EXIT && flow.instances.threads[thread].root == instance {
                let end = moments.of(thread, &state.children);
                moments.ends.push(end);
            }
            for (at, instruction) in function.instructions_of(block) {
                let point = Point { instance, at };
                let mut moment = || moments.of(thread, &state.children);
                match &instruction.operation {
                    Operation::Access(access) => {
                        made.push((point, *access, moment(), state.clone()))
                    }
                    Operation::Spawn(_) => {
                        let now = moment();
                        for child in flow
                            .instances
                            .entered(point)
                            .iter()
                            .map(|&root| flow.instances.all[root].thread)
                        {
                            moments.starts.push((now, child));
                            owners.note(states.symbols, rounds, (point, child), &state);
                        }
                    }
                    Operation::EndThread => {
                        let end = moment();
                        moments.ends.push(end);
                    }
                    Operation::Join
                        if joined(flow, point, &state.children).is_none()
                            && joining.iter().all(|it| it.at != point) =>
                    {
                        idle_joins.push(point);
                    }
                    Operation::Assume(message) => assumed.push((point, message.clone())),
                    _ => {}
                }
                states.pass(point, &mut state);
            }
        }
    }
    let mut all = IndexVec::new();
    for (point, access, moment, state) in made {
        for &fact in &flow.nodes[flow.operand(point, 0)].facts {
            budget.spend(20 + 10 * state.locks.0.len())?;
            all.extend(describe(symbols, &owners, (point, access, fact), (moment, &state)));
        }
    }
    Ok(Accesses { all, overlap: Overlap::new(flow, &moments, budget)?, assumed, idle_joins })
}

fn describe(
    symbols: &mut Symbols,
    owners: &Owners,
    (point, access, fact): (Point, program::Access, FactId),
    (moment, state): (Moment, &Rc<State>),
) -> Option<Access> {
    let (flow, program::Access { kind, size, is_atomic }) = (symbols.flow, access);
    let (object, position) = (flow.pointer(fact).object, flow.pointer(fact).position);
    match (flow.objects[object].origin, flow.storage(object), kind) {
        (Origin::Function(_) | Origin::Thread(_), ..) | (_, Some(Storage::Constant), _) => {
            return None;
        }
        // What unknown code does to its own memory is its own affair.
        (Origin::Unknown, _, AccessKind::Guess) => return None,
        (_, Some(storage), AccessKind::Free) if storage != Storage::Heap => return None,
        _ => {}
    }
    let is_private = !flow.objects[object].escapes
        || (!state.fresh.is_empty() && {
            let address = symbols.of_operand(point, 0);
            symbols.newest(address).is_some_and(|newest| state.fresh.binary_search(&newest).is_ok())
        });
    let mut manner = Manner {
        writes: kind != AccessKind::Read,
        is_atomic,
        moment,
        guards: Few::new(),
        owners: [None; 2],
    };
    if !is_private {
        let reaching = Reaching { point, object, size };
        manner.guards = state
            .locks
            .0
            .iter()
            .filter(|it| it.is_held)
            .flat_map(|it| reaching.guards(symbols, it))
            .collect();
        manner.owners = owners.of(symbols, &reaching);
    }
    let region = if kind == AccessKind::Free { Region::WHOLE } else { position.region(size) };
    Some(Access { point, fact, object, region, state: state.clone(), is_private, manner })
}
