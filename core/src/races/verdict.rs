//! Consistent correlation (definition 3.2.2, for sets of locks), and the words for its outcome.

use std::collections::{BTreeMap, BTreeSet};

use super::control::PointId;
use super::correlation::CorrelationId;
use super::evidence::Evidence;
use super::inference::Inference;
use super::instances::{FrameId, MAIN};
use super::linearity::Lock;
use super::objects::ObjectId;
use super::report::{Access, HeldLock, Location, Race};
use super::sharing::Shared;
use crate::constraints::Quantifier;
use crate::derivation::Guarding;
use crate::diagnostic::{Fault, Related};
use crate::limits::Budget;
use crate::sorting::OrderBy;
use crate::source::{Lines, Span};
use crate::syntax::{ExprKind, LabelId, SideEffect};
use crate::words::{LISTED, list};

/// The verdict on a `ref` that is shared in at least one instance.
pub struct Verdict {
    pub instances: Vec<Shared>,
    pub outcome: Outcome,
}

pub enum Outcome {
    /// These labels each stand for one lock, which guards every location made here.
    Guarded(BTreeSet<LabelId>),
    /// Each location is guarded by a lock that one of these labels made.
    EachGuarded(BTreeSet<LabelId>),
    /// This instance has no guard.
    Race(usize),
}

impl Inference<'_> {
    pub fn verdicts(&self, budget: &mut Budget) -> Result<BTreeMap<LabelId, Verdict>, Fault> {
        let mut by_label: BTreeMap<LabelId, Vec<Shared>> = BTreeMap::new();
        for shared in self.shared(budget)? {
            by_label.entry(self.model.objects.all[shared.object].label).or_default().push(shared);
        }
        let judge =
            |instances: Vec<Shared>| Verdict { outcome: self.outcome(&instances), instances };
        Ok(by_label.into_iter().map(|(label, instances)| (label, judge(instances))).collect())
    }

    fn outcome(&self, instances: &[Shared]) -> Outcome {
        let (objects, linearity) = (&self.model.objects, &self.model.linearity);
        let guards: Vec<_> = instances.iter().map(|it| self.common_guards(&it.accesses)).collect();
        if let Some(unguarded) = guards.iter().position(BTreeSet::is_empty) {
            return Outcome::Race(unguarded);
        }
        let real = |guards: &BTreeSet<ObjectId>| -> BTreeSet<LabelId> {
            let real = guards.iter().filter(|&&guard| !objects.is_witness(guard));
            real.map(|&guard| objects.all[guard].label).collect()
        };
        let common = guards.iter().map(real).reduce(|one, other| &one & &other).unwrap_or_default();
        let one_for_all = |guard: &ObjectId| {
            linearity.scope(*guard) == Some(MAIN) && guards.iter().all(|it| it.contains(guard))
        };
        if common.is_empty() {
            let makers = guards.iter().flatten().flat_map(|&guard| &*objects.all[guard].meanings);
            Outcome::EachGuarded(makers.map(|&maker| objects.all[maker].label).collect())
        } else if guards[0].iter().all(one_for_all) {
            Outcome::Guarded(common)
        } else {
            Outcome::EachGuarded(common)
        }
    }
}

pub fn locations(
    inference: &Inference,
    lines: &Lines,
    budget: &mut Budget,
) -> Result<Vec<Location>, Fault> {
    let (words, subject) = (Words { inference, lines }, inference.model.subject);
    let verdicts = inference.verdicts(budget)?;
    let racing = verdicts.values().filter_map(|verdict| match verdict.outcome {
        Outcome::Race(instance) => Some(&verdict.instances[instance]),
        Outcome::Guarded(_) | Outcome::EachGuarded(_) => None,
    });
    let mut evidence = Vec::new();
    for batch in racing.collect::<Vec<_>>().chunks(64) {
        evidence.extend(inference.evidence(batch, budget)?);
    }
    let mut evidence = evidence.iter();

    let refs = subject.program.exprs.iter().filter_map(|expr| match expr.kind.side_effect()? {
        SideEffect::MakesLocation(label) => Some(label),
        SideEffect::MakesLock | SideEffect::MakesThread | SideEffect::UsesLocationOrLock => None,
    });
    let describe = |label: LabelId| {
        let (name, span) =
            (&subject.program.labels[label].name, subject.program.labels[label].span);
        let verdict = verdicts.get(&label);
        let guarding = verdict.map(|it| inference.guarding(&it.outcome));
        let message = match guarding.as_ref().map(Guarding::sentence) {
            Some((before, after)) => format!("{before}{name}{after}"),
            None => format!("No thread can write {name} while another accesses it."),
        };
        let race = verdict.is_some_and(|it| matches!(it.outcome, Outcome::Race(_)));
        let forks = verdict.iter().flat_map(|it| &it.instances).flat_map(|it| &it.forks);
        let forks: BTreeSet<Span> = forks.map(|&fork| words.span(fork)).collect();
        let (line, column) = lines.locate(span.start);
        Location {
            name: name.clone(),
            shared: verdict.is_some(),
            guarded_by: guarding.map_or(Vec::new(), |it| it.locks().to_vec()),
            race,
            message,
            line,
            column,
            span,
            forks: forks.into_iter().take(LISTED).map(|fork| words.fork(name, fork)).collect(),
            evidence: race.then(|| evidence.next()).flatten().map(|it| words.race(name, it)),
        }
    };
    Ok(refs.collect::<BTreeSet<_>>().into_iter().map(describe).collect())
}

struct Words<'a> {
    inference: &'a Inference<'a>,
    lines: &'a Lines<'a>,
}

impl Inference<'_> {
    /// An outcome, with the names of its locks.
    pub fn guarding(&self, outcome: &Outcome) -> Guarding {
        let names = |labels: &BTreeSet<LabelId>| self.model.subject.names(labels.iter().copied());
        match outcome {
            Outcome::Guarded(labels) => Guarding::Common(names(labels)),
            Outcome::EachGuarded(labels) => Guarding::Separate(names(labels)),
            Outcome::Race(_) => Guarding::Race,
        }
    }

    /// The uses of definitions that lead to a frame, innermost first, with their sites' names.
    pub fn uses(&self, frame: FrameId) -> impl Iterator<Item = (Span, &str, &str)> {
        let (subject, instances) = (self.model.subject, &self.model.instances);
        let sites = instances.uses(instances.frames[frame].instance);
        let uses = sites.filter_map(move |site| {
            let site = subject.constraints.sites[site];
            let expr = &subject.program.exprs[site.expr];
            let (Quantifier::Universal(binder), ExprKind::Var { .. }) =
                (site.quantifier, &expr.kind)
            else {
                return None;
            };
            let (variable, site) =
                (&subject.program.binders[binder], &subject.program.site_names[site.name]);
            Some((expr.span, variable.name.as_str(), site.name.as_str()))
        });
        uses.take(LISTED)
    }
}

impl Words<'_> {
    fn place(&self, span: Span, message: String) -> Related {
        let (line, column) = self.lines.locate(span.start);
        Related { message, line, column, span }
    }

    fn span(&self, point: PointId) -> Span {
        let model = &self.inference.model;
        model.subject.program.exprs[model.control.points[point].expr].span
    }

    fn fork(&self, name: &str, span: Span) -> Related {
        self.place(span, format!("this fork makes {name} shared"))
    }

    fn race(&self, name: &str, evidence: &Evidence) -> Race {
        let threads = ["the new thread", "meanwhile the parent, or a later thread,"];
        let threads = threads.into_iter().chain(std::iter::repeat("and a thread also"));
        let accesses = evidence.accesses.iter().zip(threads);
        let accesses =
            accesses.map(|(&access, thread)| self.access(name, thread, access, evidence));
        let mut locks =
            evidence.accesses.iter().flat_map(|&it| self.inference.correlations[it].locks.keys());
        let help = "If each lock belongs with one location, keep the two in a package that binds \
                    both positions, such as `exists l r. lock^l * ref^r int`.";
        Race {
            fork: self.fork(name, self.span(evidence.fork)),
            accesses: accesses.collect(),
            help: locks.any(|lock| lock.identity.is_none()).then(|| help.to_owned()),
        }
    }

    fn access(&self, name: &str, thread: &str, id: CorrelationId, evidence: &Evidence) -> Access {
        let Inference { model, correlations, .. } = self.inference;
        let access = &correlations[id];
        let uses = self.inference.uses(model.control.points[access.access].frame);
        let uses =
            uses.map(|(span, variable, _)| self.place(span, format!("in this use of {variable}")));
        let carriers =
            std::iter::successors(access.carried, |&(from, _)| correlations[from].carried);
        let packs = carriers.take(LISTED).map(|(_, package)| {
            let span = model.subject.program.exprs[model.objects.all[package].expr].span;
            self.place(span, format!("with {name} from this package"))
        });
        let held = access.locks.iter().map(|(lock, &acquired)| {
            let labels = model.subject.names(model.labels_of(lock));
            HeldLock {
                place: self.place(self.span(acquired), self.excuse(name, lock, &labels, evidence)),
                labels,
            }
        });
        let mut held: Vec<_> = held.collect();
        held.order_by_key(|lock| lock.place.span);
        let verb = if access.writes { "writes" } else { "reads" };
        let bare = if held.is_empty() { " with no lock certainly held" } else { "" };
        Access {
            writes: access.writes,
            place: self.place(self.span(access.access), format!("{thread} {verb} {name}{bare}")),
            context: uses.chain(packs).collect(),
            held,
        }
    }

    /// Why a held lock does not guard the location.
    fn excuse(&self, name: &str, lock: &Lock, labels: &[String], evidence: &Evidence) -> String {
        let Inference { model, correlations, .. } = self.inference;
        let what = list(labels, "or");
        let Some(identity) = lock.identity else {
            return match labels {
                [_] => format!(
                    "holding a lock made by {what}, which may make several, and nothing ties {name} to one of them"
                ),
                _ => format!("holding a lock that may be {what}, so none of them is certain"),
            };
        };
        let others = evidence.accesses.iter().map(|&access| &correlations[access]);
        let lacking = others.filter(|other| other.guards().all(|guard| guard != identity));
        let mut theirs =
            lacking.flat_map(|other| other.locks.keys()).flat_map(|it| model.labels_of(it));
        let own: BTreeSet<_> = model.labels_of(lock).collect();
        let other =
            if evidence.accesses.len() == 2 { "the other access" } else { "another access" };
        match theirs.any(|label| own.contains(&label)) {
            true => format!("holding a lock made by {what}, but {other} may hold a different one"),
            false => format!("holding {what}, which {other} may not hold"),
        }
    }
}
