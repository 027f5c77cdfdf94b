//! The types of a program's definitions and packages.

use serde::{Deserialize, Serialize};

use super::Analyzed;
use super::names::{self, Names};
use super::schemes::Schemes;
use crate::analysis::refined::{self, Refined};
use crate::constraints::Definition;
use crate::diagnostic::Diagnostic;
use crate::limits::Budget;
use crate::shapes;
use crate::sorting::OrderBy;
use crate::source::{Lines, Span};
use crate::syntax::{self, Binder, ExprKind, Program};

/// Types to read, in the papers' notation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Types {
    /// In the order of the text. A definition that is used at several shapes appears once for each.
    pub definitions: Vec<DefinitionType>,
    /// One for each class of packs whose shapes unify.
    pub packages: Vec<PackageType>,
}

/// The type of a variable that `let` or `fix` binds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DefinitionType {
    /// The variable.
    pub name: String,
    /// Where it is bound.
    pub span: Span,
    /// Its type with a label at every position: `int^a →^c int^b`.
    pub labelled_type: String,
    /// Its simplified scheme, `∀a b[a ≤ b]. int^a → int^b`, unless it is monomorphic.
    pub scheme: Option<String>,
    /// Its name and its scheme as a reader sees them.
    #[serde(default)]
    pub text: DefinitionText,
}

/// What to show in place of the names in a [`DefinitionType`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DefinitionText {
    /// The variable, with its line if another has its name.
    pub name: String,
    /// The scheme, with the labels from outside it given by their texts.
    pub scheme: Option<String>,
}

/// The type of a class of packages.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PackageType {
    /// The names of its first few packs.
    pub name: String,
    /// The first pack.
    pub span: Span,
    /// `∃x y[y ≤ x]. (int^x → int) × int^y`
    pub scheme: String,
    /// Its name and its scheme as a reader sees them.
    #[serde(default)]
    pub text: PackageText,
}

/// What to show in place of the names in a [`PackageType`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PackageText {
    /// The texts of its first few packs.
    pub name: String,
    /// The scheme, with the labels from outside it given by their texts.
    pub scheme: String,
}

impl Analyzed {
    /// The name of each definition at the top level, and its most general type without labels, as
    /// `ocamlc -i` would print it.
    ///
    /// # Errors
    /// The program's own error, if it cannot be read or has no typing.
    pub fn signatures(&self) -> Result<Vec<(String, String)>, Diagnostic> {
        let found = syntax::parse(self.input())
            .and_then(|it| shapes::signatures(&it, &mut Budget::new(self.work)));
        found.map_err(|fault| fault.locate(&Lines::new(&self.source)))
    }

    /// The types of the definitions and packages.
    ///
    /// # Errors
    /// The program's own error, or `shape` for `closure` and the call strings, which have no types.
    pub fn types(&self) -> Result<Types, Diagnostic> {
        self.ask(|solved, budget| {
            if let Some(types) = solved.refined().and_then(|it| of_refined(&solved.program, it)) {
                return Ok(types);
            }
            let (program, typed) = (&solved.program, self.typed(solved)?);
            let mut schemes = Schemes::new(Names { solved, source: &self.source }, typed);
            let mut types = Types::default();
            let mut definitions = typed.constraints.definitions.iter().peekable();
            while let Some(definition) = definitions.next() {
                let binder = &program.binders[definition.binder];
                // `let rec f` is `let f = fix f`: one `f` is enough.
                let repeats = |next: &&Definition| {
                    next.home == definition.home && program.binders[next.binder].name == binder.name
                };
                if definitions.peek().is_some_and(repeats) || binder.is_implied {
                    continue;
                }
                let (labelled_type, scheme) = schemes.definition(definition, budget)?;
                let (scheme, shown) = scheme.map(|[named, shown]| (named, shown)).unzip();
                types.definitions.push(DefinitionType {
                    name: binder.name.clone(),
                    span: binder.span,
                    labelled_type,
                    text: DefinitionText { name: binder.text.clone(), scheme: shown },
                    scheme,
                });
            }
            types.definitions.order_by_key(|definition| definition.span);
            for (_, package) in names::packed(program, &typed.shapes) {
                let [scheme, shown] = schemes.package_scheme(package, budget)?;
                let span = program.exprs[package.packs[0]].span;
                types.packages.push(PackageType {
                    name: names::package_name(program, package),
                    span,
                    scheme,
                    text: PackageText {
                        name: names::package_text(program, package),
                        scheme: shown,
                    },
                });
            }
            Ok(types)
        })
    }
}

/// Conjuncts, or shapes that may contain themselves. Call strings have neither.
#[inline(never)]
fn of_refined(program: &Program, refined: &Refined) -> Option<Types> {
    let mut types = Types::default();
    for expr in &program.exprs {
        let ExprKind::Let { binder, .. } = expr.kind else { continue };
        let texts = match &refined.types {
            refined::Types::None => break,
            _ if program.binders[binder].is_implied => continue,
            refined::Types::Conjuncts(all) => all.of_definition(program, binder),
            refined::Types::Classes(all) => {
                vec![all.text(program, all.of_point[refined.untyped.variable(binder)])]
            }
        };
        let Binder { name, text, span, .. } = &program.binders[binder];
        types.definitions.extend(texts.into_iter().map(|labelled_type| DefinitionType {
            name: name.clone(),
            span: *span,
            labelled_type,
            scheme: None,
            text: DefinitionText { name: text.clone(), scheme: None },
        }));
    }
    types.definitions.order_by_key(|definition| definition.span);
    (!matches!(refined.types, refined::Types::None)).then_some(types)
}
