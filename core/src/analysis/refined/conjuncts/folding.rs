//! A list or a tree has one description for all its cells (Mossin, section 9.3), or there would be a
//! type for each length. Making a cell *folds* it together with the cells that it holds, and taking
//! one apart *unfolds* them.

use index_vec::{IndexVec, index_vec};

use super::types::{Alternative, Data, Form, Recursive, Type, TypeTable};
use crate::graph::NodeId;
use crate::order::cycles;
use crate::shapes::Shapes;
use crate::stack;
use crate::syntax::{DataId, ExprId, ExprKind, MakerId, Program, TypeId, TypeKind};

pub struct Folder<'a> {
    program: &'a Program,
    shapes: &'a Shapes,
    /// For each declared type that holds itself, the first of the types that hold each other.
    families: IndexVec<DataId, Option<DataId>>,
    /// For each field of each maker, whether it can hold a value of the maker's family.
    holds_family: IndexVec<MakerId, Vec<bool>>,
}

/// The declared types that a written type names.
fn named_in(program: &Program, written: Option<TypeId>) -> Vec<DataId> {
    let (mut pending, mut named) = (Vec::from_iter(written), Vec::new());
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(written) = pending.pop() {
        let kind = &program.types[written].kind;
        if seen.insert(written) {
            pending.extend(kind.parts());
            if let TypeKind::Named(_, definition) | TypeKind::Applied(definition, _) = *kind {
                pending.push(definition);
            } else if let TypeKind::Data(data, _) = *kind {
                named.push(data);
            }
        }
    }
    named
}

impl<'a> Folder<'a> {
    pub fn new(program: &'a Program, shapes: &'a Shapes) -> Self {
        let all = &program.declarations;
        let fields = |maker: MakerId| all.makers[maker].fields.iter();
        let named: IndexVec<MakerId, Vec<Vec<DataId>>> = (all.makers.indices())
            .map(|maker| fields(maker).map(|field| named_in(program, field.declared)).collect())
            .collect();
        let node = |data: DataId| NodeId::new(data.index());
        let mut edges = Vec::new();
        for (maker, named) in all.makers.iter().zip(&named) {
            let held = named.iter().flatten();
            edges.extend(held.filter_map(|&held| Some((node(maker.data?), node(held)))));
        }
        let leaders = cycles(all.data.len(), &edges);
        let mut firsts: IndexVec<NodeId, Option<DataId>> = index_vec![None; all.data.len()];
        let families: IndexVec<DataId, _> = (all.data.indices())
            .map(|data| leaders[node(data)].map(|leader| *firsts[leader].get_or_insert(data)))
            .collect();
        let holds_family = all.makers.iter().zip(&named).map(|(maker, named)| {
            let own = maker.data.and_then(|data| families[data]);
            named.iter().map(|named| named.iter().any(|&held| families[held] == own)).collect()
        });
        Folder { program, shapes, holds_family: holds_family.collect(), families }
    }

    /// The shape of which `expr` makes a cell, if it does. A package of a declared type is the cell,
    /// and not the record inside it, so that its fields stay together.
    pub fn cell_of(&self, expr: ExprId) -> Option<Recursive> {
        let (kind, all) = (&self.program.exprs[expr].kind, &self.program.declarations);
        let data = if let ExprKind::Nil { .. } | ExprKind::Cons { .. } = kind {
            return Some(Recursive::List);
        } else if let ExprKind::Make { maker, .. } = *kind {
            all.makers[maker].data.filter(|_| all.existential(maker).is_none())
        } else if let ExprKind::Pack { .. } = kind {
            self.shapes.all[self.shapes.of_expr[expr]].data
        } else {
            None
        };
        data.filter(|&data| self.families[data].is_some()).map(Recursive::Declared)
    }

    /// Lists come before every declared type.
    fn family(&self, shape: Recursive) -> Option<DataId> {
        match shape {
            Recursive::List => None,
            Recursive::Declared(data) => self.families[data],
        }
    }

    /// The type of a value that is `data`.
    pub fn fold(&self, table: &mut TypeTable, data: Data) -> Type {
        let Some(shape) = data.cell_of else { return table.of_form(Form::Data(data)) };
        let mut cells = Vec::new();
        let cut = &mut |table: &mut TypeTable, form: &Form| {
            let &Form::Folded(inner, theirs) = form else { return None };
            cells.extend(table.alternatives(theirs));
            Some(Form::Again(inner))
        };
        let cell = self.within_data(table, data, self.family(shape), cut);
        cells.push(table.forms.intern(Form::Data(cell)));
        let cells = table.of_all(cells);
        table.of_form(Form::Folded(shape, cells))
    }

    /// The values that an alternative stands for, if it is no function.
    pub fn unfold(&self, table: &mut TypeTable, alternative: Alternative) -> Vec<Data> {
        match table.forms[alternative].clone() {
            Form::Data(data) => vec![data],
            Form::Folded(shape, cells) => {
                let fill = &mut |_: &mut TypeTable, form: &Form| {
                    let &Form::Again(inner) = form else { return None };
                    Some(Form::Folded(inner, cells))
                };
                let own: Vec<Data> = table.cells(shape, cells).cloned().collect();
                let unfold = |cell| self.within_data(table, cell, self.family(shape), fill);
                own.into_iter().map(unfold).collect()
            }
            Form::Closure(..) | Form::Table(..) | Form::Again(_) => Vec::new(),
        }
    }

    /// `data`, with `replace` applied wherever it holds a value of `family`. A parameter is passed over:
    /// the elements of a list of lists are no cells of the outer one.
    fn within_data(
        &self,
        table: &mut TypeTable,
        mut data: Data,
        family: Option<DataId>,
        replace: &mut Replace,
    ) -> Data {
        let of_family = |maker: &MakerId| {
            self.program.declarations.makers[*maker].data.and_then(|it| self.families[it]) == family
        };
        let own_fields = data.fields.filter(of_family).map(|maker| &self.holds_family[maker]);
        for (index, part) in data.parts.iter_mut().enumerate() {
            let may_hold = match family {
                None => index == 1,
                Some(_) => own_fields.is_none_or(|holds| holds[index]),
            };
            if may_hold {
                part.ty = stack::deeper(|| self.within(table, part.ty, family, replace));
            }
        }
        data
    }

    fn within(
        &self,
        table: &mut TypeTable,
        ty: Type,
        family: Option<DataId>,
        replace: &mut Replace,
    ) -> Type {
        let mut all = Vec::new();
        for alternative in table.alternatives(ty) {
            let form = match table.forms[alternative].clone() {
                form @ (Form::Folded(shape, _) | Form::Again(shape))
                    if self.family(shape) == family =>
                {
                    replace(table, &form).unwrap_or(form)
                }
                // Only an earlier type can lie between a cell and the next, as a list of children does.
                Form::Folded(shape, cells) if self.family(shape) < family => {
                    Form::Folded(shape, self.within(table, cells, family, replace))
                }
                Form::Data(data) => Form::Data(self.within_data(table, data, family, replace)),
                form
                @ (Form::Folded(..) | Form::Again(_) | Form::Closure(..) | Form::Table(..)) => form,
            };
            all.push(table.forms.intern(form));
        }
        table.of_all(all)
    }
}

type Replace<'a> = dyn FnMut(&mut TypeTable, &Form) -> Option<Form> + 'a;
