//! Writes a name on a label that has none.

use crate::language::Source;
use crate::report::Analyzed;
use crate::source::Span;
use crate::syntax::{self, ExprKind, Form, LabelId, Program};

impl Analyzed {
    /// The program's text with `^A`, or the next free name, written on the label called `name`, and
    /// that new name. `None` where the text has no room for one, as in `[1, 2]`.
    #[doc(hidden)]
    pub fn with_name_on(&self, name: &str) -> Option<(String, String)> {
        let program = syntax::parse(self.input()).ok()?;
        let label = program.labels.position(|label| label.name == name && !label.written)?;
        let is_free = |name: &String| {
            let names = program.labels.iter().map(|label| &label.name);
            names.chain(program.site_names.iter().map(|site| &site.name)).all(|it| it != name)
        };
        let letters = ('A'..='Z').map(String::from);
        let fresh = letters.chain((1..).map(|number| format!("L{number}"))).find(is_free)?;
        // Each way of writing it is tried, since only the parser knows what a text means.
        let forms = |source: &str| -> Option<Vec<Form>> {
            Some(
                syntax::skeleton(Source::new(source, self.language))
                    .ok()?
                    .into_iter()
                    .map(|expr| expr.form)
                    .collect(),
            )
        };
        let names_it = |source: &String| {
            let is_named = |new: Program| new.labels.iter().any(|it| it.name == fresh);
            forms(source) == forms(&self.source)
                && syntax::parse(Source::new(source, self.language)).is_ok_and(is_named)
        };
        let source = spellings(&program, &self.source, label, &fresh).into_iter().find(names_it)?;
        // An operator's result takes its name from the operator.
        Some((source, if name.ends_with('\'') { fresh + "'" } else { fresh }))
    }
}

fn spellings(program: &Program, source: &str, label: LabelId, name: &str) -> Vec<String> {
    let with = |edits: &[(Span, &str)]| {
        let mut text = source.to_owned();
        edits.iter().rev().for_each(|(span, new)| text.replace_range(span.range(), new));
        text
    };
    let at = |offset: usize| Span::new(offset, offset);
    let token = program.labels[label].span;
    let Some(expr) = program.exprs.iter().find(|expr| expr.kind.labels().contains(&label)) else {
        return Vec::new();
    };
    if program.language.is_ml() {
        let (span, is_main) = (
            expr.span,
            expr.kind.labels()[0] == label || program.labels[label].name.ends_with('\''),
        );
        let named = with(&[
            (at(span.start as usize), "(("),
            (at(span.end as usize), &format!(") [@label {name}])")),
        ]);
        return Vec::from_iter((is_main && !program.labels[label].is_library).then_some(named));
    }
    if let ExprKind::App { function, .. } = expr.kind
        && token == expr.span
    {
        let rest = &source[program.exprs[function].span.end as usize..];
        let rest = rest.trim_start_matches(|c: char| c == ')' || c.is_whitespace());
        let start = source[..source.len() - rest.len()].trim_end().len();
        return vec![with(&[(
            Span::new(start, source.len() - rest.len()),
            &format!(" @^{name} "),
        )])];
    }
    if let ExprKind::Lam { param, .. } = expr.kind
        && token == program.binders[param].span
    {
        // A parameter that has no `\` of its own gets one.
        let before = at(source[..token.start as usize].trim_end().len());
        let equals = source[token.end as usize..].find('=').map(|index| {
            let index = token.end as usize + index;
            Span::new(source[..index].trim_end().len(), index + 1)
        });
        let in_a_let =
            equals.map(|equals| with(&[(before, &format!(" = \\^{name}")), (equals, ".")]));
        let in_a_lambda = [format!(". \\^{name}"), format!(" -> fun^{name}")];
        return in_a_lambda.iter().map(|new| with(&[(before, new)])).chain(in_a_let).collect();
    }
    let is_own_token =
        !matches!(expr.kind, ExprKind::Cons { .. }) || &source[token.range()] == "::";
    let is_main = expr.kind.labels()[0] == label || matches!(expr.kind, ExprKind::Arith { .. });
    let named = with(&[(at(token.end as usize), &format!("^{name}"))]);
    Vec::from_iter((is_own_token && is_main).then_some(named))
}
