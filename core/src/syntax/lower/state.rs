//! What lowering keeps as it goes: the names in scope, and the forms that are half made.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::declarations::{DataId, MakerId};
use crate::syntax::pattern::{MatchArm, Piece, PieceKind};
use crate::syntax::scope::Scope;
use crate::syntax::tree::Item;

/// Whether each use of a variable is an instantiation site.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Uses {
    Instantiate,
    Share,
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Variable(BinderId, Uses),
    /// One of the functions of a `let rec … and …`: a field of the variable that holds them all.
    Member(BinderId, MakerId, u32),
    /// The name in the library that `open` has shortened.
    Opened(&'static str),
}

impl Meaning {
    pub fn binder(self) -> Option<BinderId> {
        if let Meaning::Variable(binder, _) = self { Some(binder) } else { None }
    }
}

#[derive(Default)]
pub struct Names<'a> {
    pub variables: Scope<'a, Meaning>,
    pub types: Scope<'a, TypeName>,
    pub constructors: Scope<'a, Constructor>,
    /// Each field's record, and its place there.
    pub fields: Scope<'a, (MakerId, u32)>,
    /// The `'a`s of the outermost definition at hand, or the parameters of the type being declared.
    pub type_variables: Vec<(&'a str, TypeKind)>,
    pub is_declaring: bool,
}

impl Names<'_> {
    pub fn depths(&self) -> Depths {
        [self.variables.depth(), self.types.depth(), self.constructors.depth(), self.fields.depth()]
    }

    pub fn return_to(&mut self, depths: Depths) {
        if depths != self.depths() {
            self.variables.return_to(depths[0]);
            self.types.return_to(depths[1]);
            self.constructors.return_to(depths[2]);
            self.fields.return_to(depths[3]);
        }
    }
}

pub type Depths = [u32; 4];

#[derive(Clone, Copy)]
pub enum TypeName {
    /// With its number of parameters.
    Abbreviation(TypeId, u16),
    Data(DataId),
}

#[derive(Clone, Copy)]
pub struct Constructor {
    pub maker: MakerId,
    /// If it is marked `[@existential]`, the record of its fields, which is all that it holds.
    pub record: Option<MakerId>,
}

/// The declarations that every program is given. They are made when one is first needed.
#[derive(Clone, Copy)]
pub struct Given {
    pub data: [DataId; 4],
}

#[derive(Default)]
pub struct Library {
    /// The definitions that have been parsed.
    pub trees: FxHashMap<&'static str, Rc<Vec<Item>>>,
    /// The destructor and the constructor of the use that is being copied.
    pub labels: Option<[LabelId; 2]>,
    pub given: Option<Given>,
}

#[derive(Default)]
pub struct Openings {
    /// For a variable that holds a package, the one that holds its contents.
    pub contents: FxHashMap<BinderId, BinderId>,
    /// The `unpack`s that are still to be put around their variables' scopes.
    pub pending: FxHashMap<BinderId, (LabelId, ExprId, DataId)>,
}

impl Openings {
    pub fn share_opened(&mut self, package: BinderId, contents: BinderId) {
        self.contents.insert(package, contents);
    }

    /// `alias` is another name for `package`.
    pub fn share(&mut self, package: BinderId, alias: BinderId) {
        if let Some(&contents) = self.contents.get(&package) {
            self.contents.insert(alias, contents);
        }
    }
}

/// A `match` whose latest arm lacks its body.
pub struct Arms {
    pub label: LabelId,
    pub subject: ExprId,
    pub finished: Vec<MatchArm>,
    pub latest: Heading,
    /// A `let` has one arm only.
    pub takes_more: bool,
}

/// What stands before an arm's `->`.
pub struct Heading {
    pub pattern: Lowered,
    pub span: Span,
    /// The label of `when`, its place and its condition.
    pub guard: Option<(LabelId, Span, ExprId)>,
}

/// A pattern, or a part of one.
#[derive(Default)]
pub struct Lowered {
    pub pieces: Vec<Piece>,
    /// Outermost first.
    pub steps: Vec<Step>,
}

impl Lowered {
    pub fn end(&mut self, kind: PieceKind, start: usize, span: Span) {
        self.pieces.push(Piece { kind, size: (self.pieces.len() + 1 - start) as u32, span });
    }
}

/// What an arm does before its body.
pub struct Step {
    pub action: Action,
    /// The variable that holds the package or the location.
    pub holder: BinderId,
    /// The pattern for its contents.
    pub pieces: Vec<Piece>,
    pub span: Span,
}

pub enum Action {
    /// With the variable for the contents.
    Open(DataId, BinderId),
    Read,
}
