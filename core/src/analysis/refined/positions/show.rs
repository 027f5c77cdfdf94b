//! Shapes that may contain themselves, as text: `mu t. t -> t`.

use super::classes::Classes;
use super::uses::Key;
use crate::analysis::refined::ClassId;
use crate::shapes::Head;
use crate::syntax::Program;

/// The classes that are written of one shape. The rest are `…`.
const CLASSES: usize = 60;

/// Such as `arg`, `2` or `elem`.
#[expect(clippy::wildcard_enum_match_arm, reason = "the other heads number their parts")]
pub fn part_name(program: &Program, (head, index): Key) -> String {
    let word = match head {
        _ if let Head::Data(data, _) = head => {
            let (maker, field) = program.declarations.field_at(data, index as usize);
            return if maker.is_record() {
                field.name.clone()
            } else {
                format!("{}.{}", maker.name, field.name)
            };
        }
        Head::Function => ["arg", "ret"][index as usize],
        Head::EITHER => ["inl", "inr"][index as usize],
        _ if matches!(head, Head::List | Head::Array) => "elem",
        _ if matches!(head, Head::Ref | Head::Package) => "contents",
        _ => return (index + 1).to_string(),
    };
    word.to_owned()
}

struct Writer<'a> {
    classes: &'a Classes,
    program: &'a Program,
    /// The classes around the one being written, each with its name once it has come up again.
    around: Vec<(ClassId, Option<String>)>,
    names: usize,
    written: usize,
}

impl Classes {
    pub fn text(&self, program: &Program, class: ClassId) -> String {
        Writer { classes: self, program, around: Vec::new(), names: 0, written: 0 }
            .write(Some(class), 0)
    }
}

impl Writer<'_> {
    /// In brackets unless it binds as tightly as `least`. A part that nothing uses has no class.
    fn write(&mut self, class: Option<ClassId>, least: u8) -> String {
        let Some((id, class)) = class.map(|id| (id, &self.classes.all[id])) else {
            return "_".into();
        };
        if let Some((_, name)) = self.around.iter_mut().find(|outer| outer.0 == id) {
            let fresh = || {
                self.names += 1;
                if self.names == 1 { "t".to_owned() } else { format!("t{}", self.names) }
            };
            return name.get_or_insert_with(fresh).clone();
        }
        self.written += 1;
        let head = match class.heads[..] {
            _ if class.is_dynamic => return "D".into(),
            _ if self.written > CLASSES => return "…".into(),
            [] => return "_".into(),
            [ask, ..] => ask.head,
        };
        self.around.push((id, None));
        let mut part = |index: usize, least| {
            self.write(class.parts.get(&(head, index as u32)).copied(), least)
        };
        let (mut text, mut own) = (head.spelling().to_owned(), head.precedence());
        if let Head::Data(data, _) = head {
            text = self.program.declarations.data[data].name.clone();
        } else if let Head::Record(..) = head {
            let fields: Vec<String> =
                class.parts.keys().take(CLASSES).map(|key| part(key.1 as usize, 0)).collect();
            text = format!("{{{}}}", fields.join(", "));
        } else if head.arity() == 1 {
            text =
                format!("{text}{} {}", if head == Head::Package { " ." } else { "" }, part(0, own));
        } else if head.arity() > 1 {
            let parts =
                (0..head.arity().min(CLASSES)).map(|it| part(it, head.precedence_of_part(it)));
            text = parts.collect::<Vec<_>>().join(&format!(" {text} "));
        }
        if let Some((_, Some(name))) = self.around.pop() {
            (text, own) = (format!("mu {name}. {text}"), 0);
        }
        if own < least { format!("({text})") } else { text }
    }
}
