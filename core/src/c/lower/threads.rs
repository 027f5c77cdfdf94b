//! Calls that start and join threads, take locks, or are atomic.

use super::state::{Call, Lowering, Operand};
use crate::c::program::{Access, AccessKind, Operation, Storage, ThreadKind};
use crate::c::types::{ANY_POINTER, INT, LONG};

const NAMES: &str = "pthread_create pthread_join pthread_self pthread_exit pthread_cancel pthread_once \
    pthread_mutex_lock pthread_mutex_trylock pthread_mutex_timedlock pthread_mutex_unlock \
    pthread_spin_lock pthread_spin_trylock pthread_spin_unlock pthread_rwlock_unlock \
    pthread_rwlock_rdlock pthread_rwlock_tryrdlock pthread_rwlock_timedrdlock \
    pthread_rwlock_wrlock pthread_rwlock_trywrlock pthread_rwlock_timedwrlock \
    pthread_cond_wait pthread_cond_timedwait pthread_barrier_wait sem_wait sem_trywait sem_timedwait \
    pthread_key_create pthread_setspecific pthread_getspecific __labelflow_cleanup signal sigaction";

/// What follows `atomic_`, `__atomic_` or `__sync_` in the name of an atomic operation.
const ATOMIC: [&str; 16] = [
    "load",
    "store",
    "init",
    "exchange",
    "compare_exchange",
    "fetch_",
    "flag_",
    "test_and_set",
    "clear",
    "add_",
    "sub_",
    "and_",
    "or_",
    "lock_",
    "bool_compare",
    "val_compare",
];

fn is_atomic(name: &str) -> bool {
    let rest =
        ["atomic_", "__atomic_", "__sync_"].iter().find_map(|start| name.strip_prefix(start));
    rest.is_some_and(|rest| ATOMIC.iter().any(|start| rest.starts_with(start)))
}

pub fn has(name: &str) -> bool {
    NAMES.split(' ').any(|own| own == name) || is_atomic(name)
}

impl Lowering<'_, '_> {
    pub fn thread_call(&mut self, call: &Call) -> Operand {
        let (first, span) = (self.given(call, 0), call.span);
        let pointer = |register| Operand::held_in(register, ANY_POINTER, span);
        match call.name {
            "pthread_create" => {
                let (operands, thread) =
                    ([2, 3].map(|index| self.given(call, index)), self.body.temporary(LONG, span));
                self.access(first, AccessKind::Write, Some(8), span);
                // The last operand is where the thread's name is kept, which a loop of joins needs to know.
                self.body.add(
                    Operation::Spawn(ThreadKind::Created),
                    Some(thread),
                    &[operands[0], operands[1], first],
                    span,
                );
                self.body.add(Operation::Store(Some(8)), None, &[first, thread], span);
            }
            "pthread_join" => {
                self.body.add(Operation::Join, None, &[first], span);
                let result = self.body.compute(Operation::Load(None), &[first], ANY_POINTER, span);
                self.give_back(call, 1, result);
            }
            "pthread_self" => {
                return Operand::held_in(
                    self.body.compute(Operation::OwnThread, &[], LONG, span),
                    LONG,
                    span,
                );
            }
            "pthread_exit" => {
                let kept =
                    [CLEANUP, CLEANED].map(|name| self.hidden(name, Storage::ThreadLocal, span));
                let operands = kept
                    .map(|it| self.body.compute(Operation::Load(None), &[it], ANY_POINTER, span));
                self.call_often(&operands, span);
                self.body.add(Operation::EndThread, None, &[first], span);
                self.body.stop();
            }
            "__labelflow_cleanup" => {
                for (index, name) in [CLEANUP, CLEANED].into_iter().enumerate() {
                    let operands =
                        [self.hidden(name, Storage::ThreadLocal, span), self.given(call, index)];
                    self.body.add(Operation::Store(None), None, &operands, span);
                }
            }
            "pthread_cancel" => self.assume(
                span,
                "cancellation is not followed: the thread is taken to run to its end",
            ),
            "pthread_once" => {
                self.body.function.waits_on = Some("`pthread_once`");
                let function = self.given(call, 1);
                self.call_often(&[function], span);
            }
            // The mutex is held again when it returns.
            "pthread_cond_wait" | "pthread_cond_timedwait" => {
                self.body.function.waits_on = Some("a condition variable")
            }
            "pthread_barrier_wait" => self.body.function.waits_on = Some("a barrier"),
            "sem_wait" | "sem_trywait" | "sem_timedwait" => {
                self.body.function.waits_on = Some("a semaphore")
            }
            "pthread_key_create" | "pthread_setspecific" | "pthread_getspecific" => {
                return self.specific(call);
            }
            "signal" | "sigaction" => {
                let mut handler = self.given(call, 1);
                if call.argument(1).number().is_some() {
                    return self.something(span);
                } else if call.name == "sigaction" {
                    self.access(
                        handler,
                        AccessKind::Read,
                        self.object_size(call.argument(1)),
                        span,
                    );
                    handler =
                        self.body.compute(Operation::Load(None), &[handler], ANY_POINTER, span);
                }
                self.assume(
                    span,
                    "a signal handler is taken to run as one more thread, from here on",
                );
                let own = self.library_memory(span);
                self.body.add(
                    Operation::Spawn(ThreadKind::SignalHandler),
                    None,
                    &[handler, own],
                    span,
                );
                return pointer(handler);
            }
            name if name.ends_with("unlock") => {
                self.body.add(Operation::Unlock, None, &[first], span)
            }
            name if is_atomic(name) => return self.atomic(call),
            name => {
                let may_fail = name.contains("try") || name.contains("timed");
                let lock = Operation::Lock { is_shared: name.ends_with("rdlock"), may_fail };
                return Operand::held_in(self.body.compute(lock, &[first], INT, span), INT, span);
            }
        }
        self.something(span)
    }

    /// All keys are taken for one, which holds all that any is given.
    fn specific(&mut self, call: &Call) -> Operand {
        let (span, second) = (call.span, self.given(call, 1));
        let kept = self.hidden("the values of keys", Storage::ThreadLocal, span);
        let value = self.body.compute(Operation::Load(None), &[kept], ANY_POINTER, span);
        if call.name == "pthread_setspecific" {
            self.body.add(Operation::Store(None), None, &[kept, second], span);
        } else if call.name == "pthread_getspecific" {
            return Operand::held_in(value, ANY_POINTER, span);
        } else {
            let key = self.given(call, 0);
            self.access(key, AccessKind::Write, Some(4), span);
            if call.argument(1).number().is_none() {
                self.body.add(Operation::Spawn(ThreadKind::Callback), None, &[second, value], span);
            }
        }
        self.something(span)
    }

    /// The first argument is accessed atomically. A pointer to the expected value is not.
    fn atomic(&mut self, call: &Call) -> Operand {
        let (name, span, address) = (call.name, call.span, self.given(call, 0));
        let ty = self.program.types.pointee(call.argument(0).ty).unwrap_or(LONG);
        let size = Some(self.program.types.size(ty));
        let kind = if name.contains("load") { AccessKind::Read } else { AccessKind::Write };
        self.body.add(
            Operation::Access(Access { kind, size, is_atomic: name != "atomic_init" }),
            None,
            &[address],
            span,
        );
        let old = self.body.compute(Operation::Load(size), &[address], ty, span);
        let mut values: Vec<_> =
            (1..call.arguments.len().min(3)).map(|index| self.given(call, index)).collect();
        // GNU's forms without `_n` pass every value by a pointer.
        let by_pointer = matches!(
            name,
            "__atomic_load" | "__atomic_store" | "__atomic_exchange" | "__atomic_compare_exchange"
        );
        let pointers =
            if by_pointer { values.len() } else { usize::from(name.contains("compare_exchange")) };
        for value in values.iter_mut().take(pointers) {
            self.access(
                *value,
                if name.contains("store") { AccessKind::Read } else { AccessKind::Write },
                size,
                span,
            );
            self.body.add(Operation::Store(size), None, &[*value, old], span);
            *value = self.body.compute(Operation::Load(size), &[*value], ty, span);
        }
        let computes = name.contains("fetch");
        values.extend(computes.then_some(old));
        let new = self.body.compute(
            if computes { Operation::Mix } else { Operation::Choose },
            &values,
            ty,
            span,
        );
        self.body.add(Operation::Store(size), None, &[address, new], span);
        Operand::held_in(old, ty, span)
    }
}

const CLEANUP: &str = "the cleanup handlers";
const CLEANED: &str = "the arguments of cleanup handlers";
