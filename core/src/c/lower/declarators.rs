//! The type that specifiers and a declarator give to a name.

use lang_c::ast::*;
use lang_c::span::Node;

use super::state::{Lowering, Meaning, Operand, Value};
use crate::c::text::dialect::AUTO_TYPE;
use crate::c::types::{ANY_POINTER, CHAR, INT, Kind, LONG, Member, Record, RecordId, TypeId, VOID};
use crate::diagnostic::Fault;
use crate::words::quote;

/// What the words at the start of a declaration say.
pub struct Specified<'t> {
    pub ty: TypeId,
    pub storage: Vec<&'t StorageClassSpecifier>,
    /// The initializer decides the type.
    pub is_auto: bool,
}

pub fn name_of(mut declarator: &Node<Declarator>) -> Option<&Node<Identifier>> {
    loop {
        match &declarator.node.kind.node {
            DeclaratorKind::Abstract => return None,
            DeclaratorKind::Identifier(name) => return Some(name),
            DeclaratorKind::Declarator(inner) => declarator = inner,
        }
    }
}

impl Lowering<'_, '_> {
    pub fn specified<'t>(
        &mut self,
        all: &'t [Node<DeclarationSpecifier>],
    ) -> Result<Specified<'t>, Fault> {
        let (mut words, mut storage, mut is_atomic) = (Vec::new(), Vec::new(), false);
        for specifier in all {
            match &specifier.node {
                DeclarationSpecifier::TypeSpecifier(word) => words.push(word),
                DeclarationSpecifier::StorageClass(class) => storage.push(&class.node),
                DeclarationSpecifier::TypeQualifier(it) => {
                    is_atomic |= it.node == TypeQualifier::Atomic
                }
                _ => {}
            }
        }
        let is_auto = (words.iter()).any(
            |it| matches!(&it.node, TypeSpecifier::TypedefName(it) if it.node.name == AUTO_TYPE),
        );
        Ok(Specified { ty: self.base_type(&words, is_atomic)?, storage, is_auto })
    }

    fn qualified(&mut self, all: &[Node<SpecifierQualifier>]) -> Result<TypeId, Fault> {
        let (mut words, mut is_atomic) = (Vec::new(), false);
        for specifier in all {
            match &specifier.node {
                SpecifierQualifier::TypeSpecifier(word) => words.push(word),
                SpecifierQualifier::TypeQualifier(it) => {
                    is_atomic |= it.node == TypeQualifier::Atomic
                }
                SpecifierQualifier::Extension(_) => {}
            }
        }
        self.base_type(&words, is_atomic)
    }

    pub fn type_name(&mut self, name: &Node<TypeName>) -> Result<TypeId, Fault> {
        let base = self.qualified(&name.node.specifiers)?;
        self.declared(base, name.node.declarator.as_ref())
    }

    fn base_type(
        &mut self,
        words: &[&Node<TypeSpecifier>],
        mut is_atomic: bool,
    ) -> Result<TypeId, Fault> {
        let has = |wanted: TypeSpecifier| words.iter().any(|word| word.node == wanted);
        let mut ty = INT;
        for word in words {
            ty = match &word.node {
                TypeSpecifier::Void => VOID,
                TypeSpecifier::Char | TypeSpecifier::Bool => CHAR,
                TypeSpecifier::Short => self.program.types.of(Kind::Integer(2)),
                TypeSpecifier::Long if !has(TypeSpecifier::Double) => LONG,
                TypeSpecifier::Float => self.program.types.of(Kind::Float(4)),
                TypeSpecifier::Double
                    if !has(TypeSpecifier::Long) && !has(TypeSpecifier::Complex) =>
                {
                    self.program.types.of(Kind::Float(8))
                }
                TypeSpecifier::Double | TypeSpecifier::TS18661Float(_) => {
                    self.program.types.of(Kind::Float(16))
                }
                TypeSpecifier::Atomic(inner) => {
                    is_atomic = true;
                    self.type_name(inner)?
                }
                TypeSpecifier::Struct(record) => self.record(&record.node)?,
                TypeSpecifier::Enum(written) => self.enumeration(&written.node)?,
                TypeSpecifier::TypedefName(name) => self.named_type(name),
                TypeSpecifier::TypeOf(of) => match &of.node {
                    TypeOf::Expression(value) => self.unevaluated(|this| this.operand(value))?.ty,
                    TypeOf::Type(name) => self.type_name(name)?,
                },
                _ => ty,
            };
        }
        let types = &mut self.program.types;
        Ok(if is_atomic { types.qualified(types.kind(ty), true) } else { ty })
    }

    fn named_type(&mut self, written: &Node<Identifier>) -> TypeId {
        match (self.names.get(&written.node.name), &*written.node.name) {
            (Some(Meaning::Type(ty)), _) => ty,
            (_, "__builtin_va_list" | AUTO_TYPE) => ANY_POINTER,
            (_, name) => {
                let message = format!(
                    "the type {} is not declared, so its fields are not told apart",
                    quote(name)
                );
                self.note(self.span(written), message);
                let record =
                    self.tags.get(name).unwrap_or_else(|| self.new_record(name.to_owned()));
                self.tags.bind(name, record);
                self.program.types.of(Kind::Record(record))
            }
        }
    }

    fn new_record(&mut self, name: String) -> RecordId {
        let id = self.program.types.records.push(Record::default());
        self.program.types.records[id].name = name;
        id
    }

    fn record(&mut self, written: &StructType) -> Result<TypeId, Fault> {
        let is_union = written.kind.node == StructKind::Union;
        let tag = written.identifier.as_ref().map(|tag| &*tag.node.name);
        let is_open = |id: &RecordId| self.program.types.records[*id].fields.is_empty();
        let known = tag.and_then(|tag| match written.declarations {
            Some(_) => self.tags.in_this_block(tag).filter(is_open),
            None => self.tags.get(tag),
        });
        let id = known.unwrap_or_else(|| {
            let word = if is_union { "union" } else { "struct" };
            let id = self.new_record(tag.map_or(word.to_owned(), |tag| format!("{word} {tag}")));
            tag.inspect(|tag| self.tags.bind(tag, id));
            id
        });
        let ty = self.program.types.of(Kind::Record(id));
        let Some(declarations) = &written.declarations else { return Ok(ty) };
        let mut members: Vec<Member> = Vec::new();
        for declaration in declarations {
            let StructDeclaration::Field(field) = &declaration.node else { continue };
            let base = self.qualified(&field.node.specifiers)?;
            if field.node.declarators.is_empty() {
                members.push(("".into(), base, None));
            }
            for Node { node, .. } in &field.node.declarators {
                let name =
                    node.declarator.as_ref().and_then(name_of).map_or("", |it| &it.node.name);
                let bits = node.bit_width.as_ref().map(|bits| self.constant(bits)).transpose()?;
                let ty = self.declared(base, node.declarator.as_ref())?;
                members.push((name.into(), ty, bits.map(|bits| bits.unwrap_or(64))));
            }
        }
        self.program.types.records[id].is_union = is_union;
        self.budget.spend(8 * self.program.types.define(id, members))?;
        Ok(ty)
    }

    fn enumeration(&mut self, written: &EnumType) -> Result<TypeId, Fault> {
        let mut next = Some(0);
        for Node { node: Enumerator { identifier, expression, .. }, .. } in &written.enumerators {
            let value = expression.as_ref().map_or(Ok(next), |it| self.constant(it))?;
            let span = self.span(identifier);
            let meaning = match value {
                Some(value) => Meaning::Operand(Operand::of(Value::Number(value), INT, span)),
                None => Meaning::Type(INT),
            };
            self.names.bind(&identifier.node.name, meaning);
            next = value.and_then(|value| value.checked_add(1));
        }
        Ok(INT)
    }

    pub fn declared(
        &mut self,
        mut ty: TypeId,
        mut declarator: Option<&Node<Declarator>>,
    ) -> Result<TypeId, Fault> {
        while let Some(Node { node: Declarator { kind, derived, .. }, .. }) = declarator {
            // The stars before a name bind less tightly than the brackets after it.
            let stars = derived
                .iter()
                .take_while(|it| matches!(it.node, DerivedDeclarator::Pointer(_)))
                .count();
            for part in derived[..stars].iter().chain(derived[stars..].iter().rev()) {
                ty = self.derived(ty, &part.node)?;
            }
            declarator =
                if let DeclaratorKind::Declarator(inner) = &kind.node { Some(inner) } else { None };
        }
        Ok(ty)
    }

    fn derived(&mut self, ty: TypeId, part: &DerivedDeclarator) -> Result<TypeId, Fault> {
        let kind = match part {
            DerivedDeclarator::Pointer(qualifiers) | DerivedDeclarator::Block(qualifiers) => {
                let is_atomic = qualifiers.iter().any(
                    |it| matches!(&it.node, PointerQualifier::TypeQualifier(it) if it.node == TypeQualifier::Atomic),
                );
                return Ok(self.program.types.qualified(Kind::Pointer(ty), is_atomic));
            }
            DerivedDeclarator::Array(array) => match &array.node.size {
                ArraySize::VariableExpression(length) | ArraySize::StaticExpression(length) => {
                    Kind::Array(ty, self.length(length)?)
                }
                ArraySize::Unknown | ArraySize::VariableUnknown => Kind::Array(ty, None),
            },
            DerivedDeclarator::Function(_) | DerivedDeclarator::KRFunction(_) => Kind::Function(ty),
        };
        Ok(self.program.types.of(kind))
    }

    /// A length that is no constant is worked out as the program runs, and may read a variable.
    fn length(&mut self, written: &Node<Expression>) -> Result<Option<i64>, Fault> {
        let wanted = std::mem::replace(&mut self.wants_constant, true);
        let length = self.value(written);
        self.wants_constant = wanted;
        Ok(length?.number())
    }

    pub fn constant(&mut self, written: &Node<Expression>) -> Result<Option<i64>, Fault> {
        self.unevaluated(|this| this.length(written))
    }
}
