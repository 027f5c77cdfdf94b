//! The Datalog peer: summaries from call targets, then a linear closure. It stores every pair.

use super::input::Input;

ascent::ascent! {
    pub struct Program;

    // A plain edge or a summary.
    relation step(u32, u32);
    relation open(u32, u32, u32);
    relation close(u32, u32, u32);

    // A matched path from the target of a call.
    relation inside(u32, u32);
    inside(entry, entry) <-- open(_, entry, _);
    inside(entry, next) <-- inside(entry, node), step(node, next);
    step(from, to) <-- inside(entry, exit), close(exit, to, site), open(from, entry, site);

    relation matched(u32, u32);
    matched(from, to) <-- step(from, to);
    matched(from, to) <-- matched(from, node), step(node, to);
}

pub fn solve(input: &Input) -> Program {
    let mut program = Program {
        step: input.plain.clone(),
        open: input.opens.clone(),
        close: input.closes.clone(),
        ..Program::default()
    };
    program.run();
    program
}
