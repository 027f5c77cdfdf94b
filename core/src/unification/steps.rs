//! A sentence and a rule for each step of shape inference.

use crate::shapes::{Act, Outline, Shower, Step};
use crate::source::Lines;
use crate::syntax::{BinderId, Program};
use crate::words::{in_backquotes, list, quote};

/// A name, and the rule as `premise ; premise / conclusion`.
type Rule = (&'static str, &'static str);

const MAKE: Rule = ("Generate", "e is a constructor / e gets a term of its own");
const EQUATE: Rule = ("Generate", "e has τ ; its place needs τ′ / τ = τ′");
const BIND: Rule = ("Bind", "α = τ ; α is unknown / α stands for τ from now on");
const DECOMPOSE: Rule = ("Decompose", "h(τ_1 … τ_n) = h(σ_1 … σ_n) / τ_1 = σ_1 … τ_n = σ_n");
const SWAP: Rule = ("Swap", "(x: A | r) = (y: B | s) / r = (y: B | t) and s = (x: A | t)");
const GENERALISE: Rule =
    ("Generalise", "e has τ ; no variable around it mentions α / let gives ∀α. τ");
const INSTANTIATE: Rule = ("Instantiate", "f has ∀α. τ ; β is new / this f has τ, with β for α");
const CLASH: Rule = ("Clash", "h(…) = k(…) ; h and k differ / there is no typing");
const CYCLE: Rule = ("Cycle", "α = τ ; τ holds α / there is no typing");

/// The characters of a shape that a sentence shows.
const LONGEST: usize = 120;

/// The unknowns of a step's left side are quantified if their level is above this.
pub fn level_of(step: &Step) -> u32 {
    match step.act {
        Act::Generalise { level: Some(level), .. } | Act::Instantiate { level, .. } => level,
        Act::Generalise { .. } | Act::Make | Act::Equate(_) | Act::Bind | Act::BindRow => u32::MAX,
        Act::Parameter | Act::Decompose | Act::Swap | Act::Clash | Act::Cycle => u32::MAX,
    }
}

pub fn tell(step: &Step, program: &Program, lines: &Lines, shower: &mut Shower) -> (Rule, String) {
    let mut show = |outline: &Outline, level: u32| {
        shower.quantified_above = Some(level);
        let text = shower.text(outline);
        let cut = text.char_indices().nth(LONGEST).map(|(end, _)| format!("{}…", &text[..end]));
        in_backquotes(&cut.unwrap_or(text))
    };
    let left = show(&step.left, level_of(step));
    let right = step.right.as_ref().map_or(String::new(), |right| show(right, u32::MAX));
    let (code, name) = (in_backquotes(&lines.excerpt(step.span)), |binder: BinderId| {
        quote(&program.binders[binder].name)
    });
    let what = step.left.head.map_or(String::new(), |head| head.in_words(&program.declarations));
    match step.act {
        Act::Make => (MAKE, format!("{code} has the shape {left}.")),
        Act::Parameter => {
            (MAKE, format!("The parameter {code} makes a function, of the shape {left}."))
        }
        Act::Equate("") => (
            EQUATE,
            format!(
                "The pattern {code} has {left}, and the value has {right}. They must be equal."
            ),
        ),
        Act::Equate(because) => {
            (EQUATE, format!("{code} has {left}, and {because} {right}. They must be equal."))
        }
        Act::Bind => (BIND, format!("{left} is unknown, so from now on it stands for {right}.")),
        Act::BindRow => (BIND, format!("So the further fields {left} are {right}.")),
        Act::Decompose if step.left.parts.is_empty() => {
            (DECOMPOSE, format!("Both are {left}, so that holds already."))
        }
        Act::Decompose => (
            DECOMPOSE,
            format!("{left} and {right} are each {what}, so their parts must be equal."),
        ),
        Act::Swap => (
            SWAP,
            format!(
                "{left} and {right} name different fields, so each must find the other's among its further ones."
            ),
        ),
        Act::Instantiate { binder, .. } => (
            INSTANTIATE,
            format!(
                "{} has the scheme {left}. This use gets a copy with unknowns of its own: {right}.",
                name(binder)
            ),
        ),
        Act::Generalise { binder, level, holder } => {
            let mut unknowns = |is_quantified: bool| {
                let mut names: Vec<String> = Vec::new();
                for unknown in step.left.all().filter(|it| it.is_open()) {
                    shower.quantified_above = Some(level_of(step));
                    let own = in_backquotes(&shower.unknown(unknown));
                    let is_new = shower.is_quantified(unknown) == is_quantified
                        && names.len() < 9
                        && !names.contains(&own);
                    names.extend(is_new.then_some(own));
                }
                (!names.is_empty()).then(|| list(&names, "and"))
            };
            let free = unknowns(true)
                .map(|it| format!(" Nothing outside mentions {it}, so each use may choose anew."));
            let held = unknowns(false).map(|it| match (level, holder) {
                (None, _) => format!(" It is computed, and is no value, so by the value restriction all its uses share {it}."),
                (_, Some(holder)) => format!(" All its uses share {it}, which the variable {} mentions.", name(holder)),
                (_, None) => format!(" All its uses share {it}, which a variable around it mentions."),
            });
            let none = if free.is_none() && held.is_none() {
                " It has no unknown to quantify."
            } else {
                ""
            };
            let (free, held) = (free.unwrap_or_default(), held.unwrap_or_default());
            (GENERALISE, format!("{} gets the scheme {left}.{free}{held}{none}", name(binder)))
        }
        Act::Clash => (CLASH, format!("{left} and {right} cannot be equal, so inference stops.")),
        Act::Cycle => (
            CYCLE,
            format!("{left} is a part of {right}, so that would contain itself. Inference stops."),
        ),
    }
}
