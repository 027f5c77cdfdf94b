//! The typing rules as a reader sees them, after figures 9 and 10 of the report.
//!
//! A rule is written `premise ; premise / conclusion`. Environments are left out unless the rule
//! changes them. `L` is the constant of the expression itself.

use super::model::Inference;
use super::phrase::Phrase;
use crate::Analysis;
use crate::derivation::TypingRule::{self, *};

pub(super) fn typing_rule(rule: TypingRule, analysis: Analysis) -> Inference {
    let text = match analysis {
        Analysis::Closure => untyped(rule).to_owned(),
        Analysis::Equality => typed(rule, analysis).replace('≤', "="),
        _ => typed(rule, analysis).to_owned(),
    };
    let (premises, conclusion) = text.split_once(" / ").unwrap_or(("", &text));
    let premises = premises.split(" ; ").filter(|premise| !premise.is_empty());
    Inference {
        name: name(rule).to_owned(),
        premises: premises.map(Phrase::formula).collect(),
        conclusion: Phrase::formula(conclusion),
    }
}

fn name(rule: TypingRule) -> &'static str {
    match rule {
        Int => "Int",
        Var => "Var",
        Lam => "Lam",
        App => "App",
        Arith => "Arith",
        Cond => "Cond",
        Pair => "Pair",
        Proj => "Proj",
        Let => "Let",
        Fix => "Fix",
        Inst => "Inst",
        Pack => "Pack",
        Unpack => "Unpack",
        Inject => "Inject",
        CaseSum | CaseList => "Case",
        Nil => "Nil",
        Cons => "Cons",
        Ref => "Ref",
        Deref => "Deref",
        Assign => "Assign",
        NewLock => "NewLock",
        Acquire => "Acquire",
        Release => "Release",
        Seq => "Seq",
    }
}

fn typed(rule: TypingRule, analysis: Analysis) -> &'static str {
    let brackets = matches!(analysis, Analysis::Universal | Analysis::Cfl);
    let copies = matches!(analysis, Analysis::Let | Analysis::Copy);
    match rule {
        Int => "L ≤ l / n^L : int^l",
        Lam => "x : τ ⊢ e : τ′ ; L ≤ l / λ^Lx. e : τ →^l τ′",
        App => "e_1 : τ →^l τ′ ; e_2 : τ_2 ; τ_2 ≤ τ ; l ≤ L / e_1 @^L e_2 : τ′",
        Arith => "e_k : int^l^k ; l_k ≤ L ; L′ ≤ l / e_1 +^L e_2 : int^l",
        Cond => "e : int^l ; l ≤ L ; e_k : τ_k ; τ_k ≤ τ / if0^L e then e_1 else e_2 : τ",
        Pair => "e_1 : τ_1 ; e_2 : τ_2 ; L ≤ l / (e_1, e_2)^L : τ_1 ×^l τ_2",
        Proj => "e : τ_1 ×^l τ_2 ; l ≤ L / e.k^L : τ_k",
        Let if brackets => "e_1 : τ ; f : ∀α. τ ⊢ e_2 : τ′ / let f = e_1 in e_2 : τ′",
        Let if copies => "C ⊢ e_1 : τ ; f : ∀α[C]. τ ⊢ e_2 : τ′ / let f = e_1 in e_2 : τ′",
        Let => "e_1 : τ ; f : τ ⊢ e_2 : τ′ / let f = e_1 in e_2 : τ′",
        Fix if brackets => "f : ∀α. τ ⊢ e : τ ; τ ≼^i τ′ / fix^i f. e : τ′",
        Fix if analysis == Analysis::Copy => "f : ∀α[C]. τ ⊢ e : τ ; φ(C) / fix^i f. e : φ(τ)",
        Fix => "f : τ ⊢ e : τ′ ; τ′ ≤ τ / fix f. e : τ",
        Inst if brackets => "f : ∀α. τ ; τ ≼^i τ′ / f^i : τ′",
        Inst if copies => "f : ∀α[C]. τ ; φ renames α ; φ(C) / f^i : φ(τ)",
        Inst | Var => "x : τ ; τ ≤ τ′ / x : τ′",
        Pack if analysis == Analysis::Cfl => "e : τ′ ; τ ≼^i τ′ ; L ≤ l / pack^L^,^i e : ∃^lα. τ",
        Pack if analysis == Analysis::Copy => "e : φ(τ) ; φ(C) ; L ≤ l / pack^L^,^i e : ∃^lα[C]. τ",
        Pack => "e : τ ; L ≤ l / pack^L e : ∃^l. τ",
        Unpack => "e_1 : ∃^lα. τ ; l ≤ L ; x : τ ⊢ e_2 : τ′ / unpack^L x = e_1 in e_2 : τ′",
        Inject => "e : τ_1 ; L ≤ l / inl^L e : τ_1 +^l τ_2",
        CaseSum => "e : τ_1 +^l τ_2 ; l ≤ L ; x_k : τ_k ⊢ e_k : τ / case^L e of … : τ",
        Nil => "L ≤ l / []^L : list^l τ",
        Cons => "e_1 : τ ; e_2 : list^l τ ; L ≤ l / e_1 ::^L e_2 : list^l τ",
        CaseList => "e : list^l τ′ ; l ≤ L ; x : τ′ ⊢ e_k : τ / case^L e of … : τ",
        Ref => "e : τ ; L ≤ l / ref^L e : ref^l τ",
        Deref => "e : ref^l τ ; l ≤ L / !^Le : τ",
        Assign => "e_1 : ref^l τ ; e_2 : τ′ ; τ′ ≤ τ ; l ≤ L / e_1 :=^L e_2 : unit",
        NewLock => "L ≤ l / newlock^L : lock^l",
        Acquire => "e : lock^l ; l ≤ L / acquire^L e : unit",
        Release => "e : lock^l ; l ≤ L / release^L e : unit",
        Seq => "e_1 : τ_1 ; e_2 : τ_2 / e_1; e_2 : τ_2",
    }
}

/// In the untyped graph each expression is a node, and `E` is the whole one.
fn untyped(rule: TypingRule) -> &'static str {
    match rule {
        Int => "E = n^L / L → E",
        Var | Inst => "E is a use of x / x → E",
        Lam => "E = λ^Lx. e / L → E",
        App => "E = e_1 @^L e_2 / e_1 → L",
        Arith => "E = e_1 +^L e_2 / e_1 → L,  e_2 → L,  L′ → E",
        Cond => "E = if0^L e then e_1 else e_2 / e → L,  e_1 → E,  e_2 → E",
        Pair => "E = (e_1, e_2)^L / L → E",
        Proj => "E = e.k^L / e → L",
        Let => "E = let x = e_1 in e_2 / e_1 → x,  e_2 → E",
        Fix => "E = fix f. e / e → f,  e → E",
        Pack => "E = pack^L e / L → E",
        Unpack => "E = unpack^L x = e_1 in e_2 / e_1 → L,  e_2 → E",
        Inject => "E = inl^L e / L → E",
        CaseSum | CaseList => "E = case^L e of … e_1 | … e_2 / e → L,  e_1 → E,  e_2 → E",
        Nil => "E = []^L / L → E",
        Cons => "E = e_1 ::^L e_2 / L → E",
        Ref => "E = ref^L e / L → E,  e → contents of L",
        Deref => "E = !^Le / e → L",
        Assign => "E = e_1 :=^L e_2 / e_1 → L",
        NewLock => "E = newlock^L / L → E",
        Acquire => "E = acquire^L e / e → L",
        Release => "E = release^L e / e → L",
        Seq => "E = e_1; e_2 / e_2 → E",
    }
}
