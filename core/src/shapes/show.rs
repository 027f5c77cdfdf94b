//! Shapes under inference as text, in the syntax of the program's language.

use rustc_hash::FxHashMap;

use super::head::Head;
use super::outline::{Outline, TermId};
use crate::stack;
use crate::syntax::Program;

pub struct Shower<'a> {
    program: &'a Program,
    /// Each unknown has a name, in the order in which they are met.
    unknowns: FxHashMap<TermId, usize>,
    /// With it, an unknown at this level or below is written `'_a`, and an open record ends in one.
    pub quantified_above: Option<u32>,
}

impl<'a> Shower<'a> {
    pub fn new(program: &'a Program) -> Self {
        Shower { program, unknowns: FxHashMap::default(), quantified_above: None }
    }

    pub fn text(&mut self, outline: &Outline) -> String {
        self.within(outline, 0)
    }

    #[expect(clippy::wildcard_enum_match_arm, reason = "the other heads know their own precedence")]
    fn within(&mut self, outline: &Outline, context: u8) -> String {
        let (Some(head), is_ml) = (outline.head, self.program.language.is_ml()) else {
            return "…".into();
        };
        let is_record = matches!(head, Head::Record(..) | Head::OpenRecord(..));
        let is_listed =
            is_record || (matches!(head, Head::Data(..) | Head::Opened(..)) && head.arity() > 1);
        let mut parts = Vec::new();
        for (index, part) in outline.parts.iter().enumerate() {
            let context = match head {
                _ if is_listed => 0,
                Head::Tuple(_) if is_ml => 4,
                Head::Data(..) | Head::Opened(..) | Head::Array => 5,
                _ => head.precedence_of_part(index),
            };
            parts.push(stack::deeper(|| self.within(part, context)));
        }
        let is_prefix = !is_ml && matches!(head, Head::List | Head::Ref);
        let text = match (head, &parts[..]) {
            (Head::Unknown, _) => self.unknown(outline),
            (Head::Lock, _) if is_ml => "Mutex.t".to_owned(),
            _ if is_record => self.record(outline, &parts),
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

    fn record(&mut self, record: &Outline, parts: &[String]) -> String {
        let fields = |colon: &str| -> Vec<String> {
            record
                .fields
                .iter()
                .zip(parts)
                .map(|(name, part)| format!("{name}{colon}{part}"))
                .collect()
        };
        if self.quantified_above.is_none() {
            let more = record.is_open().then(|| "…".to_owned());
            return format!(
                "{{ {} }}",
                fields(" : ").into_iter().chain(more).collect::<Vec<_>>().join("; ")
            );
        }
        match (fields(": ").join(", "), record.is_open()) {
            (none, true) if none.is_empty() => self.unknown(record),
            (fields, true) => format!("{{{fields} | {}}}", self.unknown(record)),
            (fields, false) => format!("{{{fields}}}"),
        }
    }

    /// The letter of an unknown, or of a record's further fields.
    pub fn name(&mut self, unknown: &Outline) -> String {
        let next = self.unknowns.len();
        let index = *self.unknowns.entry(unknown.term).or_insert(next);
        let (letter, round) = (char::from(b'a' + (index % 26) as u8), index / 26);
        if round == 0 { letter.into() } else { format!("{letter}{round}") }
    }

    pub fn is_quantified(&self, unknown: &Outline) -> bool {
        self.quantified_above.is_none_or(|level| unknown.level > level)
    }

    pub fn unknown(&mut self, unknown: &Outline) -> String {
        format!("'{}{}", if self.is_quantified(unknown) { "" } else { "_" }, self.name(unknown))
    }
}
