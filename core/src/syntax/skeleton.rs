//! A program without its layout, its variables' names and its types. Two texts with one skeleton
//! compute alike, which is how an exercise knows that only an annotation was changed.

use super::ast::{ExprKind, Pattern};
use crate::diagnostic::Diagnostic;
use crate::language::Source;
use crate::source::{Lines, Span};

/// One expression of a skeleton.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SkeletonExpr {
    pub form: Form,
    /// The name that is written on it.
    pub label: Option<String>,
    pub span: Span,
}

/// What an expression does with its children.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Pack,
    Unpack,
    UnpackPair,
    Let,
    LetPair,
    /// Any other, as text that is fit only to be compared.
    Other(String),
}

/// The expressions of a program, children first.
pub fn skeleton<'a>(source: impl Into<Source<'a>>) -> Result<Vec<SkeletonExpr>, Diagnostic> {
    use ExprKind::*;
    let source = source.into();
    let program = super::parse(source).map_err(|fault| fault.locate(&Lines::new(source.text)))?;
    let other = |text: &str| Form::Other(text.to_owned());
    let exprs = program.exprs.iter().filter_map(|expr| {
        let (form, label) = match expr.kind {
            TypeDef { .. } | Ascribe { .. } => return None,
            Pack { label, .. } => (Form::Pack, Some(label)),
            Unpack { label, pattern: Pattern::Whole(_), .. } => (Form::Unpack, Some(label)),
            Unpack { label, .. } => (Form::UnpackPair, Some(label)),
            Let { .. } => (Form::Let, None),
            LetPair { pattern, .. } => (Form::LetPair, Some(pattern.label)),
            Literal { label, value: super::Literal::String(string) } => {
                (other(&format!("{:?}", program.strings[string])), Some(label))
            }
            Literal { label, value } => (other(&format!("{value:?}")), Some(label)),
            Var { binder, .. } => (other(&format!("variable {}", binder.index())), None),
            Lam { label, .. } => (other("function"), Some(label)),
            App { label, .. } => (other("call"), Some(label)),
            Arith { label, operator, .. } => (other(&format!("{operator:?}")), Some(label)),
            If { label, test, .. } => (other(&format!("if {test:?}")), Some(label)),
            Tuple { label, ref parts } => {
                (other(&format!("tuple of {}", parts.len())), Some(label))
            }
            Proj { label, side, .. } => (other(&format!("project {side:?}")), Some(label)),
            Fix { .. } => (other("fix"), None),
            Inject { label, side, .. } => (other(&format!("inject {side:?}")), Some(label)),
            CaseSum { label, .. } => (other("case of sum"), Some(label)),
            Nil { label } => (other("nil"), Some(label)),
            Cons { label, .. } => (other("cons"), Some(label)),
            CaseList { label, .. } => (other("case of list"), Some(label)),
            Ref { label, .. } => (other("ref"), Some(label)),
            Deref { label, guard: None, .. } => (other("read"), Some(label)),
            Deref { label, .. } => (other("locked read"), Some(label)),
            Assign { label, guard: None, .. } => (other("write"), Some(label)),
            Assign { label, .. } => (other("locked write"), Some(label)),
            NewLock { label } => (other("newlock"), Some(label)),
            Acquire { label, .. } => (other("acquire"), Some(label)),
            Release { label, .. } => (other("release"), Some(label)),
            Fork { .. } => (other("fork"), None),
            Seq { .. } => (other("sequence"), None),
            Join { label, .. } => (other("join"), Some(label)),
            Primitive { primitive, label, .. } => (other(&format!("{primitive:?}")), label),
            Make { label, maker, .. } => {
                (other(&format!("make {}", program.declarations.makers[maker].name)), label)
            }
            Field { label, maker, index, .. } => (
                other(&format!(
                    "field {}",
                    program.declarations.makers[maker].fields[index as usize].name
                )),
                label,
            ),
            Update { result, .. } => (other("update"), Some(result)),
            Match { label, ref arms, .. } => {
                let pieces: Vec<_> =
                    arms.iter().flat_map(|arm| &arm.pattern).map(|it| it.kind.arity()).collect();
                (other(&format!("match {pieces:?}")), Some(label))
            }
            NextArm { .. } => (other("next arm"), None),
            For { label, counts_down, .. } => (other(&format!("for {counts_down}")), Some(label)),
            NewArray { label, .. } => (other("array"), Some(label)),
            Element { label, value, .. } => {
                (other(&format!("element {}", value.is_some())), Some(label))
            }
        };
        let written = label.map(|label| &program.labels[label]).filter(|label| label.written);
        Some(SkeletonExpr { form, label: written.map(|label| label.name.clone()), span: expr.span })
    });
    Ok(exprs.collect())
}
