//! "Does this value reach that variable?" is answered by what the variable may be.

use serde::{Deserialize, Serialize};

use crate::diagnostic::Diagnostic;
use crate::report::{Analyzed, lookup};
use crate::syntax::Role;
use crate::topic::Topic;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct ValueAtVariable {
    /// Asks what the variable may be.
    pub topic: Topic,
    /// The name of the value.
    pub name: String,
    /// Its text, if it is none of that question's arrows, pale or not.
    pub pathless: Option<String>,
}

impl Analyzed {
    /// `None` unless `variable` is one and `value` is a constructor. [`why`](Self::why) then has the
    /// answer, or says what is wrong.
    #[doc(hidden)]
    pub fn value_at_variable(
        &self,
        value: &str,
        variable: &str,
    ) -> Result<Option<ValueAtVariable>, Diagnostic> {
        let found = self.ask(|solved, _| {
            let program = &solved.program;
            let Some(binder) = lookup::variable(program, variable)? else { return Ok(None) };
            let label = &program.labels[lookup::find(program, value, Role::Constructor)?];
            Ok(Some((
                Topic::at(program.binders[binder].span),
                label.name.clone(),
                label.text.clone(),
            )))
        });
        let Ok(Some((topic, name, text))) = found else { return Ok(None) };
        let answer = self.arrows_of(&topic)?;
        let has_path = answer.arrows.iter().any(|arrow| arrow.label.name == name);
        let pathless = (!has_path).then_some(text);
        Ok((!answer.onward).then_some(ValueAtVariable { topic, name, pathless }))
    }
}
