//! An alarm's cause in OCaml's words.

use super::report::CauseKind;
use crate::diagnostic::Fault;

/// The calculus's keywords, and what does the same in OCaml.
const WORDS: [(&str, &str); 7] = [
    ("`acquire`", "`Mutex.lock`"),
    ("`release`", "`Mutex.unlock`"),
    ("`newlock`", "`Mutex.create`"),
    ("`fork`", "`Thread.create`"),
    ("`unpack`", "opening of a record"),
    ("`pack`", "record"),
    (" pair", " value"),
];

pub fn reworded(kind: CauseKind, mut fault: Fault) -> Fault {
    let messages =
        fault.related.iter_mut().map(|related| &mut related.1).chain([&mut fault.message]);
    for message in messages {
        *message =
            WORDS.iter().fold(message.clone(), |text, (own, theirs)| text.replace(own, theirs));
    }
    let together = "Keep the lock and the data in one record, and mark its type `[@@existential]`.";
    fault.help(match kind {
        CauseKind::NoLock | CauseKind::ReadLock => "Put `Mutex.lock m` and `Mutex.unlock m` around each access, with the same `m` for all.",
        CauseKind::DifferentLocks => "Take the same mutex at each access.",
        CauseKind::Released | CauseKind::MayBeReleased => "Move this `Mutex.unlock` after the access.",
        CauseKind::SomePaths => "Lock the mutex on every path to the access.",
        CauseKind::NotInherited => "A new thread holds no mutex. Lock it inside the thread's function.",
        CauseKind::NonLinear | CauseKind::UncertainLock | CauseKind::PlainPair => together,
        CauseKind::UnboundPackage => "List both the lock and the mutable field in the type's mark, or list nothing.",
        CauseKind::SeparatePackages => "Take the lock and the field from one variable, as in `Mutex.lock n.lock; n.count <- 0`.",
        CauseKind::LeavesUnpack => "Pass on the whole record, and take the lock and the field from it there.",
    })
}
