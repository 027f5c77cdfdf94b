//! Which objects other threads can reach, and so which a pointer from unknown code may point at.

use super::graph::{Flow, ObjectId, Origin, Pointer};
use super::instances::Point;
use super::solver::Solver;
use crate::c::offsets::{ENDLESS, Offsets, Position, Step};
use crate::c::program::{Operation, Storage};
use crate::c::types::{Kind, TypeId};
use crate::diagnostic::Fault;

impl Solver<'_, '_> {
    /// An object escapes if it is global, is given to a thread or to unknown code, is a thread's
    /// result, or can be reached from one that escapes.
    pub fn mark_escapes(&mut self) -> Result<(), Fault> {
        let flow = &mut self.flow;
        self.budget.spend(flow.nodes.len() + flow.facts.len())?;
        let contents = |flow: &Flow, object: ObjectId| -> Vec<ObjectId> {
            let cells = flow.objects[object].stored.iter();
            cells.flat_map(|&(_, cell)| flow.targets(cell)).map(|pointer| pointer.object).collect()
        };
        let mut pending = Vec::new();
        for (id, object) in flow.objects.iter_enumerated() {
            match object.origin {
                Origin::Thread(_) => pending.extend(contents(flow, id)),
                Origin::Unknown | Origin::Outside(_) => pending.push(id),
                _ => pending.extend(
                    matches!(flow.storage(id), Some(Storage::Global | Storage::Constant))
                        .then_some(id),
                ),
            }
        }
        for instance in flow.instances.all.indices() {
            for (at, instruction) in flow.function(instance).instructions.iter_enumerated() {
                if let Operation::Spawn(_) = instruction.operation {
                    pending.extend(
                        flow.targets(flow.operand(Point { instance, at }, 1)).map(|it| it.object),
                    );
                }
            }
        }
        flow.objects.iter_mut().for_each(|object| object.escapes = false);
        while let Some(object) = pending.pop() {
            if !std::mem::replace(&mut flow.objects[object].escapes, true) {
                pending.extend(contents(flow, object));
            }
        }
        Ok(())
    }

    /// Gives the unknown pointers to each type every part of that type in an object that escapes.
    pub fn add_fitting(&mut self) -> Result<(), Fault> {
        let wanted = self.fitting.clone();
        wanted.iter().for_each(|&(ty, _)| self.add_outside(Origin::Outside(ty)));
        for (ty, node) in wanted {
            for object in self.flow.objects.indices() {
                for position in self.parts(object, ty)? {
                    self.add(node, Pointer { object, position }, None, None);
                }
            }
        }
        Ok(())
    }

    fn parts(&mut self, id: ObjectId, wanted: TypeId) -> Result<Vec<Position>, Fault> {
        let (object, types) = (&self.flow.objects[id], &self.flow.program.types);
        self.budget.spend(2)?;
        let wholes = match (object.origin, self.flow.variable(id)) {
            _ if !object.escapes => Vec::new(),
            (Origin::Function(_), _) if matches!(types.kind(wanted), Kind::Function(_)) => {
                return Ok(vec![Position::START]);
            }
            (Origin::Outside(ty), _) => vec![(ty, Offsets::only(0))],
            (_, Some(variable)) if variable.storage != Storage::Heap => {
                vec![(variable.ty, Offsets::only(0))]
            }
            // What is on the heap may be an array.
            _ => object
                .views
                .iter()
                .map(|&(ty, at)| (ty, at.plus(Offsets::elements(types.size(ty), ENDLESS))))
                .collect(),
        };
        let (size, mut found) = (types.size(wanted).max(1), Vec::new());
        for (whole, start) in wholes {
            types.for_each_part(whole, &mut |part, offsets| {
                let fits = types.kind(part) == types.kind(wanted);
                let position = Position::at(start.plus(offsets)).after(Step::IntoArray(size));
                found.extend(fits.then(|| position.after(Step::Index(size))));
                self.budget.spend(2).ok().map(|()| !fits)
            });
        }
        self.budget.spend(1).map(|()| found)
    }
}
