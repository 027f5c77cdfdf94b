//! The label or variable that a question means, by its name or by its text.

use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::syntax::{BinderId, Label, LabelId, Program, Role};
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
        return Err(several("labels", asked, &alike));
    }
    if role == Role::Destructor && variable(program, asked)?.is_some() {
        let message = format!("`{asked}` is a variable, which neither makes a value nor uses one");
        let help = "Ask what it may be, with `labelflow ask`. No other value has a path to it.";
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

/// The variable with this text, unless a label has it too.
pub fn variable(program: &Program, asked: &str) -> Result<Option<BinderId>, Fault> {
    if program.labels.iter().any(|label| label.name == asked || label.text == asked) {
        return Ok(None);
    }
    if let Some(found) = program.binders.position(|binder| binder.text == asked) {
        return Ok(Some(found));
    }
    let alike = program.binders.iter().filter(|binder| split_place(&binder.text).0 == asked);
    let alike: Vec<String> = alike.take(LISTED + 1).map(|it| in_backquotes(&it.text)).collect();
    if alike.is_empty() { Ok(None) } else { Err(several("variables", asked, &alike)) }
}

fn several(things: &str, asked: &str, alike: &[String]) -> Fault {
    Fault::new(Code::Label, Span::default(), format!("several {things} read `{asked}`"))
        .help(format!("Add the place, as in {}.", list(alike, "or")))
}
