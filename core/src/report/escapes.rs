//! The escape check's findings, in words.

use super::names::{Name, Names};
use crate::analysis::escape::{self, Escape};
use crate::analysis::{SolvedProgram, Typed};
use crate::constraints::Owner;
use crate::derivation::Solving;
use crate::diagnostic::{Code, Diagnostic, Fault, Severity, Trail};
use crate::paths::{Direction, Network};
use crate::source::Lines;

/// Escapes that get a diagnostic of their own. One mistake in a shared annotation can cause thousands.
const REPORTED: usize = 100;

pub fn diagnostics(
    solved: &SolvedProgram,
    typed: &Typed,
    source: &str,
    lines: &Lines,
) -> Vec<Diagnostic> {
    let names = Names { solved, source };
    let errors = solved.escapes.iter().take(REPORTED).map(|escape| {
        let labels = path(names, solved.network(), escape).into_iter();
        let trail = Trail::Labels(labels.map(|label| (label.name, label.text)).collect());
        fault(names, typed, escape).along(trail).locate(lines)
    });
    let note = stricter_rule(names, typed)
        .map(|note| Diagnostic { severity: Severity::Note, ..note.locate(lines) });
    errors.chain(note).collect()
}

pub fn fault(names: Names, typed: &Typed, escape: &Escape) -> Fault {
    let (bound, free) = (names.node(escape.bound), names.node(escape.free));
    let owner = typed
        .constraints
        .variable(escape.free)
        .map(|variable| typed.constraints.fresh[variable.within].1);
    let (place, also) = match owner {
        Some(Owner::Opened(unpack)) if unpack == escape.unpack => {
            ("the package's type", format!(", or bind that of `{}` as well", free.text))
        }
        Some(Owner::UnpackResult(unpack)) if unpack == escape.unpack => {
            ("the result type", String::new())
        }
        _ => ("the environment", String::new()),
    };
    let verb = if escape.direction == Direction::Forward { "flows to" } else { "is reached from" };
    let message = format!(
        "the bound label `{}` escapes: it {verb} `{}`, which is free in {place}",
        bound.text, free.text
    );
    let aside = match typed.system.solving == Solving::Copying {
        true => {
            " The paper's COPY accepts some such programs, with a type like `∃x[x ≤ o]. int^x` in which `o` is free. \
            The papers give no way to infer one, so `copy` rejects what `cfl` does: by our choice, not by a theorem."
        }
        false => "",
    };
    let help = format!(
        "Leave the position of `{}` unbound in the package's annotation{also}.{aside}",
        bound.text
    );
    let fault = Fault::new(Code::Escape, names.heading(escape.unpack), message).help(help);
    if fault.span.covers(free.span) {
        fault
    } else {
        fault.related(free.span, format!("`{}` belongs to this", free.text))
    }
}

pub fn path_texts(names: Names, network: &Network, escape: &Escape) -> Vec<String> {
    path(names, network, escape).into_iter().map(|label| label.text).collect()
}

fn path(names: Names, network: &Network, escape: &Escape) -> Vec<Name> {
    let edges = escape.path.iter().map(|&id| network.edges[id]);
    let nodes = edges.clone().take(1).map(|edge| edge.from).chain(edges.map(|edge| edge.to));
    let labels = nodes.filter(|node| node.index() < names.solved.graph.node_count());
    labels.map(|node| names.node(node)).collect()
}

fn stricter_rule(names: Names, typed: &Typed) -> Option<Fault> {
    let solved = names.solved;
    if !solved.escapes.is_empty() || typed.annotation.iter().all(|bound| bound.is_empty()) {
        return None;
    }
    let (unpack, label, constant) = escape::touched_constant(
        solved.network(),
        &typed.binding().escape_roles(),
        &solved.constants,
    )?;
    let (label, constant) = (names.node(label).text, names.node(constant).text);
    let message = format!(
        "a path joins the bound label `{label}` and the constant `{constant}`. The published rule is stricter and \
         would reject this, but it is sound: constants have every self-loop"
    );
    Some(Fault::new(Code::Escape, names.heading(unpack), message))
}
