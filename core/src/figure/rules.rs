//! A typing rule as premises over a conclusion, in the form that one system gives it.

use super::model::Inference;
use super::phrase::Phrase;
use crate::derivation::typing_rules::Quantifier::{self, *};
use crate::derivation::{Generalise, Packages, System, TypeSystem, TypingRule};

pub(super) fn typing_rule(rule: TypingRule, system: System) -> Inference {
    let row = rule.row();
    let text = match system {
        System::Untyped => row.untyped,
        System::Typed(types) => row.typed.choose(|quantifier| has(types, quantifier)),
    };
    let text = if system.unifies() { text.replace('≤', "=") } else { text.to_owned() };
    let (premises, conclusion) = text.split_once(" / ").unwrap_or(("", &text));
    let premises = premises.split(" ; ").filter(|premise| !premise.is_empty());
    Inference {
        name: row.name.to_owned(),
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
