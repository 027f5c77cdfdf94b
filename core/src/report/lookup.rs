//! The label that a question means, by its name or by its text.

use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::syntax::{Label, LabelId, Program, Role};
use crate::words::{LISTED, in_backquotes, list, split_place};

pub fn find(program: &Program, asked: &str, role: Role) -> Result<LabelId, Fault> {
    let labels = &program.labels;
    // Few keyboards have `…`.
    let dotted = asked.replace("...", "…");
    let is_exact = |label: &Label| label.name == asked || label.text == asked;
    let found = labels.position(|label| label.role == role && is_exact(label));
    let found = found.or_else(|| labels.position(|it| it.role == role && it.text == dotted));
    if let Some(found) = found {
        return Ok(found);
    }

    let lacks_place = |label: &&Label| {
        label.role == role && [asked, &dotted].contains(&split_place(&label.text).0)
    };
    let alike = labels.iter().filter(lacks_place).take(LISTED + 1);
    let alike: Vec<String> = alike.map(|label| in_backquotes(&label.text)).collect();
    if !alike.is_empty() {
        let message = format!("several labels read `{asked}`");
        let help = format!("Add the place, as in {}.", list(&alike, "or"));
        return Err(Fault::new(Code::Label, Span::default(), message).help(help));
    }
    let is_named = |text: &str| text == asked || split_place(text).0 == asked;
    if !labels.iter().any(is_exact) && program.binders.iter().any(|it| is_named(&it.text)) {
        let message = format!("`{asked}` is a variable, which neither makes a value nor uses one");
        let help = "Ask what it may be, by a click on it or with `labelflow ask`. No value has a \
                    path to it but those in the answer.";
        return Err(Fault::new(Code::Label, Span::default(), message).help(help));
    }
    let (span, message) = match labels.iter().find(|label| is_exact(label)) {
        Some(Label { span, text, .. }) if role == Role::Constructor => {
            (*span, format!("`{text}` is a destructor, so no flow starts there"))
        }
        Some(Label { span, text, .. }) => {
            (*span, format!("`{text}` is a constructor, so no flow ends there"))
        }
        None => (Span::default(), format!("the program has no label named `{asked}`")),
    };
    let help = "A flow goes from a constructor, such as `1^A`, to a destructor, such as `+^B`.";
    Err(Fault::new(Code::Label, span, message).help(help))
}
