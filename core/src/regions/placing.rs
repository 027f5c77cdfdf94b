//! The rules Parameters and Letregion: where each region that the program names is bound.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::atoms::Atom;
use super::inference::Inference;
use super::report::Home;
use crate::eval::{Plan, Plans, RegionId};
use crate::syntax::{ExprId, ExprKind, FreeVariables};

pub struct Placed {
    pub plans: Plans,
    /// Each region's atom, and the expression or the function that binds it.
    pub regions: IndexVec<RegionId, (Atom, Home, ExprId)>,
    pub of_atom: FxHashMap<Atom, RegionId>,
}

pub fn place(inference: &mut Inference) -> Placed {
    let program = inference.program;
    let plans = Plans {
        of_expr: index_vec![Plan::default(); program.exprs.len()],
        globals: Vec::new(),
        depths: IndexVec::new(),
    };
    let mut placed = Placed { plans, regions: IndexVec::new(), of_atom: FxHashMap::default() };
    let parameters: Vec<Vec<usize>> =
        (0..inference.definitions.len()).map(|it| inference.parameters(it)).collect();
    for (index, places) in parameters.iter().enumerate() {
        let (function, positions) = (
            inference.definitions[index].function,
            inference.positions(inference.definitions[index].ty),
        );
        for &place in places {
            let region =
                placed.add(inference.atoms.find(positions[place]), Home::Parameter, function);
            placed.plans.of_expr[function].parameters.push(region);
        }
    }
    let free = FreeVariables::new(program);
    for (id, expr) in program.exprs.iter_enumerated() {
        placed.plans.of_expr[id].at =
            inference.stores[id].map(|atom| placed.region(inference, atom));
        if let ExprKind::Var { binder, .. } = expr.kind {
            placed.plans.of_expr[id].unrolls = free.fix_of(binder).is_some();
            if let Some(definition) = inference.definition_of[binder] {
                let positions = inference.positions(inference.constraints.of_expr[id]);
                let arguments = parameters[definition]
                    .iter()
                    .map(|&place| placed.region(inference, positions[place]));
                placed.plans.of_expr[id].arguments = arguments.collect();
            }
        }
    }
    placed.plans.depths = index_vec![0; placed.regions.len()];
    placed
}

impl Placed {
    fn add(&mut self, atom: Atom, home: Home, binder: ExprId) -> RegionId {
        *self.of_atom.entry(atom).or_insert_with(|| self.regions.push((atom, home, binder)))
    }

    /// Unless it is a parameter, it is bound at its top, which is the first place where it is not visible.
    fn region(&mut self, inference: &mut Inference, atom: Atom) -> RegionId {
        let (atom, top, root) =
            (inference.atoms.find(atom), inference.atoms.top(atom), inference.program.root());
        if let Some(&known) = self.of_atom.get(&atom) {
            return known;
        }
        let region =
            self.add(atom, if top > root { Home::Global } else { Home::Local }, top.min(root));
        self.plans
            .of_expr
            .get_mut(top)
            .map_or(&mut self.plans.globals, |plan| &mut plan.locals)
            .push(region);
        region
    }
}
