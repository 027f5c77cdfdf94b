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
use crate::sorting::{OrderBy, set_of};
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
            let Some((label, gains)) =
                best_use(names.solved, analyzed.coarser().map(|it| it.0.solved))
            else {
                return Ok(Asked::Map);
            };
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

/// The far ends of a question, and the ways to them.
pub struct Found<'a> {
    /// The flows, and then what the baseline would add, each in the order of the text.
    pub ends: Vec<End>,
    pub walk: Walk,
    /// If what the baseline adds is in a graph of its own, that graph and the search of it.
    pub coarser: Option<(Names<'a>, &'a Trace, Walk)>,
}

impl Subject {
    pub fn search<'a>(
        &self,
        analyzed: &'a Analyzed,
        names: Names,
        budget: &mut Budget,
    ) -> Result<Found<'a>, Fault> {
        let walk = self.walk(names, analyzed.trace(names.solved)?, budget)?;
        let mut found = Found { ends: walk.ends.clone(), walk, coarser: None };
        if let Some((names, trace)) = analyzed.coarser() {
            let walk = self.in_graph(names).walk(names, trace, budget)?;
            let own = set_of(found.ends.iter().map(|end| end.node));
            let added = walk.ends.iter().filter(|end| !own.contains(&end.node));
            found.ends.extend(added.map(|&end| end.pale(own.len())));
            found.coarser = Some((names, trace, walk));
        }
        found.ends.order_by_key(|end: &End| (end.clashes, end.node));
        Ok(found)
    }

    fn walk(&self, names: Names, trace: &Trace, budget: &mut Budget) -> Result<Walk, Fault> {
        let constants = names.solved.constants.count();
        let is_end = |node: NodeId| node.index() < constants;
        let bounds = Bounds { is_end: &is_end, may_cross: &|_| true, may_clash: true };
        Walk::new(&trace.network, (&self.nodes, self.direction), &bounds, budget)
    }
}
