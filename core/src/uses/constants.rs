//! Constant propagation (Mossin, section 10.1): an expression is constant if something reaches it, and
//! all that does is a literal of one value.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use serde::{Deserialize, Serialize};

use super::cloning::cloned;
use super::firstify::literal_text;
use super::{Notes, Refusal, Rule, UseOptions, UseReport, open};
use crate::analysis::SolvedProgram;
use crate::constraints::{Type, constant};
use crate::diagnostic::Fault;
use crate::graph::{EdgeKind, NodeId};
use crate::ids::index_type;
use crate::interner::Interner;
use crate::language::Source;
use crate::limits::Budget;
use crate::paths::Direction;
use crate::shapes::{Head, Shapes};
use crate::source::Span;
use crate::syntax::{ExprId, ExprKind, FreeVariables, LabelId, Literal, Program, Role};
use crate::words::quote;

/// The levels of pairs and functions that a constant may have, and the bytes of its text.
const LEVELS: usize = 4;
const LONGEST: usize = 400;

const REPLACE: Rule =
    ("Constant", "some L →* x ; each such L is the literal v / x may be written v");

/// The expressions that have one value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Constants {
    /// The text that the spans point into, if cloning has made that another than the one given.
    pub cloned: Option<String>,
    /// In the order of the text.
    pub constants: Vec<Constant>,
    /// The integer and boolean variables whose uses all have one value, in the order of the text.
    pub variables: Vec<ConstantVariable>,
    /// The text with those values in place of those uses.
    pub program: String,
}

/// An expression that has one value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Constant {
    /// The expression.
    pub span: Span,
    /// Such as `7`, `(7, true)` or `\_. 7`.
    pub value: String,
}

/// A variable that has one value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ConstantVariable {
    /// Its name.
    pub name: String,
    /// Where it is bound.
    pub span: Span,
    /// Such as `7` or `true`.
    pub value: String,
}

index_type! {
    /// The text of a value.
    ValueId
}

/// What reaches a label.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Known {
    Nothing,
    One(ValueId),
    Many,
}

impl Known {
    fn or(self, other: Known) -> Known {
        match (self, other) {
            (Known::Nothing, only) | (only, Known::Nothing) => only,
            _ if self == other => self,
            _ => Known::Many,
        }
    }
}

impl Source<'_> {
    /// Which expressions have one value, and the program with its constant variables replaced.
    ///
    /// ```
    /// use labelflow::{Source, UseOptions};
    ///
    /// let source = Source::from(r"let id = \x. x in let n = id 2 in n + id 3");
    /// assert!(source.constants(&UseOptions::default()).found.program.ends_with("in 2 + id 3"));
    /// ```
    pub fn constants(self, options: &UseOptions) -> UseReport<Constants> {
        let copy = options.clone.then(|| cloned(self)).transpose();
        let text = copy.as_ref().ok().and_then(Option::as_deref).unwrap_or(self.text);
        UseReport::of(text, options, |notes| {
            let found = constants(Source { text, ..self }, options, notes);
            Ok(Constants { cloned: copy.clone()?.filter(|copy| copy != self.text), ..found? })
        })
    }
}

struct Propagation<'a> {
    solved: &'a SolvedProgram,
    values: Interner<ValueId, String>,
    known: IndexVec<NodeId, Known>,
}

fn constants(
    source: Source,
    options: &UseOptions,
    notes: &mut Notes,
) -> Result<Constants, Refusal> {
    let analyzed = open::analyze(source, options.analysis, true, notes)?;
    let solved = analyzed.solved().expect("there is an answer");
    let (program, exposed) = (&solved.program, open::exposed(&analyzed, solved, notes));
    let mut this = Propagation { solved, values: Interner::default(), known: IndexVec::new() };
    // Without types, a pair's constructor stands for its value once the parts have theirs.
    for _ in 0..=if solved.typed().is_some() { 0 } else { LEVELS } {
        let seeds = this.seeds(&exposed);
        this.spread(seeds, &mut Budget::new(analyzed.work))?;
    }

    // A definition may have several copies, and sugar gives the expressions inside it its own span.
    let mut by_span: BTreeMap<Span, Known> = BTreeMap::new();
    let mut is_inner = vec![false; program.exprs.len()];
    let mut uses: BTreeMap<Span, (Known, Vec<Occurrence>)> = BTreeMap::new();
    let (free, mut parents) = (FreeVariables::new(program), vec![None; program.exprs.len()]);
    for (id, expr) in program.exprs.iter_enumerated().rev() {
        for child in expr.kind.children() {
            is_inner[child.index()] = program.exprs[child].span == expr.span;
            parents[child.index()] = Some(id);
        }
        let known = if exposed[id.index()] { Known::Many } else { this.of_expr(id) };
        if !is_inner[id.index()] && expr.span.start < expr.span.end {
            by_span.entry(expr.span).and_modify(|all| *all = all.or(known)).or_insert(known);
        }
        if let ExprKind::Var { binder, .. } = expr.kind
            && !program.binders[binder].is_implied
        {
            let entry =
                uses.entry(program.binders[binder].span).or_insert((Known::Nothing, Vec::new()));
            entry.0 = entry.0.or(known);
            let parent = parents[id.index()].map(|parent| &program.exprs[parent].kind);
            let is_field = matches!(
                parent,
                Some(ExprKind::Make { .. } | ExprKind::Update { .. } | ExprKind::Ref { .. })
            );
            entry.1.push(Occurrence {
                expr: id,
                is_field,
                is_recursive: free.fix_of(binder).is_some(),
            });
        }
    }
    let value =
        |known: Known| if let Known::One(value) = known { Some(&this.values[value]) } else { None };
    let constant =
        |(&span, &known): (&Span, &Known)| Some(Constant { span, value: value(known)?.clone() });
    let mut found = Constants {
        constants: by_span.iter().filter_map(constant).collect(),
        ..Constants::default()
    };
    let mut replacements = BTreeMap::new();
    for (&span, (known, occurrences)) in &uses {
        let is_plain = |text: &&String| {
            ["true", "false"].contains(&text.as_str()) || text.parse::<i64>().is_ok()
        };
        let Some(value) = value(*known).filter(is_plain) else { continue };
        let name = source.text[span.range()].to_owned();
        found.variables.push(ConstantVariable { name, span, value: value.clone() });
        // Each use of what `fix` binds evaluates its body, which may have effects or never end.
        for occurrence in occurrences.iter().filter(|it| !it.is_recursive) {
            replacements.insert(program.exprs[occurrence.expr].span, (value, occurrence.is_field));
        }
    }
    found.program = rewrite(source.text, &replacements, notes);
    Ok(found)
}

/// A use of a variable.
struct Occurrence {
    expr: ExprId,
    /// Whether it may stand for a field of its own name, as in `{x; y}`.
    is_field: bool,
    is_recursive: bool,
}

fn rewrite(
    text: &str,
    replacements: &BTreeMap<Span, (&String, bool)>,
    notes: &mut Notes,
) -> String {
    let (mut program, mut copied) = (String::new(), 0);
    for (&span, &(value, is_field)) in replacements {
        let (before, name) = (text[..span.start as usize].trim_end(), &text[span.range()]);
        program += &text[copied..span.start as usize];
        let is_punned = (before.ends_with(['{', ';']) || before.ends_with("with"))
            && text[span.end as usize..].trim_start().starts_with([';', '}']);
        if is_field && is_punned {
            program += &format!("{name} = ");
        }
        let start = program.len();
        program += &if value.starts_with('-') { format!("({value})") } else { value.clone() };
        copied = span.end as usize;
        notes.step(REPLACE, span, Some(Span::new(start, program.len())), || {
            format!(
                "Only the literal `{value}` reaches the uses of {}, so this one becomes `{value}`.",
                quote(name)
            )
        });
    }
    program + &text[copied..]
}

impl Propagation<'_> {
    fn value(&mut self, text: String) -> Known {
        if text.len() > LONGEST { Known::Many } else { Known::One(self.values.intern(text)) }
    }

    /// What each constructor and each input brings.
    fn seeds(&mut self, exposed: &[bool]) -> Vec<(NodeId, Known)> {
        let (solved, program) = (self.solved, &self.solved.program);
        let mut of_label: IndexVec<LabelId, Known> =
            index_vec![Known::Nothing; program.labels.len()];
        for expr in &program.exprs {
            let is_made = |&label: &LabelId| program.labels[label].role == Role::Constructor;
            let Some(label) = expr.kind.labels().into_iter().find(is_made) else { continue };
            let is_compound = matches!(expr.kind, ExprKind::Tuple { .. } | ExprKind::Lam { .. });
            let known = if let ExprKind::Literal { value, .. } = expr.kind
                && value != Literal::Unknown
            {
                self.value(literal_text(program, value))
            } else if is_compound && solved.typed().is_some() {
                // All are alike here, since their parts have labels of their own.
                self.value(String::new())
            } else if is_compound && !self.known.is_empty() {
                let of_part =
                    |it: ExprId| if exposed[it.index()] { Known::Many } else { self.of_expr(it) };
                let parts = expr.kind.children().into_iter().map(of_part).collect();
                self.compound(program, parts, matches!(expr.kind, ExprKind::Lam { .. }))
            } else {
                Known::Many
            };
            of_label[label] = of_label[label].or(known);
        }
        let inputs = open::sides(solved)
            .into_iter()
            .flat_map(|side| side.ports)
            .filter(|port| port.is_input);
        let made = of_label.iter_enumerated().map(|(label, &known)| (constant(label), known));
        made.chain(inputs.map(|port| (port.node, Known::Many))).collect()
    }

    /// A pair is constant if its parts are, and a function if its result is.
    fn compound(&mut self, program: &Program, parts: Vec<Known>, is_function: bool) -> Known {
        let text = |known| {
            if let Known::One(value) = known { Some(self.values[value].as_str()) } else { None }
        };
        let Some(parts) = parts.into_iter().map(text).collect::<Option<Vec<_>>>() else {
            return Known::Many;
        };
        let start = program.language.choose("\\_. ", "fun _ -> ");
        self.value(if is_function {
            format!("{start}{}", parts[0])
        } else {
            format!("({})", parts.join(", "))
        })
    }

    /// Carries the seeds along each path that closes brackets before it opens any.
    fn spread(&mut self, seeds: Vec<(NodeId, Known)>, budget: &mut Budget) -> Result<(), Fault> {
        let network = self.solved.network();
        let mut known: IndexVec<NodeId, [Known; 2]> =
            index_vec![[Known::Nothing; 2]; network.nodes];
        let mut pending: Vec<_> =
            seeds.into_iter().map(|(node, value)| (node, false, value)).collect();
        while let Some((node, has_opened, value)) = pending.pop() {
            let own = &mut known[node][usize::from(has_opened)];
            let value = own.or(value);
            if std::mem::replace(own, value) == value {
                continue;
            }
            let leaving = network.leaving(node, Direction::Forward);
            budget.spend(1 + leaving.len())?;
            for edge in leaving.iter().map(|&edge| network.edges[edge]) {
                if !(has_opened && matches!(edge.kind, EdgeKind::Close(_))) {
                    pending.push((
                        edge.to,
                        has_opened || matches!(edge.kind, EdgeKind::Open(_)),
                        value,
                    ));
                }
            }
        }
        self.known = known.into_iter().map(|[one, other]| one.or(other)).collect();
        Ok(())
    }

    fn of_expr(&mut self, expr: ExprId) -> Known {
        match self.solved.typed() {
            Some(typed) => self.of_type(&typed.shapes, typed.constraints.of_expr[expr], LEVELS),
            None => self
                .solved
                .nodes_of_expr(expr)
                .into_iter()
                .fold(Known::Nothing, |all, it| all.or(self.known[it])),
        }
    }

    fn of_type(&mut self, shapes: &Shapes, ty: Type, levels: usize) -> Known {
        let (own, head) = (self.known[ty.label], shapes.all[ty.shape].head);
        if !matches!(own, Known::One(_)) || head.arity() == 0 {
            return own;
        } else if levels == 0 || head.arity() > LONGEST {
            return Known::Many;
        }
        // Only a tuple or a function is seeded with one value.
        let parts = usize::from(head == Head::Function)..head.arity();
        let parts =
            parts.map(|index| self.of_type(shapes, ty.part(index, shapes), levels - 1)).collect();
        self.compound(&self.solved.program, parts, head == Head::Function)
    }
}
