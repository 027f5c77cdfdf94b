//! Variables: what is in scope, and what a use of a name becomes.

use std::borrow::Cow;

use super::state::{Meaning, Uses};
use super::{Lowering, Operand, library};
use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::token::Kind;
use crate::syntax::tree::Head;
use crate::syntax::{habits, lookalikes};
use crate::words::quote;

impl<'a> Lowering<'a> {
    /// Brings a variable into scope.
    pub(super) fn bind(&mut self, span: Span, uses: Uses) -> BinderId {
        let name = self.text(span);
        let binder = self.implied(&name, span);
        self.program.binders[binder].is_implied = false;
        self.names.variables.bind(name, Meaning::Variable(binder, uses));
        binder
    }

    /// A variable that the text has no name for.
    pub(super) fn implied(&mut self, name: &str, span: Span) -> BinderId {
        let (name, text) = (name.to_owned(), String::new());
        self.program.binders.push(Binder { name, text, span, annotation: None, is_implied: true })
    }

    /// A use of a variable that is no definition.
    pub(super) fn mention(&mut self, binder: BinderId, span: Span) -> Operand {
        self.push(ExprKind::Var { binder, site: None }, span)
    }

    /// A use of the variable that `head` names, or `None` if the program has none of that name.
    pub(super) fn variable(&mut self, head: Head) -> Result<Option<Operand>, Fault> {
        let name = self.text(head.token);
        let (binder, site) =
            match (self.names.variables.get(&name).filter(|_| name != "_"), head.label) {
                (None | Some(Meaning::Opened(_)), _) => return Ok(None),
                (Some(Meaning::Member(binder, maker, index)), _) => {
                    let site = self.site_known_as(name, head)?;
                    let record =
                        self.push(ExprKind::Var { binder, site: Some(site) }, head.span()).id;
                    return Ok(Some(self.push(
                        ExprKind::Field { label: None, maker, index, record },
                        head.span(),
                    )));
                }
                (Some(Meaning::Variable(binder, Uses::Instantiate)), _) => {
                    (binder, Some(self.site(name, head)?))
                }
                (Some(Meaning::Variable(binder, Uses::Share)), None) => (binder, None),
                (Some(Meaning::Variable(binder, Uses::Share)), Some(label)) => {
                    let message =
                        format!("this use of {} is not an instantiation site", quote(&name));
                    return Err(Fault::new(Code::Label, label, message)
                        .related(
                            self.program.binders[binder].span,
                            "it is bound here, with one type",
                        )
                        .help(
                            "Only a use of a name defined by `let f` or `fix f` is a site. \
                         To name a call, write `f @^L x`.",
                        ));
                }
            };
        Ok(Some(self.push(ExprKind::Var { binder, site }, head.span())))
    }

    /// A use of a free variable, if the program may have any and this can be one.
    pub(super) fn import(&mut self, head: Head) -> Option<Operand> {
        let name = self.text(head.token);
        let is_constructor = self.is_ml() && name.starts_with(char::is_uppercase);
        if name == "_" || name.contains('.') || is_constructor || head.label.is_some() {
            return None;
        }
        let binder = match self.imports.as_ref()?.get(&name) {
            Some(known) => known,
            None => {
                let binder = self.implied(&name, head.token);
                self.imports.as_mut()?.bind(name, binder);
                binder
            }
        };
        Some(self.mention(binder, head.token))
    }

    /// A site that goes by `name`, and not by the name of its variable.
    pub(super) fn site_known_as(
        &mut self,
        name: Cow<'a, str>,
        head: Head,
    ) -> Result<SiteNameId, Fault> {
        let site = self.site(name.clone(), head)?;
        self.drafts.sites[site].text = Some(name.into_owned());
        Ok(site)
    }

    #[cold]
    pub(super) fn unbound(&self, name: &str, span: Span) -> Fault {
        let fault = Fault::new(Code::Unbound, span, format!("{} is not defined", quote(name)));
        let same = |other: &Span| self.text(*other) == name;
        let has_ended = |other: &&Binder| other.name == name && !other.is_implied;
        let keywords = self.source.language.choose(&habits::OPERAND_KEYWORDS[..], &[]);
        let others: Vec<&str> = keywords.iter().copied().chain(library::names()).collect();
        if let Some(definition) = self.defining.iter().copied().rfind(same) {
            let help = "A definition that uses itself starts with `let rec`.";
            fault.related(definition, "this is not in scope inside its own definition").help(help)
        } else if let Some(lacking) = library::lacking(name, span) {
            lacking
        } else if let Some(help) = habits::foreign_name(name, self.source.language) {
            fault.help(help)
        } else if let Some(ended) = self.program.binders.iter().rfind(has_ended) {
            let help = "Move this use into that scope, or the definition further out.";
            fault.related(ended.span, "the scope of this one has ended").help(help)
        } else if let Some(help) = self.lookalike(name) {
            fault.help(help)
        } else if let Some(near) = self
            .names
            .variables
            .nearest(name, &others)
            .or(self.names.constructors.nearest(name, &[]))
        {
            fault.help(format!("Did you mean {}?", quote(near)))
        } else if let Some(whole) =
            others.iter().find(|it| it.split_once('.').is_some_and(|it| it.1 == name))
        {
            fault.help(format!("Define it first. The library has {}.", quote(whole)))
        } else if name.starts_with(char::is_uppercase) {
            fault.help(format!(
                "Declare it first, as in {}.",
                quote(&format!("type t = {name} | …"))
            ))
        } else {
            fault.help(format!(
                "Define it first: {} and then its value.",
                quote(&format!("let {name} ="))
            ))
        }
    }

    /// Advice on a name that differs from what was meant only by look-alike characters.
    fn lookalike(&self, name: &str) -> Option<String> {
        let plain = lookalikes::plain(name);
        let mut known = self.program.binders.iter().rev().map(|binder| &binder.name);
        let twin = known.find(|other| {
            !(other.is_ascii() && name.is_ascii())
                && self.names.variables.get(other).is_some()
                && lookalikes::plain(other) == plain
        });
        let is_word = Kind::keyword(&plain).is_some() || !plain.chars().all(char::is_alphanumeric);
        let meant = twin.or((is_word && plain.is_ascii()).then_some(&plain))?;
        let difference = lookalikes::describe(name).or_else(|| lookalikes::describe(meant))?;
        Some(format!("Did you mean {}? Note that {difference}.", quote(meant)))
    }
}
