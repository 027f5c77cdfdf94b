//! The record of an analysis: its graph, and the steps that built it. It is plain data, and all
//! that a figure is drawn from.

mod correlations;
mod system;
pub(crate) mod typing_rules;

use index_vec::IndexVec;
use serde::{Deserialize, Serialize};

use crate::graph::{EdgeId, NodeId, SiteId};
use crate::ids::index_type;
use crate::source::Span;
pub use correlations::{
    Correlation, CorrelationId, CorrelationRule, CorrelationStep, Correlations, Guarding, Held,
    Omission,
};
pub use system::{
    CallStrings, Cycles, Generalise, Intersections, Packages, Refinement, Solving, System,
    TypeSystem,
};
pub use typing_rules::TypingRule;

index_type! {
    /// A definition or a package, which a figure draws as a box.
    GroupId
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Derivation {
    /// The program's text, which the spans point into.
    pub source: String,
    pub system: System,
    /// The constants come first, in the order of the program's labels.
    pub nodes: IndexVec<NodeId, Node>,
    pub groups: IndexVec<GroupId, Group>,
    pub sites: IndexVec<SiteId, Site>,
    /// The given edges, then the derived ones, then flows and self-loops.
    pub edges: IndexVec<EdgeId, Edge>,
    /// The constraints, then the closure, then the flows, then the escape checks.
    pub steps: Vec<Step>,
    /// What the race check adds. It is empty until a figure is asked for.
    pub correlations: Correlations,
}

impl Derivation {
    /// Whether an edge joins the same position of two types, and that position is contravariant.
    pub fn is_reversed(&self, edge: &Edge) -> bool {
        let path = |node: NodeId| {
            self.nodes[node].name.split_once('.').map_or("", |(_, path)| path).rsplit('.')
        };
        let shared = path(edge.from).zip(path(edge.to)).take_while(|(one, other)| one == other);
        shared.filter(|&(part, _)| part == "arg").count() % 2 == 1
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    /// From the source, such as `L1`, `a`, `f.arg` or `p.2`. Two nodes may share a name.
    pub name: String,
    /// What a reader sees. Unlike the name, it is never serial.
    pub text: String,
    pub kind: NodeKind,
    pub naming: Naming,
    pub span: Span,
    /// The innermost box around the node.
    pub group: Option<GroupId>,
    /// For a bound label, its position in its package's type.
    pub position: Option<u32>,
    /// The outermost label of the type that it is a position of. Without types, the node itself.
    pub whole: NodeId,
    /// Under call strings, the text of each call of its context, the latest first.
    pub context: Vec<Span>,
    /// Where each value has nodes of its own, the constructor whose value is here.
    pub value: Option<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum NodeKind {
    Constructor,
    Destructor,
    /// A label that an existential binds.
    Bound,
    Variable,
    /// In a figure, a closed box that stands for all the labels of a definition.
    Definition,
}

/// Where a node's name comes from, the most telling first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Naming {
    /// A constant whose name the user wrote.
    Written,
    /// A constant whose name was made up: `int#2`.
    Unwritten,
    /// A variable's own label: `a`.
    Variable,
    /// A position inside a variable's type: `f.arg`.
    VariablePosition,
    /// A position in the type of one use of a definition: `f^i.arg`.
    Instance,
    /// A position in the type of any other expression.
    Expression,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group {
    pub name: String,
    pub text: String,
    pub kind: GroupKind,
    pub span: Span,
    pub parent: Option<GroupId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum GroupKind {
    /// A `let` or a `fix`, with all the labels of its type and its body.
    Definition,
    /// The packs that share an annotation, with the labels that it binds. It has no parent.
    Package,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Site {
    pub name: String,
    pub text: String,
    pub span: Span,
    /// What is instantiated here.
    pub group: GroupId,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub kind: EdgeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum EdgeKind {
    /// Given: `from ≤ to`.
    Plain,
    /// Given: `(i`. From a node to itself, a self-loop.
    Open(SiteId),
    /// Given: `)i`. From a node to itself, a self-loop.
    Close(SiteId),
    /// Given, in `let` and `copy`: at this site `to` stands for the scheme's `from`. No value
    /// flows along it.
    Renaming(SiteId),
    /// Derived by [`Rule::Match`].
    Summary(SiteId),
    /// Derived by [`Rule::Copy`].
    Copied(SiteId),
    /// Derived by [`Rule::Closing`] or [`Rule::Gather`].
    Closing,
    /// A plain edge, read backwards: derived by [`Rule::Unify`], or given with that edge.
    Unified,
    /// An answer, derived by [`Rule::Flow`].
    Flow,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub rule: Rule,
    /// Edges that earlier steps concluded, or that are in `loops`.
    pub premises: Vec<EdgeId>,
    /// The self-loops that the step uses. No step concludes them: they are facts about scopes.
    pub loops: Vec<EdgeId>,
    pub conclusions: Vec<EdgeId>,
    pub span: Span,
    /// For a [`Rule::Notice`], its sentence. Code is in backquotes.
    pub remark: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rule {
    /// Concludes the constraints of one expression.
    Typing(TypingRule),
    /// The premises are a path: `(i`, matched edges, `)i`. One of the brackets may be a self-loop.
    Match(SiteId),
    /// The premises are a path from a constructor to a destructor, closes before opens. The two
    /// constants' self-loops match those brackets.
    Flow,
    /// The premise is a plain edge between two classes, which become one.
    Unify,
    /// The premises are a path from a constructor to a destructor of the same kind.
    Closing(ClosingRule),
    /// The premises are a path inside the scheme, and then the renamings of its ends. The
    /// conclusion is that path's copy.
    Copy(SiteId),
    /// A Kleene-Mycroft round: the scheme of a recursive definition, or the constraints of a
    /// package, are worked out again, counting from 1. `changed` says whether they grew.
    Round { group: GroupId, round: u32, changed: bool },
    /// The check of one `unpack`. If it fails, the premises are the offending path.
    Escape { passed: bool },
    /// A value that a type describes together with others is taken to be wherever they are.
    Gather,
    /// Something that adds no edge, but decides which are added.
    Notice(Notice),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Notice {
    /// A body is entered in a new context. The premises are a path from its function to the call.
    Enter,
    /// An arm is opened. The premises are a path from a value that selects it to the test.
    Open,
    /// A function's result for one argument is found, or grows.
    Conjunct,
    /// A shape contains itself.
    Fold,
    /// A shape is the dynamic type.
    Dynamic,
}

/// The closing rules of the untyped graph, by the kind of value that arrived.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ClosingRule {
    Call,
    Pair,
    Sum,
    List,
    Package,
    Read,
    Write,
    /// The fields of a constructor or a record, or any parts that are compared.
    Parts,
}
