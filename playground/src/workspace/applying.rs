//! What the user has chosen for the panels whose result takes the graph's place.

use std::rc::Rc;

use labelflow::RegionRule;
use labelflow_lessons::Panel;
use labelflow_worker::questions::apply::Purpose;

/// The programs that have been typed in for imports, by their names.
pub type Modules = Vec<(String, Rc<str>)>;

#[derive(Clone, Default, PartialEq)]
pub struct Applying {
    pub clone: bool,
    pub statics: Vec<String>,
    pub modules: Modules,
    pub rule: RegionRule,
    /// `None` is the last.
    pub step: Option<usize>,
}

impl Applying {
    /// What to ask for `panel`, if it is one of those.
    pub fn purpose(&self, panel: Panel) -> Option<Purpose> {
        Some(match panel {
            Panel::Constants => Purpose::Constants { clone: self.clone },
            Panel::BindingTimes => Purpose::BindingTimes { statics: self.statics.clone() },
            Panel::Firstify => Purpose::Firstify,
            Panel::Signature => Purpose::Signature { modules: self.modules.clone() },
            Panel::Shapes => Purpose::Shapes,
            Panel::Regions => Purpose::Regions(self.rule),
            _ => return None,
        })
    }
}
