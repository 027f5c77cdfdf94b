//! Seeded graphs that look like the value flow of programs: functions, calls and a few globals.

use std::fmt::Write;

use super::GraphFile;

#[derive(Clone, Copy)]
pub struct Shape {
    pub functions: usize,
    /// The nodes of each function: its entries come first and its exits last.
    pub size: usize,
    /// The entries of each function, and likewise its exits.
    pub width: usize,
    /// The calls in each function.
    pub calls: usize,
    /// The share of calls that may go to any function, and so recur.
    pub recursion: f32,
    /// The share of functions that read a global, and likewise that write one.
    pub globals: f32,
}

pub const MODULAR: Shape =
    Shape { functions: 300, size: 160, width: 4, calls: 4, recursion: 0.0, globals: 0.2 };

pub fn graphs() -> Vec<GraphFile> {
    let shapes = [
        ("small", Shape { functions: 30, ..MODULAR }),
        ("modular", MODULAR),
        ("recursive", Shape { recursion: 0.3, calls: 8, ..MODULAR }),
        ("wide-calls", Shape { functions: 60, size: 500, width: 24, ..MODULAR }),
        ("globals", Shape { globals: 0.8, ..MODULAR }),
    ];
    shapes
        .map(|(name, shape)| GraphFile {
            name: name.into(),
            text: program(shape),
            is_generated: true,
        })
        .into()
}

pub fn program(shape: Shape) -> String {
    const GLOBALS: usize = 40;
    let Shape { functions, size, width, calls, recursion, globals } = shape;
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut text = String::new();
    let mut edge =
        |from: usize, to: usize, label: &str| _ = writeln!(text, "{from}\t{to}\t{label}");
    let start_of = |function| GLOBALS + function * size;
    for function in 0..functions {
        let (start, end) = (start_of(function), start_of(function + 1));
        for node in start + width..end {
            // Most values come from one value shortly before; some are merges, and some are loops.
            for _ in 0..[0, 1, 1, 1, 1, 1, 2, 2][rng.usize(..8)] {
                edge(rng.usize(start.max(node.saturating_sub(3 * width))..node), node, "a");
            }
            if rng.f32() < 0.03 {
                edge(node, rng.usize(start.max(node.saturating_sub(30))..node), "a");
            }
        }
        if rng.f32() < globals {
            edge(rng.usize(..GLOBALS), rng.usize(start..end), "a");
        }
        if rng.f32() < globals {
            edge(rng.usize(start..end), rng.usize(..GLOBALS), "a");
        }
        for call in 0..if function == 0 { 0 } else { calls } {
            let callees = if rng.f32() < recursion { functions } else { function };
            let callee = rng.usize(..callees);
            let (site, at) = (function * calls + call, rng.usize(start..end - 2 * width));
            for position in 0..width {
                edge(at + position, start_of(callee) + position, &format!("call_i\t{site}"));
                let exit = start_of(callee + 1) - 1 - position;
                edge(exit, at + width + position, &format!("ret_i\t{site}"));
            }
        }
    }
    text
}
