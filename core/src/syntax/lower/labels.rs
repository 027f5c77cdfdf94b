//! The labels and sites of the forms that are being lowered.

use std::borrow::Cow;

use super::{Lowering, Operand};
use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::lexer::{attribute_parts, is_label_name, label_names};
use crate::syntax::naming::{Draft, DraftName};
use crate::syntax::tree::Head;

impl<'a> Lowering<'a> {
    /// The name in a `^Name`, where there is room for one only.
    pub(super) fn written(&self, label: Option<Span>) -> Result<Option<Cow<'a, str>>, Fault> {
        let Some(span) = label else { return Ok(None) };
        let mut names = label_names(self.raw(span));
        match (names.next(), names.next()) {
            (name, None) => Ok(name),
            _ => Err(too_many_names(span)),
        }
    }

    pub(super) fn draft(&self, stem: Cow<'a, str>, head: Head) -> Result<Draft<'a>, Fault> {
        Ok(Draft::new(DraftName::Own { stem, written: self.written(head.label)? }, head.span()))
    }

    pub(super) fn add_label(&mut self, draft: Draft<'a>, role: Role) -> LabelId {
        self.library_label(role).unwrap_or_else(|| self.drafts.labels.push((draft, role)))
    }

    pub(super) fn label(
        &mut self,
        stem: &'a str,
        role: Role,
        head: Head,
    ) -> Result<LabelId, Fault> {
        let draft = self.draft(stem.into(), head)?;
        Ok(self.add_label(draft, role))
    }

    pub(super) fn unnamed(&mut self, stem: &'a str, role: Role, span: Span) -> LabelId {
        self.add_label(Draft::new(DraftName::Own { stem: stem.into(), written: None }, span), role)
    }

    /// A label that a reader knows by `text`.
    pub(super) fn known_as(&mut self, text: &str, label: LabelId) -> LabelId {
        self.drafts.labels[label].0.text.get_or_insert_with(|| text.to_owned());
        label
    }

    /// The `L'` that goes with the destructor `L`.
    pub(super) fn result_of(&mut self, label: LabelId) -> LabelId {
        let draft = Draft::new(DraftName::ResultOf(label), self.drafts.labels[label].0.span);
        self.add_label(draft, Role::Constructor)
    }

    pub(super) fn site(&mut self, stem: Cow<'a, str>, head: Head) -> Result<SiteNameId, Fault> {
        let draft = self.draft(stem, head)?;
        Ok(self.drafts.sites.push(draft))
    }

    /// Gives the name in `[@label L]` to the expression before it.
    pub(super) fn name_by_attribute(
        &mut self,
        named: Operand,
        attribute: Span,
    ) -> Result<(), Fault> {
        let fault = |message| Fault::new(Code::Label, attribute, message);
        let name = attribute_parts(self.raw(attribute)).1.trim_matches('"');
        if !is_label_name(name) || name.len() > crate::limits::NAME_BYTES {
            return Err(fault("expected one name in this attribute").help("Write `[@label L1]`."));
        }
        let mut kind = &self.program.exprs[named.id].kind;
        if let ExprKind::Ascribe { value, .. } = *kind {
            kind = &self.program.exprs[value].kind;
        }
        let draft = match (kind.labels().first(), kind) {
            (Some(&label), _) => Some(&mut self.drafts.labels[label].0),
            (None, &(ExprKind::Var { site: Some(site), .. } | ExprKind::Fix { site, .. })) => {
                Some(&mut self.drafts.sites[site])
            }
            (None, _) => None,
        };
        match draft.map(|draft| &mut draft.name) {
            Some(DraftName::Own { written: written @ None, .. }) => *written = Some(name.into()),
            Some(DraftName::Own { .. }) => return Err(too_many_names(attribute)),
            Some(DraftName::ResultOf(_) | DraftName::SameAs(_)) | None => {
                return Err(fault("there is nothing here for this attribute to name").help(
                    "Name a value or a use: `(1 [@label A])`, `((a + b) [@label P])`, `(f x [@label C])`.",
                ));
            }
        }
        Ok(())
    }
}

pub fn too_many_names(label: Span) -> Fault {
    Fault::new(Code::Label, label, "there are too many names here")
        .help("Write one name. Only `pack^{L,i}` takes two, for its constructor and its site.")
}

/// `head`, with the name that may have been written a little later instead.
pub fn named_once(head: Head, later: Option<Span>) -> Result<Head, Fault> {
    match (head.label, later) {
        (Some(_), Some(later)) => Err(too_many_names(later)),
        (label, later) => Ok(Head { label: label.or(later), ..head }),
    }
}
