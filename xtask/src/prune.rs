//! The page's module also writes the pages as HTML, when the site is built. A browser never asks for
//! that, so its copy leaves that code out.

use anyhow::Result;
use walrus::{FunctionBuilder, FunctionKind, ModuleConfig};

/// A function is left out if its name has one of these.
const WRITING: [&str; 5] =
    ["writePages", "pages::write::", "render_into_stream", "feat_ssr", "yew::server_renderer"];

pub fn for_browsers(page: &[u8]) -> Result<Vec<u8>> {
    let mut module = ModuleConfig::new().generate_producers_section(false).parse(page)?;
    for function in module.funcs.iter_mut() {
        let name = function.name.as_deref().unwrap_or_default();
        // The standard library's code may be shared with other callers, whatever types it names.
        let is_own =
            ["core", "alloc", "std"].iter().all(|it| !name.trim_matches('<').starts_with(it));
        let is_writing = is_own && WRITING.iter().any(|piece| name.contains(piece));
        if is_writing && matches!(function.kind, FunctionKind::Local(_)) {
            let (inputs, outputs) = module.types.params_results(function.ty());
            let (inputs, outputs) = (inputs.to_vec(), outputs.to_vec());
            let mut trap = FunctionBuilder::new(&mut module.types, &inputs, &outputs);
            trap.func_body().unreachable();
            let arguments = inputs.iter().map(|&input| module.locals.add(input)).collect();
            function.kind = FunctionKind::Local(trap.local_func(arguments));
        }
    }
    walrus::passes::gc::run(&mut module);
    Ok(module.emit_wasm())
}
