//! A lesson, as plain data. An analysis goes by its name, since the reader has no engine.

use serde::{Deserialize, Serialize};

use crate::panel::Panel;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lesson {
    /// The file's name without its number. Links and saved progress use it.
    pub name: String,
    pub title: String,
    /// The title of the tutorial's part that starts with this lesson, if one does.
    pub part: Option<String>,
    /// The first paragraph.
    pub summary: Markup,
    pub blocks: Vec<Block>,
}

/// HTML that the reader made. It holds no markup of the author's own, and no unsafe link.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Markup(pub String);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Block {
    Prose(Markup),
    Example(Example),
    Exercise(Exercise),
}

/// A program, and how it opens.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub source: String,
    /// If not, it is in the calculus.
    #[serde(default)]
    /// `lf`, `ml` or `c`.
    pub language: String,
    pub analysis: String,
    pub panel: Panel,
    pub picture: Picture,
    /// Where its block starts in the lesson's file.
    pub line: usize,
}

/// How a program's graph opens, and what the lesson's text needs of it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    /// Nodes that are not folded away, by the names that are drawn.
    pub pins: Vec<String>,
    /// `None` is the closed graph.
    pub step: Option<usize>,
    /// Only the lesson's own check reads these, so they do not travel with the page.
    #[serde(skip)]
    pub shows: Vec<Sight>,
    #[serde(skip)]
    pub lacks: Vec<Sight>,
}

/// Something to be seen in a picture.
#[derive(Clone, Debug, PartialEq)]
pub enum Sight {
    /// A node, and the edges that lead on from it: what each must be, if anything, and where it ends.
    Path(String, Vec<(String, String)>),
    /// A cycle through this node and at least one other.
    Cycle(String),
    /// The step applies the rule of this name.
    Rule(String),
}

impl std::fmt::Display for Sight {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Sight::Path(start, legs) => {
                f.write_str(start)?;
                legs.iter().try_for_each(|(kind, to)| match kind.as_str() {
                    "" => write!(f, " -> {to}"),
                    kind => write!(f, " -{kind}-> {to}"),
                })
            }
            Sight::Cycle(node) => write!(f, "cycle through {node}"),
            Sight::Rule(name) => write!(f, "rule {name}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Example {
    pub setup: Setup,
    /// The results that the lesson states.
    pub claims: Vec<Claim>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Exercise {
    /// Unique in its lesson. Saved progress uses it.
    pub id: String,
    pub setup: Setup,
    pub task: Task,
    pub ask: Markup,
    pub hint: Option<Markup>,
    /// Shown once it is solved.
    pub after: Option<Markup>,
    pub solution: Answer,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Task {
    /// Predict the flows between written labels, of an analysis or of [`RUN`].
    Flows(String),
    /// Predict the locations that race.
    Races,
    /// Pick a summary edge that can be added to the constraints.
    Edge,
    /// Change the program until every claim holds.
    Edit(Freedom, Vec<Claim>),
}

/// Stands where an analysis's name does, for the flows that really happen.
pub const RUN: &str = "run";

/// What an answer may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Freedom {
    /// Types only, and each package must have one.
    Annotations,
    /// Types, and where values are packed and unpacked.
    Packages,
    /// Anything, so long as the labels stay.
    Anything,
}

/// The names of two ends: a constructor and a destructor, or two nodes.
pub type Pair = (String, String);

/// Something that is said of a program.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Claim {
    /// The flows of an analysis, or of [`RUN`].
    Flows(String, Extent, Vec<Pair>),
    /// An analysis gives the error with this code.
    Fails(String, String),
    /// Exactly these locations race.
    Races(Vec<String>),
    /// A definition has this scheme.
    Scheme(String, String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Extent {
    /// These, and no others between written labels.
    Exactly,
    Has,
    Lacks,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Answer {
    /// The flows that are predicted, or the one edge that is picked.
    Pairs(Vec<Pair>),
    Locations(Vec<String>),
    Program(String),
}

impl Block {
    pub fn setup(&self) -> Option<&Setup> {
        match self {
            Block::Prose(_) => None,
            Block::Example(Example { setup, .. }) | Block::Exercise(Exercise { setup, .. }) => {
                Some(setup)
            }
        }
    }
}

impl Lesson {
    pub fn exercises(&self) -> impl Iterator<Item = &Exercise> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Exercise(exercise) => Some(exercise),
            Block::Prose(_) | Block::Example(_) => None,
        })
    }

    /// Points each link to another lesson, written `#NAME`, at `address_of(NAME)`.
    pub fn resolve_links(&mut self, address_of: impl Fn(&str) -> String) {
        self.summary.resolve_links(&address_of);
        for block in &mut self.blocks {
            match block {
                Block::Prose(text) => text.resolve_links(&address_of),
                Block::Example(_) => {}
                Block::Exercise(Exercise { ask, hint, after, .. }) => {
                    for text in [Some(ask), hint.as_mut(), after.as_mut()].into_iter().flatten() {
                        text.resolve_links(&address_of);
                    }
                }
            }
        }
    }
}

impl Markup {
    fn resolve_links(&mut self, address_of: impl Fn(&str) -> String) {
        // The author's own `<` are all escaped, so only a link can look like this.
        let mut pieces = self.0.split("<a href=\"#");
        let mut resolved = pieces.next().unwrap_or_default().to_owned();
        for (name, rest) in pieces.filter_map(|piece| piece.split_once('"')) {
            resolved += &format!("<a href=\"{}\"{rest}", address_of(name));
        }
        self.0 = resolved;
    }
}

impl Exercise {
    /// The answer of someone who has done nothing yet.
    pub fn start(&self) -> Answer {
        match self.task {
            Task::Flows(_) | Task::Edge => Answer::Pairs(Vec::new()),
            Task::Races => Answer::Locations(Vec::new()),
            Task::Edit(..) => Answer::Program(self.setup.source.clone()),
        }
    }
}
