//! The paths that answer a question, told as a reader would follow them. It is plain data:
//! `inquiry` finds it, and `figure` draws it.
//!
//! Sentences here put the program's own text in backquotes.

use crate::derivation::{GroupKind, NodeKind, System, TypingRule};
use crate::graph::{EdgeId, NodeId};
use crate::source::Span;

pub struct Forest {
    pub system: System,
    pub question: String,
    pub answer: String,
    /// The answer is an escape or a race.
    pub is_fault: bool,
    pub trees: Vec<Tree>,
    pub omitted_trees: usize,
}

/// Routes that share their last stop, or if the tree fans out, their first.
pub struct Tree {
    pub fans_out: bool,
    /// The most telling first.
    pub routes: Vec<Route>,
    pub omitted_routes: usize,
}

/// One path of the flow graph. Its leg `n` leads from its stop `n` to the next.
pub struct Route {
    pub stops: Vec<Stop>,
    pub legs: Vec<Leg>,
    pub verdict: Verdict,
}

#[derive(Clone)]
pub enum Verdict {
    Flows,
    /// It enters at one bracket and leaves at another, so only the baseline follows it.
    Clashes(Bracket, Bracket),
    /// Only the baseline follows it, for this reason.
    Breaks(String),
    Escapes,
}

#[derive(Clone)]
pub struct Stop {
    pub label: NodeId,
    pub name: String,
    pub text: String,
    pub kind: NodeKind,
    pub span: Span,
    pub role: StopRole,
    /// The open boxes around it, outermost first.
    pub boxes: Vec<Crossing>,
    /// A few words to write under it.
    pub remark: Option<String>,
}

/// Why a route stops somewhere, the most needed first.
#[derive(Clone)]
pub enum StopRole {
    End,
    /// A closed box, with the summary edge that the route takes and the edges that this hides.
    Closed {
        crossing: Crossing,
        summary: [String; 2],
        inside: Vec<EdgeId>,
    },
    Variable,
    /// A position in a variable's type.
    Position,
}

/// A route's way through a definition or a package, from a `(` to a `)`.
#[derive(Clone, PartialEq)]
pub struct Crossing {
    pub caption: String,
    pub kind: GroupKind,
    pub span: Span,
    /// Where its site starts. A user opens and closes it by this.
    pub site: u32,
    /// The user opened it.
    pub is_opened: bool,
}

/// The edges between two stops.
#[derive(Clone, Default)]
pub struct Leg {
    pub edges: Vec<EdgeId>,
    pub brackets: Vec<Bracket>,
    pub reasons: Vec<Reason>,
    /// How many open boxes it never leaves.
    pub boxes: usize,
    /// The analysis does not take it.
    pub is_broken: bool,
}

#[derive(Clone, PartialEq)]
pub struct Bracket {
    pub opens: bool,
    /// The text of its site.
    pub site: String,
    /// What it enters or leaves, such as "`map`" or "a package".
    pub group: String,
    /// It is the self-loop of a label that the definition takes from its surroundings.
    pub is_loop: bool,
}

/// Why an edge is there.
#[derive(Clone)]
pub struct Reason {
    /// Such as "The call `f x` hands its argument to the function".
    pub clause: String,
    pub rule: Option<TypingRule>,
    pub span: Span,
    /// How much it tells of why a value moves.
    pub interest: u8,
}

/// A definition as a closed box.
pub struct Outside {
    pub text: String,
    pub span: Span,
    /// From an input to an output.
    pub summaries: Vec<[String; 2]>,
    /// The definitions that it uses.
    pub uses: Vec<String>,
}

impl Leg {
    /// This leg and the next as one, when the stop between them is left out.
    pub fn then(mut self, next: Leg) -> Leg {
        self.edges.extend(next.edges);
        self.brackets.extend(next.brackets);
        self.reasons.extend(next.reasons);
        Leg {
            boxes: self.boxes.min(next.boxes),
            is_broken: self.is_broken || next.is_broken,
            ..self
        }
    }
}

impl Bracket {
    /// `(map:4`
    pub fn text(&self) -> String {
        format!("{}{}", if self.opens { '(' } else { ')' }, self.site)
    }
}
