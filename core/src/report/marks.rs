//! Which declared types would gain from being marked as existential. Each is tried, by analysing the
//! text with its mark written in.

use serde::{Deserialize, Serialize};

use super::{Analyzed, Report};
use crate::diagnostic::{Diagnostic, Status};
use crate::labels::{Flow, Label};
use crate::language::Source;
use crate::sorting::set_of;
use crate::source::{Lines, Span};
use crate::syntax::{Program, Role, TypeId, TypeKind, Unmarked, highlight};

/// The most text that is analysed again, in all.
const TRIED_BYTES: usize = 400_000;
const TRIED_TYPES: usize = 20;

/// A record type or a constructor whose mark would remove flows.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SuggestedMark {
    /// Its name.
    pub name: String,
    /// The line of its name, from 1.
    pub line: u32,
    /// The column of its name, from 1.
    pub column: u32,
    /// Its declaration, from its name on.
    pub span: Span,
    /// What to write at the end of `span`.
    pub text: String,
    /// The flows that would go.
    pub removed: Vec<Flow>,
}

impl Analyzed {
    /// The declared types that would remove flows, each if it alone were marked as existential. Those
    /// that hold a function are tried first, and at most 20 are tried: fewer in a very long program.
    ///
    /// # Errors
    /// The program's own error.
    pub fn suggest_marks(&self) -> Result<Vec<SuggestedMark>, Diagnostic> {
        self.ask(|solved, _| {
            let (program, lines) = (&solved.program, Lines::new(&self.source));
            let all =
                program.declarations.unmarked.iter().filter(|_| solved.existential().is_some());
            let (likely, others): (Vec<_>, Vec<_>) =
                all.partition(|it| holds_a_function(program, it));
            let most = (TRIED_BYTES / self.source.len().max(1)).clamp(1, TRIED_TYPES);
            Ok(likely
                .into_iter()
                .chain(others)
                .take(most)
                .filter_map(|it| self.try_mark(program, it, &lines))
                .collect())
        })
    }

    /// Whether [`suggest_marks`](Self::suggest_marks) is likely to find something.
    #[doc(hidden)]
    pub fn has_unmarked_types(&self) -> bool {
        let program = self.solved().filter(|it| it.existential().is_some()).map(|it| &it.program);
        program.is_some_and(|program| {
            program.declarations.unmarked.iter().any(|it| holds_a_function(program, it))
        })
    }

    fn try_mark(
        &self,
        program: &Program,
        unmarked: &Unmarked,
        lines: &Lines,
    ) -> Option<SuggestedMark> {
        let span = Span { end: end_of(self.input(), program, unmarked)?, ..unmarked.name };
        let text = if unmarked.is_constructor { " [@existential]" } else { " [@@existential]" };
        let mut marked = self.source.clone();
        marked.insert_str(span.range().end, text);
        let (before, after) = (
            self.report(),
            Source::new(&marked, self.language).analyze(self.report().analysis).into_report(),
        );

        // A mark adds labels, which renumbers others. So labels are told by where they stand.
        let unmoved = |start: u32| {
            if start > span.end { start.saturating_sub(text.len() as u32) } else { start }
        };
        let kept = set_of(placed_flows(&after).map(|(from, to)| (unmoved(from), unmoved(to))));
        let gone =
            before.flows.iter().zip(placed_flows(before)).filter(|(_, ends)| !kept.contains(ends));
        let removed: Vec<Flow> = gone.map(|(flow, _)| flow.clone()).collect();
        let (name, (line, column)) =
            (self.source[unmarked.name.range()].to_owned(), lines.locate(span.start));
        let gains = after.status == Status::Ok && !removed.is_empty();
        gains.then(|| SuggestedMark { name, line, column, span, text: text.to_owned(), removed })
    }
}

/// Each flow, by the offsets of its two labels.
fn placed_flows(report: &Report) -> impl Iterator<Item = (u32, u32)> {
    let starts = |role: Role| -> std::collections::BTreeMap<&str, u32> {
        let labels = report.labels.iter().filter(|label| label.role == role);
        labels.map(|Label { name, span, .. }| (name.as_str(), span.start)).collect()
    };
    let (from, to) = (starts(Role::Constructor), starts(Role::Destructor));
    report.flows.iter().map(move |flow| (from[&*flow.from], to[&*flow.to]))
}

fn field_types<'a>(
    program: &'a Program,
    unmarked: &Unmarked,
) -> impl Iterator<Item = TypeId> + use<'a> {
    program.declarations.makers[unmarked.maker].fields.iter().filter_map(|field| field.declared)
}

fn holds_a_function(program: &Program, unmarked: &Unmarked) -> bool {
    let is_function = |of: TypeId| matches!(program.types[of].kind, TypeKind::Function(..));
    let mut pending: Vec<TypeId> = field_types(program, unmarked).collect();
    while let Some(of) = pending.pop() {
        if is_function(of)
            || matches!(program.types[of].kind, TypeKind::Named(_, named) if is_function(named))
        {
            return true;
        }
        pending.extend(program.types[of].kind.parts());
    }
    false
}

/// The end of the last field's type, with the brackets that close after it.
fn end_of(source: Source, program: &Program, unmarked: &Unmarked) -> Option<u32> {
    let last = field_types(program, unmarked).map(|of| program.types[of].span.end).max()?;
    let mut depth = 0;
    let mut tokens =
        highlight(source).map(|token| token.0).filter(|token| token.start >= unmarked.name.start);
    let ending = tokens.find(|token| {
        let text = &source.text[token.range()];
        depth += i32::from(matches!(text, "(" | "{")) - i32::from(matches!(text, ")" | "}"));
        depth == 0 && token.end >= last
    });
    Some(ending?.end)
}
