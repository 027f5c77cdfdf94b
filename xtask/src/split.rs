//! Cuts the engine's module in two, so that a link's graph need not wait for code that it never runs.
//!
//! The *extras* are the functions of the Rust modules in [`EXTRAS`], and whatever only those call. In
//! the first part each is a jump through a slot of the function table. The slot is empty, and so traps,
//! until the second part is instantiated and fills it. The two share one memory.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use walrus::ir::{Value, Visitor, dfs_in_order};
use walrus::{
    ConstExpr, ElementItems, ElementKind, ExportItem, FunctionBuilder, FunctionId, FunctionKind,
    GlobalKind, ImportKind, ImportedFunction, Module, ModuleConfig, TableId,
};

const EXTRAS: [&str; 7] = [
    "labelflow::eval",
    "labelflow::races::hover",
    "labelflow::compare",
    "labelflow::edge_list",
    "labelflow::figure::export",
    "labelflow_lessons",
    "serde_json",
];

/// The name under which the second part imports the exports of the first.
const FIRST: &str = "first";

/// The functions of the first part, and the extras that it can call. Functions go by their number,
/// which is the same each time that the module is read.
struct Plan {
    first: BTreeSet<usize>,
    entries: BTreeSet<usize>,
}

pub fn split(whole: &[u8]) -> Result<[Vec<u8>; 2]> {
    let read = || ModuleConfig::new().generate_producers_section(false).parse(whole);
    let (mut first, mut second) = (read()?, read()?);
    let plan = plan(&first);
    keep_extras(&mut second, &plan)?;
    keep_first(&mut first, &plan, &second)?;
    Ok([first.emit_wasm(), second.emit_wasm()])
}

struct Callees(Vec<FunctionId>);

impl Visitor<'_> for Callees {
    fn visit_function_id(&mut self, function: &FunctionId) {
        self.0.push(*function);
    }
}

fn plan(module: &Module) -> Plan {
    let mut pending = Callees(Vec::from_iter(module.start));
    for export in module.exports.iter() {
        if let ExportItem::Function(function) = export.item {
            pending.0.push(function);
        }
    }
    for element in module.elements.iter() {
        if let ElementItems::Functions(functions) = &element.items {
            pending.0.extend(functions);
        }
    }
    let imported = module.funcs.iter().filter(|it| matches!(it.kind, FunctionKind::Import(_)));
    pending.0.extend(imported.map(|function| function.id()));

    let mut plan = Plan { first: BTreeSet::new(), entries: BTreeSet::new() };
    while let Some(id) = pending.0.pop() {
        let function = module.funcs.get(id);
        let name = function.name.as_deref().unwrap_or_default().trim_start_matches('<');
        if EXTRAS.iter().any(|extra| name.starts_with(extra)) {
            plan.entries.insert(id.index());
        } else if plan.first.insert(id.index())
            && let FunctionKind::Local(body) = &function.kind
        {
            dfs_in_order(&mut pending, body, body.entry_block());
        }
    }
    plan
}

fn functions(module: &Module, numbers: &BTreeSet<usize>) -> Vec<FunctionId> {
    module.funcs.iter().map(|it| it.id()).filter(|id| numbers.contains(&id.index())).collect()
}

/// Makes room for the entries at the end of the function table, and gives the first one's slot.
fn add_slots(module: &mut Module, plan: &Plan) -> Result<(TableId, i32)> {
    let id = module.tables.main_function_table()?.context("the engine has no function table")?;
    let table = module.tables.get_mut(id);
    let start = table.initial;
    table.initial += plan.entries.len() as u64;
    table.maximum = Some(table.initial);
    Ok((id, i32::try_from(start)?))
}

fn keep_extras(module: &mut Module, plan: &Plan) -> Result<()> {
    macro_rules! clear {
        ($($part:ident),*) => {$(
            for id in Vec::from_iter(module.$part.iter().map(|it| it.id())) {
                module.$part.delete(id);
            }
        )*};
    }
    clear!(imports, exports, elements, data);
    module.start = None;
    for id in functions(module, &plan.first) {
        let import = module.imports.add(FIRST, &format!("f{}", id.index()), id);
        let function = module.funcs.get_mut(id);
        function.kind = FunctionKind::Import(ImportedFunction { import, ty: function.ty() });
    }
    for id in Vec::from_iter(module.globals.iter().map(|global| global.id())) {
        let import = module.imports.add(FIRST, &format!("g{}", id.index()), id);
        module.globals.get_mut(id).kind = GlobalKind::Import(import);
    }
    for memory in module.memories.iter_mut() {
        memory.import = Some(module.imports.add(FIRST, "m", memory.id()));
        memory.data_segments = Default::default();
    }
    for table in module.tables.iter_mut() {
        table.import =
            Some(module.imports.add(FIRST, &format!("t{}", table.id().index()), table.id()));
        table.elem_segments = Default::default();
    }
    let (table, start) = add_slots(module, plan)?;
    let kind = ElementKind::Active { table, offset: ConstExpr::Value(Value::I32(start)) };
    let filling =
        module.elements.add(kind, ElementItems::Functions(functions(module, &plan.entries)));
    module.tables.get_mut(table).elem_segments.insert(filling);
    walrus::passes::gc::run(module);
    Ok(())
}

fn keep_first(module: &mut Module, plan: &Plan, second: &Module) -> Result<()> {
    let (table, start) = add_slots(module, plan)?;
    for (slot, id) in (start..).zip(functions(module, &plan.entries)) {
        let ty = module.funcs.get(id).ty();
        let (inputs, outputs) = module.types.params_results(ty);
        let (inputs, outputs) = (inputs.to_vec(), outputs.to_vec());
        let arguments: Vec<_> = inputs.iter().map(|&input| module.locals.add(input)).collect();
        let mut jump = FunctionBuilder::new(&mut module.types, &inputs, &outputs);
        let mut body = jump.func_body();
        for &argument in &arguments {
            body.local_get(argument);
        }
        body.i32_const(slot).call_indirect(ty, table);
        module.funcs.get_mut(id).kind = FunctionKind::Local(jump.local_func(arguments));
    }
    for import in second.imports.iter() {
        macro_rules! same {
            ($part:ident, $id:ident) => {
                module
                    .$part
                    .iter()
                    .map(|it| it.id())
                    .find(|own| own.index() == $id.index())
                    .map(Into::into)
            };
        }
        let item: Option<ExportItem> = match import.kind {
            ImportKind::Function(id) => same!(funcs, id),
            ImportKind::Global(id) => same!(globals, id),
            ImportKind::Memory(id) => same!(memories, id),
            ImportKind::Table(id) => same!(tables, id),
            ImportKind::Tag(_) => None,
        };
        module.exports.add(&import.name, item.context("the two parts were read differently")?);
    }
    walrus::passes::gc::run(module);
    Ok(())
}
