//! Making records and variants, and reading and writing fields.
//!
//! A value of an existential type is packed where it is made. A variable whose fields are read is
//! unpacked once, over its whole scope, so that all those reads see one opening.

use super::state::Constructor;
use super::{HOLE, Lowering, Operand};
use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::declarations::{DataId, Field, Maker, MakerId};
use crate::syntax::naming::{Draft, DraftName};
use crate::syntax::tree::{Head, Link, Record};
use crate::words::{counted, quote};

impl Lowering<'_> {
    #[inline(never)]
    pub(super) fn construction(
        &mut self,
        constructor: Constructor,
        head: Head,
        after: &[Link],
    ) -> Result<(Operand, usize), Fault> {
        let Constructor { maker, record } = constructor;
        let wanted = self.program.declarations.makers[record.unwrap_or(maker)].fields.len();
        let label = self.label(self.raw(head.token), Role::Constructor, head)?;
        let argument =
            Self::arguments(after, 1).map(|links| self.argument(&links[0])).transpose()?;
        let span = argument.map_or(head.span(), |it| head.token.join(it.span));
        let mut parts: Box<[ExprId]> = argument.iter().map(|it| it.id).collect();
        // The fields of `Node (l, x, r)` are no tuple.
        if let Some(ExprKind::Tuple { parts: fields, .. }) =
            argument.map(|it| &self.program.exprs[it.id].kind)
            && wanted > 1
        {
            (parts, self.is_out_of_order) = (fields.clone(), true);
        }
        self.check_fields(head.token, wanted, parts.len())?;
        if let Some(record) = record {
            parts = [self.make(label, record, parts, span).id].into();
        }
        Ok((self.make(label, maker, parts, span), argument.iter().count()))
    }

    pub(super) fn check_fields(
        &self,
        name: Span,
        wanted: usize,
        given: usize,
    ) -> Result<(), Fault> {
        if wanted == given {
            return Ok(());
        }
        let text = self.raw(name);
        let message =
            format!("{} takes {}, but has {given} here", quote(text), counted(wanted, "argument"));
        let form = match wanted {
            0 => text.to_owned(),
            1 => format!("{text} x"),
            _ => format!("{text} ({})", ["a", "b", "c", "…"][..wanted.min(4)].join(", ")),
        };
        let help = format!("Write {}, in brackets if it is itself an argument.", quote(&form));
        Err(Fault::new(Code::Shape, name, message).help(help))
    }

    fn make(
        &mut self,
        label: LabelId,
        maker: MakerId,
        parts: Box<[ExprId]>,
        span: Span,
    ) -> Operand {
        let made = self.push(ExprKind::Make { label: Some(label), maker, parts }, span);
        let Some(data) = self.program.declarations.existential(maker) else { return made };
        let text = Some(self.program.declarations.data[data].name.clone());
        let site =
            self.drafts.sites.push(Draft { text, ..Draft::new(DraftName::SameAs(label), span) });
        let clause = Span { start: span.end, ..span };
        self.push(ExprKind::Pack { label, site, value: made.id, annotation: None, clause }, span)
    }

    /// A reference is a record whose one field is `contents`.
    pub(super) fn is_contents(&self, name: Span) -> bool {
        self.is_ml() && self.raw(name) == "contents" && self.names.fields.get("contents").is_none()
    }

    pub(super) fn undeclared_record(&mut self, names: &[Span]) -> Result<MakerId, Fault> {
        self.check_distinct(names.iter().copied())?;
        let field = |&name: &Span| Field {
            name: self.text(name).into(),
            declared: None,
            is_mutable: false,
        };
        let fields = names.iter().map(field).collect();
        Ok(self.program.declarations.makers.push(Maker {
            name: String::new(),
            data: None,
            fields,
            first_part: 0,
        }))
    }

    /// The latest record that has all these fields, and for each of its own, its place among them.
    pub(super) fn record_of(
        &mut self,
        names: &[Span],
        span: Span,
    ) -> Result<(MakerId, Vec<Option<usize>>), Fault> {
        self.check_distinct(names.iter().copied())?;
        let place = |maker: MakerId, name: &Span| {
            self.names
                .fields
                .meanings(&self.text(*name))
                .take(64)
                .find(|it| it.0 == maker)
                .map(|it| it.1 as usize)
        };
        let Some(first) = names.first() else {
            return Err(Fault::new(Code::Syntax, span, "this record has no fields")
                .help("Write `{ name = value }`."));
        };
        let text = self.text(*first);
        let mut candidates = self.names.fields.meanings(&text).take(64).map(|it| it.0);
        if let Some(maker) =
            candidates.find(|&maker| names.iter().all(|name| place(maker, name).is_some()))
        {
            let mut places = vec![None; self.program.declarations.makers[maker].fields.len()];
            for (index, name) in names.iter().enumerate() {
                places[place(maker, name).expect("it has them all")] = Some(index);
            }
            return Ok((maker, places));
        }
        drop(candidates);
        let declared = names.iter().find_map(|&name| self.names.fields.get(&self.text(name)));
        if declared.is_none() && !self.is_ml() {
            return Ok((self.undeclared_record(names)?, (0..names.len()).map(Some).collect()));
        }
        let stray = *names
            .iter()
            .find(|name| declared.is_none_or(|it| place(it.0, name).is_none()))
            .unwrap_or(first);
        let name = self.text(stray);
        let owner = declared.and_then(|it| self.program.declarations.makers[it.0].data);
        let message = match owner {
            Some(data) => format!(
                "the record type {} has no field {}",
                quote(&self.program.declarations.data[data].name),
                quote(&name)
            ),
            None => format!("no record type has the field {}", quote(&name)),
        };
        let help = match self.names.fields.nearest(&name, &[]).filter(|near| *near != name) {
            Some(near) => format!("Did you mean {}?", quote(near)),
            None => format!(
                "Declare it with the others, as in {}.",
                quote(&format!("type t = {{ {name} : int }}"))
            ),
        };
        Err(Fault::new(Code::Unbound, stray, message).help(help))
    }

    #[inline(never)]
    pub(super) fn record(
        &mut self,
        Record { open, base, fields, close }: &Record,
    ) -> Result<Operand, Fault> {
        let whole = Head { token: open.join(close.token), ..*close };
        let (span, names) =
            (whole.span(), fields.iter().map(|field| field.0.token).collect::<Vec<_>>());
        let base = base.as_ref().map(|base| self.chain(base)).transpose()?;
        let mut values = Vec::new();
        for (name, value) in fields {
            values.push(match value {
                Some(value) => self.chain(value)?,
                None => self.word(Head { label: None, ..*name }, &[])?.0,
            });
        }
        if let ([only], None) = (&names[..], base)
            && self.is_contents(*only)
        {
            return self.built_in_named("ref", whole, &values, span);
        }
        let (maker, places) = self.record_of(&names, span)?;
        let (user, label) = if base.is_some() && whole.label.is_some() {
            // As on an operator, `^U` names the use, and the result is `U'`.
            let user = self.label("update", Role::Destructor, whole)?;
            (Some(user), self.result_of(user))
        } else {
            let user = base.map(|_| self.unnamed("update", Role::Destructor, span));
            (user, self.label("record", Role::Constructor, whole)?)
        };
        if let (Some((base, user)), None) =
            (base.zip(user), self.program.declarations.makers[maker].data)
        {
            let parts = values.iter().map(|value| value.id).collect();
            return Ok(self.push(
                ExprKind::Update { label: user, result: label, maker, record: base.id, parts },
                span,
            ));
        }
        let original = base.map(|base| self.implied("original", base.span));
        let mut parts = Vec::new();
        for (index, place) in places.into_iter().enumerate() {
            let Field { name, is_mutable, .. } =
                self.program.declarations.makers[maker].fields[index].clone();
            let (value, head) = match (place, base.zip(original).zip(user)) {
                (Some(place), _) => (values[place], fields[place].0),
                (None, Some(((base, original), user))) => {
                    let record = self.mention(original, base.span);
                    (
                        self.read_field(user, record, (maker, index as u32), span),
                        Head { label: None, ..whole },
                    )
                }
                (None, None) => {
                    let message = format!("this record lacks the field {}", quote(&name));
                    return Err(Fault::new(Code::Shape, span, message)
                        .help(format!("Add {}.", quote(&format!("{name} = …")))));
                }
            };
            parts.push(if is_mutable { self.location(&name, head, value)? } else { value.id });
        }
        let made = self.make(label, maker, parts.into(), span);
        Ok(match base.zip(original).zip(user) {
            Some(((base, original), user)) => self.naming(user, original, base.id, made),
            None => made,
        })
    }

    /// The location of a mutable field.
    fn location(&mut self, name: &str, head: Head, value: Operand) -> Result<ExprId, Fault> {
        let label = self.label("ref", Role::Constructor, head)?;
        let label = self.known_as(name, label);
        Ok(self.push(ExprKind::Ref { label, value: value.id }, head.token.join(value.span)).id)
    }

    /// `record.name`
    #[inline(never)]
    pub(super) fn field(
        &mut self,
        record: Operand,
        dot: Span,
        name: Head,
    ) -> Result<Operand, Fault> {
        let head = Head { token: dot.join(name.token), ..name };
        let span = record.span.join(head.span());
        if self.is_contents(name.token) {
            return self.built_in_named("!", head, &[record], span);
        }
        let field = match self.field_by_annotation(record, name.token) {
            Some(field) => field,
            None => (self.record_of(&[name.token], span)?.0, 0),
        };
        let label = self.label("field", Role::Destructor, head)?;
        Ok(self.read_field(label, record, field, span))
    }

    /// The declared field of this name: that of the type written on the variable, or else the latest.
    fn field_by_annotation(&self, record: Operand, name: Span) -> Option<(MakerId, u32)> {
        let written = || {
            let ExprKind::Var { binder, .. } = self.program.exprs[record.id].kind else {
                return None;
            };
            let TypeKind::Data(data, _) =
                self.program.types[self.program.binders[binder].annotation?].kind
            else {
                return None;
            };
            let is_its = |field: &(MakerId, u32)| {
                self.program.declarations.makers[field.0].data == Some(data)
            };
            self.names.fields.meanings(&self.text(name)).take(64).find(is_its)
        };
        written().or_else(|| self.names.fields.get(&self.text(name)))
    }

    fn read_field(
        &mut self,
        label: LabelId,
        record: Operand,
        (maker, index): (MakerId, u32),
        span: Span,
    ) -> Operand {
        let of = |this: &mut Self, record: ExprId| {
            this.push(ExprKind::Field { label: Some(label), maker, index, record }, span)
        };
        let field = match self.program.declarations.existential(maker) {
            None => of(self, record.id),
            Some(data) if let ExprKind::Var { binder, .. } = self.program.exprs[record.id].kind => {
                let contents = self.opening(binder, (label, record.id, data));
                let contents = self.mention(contents, record.span).id;
                of(self, contents)
            }
            Some(data) => {
                let name = self.program.declarations.data[data].name.clone();
                let contents = self.implied(&name, record.span);
                let mention = self.mention(contents, record.span).id;
                let (body, pattern) = (of(self, mention).id, Pattern::Whole(contents));
                self.push(
                    ExprKind::Unpack { label, pattern, package: record.id, body, data: Some(data) },
                    span,
                )
            }
        };
        if !self.program.declarations.makers[maker].fields[index as usize].is_mutable {
            return field;
        }
        self.push(ExprKind::Deref { label, guard: None, cell: field.id }, span)
    }

    /// The variable for the contents of the package that `variable` holds.
    fn opening(&mut self, variable: BinderId, unpack: (LabelId, ExprId, DataId)) -> BinderId {
        self.is_out_of_order = true;
        if let Some(&contents) = self.openings.contents.get(&variable) {
            // This use of the variable is dropped, and its site with it.
            if let ExprKind::Var { site: Some(site), .. } = self.program.exprs[unpack.1].kind
                && site == self.drafts.sites.last_idx()
            {
                self.drafts.sites.pop();
            }
            return contents;
        }
        let Binder { name, span, .. } = self.program.binders[variable].clone();
        let contents = self.implied(&name, span);
        self.openings.contents.insert(variable, contents);
        self.openings.pending.insert(variable, unpack);
        contents
    }

    /// Puts each pending `unpack` around its variable's scope, inside any further parameters.
    pub(super) fn open_packages(&mut self) {
        let count = if self.openings.pending.is_empty() { 0 } else { self.program.exprs.len() };
        for (variable, mut scope) in self.program.exprs.raw[..count]
            .iter()
            .flat_map(|it| it.kind.bindings())
            .collect::<Vec<_>>()
        {
            let Some((label, package, data)) = self.openings.pending.remove(&variable) else {
                continue;
            };
            while let ExprKind::Lam { body, .. } | ExprKind::Ascribe { value: body, .. } =
                self.program.exprs[scope].kind
            {
                scope = body;
            }
            // The scope keeps its index, so its parent need not change.
            let body = self.program.exprs.push(self.program.exprs[scope].clone());
            let pattern = Pattern::Whole(self.openings.contents[&variable]);
            self.program.exprs[scope].kind =
                ExprKind::Unpack { label, pattern, package, body, data: Some(data) };
        }
    }

    /// `left <- …`, where `left` has been lowered as a read.
    #[expect(clippy::wildcard_enum_match_arm, reason = "few forms can be stored in")]
    #[inline(never)]
    pub(super) fn store(&mut self, left: Operand, arrow: Head) -> Result<ExprKind, Fault> {
        let read = &self.program.exprs[left.id];
        let is_field = !self.raw(read.span).starts_with('!');
        let (label, kind) = match read.kind {
            ExprKind::Element { label, array, index, value: None } => {
                (label, ExprKind::Element { label, array, index, value: Some(HOLE) })
            }
            ExprKind::Deref { label, guard: None, cell } if is_field => {
                (label, ExprKind::Assign { label, cell, guard: None, value: HOLE })
            }
            ExprKind::Field { label: Some(_), .. } | ExprKind::Unpack { data: Some(_), .. } => {
                return Err(Fault::new(Code::Shape, left.span, "this field is not mutable")
                    .help("Declare it so, as in `type t = { mutable count : int }`."));
            }
            _ => {
                return Err(Fault::new(
                    Code::Syntax,
                    arrow.token,
                    "`<-` stores only in a mutable field or an array",
                )
                .help(
                    "Write `r.x <- e` or `a.(i) <- e`. To store in a reference, write `r := e`.",
                ));
            }
        };
        self.is_out_of_order = true;
        if self.library_label(Role::Destructor).is_none() {
            self.drafts.labels[label].0 = self.draft("write".into(), arrow)?;
        }
        Ok(kind)
    }
}
