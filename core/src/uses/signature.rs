//! The minimal principal typing of a program with free variables (Mossin, sections 3.2.3 and 4.4).

use serde::{Deserialize, Serialize};

use super::open::{self, OPEN, Port, Side};
use super::{Notes, Refusal, Rule, UseOptions, UseReport, UseStep};
use crate::analysis::SolvedProgram;
use crate::diagnostic::{Code, Diagnostic, Fault, Severity};
use crate::drawing::Told;
use crate::graph::NodeId;
use crate::labels::{Flow, Label};
use crate::language::Source;
use crate::limits::{self, Budget};
use crate::paths::{self, Search};
use crate::report::Analyzed;
use crate::report::names::Names;
use crate::report::shape_text;
use crate::shapes::{Head, Shapes, Variance};
use crate::sorting::{OrderBy, set_of};
use crate::source::{Lines, Span};
use crate::words::{counted, list, quote};

/// The variables whose removal has a step of its own.
const REMOVALS: usize = 200;

const INPUT: Rule = ("Input", "values come in at l / l counts as a constructor");
const REMOVE: Rule = ("Remove", "a →* l ; l →* b ; l is inner / a → b");

/// All that the rest of a program needs to know of a module.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Signature {
    /// The free variables, in the order of their first uses.
    pub imports: Vec<Import>,
    /// The shape of the result, which is called `$`.
    #[serde(rename = "type")]
    pub shape: String,
    /// The positions of that shape, each before its parts.
    pub positions: Vec<Position>,
    /// The names of the positions where values come in.
    pub inputs: Vec<String>,
    /// The names of those where values go out.
    pub outputs: Vec<String>,
    /// Every constructor and destructor, in the order of the text.
    pub labels: Vec<Label>,
    /// The names of the destructors that look at all the parts of their operands.
    pub comparisons: Vec<String>,
    /// From the constructors and inputs to the destructors and outputs.
    pub flows: Vec<Flow>,
}

/// A free variable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Import {
    /// Its name.
    pub name: String,
    /// Its first use.
    pub span: Span,
    /// Its shape.
    #[serde(rename = "type")]
    pub shape: String,
    /// The positions of that shape, each before its parts.
    pub positions: Vec<Position>,
}

/// A place for a label in the type of an import or of the result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Position {
    /// Such as `f.arg` or `$.2`.
    pub name: String,
    /// Such as `int` or `->`. It is `_` if the module leaves it undecided, `{}` for a record, and `{..}`
    /// for one that may have further fields.
    pub head: String,
    /// What each of its parts is called: a number from 0, or a field.
    pub parts: Vec<String>,
    /// Which way values go here, as seen from the type's own value.
    pub direction: Direction,
}

/// Which way values go at a [`Position`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    /// They come out, as at a function's result.
    Out,
    /// They go in, as at its argument.
    In,
    /// Both, as inside a reference.
    Both,
}

impl Source<'_> {
    /// The flows of a program that may have free variables, said of its inputs and outputs alone.
    ///
    /// ```
    /// use labelflow::{Source, UseOptions};
    ///
    /// let signature = Source::from("f 1^A +^P n").signature(&UseOptions::default()).found;
    /// assert_eq!(signature.inputs, ["f", "f.ret", "n"]);
    /// assert!(signature.flows.iter().any(|flow| flow.to_string() == "A->f.arg"));
    /// ```
    pub fn signature(self, options: &UseOptions) -> UseReport<Signature> {
        UseReport::of(self.text, options, |notes| signature(self, options, notes))
    }
}

pub(super) fn not_open(options: &UseOptions) -> Result<(), Fault> {
    if OPEN.contains(&options.analysis) {
        return Ok(());
    }
    Err(Fault::new(
        Code::Unsupported,
        Span::default(),
        format!("`{}` has no signatures", options.analysis),
    )
    .help("Choose `equality`, `subtyping`, `let` or `universal`."))
}

fn signature(
    source: Source,
    options: &UseOptions,
    notes: &mut Notes,
) -> Result<Signature, Refusal> {
    not_open(options)?;
    let analyzed = open::analyze(source, options.analysis, true, notes)?;
    let solved = analyzed.solved().expect("there is an answer");
    let (program, typed) = (&solved.program, solved.typed().expect("these analyses have types"));
    let (mut sides, budget) = (open::sides(solved), &mut Budget::new(analyzed.work));
    let ports: Vec<&Port> = sides.iter().flat_map(|side| &side.ports).collect();
    let names = |is_wanted: fn(&Port) -> bool| {
        ports.iter().filter(|it| is_wanted(it)).map(|it| it.name.clone()).collect()
    };
    let mut signature = Signature {
        inputs: names(|port| port.is_input),
        outputs: names(|port| port.is_output),
        labels: analyzed.report().labels.clone(),
        flows: analyzed.report().flows.clone(),
        ..Signature::default()
    };
    signature.labels.truncate(program.opening.map_or(usize::MAX, |label| label.index()));
    let comparisons = program.exprs.iter().filter(|expr| program.compares_deeply(&expr.kind));
    let comparisons = set_of(comparisons.map(|expr| expr.kind.labels()[0]));
    signature.comparisons.extend(comparisons.into_iter().map(|it| program.labels[it].name.clone()));
    add_flows(solved, &ports, &mut signature, budget)?;
    if notes.steps.is_some() {
        tell(&analyzed, solved, &ports, notes, budget)?;
    }
    let result = sides.pop().expect("there is a result");
    (signature.shape, signature.positions) = describe(&typed.shapes, &result);
    // A program with imports is more likely the main one.
    if source.language.is_ml() && signature.shape == "unit" && sides.is_empty() {
        let message = "a module gives only its result, which here is `()`";
        let note = Fault::new(Code::Unused, Span::default(), message)
            .help("To give `f` and `g` to other modules, end it with `;; (f, g)`.")
            .locate(&Lines::new(source.text));
        notes.diagnostics.push(Diagnostic { severity: Severity::Note, ..note });
    }
    signature.imports.extend(sides.iter().map(|side| {
        let (shape, positions) = describe(&typed.shapes, side);
        Import { name: side.name.clone(), span: side.span, shape, positions }
    }));
    Ok(signature)
}

#[expect(clippy::wildcard_enum_match_arm, reason = "the other heads are spelt as they are written")]
fn describe(shapes: &Shapes, side: &Side) -> (String, Vec<Position>) {
    let position = |port: &Port| {
        let (shape, mut parts) = (&shapes.all[port.shape], Vec::new());
        for (index, &(part, _)) in shapes.all_parts(port.shape).iter().enumerate() {
            let field = shapes.sets.of(shape.head).map(|fields| fields[index].clone());
            parts.extend((shapes.all[part].size > 0).then(|| field.unwrap_or(index.to_string())));
        }
        let head = match shape.head {
            _ if shape.data.is_some() => shapes.data_name(port.shape),
            Head::Record(..) => "{}",
            Head::OpenRecord(..) => "{..}",
            head => head.spelling(),
        };
        let direction = match port.variance {
            Variance::Covariant => Direction::Out,
            Variance::Contravariant => Direction::In,
            Variance::Invariant => Direction::Both,
        };
        Position { name: port.name.clone(), head: head.to_owned(), parts, direction }
    };
    (shape_text(shapes, side.ty.shape), side.ports.iter().map(position).collect())
}

/// Searches from `node`, and gives the constants that are found, in order.
fn search_from(
    solved: &SolvedProgram,
    search: &mut Search,
    (node, direction): (NodeId, paths::Direction),
    budget: &mut Budget,
) -> Result<Vec<usize>, Fault> {
    search.restart([node], direction);
    search.spread_unmatched();
    budget.spend(search.take_work())?;
    let own = solved.program.opening.map_or(solved.program.labels.len(), |label| label.index());
    let mut found: Vec<usize> =
        search.visited().iter().map(|it| it.index()).filter(|&it| it < own).collect();
    found.order();
    Ok(found)
}

fn add_flows(
    solved: &SolvedProgram,
    ports: &[&Port],
    signature: &mut Signature,
    budget: &mut Budget,
) -> Result<(), Fault> {
    let (mut search, labels) = (Search::new(solved.network()), &solved.program.labels.raw);
    let flow = |from: &String, to: &String| Flow { from: from.clone(), to: to.clone() };
    // Equality has no direction, so each port is both.
    let is_both = solved.system().unifies();
    for port in ports {
        if port.is_output || is_both {
            let found =
                search_from(solved, &mut search, (port.node, paths::Direction::Backward), budget)?;
            signature.flows.extend(found.into_iter().map(|it| flow(&labels[it].name, &port.name)));
        }
        if port.is_input || is_both {
            let found =
                search_from(solved, &mut search, (port.node, paths::Direction::Forward), budget)?;
            signature.flows.extend(found.into_iter().map(|it| flow(&port.name, &labels[it].name)));
            budget.spend(ports.len())?;
            let outputs = ports.iter().filter(|it| {
                (it.is_output || is_both) && it.node != port.node && search.has_visited(it.node)
            });
            signature.flows.extend(outputs.map(|output| flow(&port.name, &output.name)));
        }
        if signature.flows.len() > limits::FLOWS {
            return Err(limits::exceeded(Span::default(), limits::FLOWS, "flows"));
        }
    }
    Ok(())
}

/// The steps of the analysis, and then the removal of each inner label.
fn tell(
    analyzed: &Analyzed,
    solved: &SolvedProgram,
    ports: &[&Port],
    notes: &mut Notes,
    budget: &mut Budget,
) -> Result<(), Fault> {
    for port in ports.iter().filter(|port| port.is_input) {
        notes.step(INPUT, Span::default(), None, || {
            format!(
                "{} is an input: what comes in there is not this program's to say.",
                quote(&port.name)
            )
        });
    }
    let own = Told::of_analysis(analyzed).map(|told| UseStep {
        rule: told.0.rule.as_ref().map(|rule| rule.name.clone()).unwrap_or_default(),
        span: told.0.span.unwrap_or_default(),
        sentence: told.0.sentence.to_string(),
        written: None,
        told: Some(told),
    });
    notes.steps.get_or_insert_default().extend(own);

    let (program, names) = (&solved.program, Names { solved, source: analyzed.input().text });
    let mut search = Search::new(solved.network());
    let mut variables: Vec<_> =
        program.binders.indices().filter(|&it| !program.binders[it].is_implied).collect();
    variables.order_by_key(|&binder| program.binders[binder].span);
    variables.dedup_by_key(|binder| program.binders[*binder].span);
    variables.truncate(REMOVALS);
    for &binder in &variables {
        let node = solved.nodes_of_variable(binder)[0];
        let mut ends = |direction, is_end: fn(&Port) -> bool| -> Result<Vec<String>, Fault> {
            let found = search_from(solved, &mut search, (node, direction), budget)?;
            let constants = found.into_iter().map(|it| quote(&program.labels.raw[it].text));
            let reached = ports.iter().filter(|port| is_end(port) && search.has_visited(port.node));
            Ok(constants.chain(reached.map(|port| quote(&port.name))).collect())
        };
        let sources = ends(paths::Direction::Backward, |port| port.is_input)?;
        let sinks = ends(paths::Direction::Forward, |port| port.is_output)?;
        let label = names.node(node);
        notes.step(REMOVE, label.span, None, || {
            let name = quote(&label.text);
            match sources.is_empty() || sinks.is_empty() {
                true => format!("{name} is an inner label that no flow passes, so it simply goes."),
                false => format!(
                    "{name} is an inner label, so it goes. It lay between {} and {}, and each flow through it becomes one edge.",
                    list(&sources, "or"),
                    list(&sinks, "or")
                ),
            }
        });
    }
    let others = solved
        .graph
        .node_count()
        .saturating_sub(program.labels.len() + ports.len() + variables.len());
    notes.step(REMOVE, Span::default(), None, || {
        format!("The same is done for {}, of expressions and inner positions. Only constants, inputs and outputs are left.", counted(others, "more label"))
    });
    Ok(())
}
