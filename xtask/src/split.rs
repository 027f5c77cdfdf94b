//! Cuts the engine's module into parts, so that a link's picture need not wait for code that it never
//! runs. No code of the engine knows about the cut.
//!
//! Each of the [`PARTS`] has the functions that it names, its *entries*, and whatever they call that the
//! first part lacks. In the first part an entry notes its part's number in the global `entered`, and
//! jumps through a slot of the function table. The slot is empty, and so traps, until that part is
//! instantiated and fills it. All share one memory.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use walrus::ir::{Value, Visitor, dfs_in_order};
use walrus::{
    ConstExpr, ElementItems, ElementKind, ExportItem, FunctionBuilder, FunctionId, FunctionKind,
    GlobalKind, ImportKind, ImportedFunction, Module, ModuleConfig, TableId, ValType,
};

use crate::parts::PARTS;

/// The name under which the later parts import the exports of the first.
const FIRST: &str = "first";

/// Functions go by their number, which is the same each time that the module is read.
struct Plan {
    first: BTreeSet<usize>,
    /// Those of each later part.
    entries: Vec<BTreeSet<usize>>,
}

/// The first part, and then the others, each with its name.
pub fn split(whole: &[u8]) -> Result<Vec<(&'static str, Vec<u8>)>> {
    let read = || ModuleConfig::new().generate_producers_section(false).parse(whole);
    let mut first = read()?;
    let plan = plan(&first);
    let later = (0..PARTS.len()).map(|part| keep_later(read()?, &plan, part));
    let mut modules = later.collect::<Result<Vec<_>>>()?;
    keep_first(&mut first, &plan, &modules)?;
    modules.insert(0, first);
    let names = [FIRST].into_iter().chain(PARTS.map(|(name, _)| name));
    Ok(names.zip(modules.iter_mut().map(Module::emit_wasm)).collect())
}

struct Callees(Vec<FunctionId>);

impl Visitor<'_> for Callees {
    fn visit_function_id(&mut self, function: &FunctionId) {
        self.0.push(*function);
    }
}

/// The later part that names a function.
fn part_of(module: &Module, function: FunctionId) -> Option<usize> {
    let name = module.funcs.get(function).name.as_deref().unwrap_or_default();
    // The standard library's code goes with its callers, whatever types it is given.
    let is_own = ["core", "alloc", "std"].iter().all(|it| !name.trim_matches('<').starts_with(it));
    PARTS.iter().position(|(_, pieces)| is_own && pieces.iter().any(|piece| name.contains(piece)))
}

fn plan(module: &Module) -> Plan {
    let mut roots = Vec::from_iter(module.start);
    for export in module.exports.iter() {
        if let ExportItem::Function(function) = export.item {
            roots.push(function);
        }
    }
    for element in module.elements.iter() {
        if let ElementItems::Functions(functions) = &element.items {
            roots.extend(functions);
        }
    }
    let imported = module.funcs.iter().filter(|it| matches!(it.kind, FunctionKind::Import(_)));
    roots.extend(imported.map(|function| function.id()));

    let mut plan = Plan { first: BTreeSet::new(), entries: vec![BTreeSet::new(); PARTS.len()] };
    let mut pending: Vec<_> = roots.into_iter().map(|function| (None, function)).collect();
    let mut seen = BTreeSet::new();
    while let Some((caller, id)) = pending.pop() {
        let part = part_of(module, id).or(caller);
        match part {
            None => _ = plan.first.insert(id.index()),
            Some(own) if part != caller => _ = plan.entries[own].insert(id.index()),
            Some(_) => {}
        }
        if let FunctionKind::Local(body) = &module.funcs.get(id).kind
            && seen.insert((part, id.index()))
        {
            let mut callees = Callees(Vec::new());
            dfs_in_order(&mut callees, body, body.entry_block());
            pending.extend(callees.0.into_iter().map(|callee| (part, callee)));
        }
    }
    plan
}

fn functions(module: &Module, numbers: &BTreeSet<usize>) -> Vec<FunctionId> {
    module.funcs.iter().map(|it| it.id()).filter(|id| numbers.contains(&id.index())).collect()
}

/// Makes room for the entries at the end of the function table, and gives each part's first slot.
fn add_slots(module: &mut Module, plan: &Plan) -> Result<(TableId, Vec<i32>)> {
    let id = module.tables.main_function_table()?.context("the engine has no function table")?;
    let (table, mut starts) = (module.tables.get_mut(id), Vec::new());
    for entries in &plan.entries {
        starts.push(i32::try_from(table.initial)?);
        table.initial += entries.len() as u64;
    }
    table.maximum = Some(table.initial);
    Ok((id, starts))
}

fn keep_later(mut module: Module, plan: &Plan, part: usize) -> Result<Module> {
    macro_rules! clear {
        ($($items:ident),*) => {$(
            for id in Vec::from_iter(module.$items.iter().map(|it| it.id())) {
                module.$items.delete(id);
            }
        )*};
    }
    clear!(imports, exports, elements, data);
    module.start = None;
    // Another part's entries are called by way of the first part.
    let others = plan.entries.iter().flatten().filter(|it| !plan.entries[part].contains(it));
    for id in functions(&module, &others.chain(&plan.first).copied().collect()) {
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
    let (table, starts) = add_slots(&mut module, plan)?;
    let kind = ElementKind::Active { table, offset: ConstExpr::Value(Value::I32(starts[part])) };
    let entries = ElementItems::Functions(functions(&module, &plan.entries[part]));
    let filling = module.elements.add(kind, entries);
    module.tables.get_mut(table).elem_segments.insert(filling);
    walrus::passes::gc::run(&mut module);
    Ok(module)
}

fn keep_first(module: &mut Module, plan: &Plan, later: &[Module]) -> Result<()> {
    let (table, starts) = add_slots(module, plan)?;
    let none = ConstExpr::Value(Value::I32(-1));
    let entered = module.globals.add_local(ValType::I32, true, false, none);
    module.exports.add("entered", entered);
    for (part, (entries, start)) in (0..).zip(plan.entries.iter().zip(starts)) {
        for (slot, id) in (start..).zip(functions(module, entries)) {
            let ty = module.funcs.get(id).ty();
            let (inputs, outputs) = module.types.params_results(ty);
            let (inputs, outputs) = (inputs.to_vec(), outputs.to_vec());
            let arguments: Vec<_> = inputs.iter().map(|&input| module.locals.add(input)).collect();
            let mut jump = FunctionBuilder::new(&mut module.types, &inputs, &outputs);
            let mut body = jump.func_body();
            body.i32_const(part).global_set(entered);
            for &argument in &arguments {
                body.local_get(argument);
            }
            body.i32_const(slot).call_indirect(ty, table);
            module.funcs.get_mut(id).kind = FunctionKind::Local(jump.local_func(arguments));
        }
    }
    let mut exported = BTreeSet::new();
    let imports = later.iter().flat_map(|part| part.imports.iter());
    for import in imports.filter(|import| exported.insert(&import.name)) {
        macro_rules! same {
            ($items:ident, $id:ident) => {
                module
                    .$items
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
        module.exports.add(&import.name, item.context("the parts were read differently")?);
    }
    walrus::passes::gc::run(module);
    Ok(())
}
