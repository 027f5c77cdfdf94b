//! Consistent correlation (definition 3.2.2, for sets of locks), and the words for its outcome.

use std::collections::{BTreeMap, BTreeSet};

use super::causes::causes;
use super::control::PointId;
use super::correlation::CorrelationId;
use super::evidence::Evidence;
use super::in_ocaml;
use super::inference::Inference;
use super::instances::{FrameId, MAIN};
use super::linearity::Lock;
use super::objects::ObjectId;
use super::report::{Access, Cause, CauseKind, HeldLock, Location, Protection, Race, RacingAccess};
use super::sharing::Shared;
use crate::constraints::Quantifier;
use crate::derivation::Guarding;
use crate::diagnostic::{Diagnostic, Fault, Related};
use crate::limits::Budget;
use crate::sorting::{OrderBy, set_of};
use crate::source::{Lines, Span};
use crate::syntax::{ExprKind, Label, LabelId, SideEffect, SiteName};
use crate::words::{LISTED, in_backquotes, list};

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

impl Outcome {
    fn locks(&self) -> Vec<LabelId> {
        match self {
            Outcome::Guarded(locks) | Outcome::EachGuarded(locks) => {
                locks.iter().copied().collect()
            }
            Outcome::Race(_) => Vec::new(),
        }
    }
}

impl Inference<'_> {
    pub fn verdicts(&self, budget: &mut Budget) -> Result<BTreeMap<LabelId, Verdict>, Fault> {
        let mut by_label: BTreeMap<LabelId, Vec<Shared>> = BTreeMap::new();
        for shared in self.shared(budget)? {
            by_label.entry(self.model.objects.all[shared.object].label).or_default().push(shared);
        }
        let judge =
            |instances: Vec<Shared>| Verdict { outcome: self.outcome(&instances), instances };
        let mut verdicts = BTreeMap::new();
        verdicts.extend(by_label.into_iter().map(|(label, instances)| (label, judge(instances))));
        Ok(verdicts)
    }

    fn outcome(&self, instances: &[Shared]) -> Outcome {
        let (objects, linearity) = (&self.model.objects, &self.model.linearity);
        let guards: Vec<_> = instances.iter().map(|it| self.common_guards(&it.accesses)).collect();
        if let Some(unguarded) = guards.iter().position(BTreeSet::is_empty) {
            return Outcome::Race(unguarded);
        }
        let real = |guards: &BTreeSet<ObjectId>| -> BTreeSet<LabelId> {
            let real = guards.iter().filter(|&&guard| !objects.is_witness(guard));
            set_of(real.map(|&guard| objects.all[guard].label))
        };
        let common = guards
            .iter()
            .map(real)
            .reduce(|one, other| set_of(one.intersection(&other).copied()))
            .unwrap_or_default();
        let one_for_all = |guard: &ObjectId| {
            linearity.scope(*guard) == Some(MAIN) && guards.iter().all(|it| it.contains(guard))
        };
        if common.is_empty() {
            let makers = guards.iter().flatten().flat_map(|&guard| &*objects.all[guard].meanings);
            Outcome::EachGuarded(set_of(makers.map(|&maker| objects.all[maker].label)))
        } else if guards[0].iter().all(one_for_all) {
            Outcome::Guarded(common)
        } else {
            Outcome::EachGuarded(common)
        }
    }
}

pub fn locations(
    inference: &Inference,
    verdicts: &BTreeMap<LabelId, Verdict>,
    lines: &Lines,
    budget: &mut Budget,
) -> Result<Vec<Location>, Fault> {
    let (words, subject) = (Words { inference, lines }, inference.model.subject);
    let racing = verdicts.values().filter_map(|verdict| match verdict.outcome {
        Outcome::Race(instance) => Some(&verdict.instances[instance]),
        Outcome::Guarded(_) | Outcome::EachGuarded(_) => None,
    });
    let mut evidence = Vec::new();
    let racing: Vec<_> = racing.collect();
    for batch in racing.chunks(64) {
        evidence.extend(inference.evidence(batch, budget)?);
    }
    let causes = causes(inference, &racing, &evidence);
    let mut evidence = evidence.iter().zip(causes);

    let refs = subject.program.exprs.iter().filter_map(|expr| match expr.kind.side_effect()? {
        SideEffect::MakesLocation(label) => Some(label),
        SideEffect::MakesLock | SideEffect::MakesThread | SideEffect::UsesLocationOrLock => None,
    });
    let consistencies = inference.consistencies();
    let describe = |label: LabelId| {
        let own = consistencies.get(&label);
        let Label { name, text, span, .. } = &subject.program.labels[label];
        let (quoted, span) = (&in_backquotes(text), *span);
        let verdict = verdicts.get(&label);
        let message = match verdict {
            Some(verdict) => sentence(&inference.guarding(&verdict.outcome), quoted),
            None if let Some(guarding) = own.and_then(|own| inference.unshared_guarding(own)) => {
                sentence(&guarding, quoted)
            }
            None => format!("No thread can write {quoted} while another accesses it."),
        };
        let race = verdict.is_some_and(|it| matches!(it.outcome, Outcome::Race(_)));
        let forks = verdict.iter().flat_map(|it| &it.instances).flat_map(|it| &it.forks);
        let forks = set_of(forks.map(|&fork| words.span(fork)));
        let (line, column) = lines.locate(span.start);
        let evidence = race.then(|| evidence.next()).flatten();
        let evidence = evidence.map(|(evidence, cause)| words.race(quoted, evidence, cause));
        let accesses = evidence.iter().flat_map(|race| &race.accesses);
        Location {
            racing: accesses.map(|it| RacingAccess::at(it.place.clone(), it.writes)).collect(),
            protection: verdict.and_then(|verdict| match verdict.outcome {
                Outcome::Guarded(_) => Some(Protection::Lock),
                Outcome::EachGuarded(_) => Some(Protection::OwnLock),
                Outcome::Race(_) => None,
            }),
            file: None,
            name: name.clone(),
            text: text.clone(),
            shared: verdict.is_some(),
            guarded_by: verdict.map_or(Vec::new(), |it| subject.spell(it.outcome.locks()).0),
            correlated: own.map_or(Vec::new(), |own| subject.spell(own.locks.iter().copied()).0),
            consistent: own.is_none_or(|own| !own.is_broken),
            race,
            message,
            line,
            column,
            span,
            forks: forks.into_iter().take(LISTED).map(|fork| words.fork(quoted, fork)).collect(),
            evidence,
        }
    };
    Ok(set_of(refs).into_iter().map(describe).collect())
}

fn sentence(guarding: &Guarding, location: &str) -> String {
    let (template, and) = guarding.sentence();
    let parts = [location, &listed(guarding.locks(), and), ""];
    let pieces = template.split("{}").zip(parts).flat_map(|(words, part)| [words, part]);
    pieces.take(2 * template.matches("{}").count() + 1).collect()
}

fn listed(texts: &[String], conjunction: &str) -> String {
    list(&texts.iter().map(|text| in_backquotes(text)).collect::<Vec<_>>(), conjunction)
}

/// Its methods take the location's text in backquotes, as `name`.
struct Words<'a> {
    inference: &'a Inference<'a>,
    lines: &'a Lines<'a>,
}

impl Inference<'_> {
    /// An outcome, with the texts of its locks.
    pub fn guarding(&self, outcome: &Outcome) -> Guarding {
        let (_, texts) = self.model.subject.spell(outcome.locks());
        match outcome {
            Outcome::Guarded(_) => Guarding::Common(texts),
            Outcome::EachGuarded(_) => Guarding::Separate(texts),
            Outcome::Race(_) => Guarding::Race,
        }
    }

    /// The uses of definitions that lead to a frame, innermost first, each with its variable
    /// and its site.
    pub fn uses(&self, frame: FrameId) -> impl Iterator<Item = (Span, &str, &SiteName)> {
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
            Some((expr.span, variable.text.as_str(), site))
        });
        uses.take(LISTED)
    }
}

impl Words<'_> {
    fn place(&self, span: Span, message: String) -> Related {
        let (line, column) = self.lines.locate(span.start);
        Related { message, line, column, span, file: None }
    }

    fn span(&self, point: PointId) -> Span {
        self.inference.model.span(point)
    }

    fn fork(&self, name: &str, span: Span) -> Related {
        self.place(span, format!("this fork makes {name} shared"))
    }

    fn race(&self, name: &str, evidence: &Evidence, (kind, cause): (CauseKind, Fault)) -> Race {
        let threads = ["the new thread", "meanwhile the parent, or a later thread,"];
        let threads = threads.into_iter().chain(std::iter::repeat("and a thread also"));
        let accesses = evidence.accesses.iter().zip(threads);
        let accesses =
            accesses.map(|(&access, thread)| self.access(name, thread, access, evidence));
        let mut locks =
            evidence.accesses.iter().flat_map(|&it| self.inference.correlations[it].locks.keys());
        let help = "If each lock belongs with one location, keep the two in a package that binds \
                    both positions, such as `exists l r. lock^l * ref^r int`.";
        let is_ml = self.inference.model.subject.program.language.is_ml();
        let cause = if is_ml { in_ocaml::reworded(kind, cause) } else { cause };
        let Diagnostic { message, help: mend, line, column, span, related, .. } =
            cause.locate(self.lines);
        let mend = mend.unwrap_or_default();
        Race {
            cause: Some(Cause {
                file: None,
                kind,
                message,
                help: mend,
                line,
                column,
                span,
                related,
            }),
            fork: self.fork(name, self.span(evidence.fork)),
            accesses: accesses.collect(),
            help: (!is_ml && locks.any(|lock| lock.identity.is_none())).then(|| help.to_owned()),
        }
    }

    fn access(&self, name: &str, thread: &str, id: CorrelationId, evidence: &Evidence) -> Access {
        let Inference { model, correlations, .. } = self.inference;
        let access = &correlations[id];
        let uses = self.inference.uses(model.control.points[access.access].frame);
        let uses = uses
            .map(|(span, variable, _)| self.place(span, format!("in this use of `{variable}`")));
        let carriers =
            std::iter::successors(access.carried, |&(from, _)| correlations[from].carried);
        let packs = carriers.take(LISTED).map(|(_, package)| {
            let span = model.subject.program.exprs[model.objects.all[package].expr].span;
            self.place(span, format!("with {name} from this package"))
        });
        let held = access.locks.iter().map(|(lock, &acquired)| {
            let (labels, texts) = model.subject.spell(model.labels_of(lock));
            HeldLock {
                place: self.place(self.span(acquired), self.excuse(name, lock, &texts, evidence)),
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
    fn excuse(&self, name: &str, lock: &Lock, texts: &[String], evidence: &Evidence) -> String {
        let Inference { model, correlations, .. } = self.inference;
        let what = listed(texts, "or");
        let Some(identity) = lock.identity else {
            return match texts {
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
        let own = set_of(model.labels_of(lock));
        let other =
            if evidence.accesses.len() == 2 { "the other access" } else { "another access" };
        match theirs.any(|label| own.contains(&label)) {
            true => format!("holding a lock made by {what}, but {other} may hold a different one"),
            false => format!("holding {what}, which {other} may not hold"),
        }
    }
}
