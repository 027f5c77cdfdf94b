//! A typing rule as premises over a conclusion, in the form that one system gives it.

use super::model::{Inference, Phase, Step};
use super::phrase::Phrase;
use crate::derivation::typing_rules::Quantifier::{self, *};
use crate::derivation::{
    CallStrings, Generalise, Notice, Packages, Refinement, System, TypeSystem, TypingRule,
};
use crate::source::Span;

pub(super) fn typing_rule(rule: TypingRule, system: System) -> Inference {
    let row = rule.row();
    let text = match system.typing() {
        None => row.untyped,
        Some(types) => row.typed.choose(|quantifier| has(types, quantifier)),
    };
    let text = if system.unifies() { text.replace('≤', "=") } else { text.to_owned() };
    inference(row.name, &text)
}

/// The rule behind a step that adds no edge.
pub(super) fn notice_rule(notice: Notice, system: System) -> Inference {
    let (name, text) = match (notice, system) {
        (Notice::Enter, System::Refined(Refinement::Calls(CallStrings::PassedStore(_)))) => (
            "Enter",
            "λx. e reaches a call c, with the store σ ; the argument is V / e is evaluated with σ ∪ [x ↦ V]",
        ),
        (Notice::Enter, _) => (
            "Enter",
            "λx. e reaches a call c, made in the context δ / e counts in the context c·δ, cut to k calls",
        ),
        (Notice::Open, _) => ("Open", "v reaches a test ; v selects the arm e / e counts"),
        (Notice::Conjunct, _) => ("∧-Intro", "f : τ ; x : σ ⊢ e : σ′ / f : τ ∧ (σ → σ′)"),
        (Notice::Fold, _) => ("Fold", "t = τ ; t occurs in τ / t = mu t. τ"),
        (Notice::Dynamic, _) => {
            ("Dynamic", "t has two heads, contains itself, or is a part of D / t = D")
        }
    };
    inference(name, text)
}

/// `text` is `premise ; premise / conclusion`.
pub(super) fn inference(name: &str, text: &str) -> Inference {
    let (premises, conclusion) = text.split_once(" / ").unwrap_or(("", text));
    let premises = premises.split(" ; ").filter(|premise| !premise.is_empty());
    Inference {
        name: name.to_owned(),
        premises: premises.map(Phrase::formula).collect(),
        conclusion: Phrase::formula(conclusion),
    }
}

fn has(types: TypeSystem, quantifier: Quantifier) -> bool {
    let is_polymorphic = match quantifier {
        BracketedLet | CopiedLet => types.generalise != Generalise::Nothing,
        BracketedFix | CopiedFix => types.generalise == Generalise::LetAndFix,
        BracketedPack | CopiedPack => types.packages == Packages::Existential,
    };
    let is_copied = matches!(quantifier, CopiedLet | CopiedFix | CopiedPack);
    is_polymorphic && is_copied == System::Typed(types).copies()
}

impl Step {
    /// A step that draws nothing. `prose` has its code in backquotes, and `rule` is a name and a text.
    pub fn of_prose(phase: Phase, prose: &str, rule: (&str, &str), span: Span) -> Step {
        let (rule, span) = (Some(inference(rule.0, rule.1)), Some(span));
        Step { rule, span, ..Step::new(phase, Phrase::of_prose(prose)) }
    }
}
