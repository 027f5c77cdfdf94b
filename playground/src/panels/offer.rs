//! Which panels a program gives something to say. It goes by the program's tokens, so the tabs wait
//! for no answer, and hold still while an edit is half typed.

use labelflow::internal::{TokenClass, highlight};
use labelflow_lessons::Panel;
use labelflow_worker::Program;

use super::applied::APPLIED;

pub struct Offer {
    /// A program of one token uses no value, so it has nothing to compare or run.
    computes: bool,
    has_types: bool,
    may_race: bool,
    /// C has nothing but races.
    pub is_c: bool,
}

impl Offer {
    pub fn of(program @ Program { source, analysis, .. }: &Program) -> Offer {
        let tokens = || highlight(program.input()).filter(|token| token.1 != TokenClass::Comment);
        let has = |keyword: &str| {
            source.contains(keyword)
                && tokens().any(|(span, class)| {
                    class == TokenClass::Keyword && &source[span.range()] == keyword
                })
        };
        // `Thread.create` is a name, and may be written `create` after an `open`.
        let has_threads = source.contains("Thread")
            && tokens().any(|(span, _)| source[span.range()].starts_with("Thread"));
        Offer {
            is_c: program.is_c(),
            computes: tokens().nth(1).is_some(),
            has_types: analysis.has_types() && ["let", "fix", "pack"].into_iter().any(has),
            may_race: has_threads
                || has("fork") && (has("ref") || has("mutable") || source.contains("<-")),
        }
    }

    pub fn has_tab(&self, panel: Panel) -> bool {
        match panel {
            _ if self.is_c => panel == Panel::Races,
            Panel::Flows => true,
            Panel::Compare | Panel::Run => self.computes,
            Panel::Types => self.has_types,
            Panel::Races => self.may_race,
            _ => false,
        }
    }

    /// Few need these, so they wait in a menu.
    pub fn is_in_menu(panel: Panel) -> bool {
        panel == Panel::Constraints || APPLIED.iter().any(|entry| entry.0 == panel)
    }

    /// The panel that shows until one is chosen.
    pub fn first(&self) -> Panel {
        if self.may_race || self.is_c { Panel::Races } else { Panel::Flows }
    }
}
