//! Shapes under inference as text, in the syntax of the program's language.

use super::head::Head;
use super::terms::{TermId, Terms};
use crate::stack;
use crate::syntax::Program;

/// The parts of a tuple or a record that a message shows.
const WIDTH: usize = 12;

pub struct Shower<'a> {
    program: &'a Program,
    terms: &'a Terms,
    /// In OCaml each unknown has a name, in the order in which they are met.
    unknowns: Vec<TermId>,
    /// The terms that may still be shown.
    room: usize,
    width: usize,
}

impl<'a> Shower<'a> {
    /// For a message: it cuts a shape short where that is deep or wide.
    pub fn new(program: &'a Program, terms: &'a Terms) -> Self {
        Shower { program, terms, unknowns: Vec::new(), room: 400, width: WIDTH }
    }

    pub fn brief(&mut self, term: TermId) -> String {
        self.within(term, 0, 5)
    }

    pub fn whole(mut self, term: TermId) -> String {
        (self.room, self.width) = (2_000, 2_000);
        self.within(term, 0, 200)
    }

    #[expect(clippy::wildcard_enum_match_arm, reason = "the other heads know their own precedence")]
    fn within(&mut self, term: TermId, context: u8, depth: u8) -> String {
        let (terms, is_ml) = (self.terms, self.program.language.is_ml());
        let (head, all) = terms.view(term);
        let (Some(depth), Some(room)) = (depth.checked_sub(1), self.room.checked_sub(1)) else {
            return "…".into();
        };
        self.room = room;
        let fields = terms.sets.of(head);
        let is_listed = fields.is_some()
            || (matches!(head, Head::Data(..) | Head::Opened(..)) && all.len() > 1);
        let mut parts = Vec::new();
        for (index, &part) in all.iter().enumerate().take(self.width) {
            let context = match head {
                _ if is_listed => 0,
                Head::Tuple(_) if is_ml => 4,
                Head::Data(..) | Head::Opened(..) | Head::Array => 5,
                _ => head.precedence_of_part(index),
            };
            parts.push(stack::deeper(|| self.within(part, context, depth)));
        }
        parts.extend((all.len() > self.width).then(|| "…".to_owned()));
        let is_prefix = !is_ml && matches!(head, Head::List | Head::Ref);
        let text = match (head, &parts[..]) {
            (Head::Unknown, _) if is_ml => self.unknown(terms.find(term)),
            (Head::Lock, _) if is_ml => "Mutex.t".to_owned(),
            _ if let Some(names) = fields => {
                let fields =
                    names.iter().zip(&parts).map(|(name, part)| format!("{name} : {part}"));
                let more = matches!(head, Head::OpenRecord(..)).then(|| "…".to_owned());
                format!("{{ {} }}", fields.chain(more).collect::<Vec<_>>().join("; "))
            }
            (Head::Data(data, _) | Head::Opened(data, _), parts) => {
                let name = &self.program.declarations.data[data].name;
                match parts {
                    [] => name.clone(),
                    [only] => format!("{only} {name}"),
                    several => format!("({}) {name}", several.join(", ")),
                }
            }
            (_, []) => head.spelling().to_owned(),
            (Head::Package, [only]) => format!("exists . {only}"),
            (_, [only]) if is_prefix => format!("{} {only}", head.spelling()),
            (_, [only]) => format!("{only} {}", head.spelling()),
            (_, several) => several.join(&format!(" {} ", head.spelling())),
        };
        // `list int option` would be a list of options.
        let precedence = head.precedence() + u8::from(head.precedence() == 4 && !is_prefix);
        if precedence < context { format!("({text})") } else { text }
    }

    fn unknown(&mut self, term: TermId) -> String {
        let index =
            self.unknowns.iter().position(|&known| known == term).unwrap_or(self.unknowns.len());
        self.unknowns.extend((index == self.unknowns.len()).then_some(term));
        let (letter, round) = (char::from(b'a' + (index % 26) as u8), index / 26);
        if round == 0 { format!("'{letter}") } else { format!("'{letter}{round}") }
    }
}
