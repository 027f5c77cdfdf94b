//! From a topic to a definite question, and from that to the constants that answer it.

use super::subject::Subject;
use super::telling::best_use;
use super::walk::{Bounds, End, Walk};
use crate::diagnostic::Fault;
use crate::graph::NodeId;
use crate::limits::Budget;
use crate::races::Location;
use crate::report::Analyzed;
use crate::report::names::Names;
use crate::report::trace::Trace;
use crate::sorting::OrderBy;
use crate::syntax::{Expr, Program, SideEffect};
use crate::topic::Topic;

pub enum Asked {
    Flows(Box<Inquiry>),
    /// The first escape of a rejected program.
    Escape,
    Definition(u32),
    Map,
}

pub struct Inquiry {
    pub subject: Subject,
    /// Why this was asked, if not by the user.
    pub motive: Option<Motive>,
    /// The verdict on the subject, if it is a location that may race.
    pub race: Option<Location>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Motive {
    Race,
    Gain,
    Busiest,
}

pub fn resolve(analyzed: &Analyzed, names: Names, topic: &Topic) -> Result<Asked, Fault> {
    let program = &names.solved.program;
    let (subject, motive) = match topic {
        Topic::Map => return Ok(Asked::Map),
        Topic::Definition(offset) => return Ok(Asked::Definition(*offset)),
        Topic::Label(name) => (Subject::named(names, name)?, None),
        Topic::Text { span, part, onward } => (Subject::at(names, *span, part, *onward)?, None),
        Topic::Telling if !names.solved.escapes.is_empty() => return Ok(Asked::Escape),
        Topic::Telling => {
            if let Some(race) = races(analyzed, program).into_iter().next() {
                let (subject, motive) = (Subject::named(names, &race.name)?, Some(Motive::Race));
                return Ok(Asked::Flows(Box::new(Inquiry { subject, motive, race: Some(race) })));
            }
            let Some((label, gains)) = best_use(names.solved) else { return Ok(Asked::Map) };
            let motive = if gains { Motive::Gain } else { Motive::Busiest };
            (Subject::of_label(names, label), Some(motive))
        }
    };
    let makes_it = |expr: &Expr| {
        subject
            .label
            .is_some_and(|label| expr.kind.side_effect() == Some(SideEffect::MakesLocation(label)))
    };
    let races = if program.exprs.iter().any(makes_it) { races(analyzed, program) } else { vec![] };
    let race = races.into_iter().find(|race| race.name == subject.name);
    Ok(Asked::Flows(Box::new(Inquiry { subject, motive, race })))
}

fn races(analyzed: &Analyzed, program: &Program) -> Vec<Location> {
    let mut effects = program.exprs.iter().map(|expr| expr.kind.side_effect());
    if !effects.any(|effect| effect == Some(SideEffect::MakesThread)) {
        return Vec::new();
    }
    analyzed.races().locations.into_iter().filter(|location| location.race).collect()
}

impl Subject {
    /// The constants at the far end, in the order of the text.
    pub fn search(&self, names: Names, trace: &Trace, budget: &mut Budget) -> Result<Walk, Fault> {
        let constants = names.solved.constants.count();
        let is_end = |node: NodeId| node.index() < constants;
        let bounds = Bounds { is_end: &is_end, may_cross: &|_| true, may_clash: true };
        let mut walk = Walk::new(&trace.network, (&self.nodes, self.direction), &bounds, budget)?;
        walk.ends.order_by_key(|end: &End| (end.clashes, end.node));
        Ok(walk)
    }
}
