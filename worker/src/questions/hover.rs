//! What hovering an expression says of it.

use labelflow::{ContextualEffect, Diagnostic, Effects, Span};
use serde::{Deserialize, Serialize};

use crate::program::Program;
use crate::question::Question;
use crate::session::Session;
use crate::wording::{excerpt, some_of};

const NAMES: usize = 12;
const CONTEXTS: usize = 4;
const EFFECT_LENGTH: usize = 120;

/// Asks about the expression at a byte offset.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Describe(pub Program, pub u32);

/// What a hover says of an expression: pairs of a heading and a value.
#[derive(Clone, Serialize, Deserialize)]
pub struct Description {
    pub span: Span,
    pub facts: Vec<(String, String)>,
}

impl Question for Describe {
    type Answer = Option<Description>;

    fn is_about_c(&self) -> bool {
        self.0.is_c()
    }

    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic> {
        let Describe(program, offset) = self;
        let analyzed = session.analyzed(&program);
        let Some(reaching) = analyzed.reaching(offset) else { return Ok(None) };
        let mut facts = Vec::new();
        facts.extend(reaching.labelled_type.map(|text| ("Type".to_owned(), text)));
        facts.push(("Reached by".to_owned(), listed(reaching.text.constructors)));
        for inner in reaching.inside {
            facts.push((format!("At {}", inner.label), listed(inner.text.constructors)));
        }
        facts.extend(reaching.effects.into_iter().flat_map(effect_facts));
        Ok(Some(Description { span: reaching.span, facts }))
    }
}

fn effect_facts(effects: Effects) -> Vec<(String, String)> {
    let fact = |name: &str, text: String| (name.to_owned(), excerpt(&text, EFFECT_LENGTH));
    let held = |effect: &ContextualEffect| match &effect.text.held[..] {
        [] => "none".to_owned(),
        locks => some_of(locks.iter().map(|labels| labels.join(" or ")), NAMES),
    };
    let Some(overall) = effects.overall else { return vec![fact("Effect", "never runs".into())] };
    let mut facts = vec![
        fact("Prior effect", overall.prior.to_string()),
        fact("Effect", overall.current.to_string()),
        fact("Future effect", overall.future.to_string()),
        fact("Locks held", held(&overall)),
    ];
    let differs = |it: &&ContextualEffect| it.current != overall.current || it.held != overall.held;
    for context in effects.contexts.iter().filter(differs).take(CONTEXTS) {
        let sites = some_of(context.text.sites.iter().cloned(), 2);
        let text = format!("{}; locks held: {}", context.current, held(context));
        facts.push(fact(&format!("Through {sites}"), text));
    }
    facts
}

fn listed(texts: Vec<String>) -> String {
    if texts.is_empty() { "nothing".to_owned() } else { some_of(texts.into_iter(), NAMES) }
}
