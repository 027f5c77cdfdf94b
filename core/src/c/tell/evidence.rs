//! The words of a verdict, and for a race its two accesses and its cause.

use super::locations::{Found, Teller};
use crate::c::check::{self, AccessId, Lock, Reason, Taking};
use crate::c::flow::{Point, ThreadId, UNKNOWN};
use crate::c::offsets::Offsets;
use crate::c::program::{Operation, ThreadKind};
use crate::diagnostic::Related;
use crate::races::{Access, Cause, CauseKind, HeldLock, Location, Protection, Race, RacingAccess};
use crate::sorting::OrderBy;
use crate::words::{LISTED, in_backquotes, list, quote};

impl Teller<'_> {
    fn at(&self, point: Point, message: impl Into<String>) -> Related {
        self.places.at(self.flow.span(point), message)
    }

    /// A location is named by its text, with a number if an earlier one has that too.
    pub fn report(&self, all: &[Found]) -> Vec<Location> {
        let mut counts = rustc_hash::FxHashMap::<&str, usize>::default();
        let located = all.iter().map(|found| {
            match *counts.entry(&found.text).and_modify(|count| *count += 1).or_insert(1) {
                1 => self.location(found.text.clone(), found),
                count => self.location(format!("{}#{count}", found.text), found),
            }
        });
        located.collect()
    }

    fn location(&self, name: String, found: &Found) -> Location {
        let Found { text, span, verdict } = found;
        let (own, object) = (in_backquotes(text), self.accesses.all[verdict.accesses[0]].object);
        let used = verdict
            .reasons
            .iter()
            .filter_map(|it| if let Reason::Lock(lock) = it { Some(*lock) } else { None });
        let common = verdict
            .common
            .iter()
            .flatten()
            .copied()
            .filter(|lock| matches!(lock, Lock::Linear(..)));
        let (common, used): (Vec<_>, Vec<_>) = (common.collect(), used.collect());
        let is_atomic = verdict.reasons.contains(&Reason::Atomic);
        let protection = match () {
            _ if verdict.shared.is_none() || verdict.race.is_some() => None,
            _ if !common.is_empty() => Some(Protection::Lock),
            _ if used.is_empty() => Some(Protection::Atomic),
            _ if !is_atomic && used.iter().any(|it| !matches!(it, Lock::Linear(..))) => {
                Some(Protection::OwnLock)
            }
            _ => Some(Protection::Pairwise),
        };
        let locks = if common.is_empty() { used } else { common };
        let mut guarded_by: Vec<_> = locks
            .into_iter()
            .filter(|_| protection.is_some())
            .map(|it| self.lock_name(it, object))
            .collect();
        guarded_by.order();
        guarded_by.dedup();
        let names: Vec<_> = guarded_by.iter().map(|name| in_backquotes(name)).collect();
        let message = match protection {
            _ if verdict.race.is_some() => format!(
                "{own} may be accessed by two threads at once, one of them writing, with no lock between them."
            ),
            None => format!("No two threads may access {own} at once with one of them writing."),
            Some(Protection::Lock) => {
                format!("Once {own} is shared, every access holds {}.", list(&names, "and"))
            }
            Some(Protection::OwnLock) => format!(
                "Each {own} is accessed under the lock that belongs to it, {}.",
                list(&names, "or")
            ),
            Some(Protection::Atomic) => format!("Once {own} is shared, every access is atomic."),
            Some(Protection::Pairwise) => format!(
                "No one lock guards {own}, but each two accesses that may meet are kept apart, by {}.",
                list(&names, "or")
            ),
        };
        let mut racing: Vec<_> = verdict
            .racing
            .iter()
            .map(|&id| &self.accesses.all[id])
            .map(|it| (self.flow.span(it.point), !it.manner.writes))
            .collect();
        racing.order();
        racing.dedup_by_key(|access| access.0);
        let racing = racing
            .into_iter()
            .map(|(span, reads)| RacingAccess::at(self.places.at(span, ""), !reads));
        let Related { line, column, span, file, .. } = self.places.at(*span, "");
        let evidence = verdict.race.map(|pair| self.race(&own, pair));
        let forks = verdict
            .race
            .or(verdict.shared)
            .map(|pair| self.fork(&own, self.ordered(pair)))
            .into_iter()
            .collect();
        let (shared, race, text, racing) =
            (verdict.shared.is_some(), evidence.is_some(), text.clone(), racing.collect());
        Location {
            name,
            text,
            shared,
            correlated: guarded_by.clone(),
            consistent: matches!(protection, Some(Protection::Lock | Protection::OwnLock)),
            guarded_by,
            race,
            message,
            line,
            column,
            span,
            forks,
            evidence,
            protection,
            racing,
            file,
        }
    }

    /// The access of the younger thread first.
    fn ordered(&self, pair: [AccessId; 2]) -> [&check::Access; 2] {
        let mut pair = pair.map(|id| &self.accesses.all[id]);
        pair.order_by_key(|access| {
            (std::cmp::Reverse(access.manner.moment.thread), !access.manner.writes)
        });
        pair
    }

    fn start_of(&self, thread: ThreadId) -> Option<Point> {
        let instances = &self.flow.instances;
        instances.all[instances.threads[thread].root].callers.first().copied()
    }

    fn thread_name(&self, thread: ThreadId) -> String {
        let own = &self.flow.instances.threads[thread];
        let name = quote(&self.flow.function(own.root).name);
        match own.kind {
            ThreadKind::Main => "the main thread".to_owned(),
            ThreadKind::Created => format!("the thread {name}"),
            ThreadKind::Callback => format!("the callback {name}"),
            ThreadKind::SignalHandler => format!("the signal handler {name}"),
        }
    }

    fn fork(&self, own: &str, [one, other]: [&check::Access; 2]) -> Related {
        let thread = one.manner.moment.thread;
        let name = self.thread_name(thread);
        let message = match thread == other.manner.moment.thread {
            true => format!("this may start {name} more than once, which makes {own} shared"),
            false => format!("this starts {name}, which makes {own} shared"),
        };
        self.at(self.start_of(thread).unwrap_or(one.point), message)
    }

    fn race(&self, own: &str, pair: [AccessId; 2]) -> Race {
        let pair @ [one, other] = self.ordered(pair);
        let [first, second] = pair.map(|access| self.thread_name(access.manner.moment.thread));
        let second = if first == second {
            format!("meanwhile {}", second.replacen("the", "another", 1))
        } else {
            format!("meanwhile {second}")
        };
        let accesses = vec![self.access(own, one, &first), self.access(own, other, &second)];
        let chains =
            pair.into_iter().flat_map(|access| self.flow.instances.chain(access.point).take(100));
        let help = chains.filter_map(|it| self.flow.function(it.instance).waits_on).next().map(|waited| {
            format!("The code waits on {waited}, which the check takes to order nothing. If that keeps these accesses apart, this is a false alarm.")
        });
        let mut cause = self.cause(own, pair);
        cause.help.extend(help.iter().flat_map(|help| [" ", help]));
        Race { fork: self.fork(own, pair), accesses, help, cause: Some(cause) }
    }

    fn held<'a>(&self, access: &'a check::Access) -> impl Iterator<Item = &'a Taking> + use<'a> {
        access.state.locks.0.iter().filter(|taking| taking.is_held).take(LISTED)
    }

    /// The names of the locks that a taking may be of.
    fn candidates(&self, taking: &Taking) -> Vec<String> {
        let targets = self
            .flow
            .targets(self.flow.operand(taking.at, 0))
            .filter(|it| it.object != UNKNOWN)
            .take(LISTED + 1);
        let name = |object, offsets: Offsets| match offsets.exact() {
            Some(offset) => self.lock_name(Lock::Linear(object, offset), object),
            None => self.lock_name(Lock::Own { offsets, reach: (0, 0) }, object),
        };
        let mut names: Vec<_> = targets.map(|it| name(it.object, it.position.offsets())).collect();
        names.order();
        names.dedup();
        names
    }

    fn spelt(&self, taking: &Taking) -> String {
        let names: Vec<_> =
            self.candidates(taking).iter().map(|name| in_backquotes(name)).collect();
        if names.is_empty() { "an unknown lock".to_owned() } else { list(&names, "or") }
    }

    fn access(&self, own: &str, access: &check::Access, thread: &str) -> Access {
        let (flow, writes) = (self.flow, access.manner.writes);
        let held = self.held(access).map(|taking| {
            let how = if taking.is_shared { " for reading" } else { "" };
            HeldLock {
                labels: self.candidates(taking),
                place: self.at(taking.at, format!("holding {}{how}", self.spelt(taking))),
            }
        });
        let held: Vec<_> = held.collect();
        let bare = if held.is_empty() { " with no lock certainly held" } else { "" };
        let place = self.at(
            access.point,
            format!("{thread} {} {own}{bare}", if writes { "writes" } else { "reads" }),
        );
        let calls =
            flow.instances.chain(access.point).zip(flow.instances.chain(access.point).skip(1));
        let calls = calls.take_while(|(_, call)| {
            flow.instruction(*call).operation == Operation::Call && call.instance.index() > 0
        });
        let mut context: Vec<_> = calls
            .take(LISTED)
            .map(|(inner, call)| {
                self.at(
                    call,
                    format!("in this call of {}", quote(&flow.function(inner.instance).name)),
                )
            })
            .collect();
        let hops = self.hops(access).0;
        let start = hops.len().saturating_sub(LISTED);
        context.extend(hops[start..].iter().map(|hop| {
            self.places
                .at(hop.span, format!("the address comes by way of {}", in_backquotes(&hop.text)))
        }));
        Access { writes, place, context, held }
    }

    fn cause(&self, own: &str, mut pair: [&check::Access; 2]) -> Cause {
        pair.order_by_key(|access| (self.held(access).count(), !access.manner.writes));
        let [one, other] = pair;
        let theirs = |taking: &Taking| {
            self.at(taking.at, format!("the other access holds {}", self.spelt(taking)))
        };
        let is_common = |taking: &&Taking| {
            self.held(other).any(|it| {
                self.candidates(it).iter().any(|name| self.candidates(taking).contains(name))
            })
        };
        let vague = pair.into_iter().flat_map(|it| self.held(it)).find(|it| it.exactly.is_none());
        let (kind, at, message, help) = match (
            self.held(one).next(),
            self.held(one).find(is_common),
            vague,
        ) {
            (None, ..) => {
                let message = format!(
                    "this {} of {own} takes no lock",
                    if one.manner.writes { "write" } else { "read" }
                );
                let help = match self.held(other).next() {
                    Some(_) => "Hold that lock here too, on every path that leads here.",
                    None if other.manner.is_atomic => {
                        "The other access is atomic. Make this one atomic too."
                    }
                    None => "Hold one mutex at both accesses, or join the other thread first.",
                };
                (CauseKind::NoLock, one.point, message, help)
            }
            (_, Some(common), _) if common.is_shared && common.exactly.is_some() => {
                let message = format!(
                    "this takes {} for reading, which other threads may do at once",
                    self.spelt(common)
                );
                (
                    CauseKind::ReadLock,
                    common.at,
                    message,
                    "Take it for writing wherever the location is written.",
                )
            }
            (_, Some(common), vague)
                if let vague = vague.unwrap_or(common)
                    && self.candidates(vague).len() == 1 =>
            {
                let message = format!(
                    "there may be several locks {}, and two threads may hold one each",
                    self.spelt(vague)
                );
                (
                    CauseKind::NonLinear,
                    vague.at,
                    message,
                    "Make the lock once, or keep it beside its data and reach both through one pointer.",
                )
            }
            (_, _, Some(vague)) if self.candidates(vague).len() != 1 => {
                let message = format!("this may take {}", self.spelt(vague));
                (
                    CauseKind::UncertainLock,
                    vague.at,
                    message,
                    "Always take the same lock, or reach the lock and its data through one pointer.",
                )
            }
            (Some(taking), ..) => {
                let message = format!(
                    "this takes {}, which the other access does not hold",
                    self.spelt(taking)
                );
                (
                    CauseKind::DifferentLocks,
                    taking.at,
                    message,
                    "Choose one lock for all the accesses.",
                )
            }
        };
        let Related { message, line, column, span, file } = self.at(at, message);
        let related = self.held(other).filter(|it| it.at != at).map(theirs).collect();
        Cause { kind, message, help: help.to_owned(), line, column, span, related, file }
    }
}
