//! Annotations as source text, and the edits that put one into a program.

use serde::{Deserialize, Serialize};

use super::notation::{Marks, Notation, Style};
use crate::constraints::Annotation;
use crate::shapes::{PackageId, ShapeId, Shapes, Spelling, position_path};
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::{Expr, ExprId, ExprKind, Program};

/// Replace `span` by `text`. The edits of one change are in order and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TextEdit {
    pub span: Span,
    pub text: String,
}

/// A shape with its annotation, as it could be written after `as`. For a declared type, its mark.
pub fn spell(shapes: &Shapes, annotation: &Annotation, shape: ShapeId) -> String {
    if let Some(class) = shapes.all[shape].package.filter(|_| shapes.all[shape].data.is_some()) {
        let paths: Vec<_> = annotation[class]
            .iter()
            .map(|&it| position_path(shapes, shape, it).split_off(1))
            .collect();
        let signs = if mark_of(shapes, shape).is_some_and(|(_, is_of_type)| is_of_type) {
            "@@"
        } else {
            "@"
        };
        return format!("[{signs}existential \"{}\"]", paths.join(" "));
    }
    let marks = Marks::bound(shapes, annotation, shape);
    let omit = |part: ShapeId, offset: u32| {
        let inside = &marks.binders[offset as usize + 1..(offset + shapes.all[part].size) as usize];
        let marked_from_outside = || inside.iter().flatten().any(|&binder| binder < offset);
        match shapes.all[part].package {
            // Spelling an inner package would fix an annotation that is still the search's to choose.
            Some(class) => shapes.packages[class].written.is_none() && !marked_from_outside(),
            // A definition's other copies have other shapes, so say no more than is needed.
            None => {
                shapes.specialised
                    && inside.iter().all(Option::is_none)
                    && !holds_written(shapes, part)
            }
        }
    };
    Notation { shapes, style: Style::Source, marks: &marks, constraints: "", omit: &omit }
        .text(shape)
}

/// The place of a declared type's mark, and whether that is on a type and not on a constructor.
fn mark_of(shapes: &Shapes, shape: ShapeId) -> Option<(Span, bool)> {
    let data = &shapes.declarations.data[shapes.all[shape].data?];
    Some((data.mark.as_ref()?.span, !data.name.starts_with(char::is_uppercase)))
}

fn holds_written(shapes: &Shapes, shape: ShapeId) -> bool {
    let mut found = false;
    shapes.for_each_position(shape, |position| {
        found |= shapes.all[position.shape]
            .package
            .is_some_and(|class| shapes.packages[class].written.is_some());
    });
    found
}

/// The edits after which the program gives `class` what `annotation` does.
pub fn edits(
    source: &str,
    program: &Program,
    shapes: &Shapes,
    annotation: &Annotation,
    class: PackageId,
) -> Vec<TextEdit> {
    let package = &shapes.packages[class];
    if let Some((span, _)) = mark_of(shapes, package.shape) {
        return vec![TextEdit { span, text: spell(shapes, annotation, package.shape) }];
    } else if package.spellings.is_empty() {
        return new_clause(program, package.packs[0], spell(shapes, annotation, package.shape));
    }

    // An abbreviation is rewritten in place unless other packages use it too.
    let mut shared: Vec<(Span, ShapeId)> = shapes
        .packages
        .iter()
        .flat_map(|other| &other.spellings)
        .map(|other| other.outermost)
        .collect();
    shared.order();
    shared.dedup();
    let target = |spelling: &Spelling| {
        let (span, _) = spelling.outermost;
        let users = shared.partition_point(|other| other.0 <= span)
            - shared.partition_point(|other| other.0 < span);
        if users == 1 { spelling.outermost } else { spelling.whole }
    };
    let mut targets: Vec<(Span, ShapeId)> = package.spellings.iter().map(target).collect();
    targets.order_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
    targets.dedup_by(|inner, outer| outer.0.covers(inner.0));
    let edit = |(span, shape): (Span, ShapeId)| {
        let text = spell(shapes, annotation, shape);
        let bracketed = source[span.range()].starts_with('(');
        TextEdit { span, text: if bracketed { format!("({text})") } else { text } }
    };
    targets.into_iter().map(edit).collect()
}

/// The edits that give a `pack` its first `as`.
fn new_clause(program: &Program, pack: ExprId, written: String) -> Vec<TextEdit> {
    let ExprKind::Pack { value, clause, .. } = program.exprs[pack].kind else { return Vec::new() };
    let ends_here = |expr: &Expr| matches!(expr.kind, ExprKind::Pack { clause: inner, .. } if inner.end == clause.start);
    if !program.exprs[program.exprs[pack].first..pack].iter().any(ends_here) {
        return vec![TextEdit { span: clause, text: format!(" as {written}") }];
    }
    // Without brackets, the `as` would go to the inner `pack`.
    let start = program.exprs[value].span.start;
    vec![
        TextEdit { span: Span { start, end: start }, text: "(".into() },
        TextEdit { span: clause, text: format!(") as {written}") },
    ]
}
