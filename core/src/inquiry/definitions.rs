//! A definition from outside: its inputs and outputs, and the summary edges between them.

use super::hops::is_pack;
use crate::analysis::Model;
use crate::constraints::Quantifier;
use crate::diagnostic::Fault;
use crate::forest::Outside;
use crate::graph::{EdgeKind, NodeId, SiteId};
use crate::ids::Few;
use crate::limits::{self, Budget};
use crate::paths::{Direction, Search};
use crate::report::names::{Names, position_path};
use crate::shapes::{ShapeId, Shapes};
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::{BinderId, ExprId, ExprKind, Program};
use crate::words::{quote, split_place};

/// The positions of one type that count as its inputs and outputs.
const PORTS: usize = 64;

const REST: &str = "the rest";

/// A `let` as it was written, or with no copies, what lies outside every `let`.
pub struct Definition {
    /// The variable and its value, once for each shape at which it is used.
    copies: Vec<(BinderId, ExprId)>,
    /// From its name to the end of its value.
    pub span: Span,
}

/// A label at which values enter or leave a definition.
pub struct Port {
    pub node: NodeId,
    /// Such as `l.elem` or `result`.
    pub text: String,
    /// Its parameter, or else the definition's name.
    pub span: Span,
    pub is_input: bool,
    pub is_output: bool,
    /// It is the contents of a location from the definition's surroundings.
    pub is_shared: bool,
}

impl Definition {
    /// In the order of the text.
    pub fn all(program: &Program) -> Vec<Definition> {
        let mut copies: Vec<(BinderId, ExprId)> = Vec::new();
        for expr in &program.exprs {
            if let ExprKind::Let { binder, value, .. } = expr.kind
                && !program.binders[binder].is_implied
            {
                copies.push((binder, value));
            }
        }
        let name = |&(binder, _): &(BinderId, ExprId)| program.binders[binder].span;
        copies.order_by_key(name);
        let definition = |copies: &[(BinderId, ExprId)]| {
            let span = Span { end: program.exprs[copies[0].1].span.end, ..name(&copies[0]) };
            Definition { copies: copies.to_vec(), span }
        };
        copies.chunk_by(|one, next| name(one) == name(next)).map(definition).collect()
    }

    /// The one whose name starts at `offset`, or else the rest of the program.
    pub fn at(program: &Program, offset: u32) -> Definition {
        let found = Definition::all(program).into_iter().find(|it| it.span.start == offset);
        found.unwrap_or_else(|| Definition::rest(program))
    }

    fn rest(program: &Program) -> Definition {
        let mut last = program.root();
        while let ExprKind::Let { body, .. }
        | ExprKind::TypeDef { body, .. }
        | ExprKind::Unpack { body, data: Some(_), .. } = program.exprs[last].kind
        {
            last = body;
        }
        Definition { copies: Vec::new(), span: program.exprs[last].span }
    }

    pub fn is_rest(&self) -> bool {
        self.copies.is_empty()
    }

    /// Its name, for a sentence.
    pub fn text(&self, program: &Program) -> String {
        let name = self.copies.first().map(|&(binder, _)| quote(&program.binders[binder].text));
        name.unwrap_or_else(|| format!("{REST} of the program"))
    }

    /// Whether `site` is a use of this definition by the code after it.
    pub fn is_used_at(&self, names: Names, site: SiteId) -> bool {
        let quantifier = names.solved.typed().map(|it| it.constraints.sites[site].quantifier);
        self.copies.iter().any(|&(binder, _)| quantifier == Some(Quantifier::Universal(binder)))
    }

    fn is_function(&self, program: &Program) -> bool {
        self.copies.first().is_some_and(|&(_, value)| !parameters(program, value).0.is_empty())
    }

    pub fn ports(&self, names: Names) -> Vec<Port> {
        let program = &names.solved.program;
        let mut ports = Vec::new();
        for &(binder, value) in self.copies.iter().take(PORTS) {
            match &names.solved.model {
                Model::Typed(typed) => {
                    let ty = typed.constraints.of_binder[binder];
                    typed.shapes.for_each_position(ty.shape, |position| {
                        let node = ty.at(position.offset);
                        // A bound label belongs to its package, and is the same at every use.
                        if (position.offset as usize) < PORTS
                            && typed.binding().binder(node).is_none()
                            && let Some((text, span)) = port_text(names, (binder, value), node)
                        {
                            let variance = position.variance;
                            let (is_input, is_output) = (variance.is_input(), variance.is_output());
                            ports.push(Port {
                                node,
                                text,
                                span,
                                is_input,
                                is_output,
                                is_shared: false,
                            });
                        }
                    });
                }
                Model::Untyped(_) | Model::Refined(_) => {
                    let (parameters, body) = parameters(program, value);
                    let mut add =
                        |nodes: Few<NodeId>, text: &str, binder: BinderId, is_input: bool| {
                            ports.extend(nodes.into_iter().take(PORTS).map(|node| {
                                let (text, span) = (text.to_owned(), program.binders[binder].span);
                                Port {
                                    node,
                                    text,
                                    span,
                                    is_input,
                                    is_output: !is_input,
                                    is_shared: false,
                                }
                            }));
                        };
                    for &each in &parameters {
                        add(
                            names.solved.nodes_of_variable(each),
                            &program.binders[each].text,
                            each,
                            true,
                        );
                    }
                    let own = &program.binders[binder].text;
                    let result = if parameters.is_empty() { own } else { "result" };
                    add(names.solved.nodes_of_expr(body), result, binder, false);
                }
            }
        }
        ports
    }

    /// What a function reads and writes through those of the `mentions` that lead outside it.
    pub fn shared_ports(&self, names: Names, mentions: &[(Span, BinderId)]) -> Vec<Port> {
        let program = &names.solved.program;
        let Some(typed) = names.solved.typed().filter(|_| self.is_function(program)) else {
            return Vec::new();
        };
        let mut ports: Vec<Port> = Vec::new();
        for &(_, binder) in self.among(mentions) {
            let (variable, ty) = (&program.binders[binder], typed.constraints.of_binder[binder]);
            if typed.shapes.all[ty.shape].head.is_location()
                && !self.span.covers(variable.span)
                && ports.len() < PORTS
                && ports.iter().all(|port| port.node != ty.at(1))
            {
                let (node, text, span) =
                    (ty.at(1), variable.text.clone() + ".contents", variable.span);
                ports.push(Port {
                    node,
                    text,
                    span,
                    is_input: true,
                    is_output: true,
                    is_shared: true,
                });
            }
        }
        ports.retain(|port| typed.binding().binder(port.node).is_none());
        ports
    }

    fn among<'a>(&self, mentions: &'a [(Span, BinderId)]) -> &'a [(Span, BinderId)] {
        let before = |offset: u32| mentions.partition_point(|it| it.0.start < offset);
        &mentions[before(self.span.start)..before(self.span.end)]
    }
}

/// Each use of a variable, in the order of the text.
pub fn mentions(program: &Program) -> Vec<(Span, BinderId)> {
    let mut mentions = Vec::new();
    for expr in &program.exprs {
        if let ExprKind::Var { binder, .. } = expr.kind
            && !program.binders[binder].is_implied
        {
            mentions.push((expr.span, binder));
        }
    }
    mentions.order_by_key(|&(span, _)| span);
    mentions
}

/// The parameters of a function, and its body.
pub fn parameters(program: &Program, value: ExprId) -> (Vec<BinderId>, ExprId) {
    let (mut parameters, mut inner) = (Vec::new(), program.definiens(value));
    while let ExprKind::Lam { param, body, .. } = program.exprs[inner].kind {
        parameters.push(param);
        inner = body;
    }
    (parameters, inner)
}

/// A position of a definition's type, by the parameter or the result that it belongs to. `None` for
/// any other label, and for the arrows between the parameters.
pub fn port_text(
    names: Names,
    (binder, value): (BinderId, ExprId),
    node: NodeId,
) -> Option<(String, Span)> {
    let (program, typed) = (&names.solved.program, names.solved.typed()?);
    let (shapes, ty) = (&typed.shapes, typed.constraints.of_binder[binder]);
    let (mut shape, mut offset) = (ty.shape, node.raw().checked_sub(ty.label.raw())?);
    if offset >= shapes.all[shape].size {
        return None;
    }
    let mut whole = program.binders[binder].text.as_str();
    for parameter in parameters(program, value).0 {
        let [(argument, _), (result, start)] = [0, 1].map(|index| shapes.part(shape, index));
        if offset < start {
            let path = port_path(shapes, argument, offset.checked_sub(1)?);
            let parameter = &program.binders[parameter];
            return Some((format!("{}{path}", parameter.text), parameter.span));
        }
        (whole, shape, offset) = ("result", result, offset - start);
    }
    Some((format!("{whole}{}", port_path(shapes, shape, offset)), program.binders[binder].span))
}

/// A path leaves out a package on the way, so a package right inside another needs telling apart.
fn port_path(shapes: &Shapes, shape: ShapeId, offset: u32) -> String {
    let path = position_path(shapes, shape, offset);
    let is_alike = |&earlier: &u32| position_path(shapes, shape, earlier) == path;
    let namesakes = (0..offset).rev().take_while(is_alike).count();
    path + &".contents".repeat(namesakes)
}

/// A port inside its own box, where it needs no line to tell it apart.
pub fn unplaced(port: &str) -> String {
    let (variable, path) = port.split_at(port.find('.').unwrap_or(port.len()));
    format!("{}{path}", split_place(variable).0)
}

/// The outermost definitions and the functions inside them, then the rest of the program. Gives too
/// how many are left out.
pub fn outsides(names: Names, budget: &mut Budget) -> Result<(Vec<Outside>, usize), Fault> {
    let program = &names.solved.program;
    let mut definitions = Definition::all(program);
    let mut end = 0;
    definitions.retain(|definition| {
        let is_outermost = definition.span.start >= end;
        end = end.max(definition.span.end);
        is_outermost || definition.is_function(program)
    });
    let omitted = definitions.drain(definitions.len().min(limits::MAPPED)..).count();
    definitions.push(Definition::rest(program));

    let mentions = mentions(program);
    let name = |definition: &Definition| match definition.copies.first() {
        Some(&(binder, _)) => program.binders[binder].text.clone(),
        None => REST.to_owned(),
    };
    let mut search = Search::new(names.solved.network());
    let mut outsides = Vec::new();
    for definition in &definitions {
        let span = definition.span;
        let mut uses: Vec<String> = Vec::new();
        for &(_, binder) in definition.among(&mentions) {
            let start = program.binders[binder].span.start;
            budget.spend(1 + uses.len())?;
            let used = definitions.binary_search_by_key(&start, |other| other.span.start).ok();
            let used = used.filter(|_| start != span.start).map(|at| name(&definitions[at]));
            uses.extend(used.filter(|used| !uses.contains(used)));
        }
        let mut ports = definition.ports(names);
        ports.extend(definition.shared_ports(names, &mentions));
        let summaries = summaries(names, span, &ports, &mut search, budget)?;
        outsides.push(Outside { text: name(definition), span, summaries, uses });
    }
    Ok((outsides, omitted))
}

/// The paths to an output from an input, with no other input on the way. They are matched, but for
/// the brackets of packages: a value may leave one, and then enter one that the definition makes.
fn summaries(
    names: Names,
    definition: Span,
    ports: &[Port],
    search: &mut Search,
    budget: &mut Budget,
) -> Result<Vec<[String; 2]>, Fault> {
    let mut inputs: Vec<&Port> = ports.iter().filter(|port| port.is_input).collect();
    inputs.order_by_key(|port| port.node);
    let mut summaries: Vec<[String; 2]> = Vec::new();
    for output in ports.iter().filter(|port| port.is_output && !inputs.is_empty()) {
        let is_input = |node: NodeId| {
            node != output.node && inputs.binary_search_by_key(&node, |port| port.node).is_ok()
        };
        search.restart([output.node], Direction::Backward);
        for opens in [true, false] {
            search.spread(|edge| {
                !is_input(edge.to)
                    && match edge.kind {
                        EdgeKind::Plain => true,
                        EdgeKind::Open(site) => {
                            opens
                                && is_pack(names, site)
                                && definition.covers(names.site_span(site))
                        }
                        EdgeKind::Close(site) => !opens && is_pack(names, site),
                    }
            });
        }
        budget.spend(search.take_work() + inputs.len())?;
        for input in inputs.iter().filter(|it| is_input(it.node) && search.has_visited(it.node)) {
            let summary = [*input, output].map(|port| unplaced(&port.text));
            budget.spend(summaries.len())?;
            summaries.extend((!summaries.contains(&summary)).then_some(summary));
        }
    }
    budget.spend(summaries.len().pow(2))?;
    let is_told =
        |summary: &&[String; 2]| !summaries.iter().any(|whole| is_part_of(summary, whole));
    Ok(summaries.iter().filter(is_told).cloned().collect())
}

/// Whether both ends of an edge are the same part of the ends of another: `x.1` to `result.1`, given
/// `x` to `result`. The parts that take values in lead the other way.
fn is_part_of([from, to]: &[String; 2], [whole_from, whole_to]: &[String; 2]) -> bool {
    let part = |port: &'_ str, whole: &str| {
        port.strip_prefix(whole).filter(|it| it.starts_with('.')).map(str::len)
    };
    let is_one_part = |one: &str, other: &str| {
        let lengths = part(one, whole_from).zip(part(other, whole_to));
        lengths.is_some_and(|(a, b)| one[one.len() - a..] == other[other.len() - b..])
    };
    is_one_part(from, to) || is_one_part(to, from)
}
