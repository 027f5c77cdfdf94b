//! For each alarm, the place that keeps the location from being guarded, and what to change there.
//! Nothing here bears on a verdict.

use super::control::{Operand, Operation, PointId};
use super::correlation::Correlation;
use super::evidence::Evidence;
use super::inference::Inference;
use super::instances::MAIN;
use super::linearity::Lock;
use super::losses::{How, Loss, Losses};
use super::model::Model;
use super::objects::{Kind, ObjectId};
use super::pairs::{Pair, Pairs};
use super::report::CauseKind;
use super::sharing::Shared;
use crate::diagnostic::{Code, Fault};
use crate::source::Span;
use crate::syntax::{ExprId, ExprKind};
use crate::words::{LISTED, in_backquotes, list, quote};

/// A location's accesses that are looked through for a lock to suggest.
const ACCESSES: usize = 64;

const PACKAGE: &str = "`pack (l, r) as exists k c. lock^k * ref^c int`";

/// The fault holds the places, the message and the mend. Its code means nothing.
type Found = (CauseKind, Fault);

pub fn causes(inference: &Inference, racing: &[&Shared], evidence: &[Evidence]) -> Vec<Found> {
    if racing.is_empty() {
        return Vec::new();
    }
    let model = &inference.model;
    let (pairs, mut losses) = (&Pairs::new(model), Losses::new(inference, racing.len()));
    let kinds = || model.subject.program.exprs.iter().map(|expr| &expr.kind);
    let may_take_turns = kinds().any(|kind| matches!(kind, ExprKind::If { .. }))
        && kinds().filter(|kind| matches!(kind, ExprKind::Ref { .. })).count() > 1;
    let explain = |(location, evidence): (&&Shared, &Evidence)| {
        let label = model.objects.all[location.object].label;
        let name = in_backquotes(&model.subject.program.labels[label].text);
        let accesses = evidence.accesses.iter().map(|&it| &inference.correlations[it]).collect();
        Alarm { inference, model, pairs, location, name, accesses, may_take_turns }
            .cause(&mut losses)
    };
    racing.iter().zip(evidence).map(explain).collect()
}

struct Alarm<'a> {
    inference: &'a Inference<'a>,
    model: &'a Model<'a>,
    pairs: &'a Pairs,
    location: &'a Shared,
    /// The location's text, in backquotes.
    name: String,
    /// Those that the evidence shows.
    accesses: Vec<&'a Correlation>,
    /// Whether the program has a test, and another location that could serve as a flag.
    may_take_turns: bool,
}

fn at(span: Span, message: String) -> Fault {
    Fault::new(Code::Unused, span, message)
}

fn verb(access: &Correlation) -> &'static str {
    if access.writes { "write" } else { "read" }
}

impl Alarm<'_> {
    fn cause(&self, losses: &mut Losses) -> Found {
        let others = self.location.accesses.iter().take(ACCESSES);
        let all =
            self.accesses.iter().copied().chain(others.map(|&it| &self.inference.correlations[it]));
        let usual = all.clone().find(|access| !access.locks.is_empty());

        for access in &self.accesses {
            let is_bare = access.locks.is_empty();
            let wanted = |loss: &Loss| {
                let has = |other: &Correlation| other.locks.keys().any(|it| it.may_be(&loss.lock));
                // To have given one lock back and taken another is to hold a different lock.
                let is_slip = loss.how != How::Released;
                match (is_bare, usual) {
                    (true, None) => is_slip,
                    (true, Some(usual)) => has(usual),
                    (false, _) => is_slip && !has(access) && self.accesses.iter().any(|it| has(it)),
                }
            };
            if let Some(loss) = losses.before(access.access, &wanted) {
                return self.lost(access, &loss);
            }
        }
        if let Some(bare) = self.accesses.iter().find(|access| access.locks.is_empty()) {
            return self.no_lock(bare, usual);
        }
        // A lock that every access may hold would do, if only it were known to be one lock.
        let is_common = |lock: &Lock| {
            self.accesses.iter().all(|other| other.locks.keys().any(|it| it.may_be(lock)))
        };
        let is_vague =
            |lock: &Lock| lock.identity.is_none_or(|it| self.model.objects.is_witness(it));
        for access in &self.accesses {
            let mut locks = access.locks.iter();
            if let Some((lock, &taken)) = locks.find(|(it, _)| is_vague(it) && is_common(it)) {
                return self.vague(access, lock, taken);
            }
        }
        self.different_locks()
    }

    /// "`a`", or "`a` or `b`".
    fn spell(&self, makers: &[ObjectId]) -> String {
        let labels = makers.iter().take(4 * LISTED).map(|&it| self.model.objects.all[it].label);
        let (_, texts) = self.model.subject.spell(labels);
        list(&texts.iter().map(|text| in_backquotes(text)).collect::<Vec<_>>(), "or")
    }

    fn span(&self, expr: ExprId) -> Span {
        self.model.subject.program.exprs[expr].span
    }

    fn made(&self, object: ObjectId) -> Span {
        self.span(self.model.objects.all[object].expr)
    }

    fn lost(&self, access: &Correlation, loss: &Loss) -> Found {
        let (name, verb) = (&self.name, verb(access));
        let lock = match &*loss.lock.makers {
            [_] if loss.lock.identity.is_some() => self.spell(&loss.lock.makers),
            _ => "the lock".to_owned(),
        };
        let everywhere = format!("Acquire {lock} on every path to the {verb}, or just around it.");
        let (kind, message, help) = match loss.how {
            How::Released => (
                CauseKind::Released,
                format!("this releases {lock} before the {verb} of {name}"),
                format!("Release it after the {verb}, or acquire it again around the {verb}."),
            ),
            How::MayBeReleased => (
                CauseKind::MayBeReleased,
                format!(
                    "this may release {lock} before the {verb} of {name}: the check cannot tell which lock it releases"
                ),
                format!("Move this `release` after the {verb}, or before the `acquire`."),
            ),
            How::SomeBranches => (
                CauseKind::SomePaths,
                format!(
                    "only one branch of this ends with {lock} held, and the {verb} of {name} follows both"
                ),
                format!("{everywhere} The check does not work out which branch is taken."),
            ),
            How::SomeCallees => (
                CauseKind::SomePaths,
                format!("this may call several functions, and only some return with {lock} held"),
                everywhere,
            ),
            How::SomeCallers => (
                CauseKind::SomePaths,
                format!(
                    "this call leads to the {verb} of {name} without {lock}, which another call holds"
                ),
                format!("{everywhere} Only a lock that all the calls hold counts."),
            ),
            How::Fork => (
                CauseKind::NotInherited,
                format!("the parent holds {lock} here, but a new thread starts with no locks"),
                format!("Acquire {lock} inside the `fork`, around the {verb} of {name}."),
            ),
        };
        let fault = at(self.model.span(loss.point), message)
            .related(self.model.span(loss.acquired), format!("{lock} is acquired here"));
        (kind, fault.help(help))
    }

    /// `usual` is an access of the same location that does hold a lock.
    fn no_lock(&self, access: &Correlation, usual: Option<&Correlation>) -> Found {
        let (name, verb, span) = (&self.name, verb(access), self.model.span(access.access));
        let (fault, mut help) = match usual.and_then(|usual| usual.locks.first_key_value()) {
            Some((lock, &taken)) => {
                let lock = self.spell(&lock.makers);
                let message = format!("this {verb} of {name} takes no lock");
                let fault = at(span, message)
                    .related(self.model.span(taken), format!("another access holds {lock}"));
                let form = if access.writes { "r :={l} e" } else { "!{l} r" };
                (
                    fault,
                    format!(
                        "Hold that lock here too, with `acquire` and `release` or as `{form}`."
                    ),
                )
            }
            None => (
                at(
                    span,
                    format!("neither this {verb} of {name} nor the other access takes a lock"),
                ),
                format!(
                    "Make one lock for {name} with `let l = newlock in`, and put `acquire l` and `release l` around each access."
                ),
            ),
        };
        // The alarm may be false for a reason that has nothing to do with locks.
        let cell = self.operands(access.access).1;
        let is_one_of_many = cell.is_some_and(|cell| cell.objects.len() > 1)
            || self.is_repeated(self.location.object);
        if usual.is_some() && self.fills_in(access) {
            help += " If this only fills in a new location, give the value to `ref` instead.";
        } else if usual.is_none() && is_one_of_many {
            help += " If each thread has a location of its own, make it inside the `fork`: the check does not know which thread gets which.";
        } else if usual.is_none() && self.may_take_turns {
            help +=
                " Only locks count: the check does not see threads take turns by testing a flag.";
        }
        (CauseKind::NoLock, fault.help(help))
    }

    /// Whether an access is a write that comes straight after its location's `ref`.
    fn fills_in(&self, access: &Correlation) -> bool {
        let (points, made) =
            (&self.model.control.points, &self.model.objects.all[self.location.object]);
        let (point, before) = (&points[access.access], &points[points[access.access].previous]);
        let is_first = matches!(before.operation, Operation::Entry) || before.expr < made.expr;
        access.writes && point.frame == made.frame && is_first
    }

    fn different_locks(&self) -> Found {
        let name = &self.name;
        let taken = |access: &&Correlation| {
            let mut locks = access.locks.iter();
            let lacked = |lock: &Lock| self.accesses.iter().any(|it| !it.locks.contains_key(lock));
            let (lock, &point) =
                locks.find(|it| lacked(it.0)).or(access.locks.first_key_value())?;
            Some((self.model.span(point), self.spell(&lock.makers), lock.makers.first().copied()))
        };
        let taken: Vec<_> = self.accesses.iter().take(LISTED).filter_map(taken).collect();
        let [(first, theirs, maker), (second, ours, _), rest @ ..] = &taken[..] else {
            unreachable!("the evidence has two accesses, and none is without a lock")
        };
        let fault = match maker {
            _ if !rest.is_empty() => {
                let message =
                    format!("each access of {name} holds some locks, but none is held at them all");
                let others = [&taken[0]].into_iter().chain(rest);
                others.fold(at(*second, message), |fault, (span, lock, _)| {
                    fault.related(*span, format!("another access holds {lock}"))
                })
            }
            Some(maker) if ours == theirs => return self.non_linear(*maker, *second),
            _ => at(
                *second,
                format!("this takes {ours} for {name}, but the other access holds {theirs}"),
            )
            .related(*first, format!("{theirs} is taken here")),
        };
        let help = format!("Choose one lock for {name}, and hold it at every access.");
        (CauseKind::DifferentLocks, fault.help(help))
    }

    /// Whether an object's expression may be evaluated more than once.
    fn is_repeated(&self, object: ObjectId) -> bool {
        const DEPTH: usize = 64;
        let (control, mut frame) = (&self.model.control, self.model.objects.all[object].frame);
        for _ in 0..DEPTH {
            let &[caller] = &control.callers[frame][..] else { return frame != MAIN };
            frame = control.points[caller].frame;
        }
        false
    }

    /// The access holds a lock that may be the right one, and it is not known which lock it is.
    fn vague(&self, access: &Correlation, lock: &Lock, taken: PointId) -> Found {
        let (name, model) = (&self.name, self.model);
        let pairs = self.pairs.of(model, self.location.object, lock);
        let is_alone = !self.is_repeated(self.location.object);
        let is_renewed = |maker: ObjectId| is_alone && self.is_repeated(maker);
        let only_locks = pairs.iter().filter_map(|pair| Some((pair, pair.only_lock(model)?)));

        if let Some(maker) = only_locks.clone().map(|it| it.1).find(|&maker| is_renewed(maker)) {
            return self.non_linear(maker, model.span(taken));
        }
        if let Some((first, theirs)) = only_locks.clone().next()
            && let Some((second, ours)) = only_locks.clone().find(|it| it.1 != theirs)
        {
            let [ours, theirs] = [ours, theirs].map(|lock| self.spell(&[lock]));
            let fault = at(self.span(second.expr), format!("this puts {name} with {ours}"))
                .related(self.span(first.expr), format!("but this puts it with {theirs}"))
                .help(format!("Choose one lock for {name}, and put it in every pair."));
            return (CauseKind::DifferentLocks, fault);
        }
        if let Some(found) = self.through_packages(access, taken, &pairs) {
            return found;
        }
        if let Some(pair) = pairs.iter().find(|pair| pair.pack.is_none()) {
            let message = format!(
                "{name} travels with its lock in this plain pair, and where such pairs meet the check cannot tell which lock goes with which location"
            );
            let fault = at(self.span(pair.expr), message)
                .related(model.span(taken), self.which(lock))
                .help(format!("Make each pair a package, as in {PACKAGE}, and open it with `unpack (l, r) = p in`."));
            return (CauseKind::PlainPair, fault);
        }
        match *lock.makers {
            [maker, ..] if self.has_one_label(lock) => self.non_linear(maker, model.span(taken)),
            _ => self.uncertain(lock, taken),
        }
    }

    fn which(&self, lock: &Lock) -> String {
        match self.has_one_label(lock) {
            true => format!("this takes one of the locks made by {}", self.spell(&lock.makers)),
            false => format!("this takes a lock that may be {}", self.spell(&lock.makers)),
        }
    }

    fn has_one_label(&self, lock: &Lock) -> bool {
        let mut labels = self.model.labels_of(lock);
        labels.next().is_some_and(|first| labels.all(|label| label == first))
    }

    /// The lock and the location at a point.
    fn operands(&self, point: PointId) -> (Option<&Operand>, Option<&Operand>) {
        match &self.model.control.points[point].operation {
            Operation::Access { cell, guard, .. } => (guard.as_ref(), Some(cell)),
            Operation::Acquire(lock) | Operation::Release(lock) => (Some(lock), None),
            Operation::Entry | Operation::Join(_) | Operation::Call(_) | Operation::Fork(_) => {
                (None, None)
            }
        }
    }

    fn through_packages(
        &self,
        access: &Correlation,
        taken: PointId,
        pairs: &[&Pair],
    ) -> Option<Found> {
        let (name, Model { subject, objects, .. }) = (&self.name, self.model);
        let witness = |operand: Option<&Operand>| {
            operand?.objects.iter().copied().find(|&object| objects.is_witness(object))
        };
        let (lock, cell) =
            (witness(self.operands(taken).0), witness(self.operands(access.access).1));
        let is_written = |&pack: &ExprId| {
            let class = subject.shapes.all[subject.shapes.of_expr[pack]].package;
            class.is_some_and(|class| subject.shapes.packages[class].written.is_some())
        };
        let is_together =
            lock.zip(cell).is_some_and(|(lock, cell)| self.model.opened_together(lock, cell));
        let written = pairs.iter().filter_map(|pair| pair.pack).find(is_written);

        if let Some(pack) = written.filter(|_| lock.is_none() || cell.is_none())
            && !self.model.binds_all(pack)
        {
            let message = format!(
                "this package holds {name} and its lock, but its annotation does not bind both"
            );
            let help = "Bind both positions, as in `exists k c. lock^k * ref^c int`.";
            return Some((CauseKind::UnboundPackage, at(self.span(pack), message).help(help)));
        }
        let heading = |witness: ObjectId| subject.program.labels[objects.all[witness].label].span;
        if let Some((lock, cell)) = lock.zip(cell).filter(|_| is_together)
            && matches!(objects.all[lock].kind, Kind::Witness(position) if position.single)
        {
            let scope = self.model.linearity.scope(lock);
            let stays = |scope| self.model.instances.within(objects.all[cell].extent, scope);
            let what = if scope.is_none() { "the lock" } else { name };
            if !scope.is_some_and(stays) {
                let message = format!(
                    "{what} leaves this `unpack` for a recursive call, a result or a reference, so the check no longer knows which lock goes with {name}"
                );
                let help = "Use both inside the `unpack` only. Pass on the package itself, and open it again there.";
                return Some((CauseKind::LeavesUnpack, at(heading(lock), message).help(help)));
            }
        }
        let opened = lock.or(cell).filter(|_| !is_together)?;
        // A lock that a package merely passes on is no worse for it.
        if lock.is_none() && pairs.iter().all(|pair| pair.pack.is_none()) && !pairs.is_empty() {
            return None;
        }
        let is_listed =
            matches!(objects.all[opened].kind, Kind::Witness(position) if !position.single);
        if lock.is_some() && is_listed {
            return None;
        }
        let message =
            format!("the lock that this takes and {name} do not come out of the same `unpack`");
        let mut fault = at(self.model.span(taken), message);
        for (witness, what) in [(lock, "the lock"), (cell, name)] {
            if let Some(witness) = witness {
                fault = fault.related(heading(witness), format!("{what} comes from here"));
            }
        }
        let help = format!(
            "Keep the two in one package, as in {PACKAGE}, and take both from one `unpack`."
        );
        Some((CauseKind::SeparatePackages, fault.help(help)))
    }

    fn non_linear(&self, maker: ObjectId, taken: Span) -> Found {
        let name = &self.name;
        let message = format!(
            "this may run more than once and makes a new lock each time, so two threads may hold different locks for {name}"
        );
        let help = match self.is_repeated(self.location.object) {
            false => {
                format!("Make the lock once, where {name} is made, and pass it to each thread.")
            }
            true => format!(
                "If each location has a lock of its own, keep the two in a package, as in {PACKAGE}. Otherwise make one lock, outside the function."
            ),
        };
        let fault = at(self.made(maker), message).related(taken, "one of them is taken here");
        (CauseKind::NonLinear, fault.help(help))
    }

    fn uncertain(&self, lock: &Lock, taken: PointId) -> Found {
        let (name, program) = (&self.name, self.model.subject.program);
        let message = format!("{}, so no one lock is certain to guard {name}", self.which(lock));
        let mut fault = at(self.model.span(taken), message);
        let kind = &program.exprs[self.model.control.points[taken].expr].kind;
        let operand = kind.children()[usize::from(matches!(kind, ExprKind::Assign { .. }))];
        if let ExprKind::Var { binder, .. } = program.exprs[operand].kind {
            let variable = &program.binders[binder];
            let message = format!("several locks reach {}", quote(&variable.name));
            fault = fault.related(variable.span, message);
        }
        let help = format!(
            "Take the same lock for {name} every time. If the lock is chosen along with the location, choose one package of both, as in {PACKAGE}."
        );
        (CauseKind::UncertainLock, fault.help(help))
    }
}
