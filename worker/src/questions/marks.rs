//! The declared types that would gain from being marked as existential.

use std::rc::Rc;

use labelflow::Diagnostic;
use serde::{Deserialize, Serialize};

use super::packages::NAMED;
use crate::pairs::by_name;
use crate::program::Program;
use crate::question::Question;
use crate::session::Session;
use crate::wording::some_of;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct SuggestMarks(pub Program);

#[derive(Serialize, Deserialize)]
pub struct Gain {
    pub name: String,
    pub remark: String,
    /// The program with the mark.
    pub marked: Rc<str>,
}

impl Question for SuggestMarks {
    type Answer = Vec<Gain>;

    fn answer(self, session: &mut Session) -> Result<Vec<Gain>, Diagnostic> {
        let analyzed = session.analyzed(&self.0);
        let labels = by_name(&analyzed.report().labels);
        let gains = analyzed.suggest_marks()?.into_iter().map(|mark| {
            let flows = mark
                .removed
                .iter()
                .map(|it| format!("`{}→{}`", labels[&*it.from].text, labels[&*it.to].text));
            let remark = format!("Marking `{}` removes {}.", mark.name, some_of(flows, NAMED));
            let mut marked = self.0.source.to_string();
            marked.insert_str(mark.span.range().end, &mark.text);
            Gain { name: mark.name, remark, marked: marked.into() }
        });
        Ok(gains.collect())
    }
}
