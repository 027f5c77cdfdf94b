//! What to write instead, when a value has one shape and its place needs another.

use index_vec::IndexVec;

use super::head::Head;
use super::terms::{TermId, Terms};
use crate::syntax::{ExprId, ExprKind, Literal, Operator, Program, Test};

/// What is said where the place and the shapes suggest nothing better.
pub const AGREE: &str = "Change one side so that the shapes agree.";

/// The two sides of a unification.
#[derive(Clone, Copy)]
pub struct Sides {
    pub found: TermId,
    pub wanted: TermId,
    /// The expression that has the shape `found`. An annotation or a variable is none.
    pub value: Option<ExprId>,
}

pub struct Scene<'a> {
    pub program: &'a Program,
    pub terms: &'a Terms,
    /// As far as inference got.
    pub of_expr: &'a IndexVec<ExprId, TermId>,
    /// The expression whose rule failed.
    pub place: ExprId,
    pub sides: Sides,
}

impl Scene<'_> {
    pub fn advice(&self) -> String {
        if let Some(advice) = self.for_everyday_forms() {
            return advice.to_owned();
        }
        let general = || self.for_the_place().unwrap_or_else(|| self.for_the_shapes()).to_owned();
        self.for_a_keyword().unwrap_or_else(general)
    }

    fn kind(&self, expr: ExprId) -> &ExprKind {
        &self.program.exprs[expr].kind
    }

    fn head(&self, term: TermId) -> Head {
        self.terms.view(term).0
    }

    fn heads(&self) -> (Head, Head) {
        (self.head(self.sides.found), self.head(self.sides.wanted))
    }

    /// Whether a value of the shape `term` might do where `wanted` is needed.
    fn might_fit(&self, term: TermId, wanted: TermId) -> bool {
        let heads = [self.head(term), self.head(wanted)];
        heads[0] == heads[1] || heads.contains(&Head::Unknown)
    }

    /// Whether `outer` has this head, and something that might fit `wanted` can be taken out of it.
    fn holds(&self, outer: TermId, head: Head, wanted: TermId) -> bool {
        let (own, parts) = self.terms.view(outer);
        own == head && parts.iter().any(|&part| self.might_fit(part, wanted))
    }

    /// Whether `function` gives what might fit `wanted`, after some number of arguments.
    pub fn gives(&self, mut function: TermId, wanted: TermId) -> bool {
        // A shape may contain itself at this stage.
        for _ in 0..16 {
            let (Head::Function, &[_, result]) = self.terms.view(function) else { break };
            if self.might_fit(result, wanted) {
                return true;
            }
            function = result;
        }
        false
    }

    /// Advice in OCaml's words. In OCaml there is always some.
    fn for_everyday_forms(&self) -> Option<&'static str> {
        use ExprKind as E;
        let Sides { found: shape, wanted: needed, value } = self.sides;
        let (place, (found, wanted)) = (self.kind(self.place), self.heads());
        let is_first = value.is_some() && place.children().first().copied() == value;
        let is_alone =
            |branch: &ExprId| matches!(self.kind(*branch), E::Primitive { label: None, .. });
        Some(match (place, found, wanted) {
            (E::If { otherwise, .. }, ..) if is_alone(otherwise) && !is_first => {
                "Add an `else` that gives a value of the same shape."
            }
            (
                E::Arith { operator: Operator::Equal | Operator::Less, .. },
                Head::Bool
                | Head::List
                | Head::Tuple(_)
                | Head::Float
                | Head::Char
                | Head::String
                | Head::Data(..),
                _,
            ) => "`==` and `<` compare integers. For any other shape, write `a = b` or `b > a`.",
            (E::Arith { .. }, Head::Float, _) => {
                "Floats have operators of their own: `+.`, `-.`, `*.` and `/.` each end in a dot."
            }
            (E::Arith { .. }, Head::String, _) => self.program.language.choose(
                "To join strings, write `String.cat a b`.",
                "To join strings, write `a ^ b`.",
            ),
            (_, Head::Int, Head::Float) => {
                "Write the number with a dot, as in `2.`, or convert it with `float_of_int`."
            }
            (_, Head::Float, Head::Int) => {
                "Convert it with `int_of_float`, or use floats throughout."
            }
            (_, Head::Int, Head::String) => "Convert it with `string_of_int`.",
            (_, Head::Char, Head::String) | (_, Head::String, Head::Char) => {
                "`'a'` is a character, and `\"a\"` is a string."
            }
            (_, Head::List, Head::Array) | (_, Head::Array, Head::List) => {
                "`[a; b]` is a list, and `[|a; b|]` is an array."
            }
            (E::Match { .. }, ..) if value.is_none() => {
                "All the patterns must fit the value. An inner `match` takes the arms after it, unless it is in brackets."
            }
            (E::Match { .. }, ..) => "All the arms must give one shape.",
            _ if !self.program.language.is_ml() => return None,

            (E::App { .. }, Head::Unit, _) if is_first => {
                "A `;` or a `;;` may be missing after this."
            }
            (E::App { .. }, ..) if is_first && found != Head::Function => {
                "There may be an argument too many, or a missing `;` or operator."
            }
            (E::Arith { operator: Operator::Subtract, .. }, Head::Function, _) if is_first => {
                "An argument may be missing. A negative one needs brackets: `f (-1)`."
            }
            (E::App { function, .. }, Head::Tuple(_), _)
                if found != wanted && self.takes_more(self.of_expr[*function]) =>
            {
                "A tuple is one argument. Separate arguments with spaces: `f a b`."
            }
            (E::Cons { .. }, ..) if !is_first && found != Head::List => {
                "The right side of `::` is the rest of the list. For a last element, write `[x]`."
            }
            (E::Cons { .. }, Head::List, _) if found != wanted => {
                "`::` adds one element. To join two lists, write `a @ b`."
            }
            (E::Deref { .. }, Head::Bool, Head::Ref) => "`!` reads a reference. Write `not a`.",
            (_, Head::Ref, _) if found != wanted && self.holds(shape, Head::Ref, needed) => {
                "Read the reference with `!`."
            }
            (_, Head::Function, _) if found != wanted && self.gives(shape, needed) => {
                "An argument may be missing."
            }
            (_, _, Head::Ref) if found != wanted => {
                "A reference is needed here. Make one with `ref`, or leave out a `!`."
            }
            (_, _, Head::List) if found != wanted && self.holds(needed, Head::List, shape) => {
                "For a list of one element, write `[x]`."
            }
            (_, Head::Data(..), _) if found != wanted && self.holds(shape, found, needed) => {
                "Take the value out first, with `match`."
            }
            (E::If { .. }, ..) if !is_first => "Both branches must have one shape.",
            (_, _, Head::Unit) if found != wanted => "To drop a value, write `ignore (…)`.",
            _ => AGREE,
        })
    }

    /// `fork f ()`, `newlock ()` and the like: a keyword that has been taken for a function.
    fn for_a_keyword(&self) -> Option<String> {
        let value = self.sides.value?;
        let (place, (found, _)) = (self.kind(self.place), self.heads());
        // In `acquire f x`, the keyword fails before the call does.
        if let Some((keyword, operand)) = self.keyword(self.place)
            && (operand, found) == (value, Head::Function)
        {
            return self.bracket_the_call(self.place, keyword, operand);
        }
        let is_first = place.children().first() == Some(&value);
        let is_called = is_first && matches!(place, ExprKind::App { .. });
        if is_called && let ExprKind::NewLock { .. } = self.kind(value) {
            return Some(
                "`newlock` takes no argument. Write it alone: `let l = newlock in`.".into(),
            );
        }
        let (keyword, operand) = self.keyword(value).filter(|_| is_first)?;
        let inner = self.head(self.of_expr[operand]);
        let is_statement = matches!(keyword, "fork" | "acquire" | "release");
        let operator = if is_called {
            // `fork (f ())` is complete, whatever `f` returns.
            let is_complete = inner != Head::Function
                && (inner != Head::Unknown || matches!(self.kind(operand), ExprKind::App { .. }));
            return match is_complete {
                false if keyword != "!" => self.bracket_the_call(value, keyword, operand),
                true if is_statement => Some(format!(
                    "`{keyword}` takes one argument. If the next statement follows, put `;` before it."
                )),
                true if keyword != "!" => Some(format!(
                    "`{keyword}` takes one argument. For two values, write `{keyword} (a, b)`."
                )),
                _ => None,
            };
        } else if let ExprKind::Assign { .. } = place {
            ":="
        } else if let ExprKind::Arith { operator, .. } = place {
            ["+", "-", "*", "==", "<"][*operator as usize]
        } else {
            return None;
        };
        let (left, right) = (self.sketch(operand), self.sketch(*place.children().last()?));
        (keyword == "fork" || (!is_statement && keyword != "!" && inner == Head::Int)).then(|| {
            format!("`{keyword}` takes only what comes next. Write `{keyword} ({left} {operator} {right})`.")
        })
    }

    /// A keyword that takes one operand, and that operand.
    fn keyword(&self, expr: ExprId) -> Option<(&'static str, ExprId)> {
        Some(match *self.kind(expr) {
            ExprKind::Fork { handle: None, body } => ("fork", body),
            ExprKind::Ref { value, .. } => ("ref", value),
            ExprKind::Inject { side, value, .. } => (["inl", "inr"][side as usize], value),
            ExprKind::Acquire { lock, .. } => ("acquire", lock),
            ExprKind::Release { lock, .. } => ("release", lock),
            ExprKind::Deref { cell, .. } => ("!", cell),
            _ => return None,
        })
    }

    /// `None` unless `form`, which is the keyword and `function`, is followed by arguments.
    fn bracket_the_call(&self, form: ExprId, keyword: &str, function: ExprId) -> Option<String> {
        let (mut callee, mut words) = (form, vec![self.sketch(function)]);
        for (id, expr) in self.program.exprs.iter_enumerated().skip(form.index()) {
            if let ExprKind::App { function, argument, .. } = expr.kind
                && function == callee
                && words.len() < 8
            {
                callee = id;
                words.push(self.sketch(argument));
            }
        }
        let gap = if keyword == "!" { "" } else { " " };
        (callee != form).then(|| {
            let call = words.join(" ");
            format!("`{keyword}` takes only what comes next. Write `{keyword}{gap}({call})`.")
        })
    }

    /// A variable or a literal as it is written, and anything else as a gap.
    fn sketch(&self, expr: ExprId) -> String {
        match *self.kind(expr) {
            ExprKind::Var { binder, .. } => self.program.binders[binder].name.clone(),
            ExprKind::Literal { value: Literal::Unit, .. } => "()".into(),
            ExprKind::Literal { value: Literal::Int(number @ 0..), .. } => number.to_string(),
            ExprKind::Literal { value: Literal::Bool(truth), .. } => truth.to_string(),
            ExprKind::Deref { guard: None, cell, .. }
                if matches!(self.kind(cell), ExprKind::Var { .. }) =>
            {
                format!("!{}", self.sketch(cell))
            }
            _ => "(…)".into(),
        }
    }

    /// Advice that holds only for the form at hand.
    fn for_the_place(&self) -> Option<&'static str> {
        use ExprKind as E;
        let Sides { found: shape, wanted: needed, value } = self.sides;
        let (place, value, (found, wanted)) = (self.kind(self.place), value?, self.heads());
        let is_first = place.children().first() == Some(&value);
        let is_wrapped = self.holds(shape, Head::Ref, needed)
            || self.holds(shape, Head::Package, needed)
            || self.gives(shape, needed);
        Some(match (place, found) {
            (E::If { .. } | E::CaseSum { .. } | E::CaseList { .. }, _) if !is_first => {
                if found != wanted && [found, wanted].contains(&Head::Unit) {
                    "Both branches must have one shape. If no value is needed, end the other with `; ()`."
                } else {
                    "Both branches must have one shape. To give either of two, write `inl a` and `inr b`."
                }
            }
            _ if found == wanted => return None,
            (E::Arith { operator: Operator::Subtract, .. }, Head::Function) if is_first => {
                "An argument may be missing. A negative one needs brackets: `f (-1)`."
            }
            (E::Arith { operator: Operator::Equal, .. }, Head::Ref) if is_first && is_wrapped => {
                "To compare its contents, read it with `!`. To store in it, write `:=`."
            }
            (E::Assign { .. }, _) if is_first && matches!(self.kind(value), E::Deref { .. }) => {
                "Write the reference itself before `:=`, with no `!`."
            }
            (E::App { argument, .. }, _) if is_first && !is_wrapped => match self.kind(*argument) {
                E::Literal { value: Literal::Unit, .. } => {
                    "This is no function, so leave out the `()`, or put `;` before it."
                }
                _ => return None,
            },
            _ if is_wrapped => return None,

            (E::If { test: Test::Zero, .. }, Head::Bool) => {
                "To test a boolean, write `if` rather than `if0`."
            }
            (E::If { test: Test::Bool, .. }, Head::Int) => {
                "To test an integer, write `if0`, or compare it with `==` or `<`."
            }
            (E::CaseSum { .. } | E::CaseList { .. }, Head::Bool) => {
                "A boolean is tested with `if`."
            }
            (E::CaseSum { .. } | E::CaseList { .. }, Head::Int) => {
                "An integer is tested with `if0`."
            }
            (E::If { .. } | E::CaseSum { .. }, Head::List) => {
                "A list is tested with `case e of [] -> a | x :: xs -> b`."
            }
            (E::If { .. } | E::CaseList { .. }, Head::Sum(_)) => {
                "A sum is tested with `case e of inl x -> a | inr y -> b`."
            }
            (E::Arith { operator: Operator::Add, .. }, Head::List) => {
                "`+` adds integers. To put an element before a list, write `x :: xs`."
            }
            (E::Deref { .. }, Head::Bool) if wanted == Head::Ref => {
                "`!` reads a reference. Write `not a`."
            }
            (E::Deref { .. } | E::Assign { .. }, _) if wanted == Head::Ref => {
                "Only a reference can be read with `!` or written with `:=`. Make one with `ref`, as in `let x = ref 0 in`."
            }
            (E::Cons { .. }, _) if !is_first => {
                "The right side of `::` is the rest of the list. For a last element, write `[x]`."
            }
            (E::Cons { .. }, Head::List) => "`::` adds one element. It does not join two lists.",
            (E::Acquire { .. } | E::Release { .. }, Head::Tuple(_))
                if self.holds(shape, Head::PAIR, needed) =>
            {
                "Name one lock at a time, as in `acquire a; acquire b`. A part of a pair is `p.1` or `p.2`."
            }
            (E::Unpack { .. }, Head::Tuple(_)) => "A plain pair is opened by `let (x, y) = p in`.",
            (E::App { function, .. }, Head::Tuple(_))
                if !is_first && self.takes_more(self.of_expr[*function]) =>
            {
                "A pair is one argument. Separate arguments with spaces: `f a b`."
            }
            (E::App { .. }, _) if self.holds(needed, Head::PAIR, shape) => {
                "The function takes one pair. Write `f (a, b)`."
            }
            _ => return None,
        })
    }

    fn takes_more(&self, function: TermId) -> bool {
        let (_, parts) = self.terms.view(function);
        parts.last().is_some_and(|&result| self.head(result) == Head::Function)
    }

    /// Advice that holds wherever these two shapes meet.
    fn for_the_shapes(&self) -> &'static str {
        let Sides { found, wanted, value } = self.sides;
        let is_called = matches!(*self.kind(self.place), ExprKind::App { function, .. } if Some(function) == value);
        let is_annotated =
            value.is_none() || matches!(self.kind(self.place), ExprKind::Pack { .. });
        match self.heads() {
            (one, other) if one == other => AGREE,
            _ if self.holds(found, Head::Package, wanted) => {
                "Open the package first: `unpack x = ... in`."
            }
            _ if self.holds(found, Head::Ref, wanted) => "Read the reference with `!`.",
            _ if self.gives(found, wanted) => "An argument may be missing.",
            _ if is_called => {
                "There may be an argument too many, or a missing `,`, `;` or operator."
            }
            _ if self.holds(wanted, Head::Package, found) => "Make a package of it with `pack`.",
            _ if is_annotated => AGREE,
            (_, Head::Function) => {
                "A function is needed here. To put off a computation, write `\\_. e`."
            }
            (Head::Int, Head::Bool) => {
                "To make a boolean of an integer, compare it with `==` or `<`."
            }
            _ if self.holds(found, Head::PAIR, wanted) => {
                "Take one part of the pair, with `.1` or `.2`."
            }
            _ if self.holds(found, Head::List, wanted)
                || self.holds(found, Head::EITHER, wanted) =>
            {
                "Take the value out first, with `case`."
            }
            (_, Head::Lock) => {
                "A lock is needed here. Make one with `let l = newlock in`, and name it here."
            }
            _ if self.holds(wanted, Head::Ref, found) => {
                "A reference is needed here, not its contents. Leave out a `!`, or make one with `ref`."
            }
            _ if self.holds(wanted, Head::List, found) => "For a list of one element, write `[x]`.",
            _ if self.holds(wanted, Head::EITHER, found) => "Make a sum of it with `inl` or `inr`.",
            _ => AGREE,
        }
    }
}
