//! `type` and `exception`, and the types that every program is given.

use rustc_hash::FxHashMap;

use super::state::{Constructor, Given, TypeName};
use super::types::Products;
use super::{HOLE, Lowering, Unfinished, unsupported};
use crate::diagnostic::{Code, Fault};
use crate::limits;
use crate::sorting::OrderBy;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::declarations::{Data, DataId, Field, Maker, MakerId, Mark, Unmarked};
use crate::syntax::lexer::attribute_parts;
use crate::syntax::token::Kind;
use crate::syntax::tree::{self, Body, Declaration, FieldDeclaration, Head, TypePiece};
use crate::words::quote;

/// A given type, its number of parameters, and its constructors with what each holds.
type GivenType = (&'static str, u16, &'static [(&'static str, Option<TypeKind>)]);

const GIVEN: [GivenType; 4] = [
    (
        "exn",
        0,
        &[
            ("Not_found", None),
            ("Exit", None),
            ("Division_by_zero", None),
            ("Failure", Some(TypeKind::String)),
            ("Invalid_argument", Some(TypeKind::String)),
        ],
    ),
    ("option", 1, &[("None", None), ("Some", Some(TypeKind::Parameter(0)))]),
    ("result", 2, &[("Ok", Some(TypeKind::Parameter(0))), ("Error", Some(TypeKind::Parameter(1)))]),
    ("out_channel", 0, &[("Stdout", None), ("Stderr", None)]),
];

impl<'a> Lowering<'a> {
    pub(super) fn given(&mut self) -> Given {
        if let Some(given) = self.library.given {
            return given;
        }
        let data = GIVEN.map(|(name, parameters, constructors)| {
            let data = self.add_data(name, Span::default(), parameters);
            for (name, holds) in constructors {
                let holds = holds.clone().map(|kind| self.implied_type(kind, Span::default()));
                self.add_maker(name, data, numbered(holds));
            }
            data
        });
        self.program.declarations.data[data[0]].is_extensible = true;
        *self.library.given.insert(Given { data })
    }

    pub(super) fn given_type(&mut self, name: &str) -> Option<DataId> {
        GIVEN.iter().position(|given| given.0 == name).map(|index| self.given().data[index])
    }

    pub(super) fn constructor(&mut self, name: Span) -> Option<Constructor> {
        let name = self.raw(name);
        if !name.starts_with(char::is_uppercase) {
            return None;
        }
        self.names.constructors.get(name).or_else(|| {
            let places = GIVEN.iter().map(|given| given.2.iter().position(|it| it.0 == name));
            let (index, place) =
                places.enumerate().find_map(|(index, place)| Some((index, place?)))?;
            let data = self.given().data[index];
            Some(Constructor {
                maker: self.program.declarations.data[data].makers[place],
                record: None,
            })
        })
    }

    fn add_data(&mut self, name: &str, span: Span, parameters: u16) -> DataId {
        let name = name.to_owned();
        self.program.declarations.data.push(Data {
            name,
            span,
            parameters,
            makers: vec![],
            is_extensible: false,
            mark: None,
        })
    }

    fn add_maker(&mut self, name: &str, data: DataId, fields: Vec<Field>) -> MakerId {
        let all = &mut self.program.declarations;
        let before = all.data[data].makers.last().map(|&last| &all.makers[last]);
        let first_part = before.map_or(0, |last| last.first_part + last.fields.len() as u32);
        let maker =
            all.makers.push(Maker { name: name.to_owned(), data: Some(data), fields, first_part });
        all.data[data].makers.push(maker);
        maker
    }

    pub(super) fn check_distinct(
        &self,
        names: impl ExactSizeIterator<Item = Span>,
    ) -> Result<(), Fault> {
        let mut seen = FxHashMap::default();
        for name in names {
            if seen.len() >= limits::FIELDS {
                return Err(limits::exceeded(name, limits::FIELDS, "names in one list"));
            }
            if let Some(first) = seen.insert(self.text(name), name) {
                let message = format!("{} stands twice here", quote(self.raw(name)));
                return Err(Fault::new(Code::Syntax, name, message)
                    .related(first, "the other one")
                    .help("Rename one, or remove it."));
            }
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn declare_exception(
        &mut self,
        constructor: &tree::Constructor,
    ) -> Result<(), Fault> {
        let data = self.given().data[0];
        self.with_parameters(&[], |this| this.declare_constructor(data, constructor))
    }

    #[inline(never)]
    pub(super) fn declare_types(
        &mut self,
        head: Head,
        declarations: &[Declaration],
    ) -> Result<Unfinished, Fault> {
        if let [Declaration { parameters, name, body: Body::Abbreviation(of), mark: None }] =
            declarations
            && parameters.is_empty()
            && head.kind == Kind::Type
            && self.lone_constructor(of).is_none()
        {
            let definition = self.abbreviation(*name, 0, of, self.products())?;
            return Ok(Unfinished::Core(ExprKind::TypeDef { name: *name, definition, body: HOLE }));
        }
        self.check_distinct(declarations.iter().map(|it| it.name))?;
        // Variants and records may mention each other, and an abbreviation any of those.
        let (mut declared, mut abbreviations) = (Vec::new(), Vec::new());
        for declaration @ Declaration { parameters, name, body, mark } in declarations {
            self.check_distinct(parameters.iter().copied())?;
            if let (Some(mark), Body::Abbreviation(_) | Body::Variant(_)) = (mark, body) {
                return Err(Fault::new(
                    Code::Annotation,
                    *mark,
                    "only a record type takes this mark",
                )
                .help(
                    "In a variant, mark a constructor: `C of (int -> int) * int [@existential]`.",
                ));
            }
            if let Body::Abbreviation(of) = body
                && self.lone_constructor(of).is_none()
            {
                abbreviations.push((declaration, of));
                continue;
            }
            let data = self.add_data(&self.text(*name), *name, parameters.len() as u16);
            self.names.types.bind(self.text(*name), TypeName::Data(data));
            declared.push((declaration, data));
        }
        // One that mentions another of them waits for it.
        let names: Vec<_> = abbreviations.iter().map(|it| self.raw(it.0.name)).collect();
        abbreviations.order_by_key(|(_, of)| {
            names.len() < 100 && names.iter().any(|name| self.mentions(of, name))
        });
        for (Declaration { parameters, name, .. }, of) in abbreviations {
            let count = parameters.len() as u16;
            self.with_parameters(parameters, |this| {
                this.abbreviation(*name, count, of, Products::Flat).map(drop)
            })?;
        }
        for (Declaration { parameters, name, body, mark }, data) in declared {
            self.with_parameters(parameters, |this| match body {
                Body::Record(fields) => this
                    .declare_record(data, fields, *mark)
                    .map(|()| this.offer_mark(*name, data, false)),
                Body::Variant(all) => {
                    this.check_distinct(all.iter().map(|it| it.name))?;
                    all.iter()
                        .try_for_each(|constructor| this.declare_constructor(data, constructor))
                }
                Body::Abbreviation(of) => {
                    let [TypePiece::Name(Head { token: name, .. })] = of[..] else {
                        unreachable!("it is a lone name")
                    };
                    this.declare_constructor(
                        data,
                        &tree::Constructor { name, fields: None, record: None, mark: None },
                    )
                }
            })?;
        }
        Ok(Unfinished::Names)
    }

    /// The `A` of `type t = A`, unless that is the name of a type.
    fn lone_constructor(&self, of: &[TypePiece]) -> Option<Span> {
        let [TypePiece::Name(Head { kind: Kind::Capital, token, label: None })] = *of else {
            return None;
        };
        self.names.types.get(&self.text(token)).is_none().then_some(token)
    }

    fn mentions(&self, written: &[TypePiece], name: &str) -> bool {
        written.iter().any(|piece| match piece {
            TypePiece::Name(head) | TypePiece::Postfix(head) => self.raw(head.token) == name,
            TypePiece::Brackets(_, inner) => inner.iter().any(|inner| self.mentions(inner, name)),
            TypePiece::Prefix(_) | TypePiece::Exists(..) | TypePiece::Infix(_) => false,
        })
    }

    fn with_parameters(
        &mut self,
        parameters: &[Span],
        read: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let own = parameters
            .iter()
            .zip(0..)
            .map(|(&name, index)| (self.raw(name), TypeKind::Parameter(index)))
            .collect();
        let outside = std::mem::replace(&mut self.names.type_variables, own);
        self.names.is_declaring = true;
        read(self)?;
        (self.names.type_variables, self.names.is_declaring) = (outside, false);
        Ok(())
    }

    fn declare_record(
        &mut self,
        data: DataId,
        written: &[FieldDeclaration],
        mark: Option<Span>,
    ) -> Result<(), Fault> {
        self.check_distinct(written.iter().map(|field| field.name))?;
        let mut fields = Vec::new();
        for &FieldDeclaration { is_mutable, name, ref declared } in written {
            let (plain, span) = self.written_type(declared, Products::Flat)?;
            let declared = Some(if is_mutable {
                self.implied_type(TypeKind::Ref(plain), span)
            } else {
                plain
            });
            fields.push(Field { name: self.text(name).into(), declared, is_mutable });
        }
        let maker = self.add_maker("", data, fields);
        for (field, index) in written.iter().zip(0..) {
            self.names.fields.bind(self.text(field.name), (maker, index));
        }
        self.program.declarations.data[data].mark = mark.map(|mark| self.mark(mark)).transpose()?;
        Ok(())
    }

    fn declare_constructor(
        &mut self,
        data: DataId,
        written: &tree::Constructor,
    ) -> Result<(), Fault> {
        let name = self.raw(written.name);
        let (mut fields, mut record) = (Vec::new(), None);
        if let Some(of) = &written.fields {
            let (whole, span) = self.written_type(of, Products::Flat)?;
            fields = match &self.program.types[whole] {
                TypeExpr { kind: TypeKind::Tuple(parts), span: own, .. } if *own == span => {
                    parts.to_vec()
                }
                _ => vec![whole],
            };
        }
        if written.record.is_some() || (written.mark.is_some() && !fields.is_empty()) {
            let parameters = self.program.declarations.data[data].parameters;
            let inner = self.add_data(name, written.name, parameters);
            if let Some(declared) = &written.record {
                self.declare_record(inner, declared, written.mark)?;
                self.offer_mark(written.name, inner, true);
            } else {
                record = Some(self.add_maker("", inner, numbered(fields)));
                self.program.declarations.data[inner].mark =
                    written.mark.map(|mark| self.mark(mark)).transpose()?;
            }
            let arguments = (0..parameters)
                .map(|index| self.implied_type(TypeKind::Parameter(index), written.name))
                .collect();
            fields = vec![self.implied_type(TypeKind::Data(inner, arguments), written.name)];
        }
        let maker = self.add_maker(name, data, numbered(fields));
        self.names.constructors.bind(name.into(), Constructor { maker, record });
        self.offer_mark(written.name, data, true);
        Ok(())
    }

    /// Notes the latest maker of `data`, if a mark could tie its fields together.
    fn offer_mark(&mut self, name: Span, data: DataId, is_constructor: bool) {
        let all = &mut self.program.declarations;
        let Data { makers, mark: None, is_extensible: false, .. } = &all.data[data] else { return };
        let maker = makers.last().copied().filter(|&maker| all.makers[maker].fields.len() > 1);
        all.unmarked.extend(maker.map(|maker| Unmarked { name, maker, is_constructor }));
    }

    fn mark(&self, span: Span) -> Result<Mark, Fault> {
        let (_, payload) = attribute_parts(self.raw(span));
        let paths = payload.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        if paths.is_none() && !payload.is_empty() {
            let help = "List the bound positions in a string, as in `[@@existential \"code.arg data\"]`, or leave them to the search.";
            return Err(unsupported(span, "a mark that holds anything but a string is", help));
        }
        Ok(Mark {
            span,
            bound: paths.map(|paths| paths.split_whitespace().map(str::to_owned).collect()),
        })
    }
}

fn numbered(types: impl IntoIterator<Item = TypeId>) -> Vec<Field> {
    let field = |(declared, number): (TypeId, u32)| Field {
        name: number.to_string(),
        declared: Some(declared),
        is_mutable: false,
    };
    types.into_iter().zip(1..).map(field).collect()
}
