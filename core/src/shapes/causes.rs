//! What the two ends of a clash, and the path between them, say about the mistake.

use index_vec::IndexVec;

use super::advice::{AGREE, Scene};
use super::clash::{Clash, End, HopKind};
use super::head::Head;
use crate::sorting::set_of;
use crate::syntax::{BinderId, ExprId, ExprKind, Program, Role};
use crate::words::quote;

/// What each end does, to stand at its place. A cycle has one end.
pub fn of_ends(program: &Program, clash: &Clash) -> Vec<String> {
    let tell = |end: &End| {
        let what = end.head.in_words(&program.declarations);
        match end.origin.label.map(|label| &program.labels[label]) {
            Some(label) if label.is_library => format!("this works with {what}"),
            Some(_) if parameter_at(program, end).is_some() => {
                format!("this parameter makes {what}")
            }
            Some(label) if label.role == Role::Constructor => format!("this makes {what}"),
            Some(_) => format!("this needs {what}"),
            None if end.head == Head::Unit => "this gives only `()`".to_owned(),
            None => format!("this says {what}"),
        }
    };
    match &clash.missing {
        _ if clash.is_cycle => {
            vec![format!("{}, which would be a part of itself", tell(&clash.ends[0]))]
        }
        Some(field) => vec![
            format!("this record has no field `{field}`"),
            format!("this has the field `{field}`"),
        ],
        None => clash.ends.iter().map(tell).collect(),
    }
}

/// The name of the parameter, if the end is a function that is written as one.
fn parameter_at<'a>(program: &'a Program, end: &End) -> Option<&'a str> {
    let binder = program.binders.iter().find(|it| it.span == end.origin.span);
    binder.filter(|it| end.head == Head::Function && !it.is_implied).map(|it| it.name.as_str())
}

pub fn of_cycle(program: &Program, clash: Option<&Clash>) -> &'static str {
    let opened = clash.iter().flat_map(|clash| &clash.path).rev().find_map(|hop| match &hop.kind {
        HopKind::Open(part) => Some(part.as_str()),
        HopKind::Equal(_) | HopKind::Close(_) | HopKind::Instance => None,
    });
    let passed =
        set_of(clash.iter().flat_map(|clash| &clash.path).filter_map(|hop| match hop.kind {
            HopKind::Equal(value) => value,
            HopKind::Open(_) | HopKind::Close(_) | HopKind::Instance => None,
        }));
    let passes_cons = program.exprs.iter().any(|expr| {
        matches!(expr.kind, ExprKind::Cons { .. })
            && expr.kind.children().iter().any(|part| passed.contains(part))
    });
    match (clash.map(|clash| clash.ends[0].head), opened) {
        (Some(Head::List), _) if !passes_cons => {
            "A list is used as its own element. An element may stand where a list was meant, such as `h` for `t` after the pattern `h :: t`."
        }
        (Some(Head::List), _) if program.language.is_ml() => {
            "A list is used as its own element. `::` adds one element, and `@` joins two lists."
        }
        (Some(Head::List), _) => "A list is used as its own element. `::` adds one element, and does not join two lists.",
        (Some(Head::Function), Some("ret")) => "A function would give itself. A recursive call may lack an argument, or have one too many.",
        _ => program.language.choose(
            "No simple type fits, as with `x x`. The `recursive` analysis allows it, and so does a run.",
            "Only a declared type can hold itself. Look for a missing argument, or for missing brackets around one.",
        ),
    }
}

pub struct Cause<'a> {
    pub scene: Scene<'a>,
    pub clash: &'a Clash,
    /// For a polymorphic definition, the level of its `let`.
    pub generalised: &'a IndexVec<BinderId, Option<u32>>,
}

impl Cause<'_> {
    pub fn advice(&self) -> String {
        if let Some(field) = &self.clash.missing {
            return format!(
                "Give the record a field `{field}`, or do without it in the other place."
            );
        }
        let general = || Some(self.scene.advice()).filter(|advice| advice != AGREE);
        let own = || self.for_the_call().map(str::to_owned);
        self.for_a_shared_variable()
            .or_else(own)
            .or_else(general)
            .unwrap_or_else(|| self.for_the_ends())
    }

    fn kind(&self, expr: ExprId) -> &ExprKind {
        &self.scene.program.exprs[expr].kind
    }

    /// Each of two uses is right by itself, and the variable is not polymorphic.
    fn for_a_shared_variable(&self) -> Option<String> {
        let program = self.scene.program;
        let mut uses = self.clash.path.iter().filter_map(|hop| {
            let HopKind::Equal(Some(expr)) = hop.kind else { return None };
            let ExprKind::Var { binder, site } = *self.kind(expr) else { return None };
            (self.generalised[binder].is_none() && !program.binders[binder].is_implied)
                .then_some((binder, expr, site))
        });
        let (binder, first, site) = uses.next()?;
        uses.find(|other| other.0 == binder && other.1 != first)?;
        let (name, head) = (
            quote(&program.binders[binder].name),
            self.scene.terms.view(self.scene.of_expr[first]).0,
        );
        let is_made = |end: &End| {
            end.origin.label.is_some_and(|it| program.labels[it].role == Role::Constructor)
        };
        match (site, head) {
            (_, Head::Ref | Head::Array) => Some(format!(
                "{name} holds values of one shape, which its first use decides. For another shape, make a second one."
            )),
            (None, Head::Function) if self.clash.ends.iter().all(is_made) => Some(format!(
                "{name} is not defined by `let`, so it has one shape in all its uses. Take a second function for the other shape."
            )),
            _ => None,
        }
    }

    /// `f g x` where `f (g x)` was meant, or two arguments the wrong way round.
    fn for_the_call(&self) -> Option<&'static str> {
        let Scene { program, terms, place, sides, .. } = self.scene;
        let is_argument = sides.value.is_some_and(|value| match *self.kind(place) {
            ExprKind::App { argument, .. } => argument == value,
            ref other => {
                matches!(other, ExprKind::Primitive { operands, .. } if operands[..] == [value])
            }
        });
        let next = program.exprs[place..].iter().find_map(|expr| match expr.kind {
            ExprKind::App { function, argument, .. } if function == place => Some(argument),
            _ => None,
        });
        let (next, [found, wanted]) =
            (next.filter(|_| is_argument)?, [sides.found, sides.wanted].map(|it| terms.view(it).0));
        let is_function = matches!(self.kind(next), ExprKind::Lam { .. });
        if found == Head::Function && wanted != Head::Function && !is_function {
            return Some(
                "If this is to be called with what follows, put the two in brackets: `f (g x)`.",
            );
        }
        (found != wanted && is_function).then_some("The arguments may be in the wrong order.")
    }

    /// One end is a function whose result would fit the other.
    fn lacked_parameter(&self) -> Option<&str> {
        let [one, other] = &self.clash.ends;
        [(one, other), (other, one)].into_iter().find_map(|(function, wanted)| {
            parameter_at(self.scene.program, function)
                .filter(|_| self.scene.gives(function.term, wanted.term))
        })
    }

    fn for_the_ends(&self) -> String {
        let (program, heads) = (self.scene.program, self.clash.ends.map(|end| end.head));
        let has = |head| heads.contains(&head);
        let is_option = |head: &Head| matches!(*head, Head::Data(data, _) if program.declarations.data[data].name == "option");
        let is_element = self.clash.path.iter().find_map(|hop| match &hop.kind {
            HopKind::Open(part) => Some(part == "elem"),
            _ => None,
        });
        let advice = match heads {
            [Head::Tuple(_), Head::Tuple(_)] => {
                "The tuples differ in length. One that is no pair is taken apart by a pattern: `let (a, b, c) = t in`."
            }
            [Head::Tuple(_), _] if is_element == Some(true) && program.language.is_ml() => {
                "`[1, 2]` is a list of one pair. Separate the elements with `;`."
            }
            [Head::Bool, Head::Int] => "A boolean is no number. Write a number in its place.",
            [Head::Int, Head::Bool] => "A number is no boolean. Compare it, as in `n > 0`.",
            _ if heads.iter().any(is_option) => {
                "Only one of the two is an option. Wrap the other in `Some`, or open this one with `match`."
            }
            _ if has(Head::Int) && has(Head::Float) => {
                "Integers and floats do not mix. Write `2.` for `2`, or convert with `float_of_int`."
            }
            _ if let Some(name) = self.lacked_parameter() => {
                return format!("A call may lack the argument for {}.", quote(name));
            }
            _ => {
                let [one, other] = heads.map(|head| head.in_words(&program.declarations));
                return format!(
                    "One value cannot be both {one} and {other}. Change one of the two places."
                );
            }
        };
        advice.to_owned()
    }
}
