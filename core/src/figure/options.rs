//! What a user chooses about a figure.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::geometry::{Point, point};
use crate::topic::Topic;

/// How much of the flow graph a figure shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum View {
    /// What lies on a path between written labels, with plain chains contracted.
    #[default]
    Focus,
    /// Every label and constraint.
    All,
    /// Each type as one node, and each `τ ≤ τ'` as one edge (Mossin, section 4.2).
    Cables,
}

impl View {
    /// Every view.
    pub const ALL: &[View] = &[View::Focus, View::All, View::Cables];

    /// The view as the command line spells it.
    pub fn name(self) -> &'static str {
        match self {
            View::Focus => "focus",
            View::All => "all",
            View::Cables => "cables",
        }
    }
}

impl FromStr for View {
    type Err = String;

    fn from_str(name: &str) -> Result<View, String> {
        let view = View::ALL.iter().find(|view| view.name() == name);
        view.copied().ok_or_else(|| format!("`{name}` is not a view: choose focus, all or cables"))
    }
}

/// A file format for a figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Export {
    /// Graphviz's language.
    Dot,
    /// A LaTeX document with one TikZ picture.
    Tikz,
    /// A standalone SVG file.
    Svg,
}

/// What to draw.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Request {
    pub view: View,
    /// Labels to show even if they are unwritten or far away.
    pub labels: Vec<String>,
    /// Labels that keep a node of their own, by the text that readers see.
    pub pins: Vec<String>,
    /// Edges of the derivation to show likewise.
    pub edges: Vec<u32>,
    /// The starts of the expressions whose cables are opened into their wires.
    pub opened: Vec<u32>,
    /// A byte offset. A view that is too large is drawn around it.
    pub cursor: Option<u32>,
    /// That of the figure before an edit.
    pub arrangement: Option<Arrangement>,
    /// What to draw in place of the view.
    pub question: Option<Question>,
}

/// A question to draw the answer of.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Question {
    pub topic: Topic,
    pub when: When,
    /// The name of a far end that must be drawn.
    pub chosen: Option<String>,
    /// The starts of the sites whose boxes are open.
    pub opened: Vec<u32>,
    /// The width and the height to fit in.
    pub room: Point,
    /// Nothing is left out for want of room.
    pub is_whole: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum When {
    Always,
    /// A program that names its labels keeps the figure of those.
    IfNoLabelIsNamed,
}

impl Default for Question {
    /// The room is that of the page on a laptop.
    fn default() -> Question {
        Question {
            topic: Topic::Telling,
            when: When::Always,
            chosen: None,
            opened: Vec::new(),
            room: point(760.0, 440.0),
            is_whole: false,
        }
    }
}

/// Which of the ways to place a graph was chosen, and how that turned out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Arrangement {
    pub(super) attempt: usize,
    pub(super) nodes: usize,
    pub(super) crossings: usize,
}
