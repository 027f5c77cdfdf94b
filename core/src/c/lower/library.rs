//! Calls of the C library. Most are a line of `library.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::state::{Call, Lowering, Operand};
use super::threads;
use crate::c::offsets::Step;
use crate::c::program::{AccessKind, Operation, RegisterId, Storage};
use crate::c::types::{ANY_POINTER, CHAR, LONG, STRING, VOID};
use crate::source::Span;

static TABLE: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    let lines = include_str!("library.txt").lines().filter(|line| !line.starts_with('#'));
    let rows = lines.filter_map(|line| line.split_once(':'));
    rows.flat_map(|(names, does)| names.split(' ').map(move |name| (name, does))).collect()
});

const SPECIAL: &str = "free realloc reallocarray memcpy memmove bcopy strtok strtok_r strsep qsort bsearch \
    ftw nftw exit atexit longjmp _longjmp siglongjmp __errno_location __h_errno_location";

fn plain(name: &str) -> &str {
    name.strip_prefix("__builtin_").unwrap_or(name)
}

pub fn has(name: &str) -> bool {
    let name = plain(name);
    TABLE.contains_key(name) || SPECIAL.split(' ').any(|it| it == name) || threads::has(name)
}

impl Lowering<'_, '_> {
    pub fn library_call(
        &mut self,
        name: &str,
        arguments: &[Operand],
        stores_count: bool,
        span: Span,
    ) -> Option<Operand> {
        let call = Call { name: plain(name), arguments, span };
        let pointer = match TABLE.get(call.name) {
            Some(does) => self.tabled(&call, does, stores_count),
            None if threads::has(call.name) => return Some(self.thread_call(&call)),
            None if has(name) => self.special(&call),
            None => return None,
        };
        Some(match pointer {
            Some(pointer) if call.name == "pack" => {
                Operand::held_in(pointer, call.argument(0).ty, span)
            }
            Some(pointer) => Operand::held_in(pointer, STRING, span),
            None => self.something(span),
        })
    }

    pub fn given(&mut self, call: &Call, index: usize) -> RegisterId {
        self.register(call.argument(index))
    }

    /// The size of the object that an argument points at, if its type tells.
    pub fn object_size(&self, pointer: Operand) -> Option<i64> {
        let types = &self.program.types;
        types.known_size(types.pointee(pointer.ty).filter(|&ty| ty != VOID && ty != CHAR)?)
    }

    fn follow(&mut self, call: &Call, index: usize, kind: AccessKind, size: Option<i64>) {
        if call.argument(index).number().is_none() {
            let address = self.given(call, index);
            self.access(address, kind, size, call.span);
        }
    }

    /// Writes `value` where an argument points.
    pub fn give_back(&mut self, call: &Call, index: usize, value: RegisterId) {
        if call.argument(index).number().is_none() {
            let address = self.given(call, index);
            self.access(address, AccessKind::Write, Some(8), call.span);
            self.body.add(Operation::Store(Some(8)), None, &[address, value], call.span);
        }
    }

    fn somewhere_in(&mut self, pointer: RegisterId, size: i64, span: Span) -> RegisterId {
        self.body.compute(Operation::Move(Step::Index(size)), &[pointer], ANY_POINTER, span)
    }

    fn allocate(&mut self, call: &Call) -> RegisterId {
        let variable = self.variable(call.name, VOID, call.span, Storage::Heap);
        self.body.compute(Operation::Allocate(variable), &[], ANY_POINTER, call.span)
    }

    /// Memory that the library looks after. Each pointer in it leads back to it.
    pub fn library_memory(&mut self, span: Span) -> RegisterId {
        self.hidden("the library's memory", Storage::Constant, span)
    }

    fn state(&mut self, owner: &str, kind: AccessKind, span: Span) -> RegisterId {
        let state = self.hidden(&format!("the state of {owner}"), Storage::Global, span);
        self.access(state, kind, None, span);
        state
    }

    /// Gives the pointer that it returns, if any.
    fn tabled(&mut self, call: &Call, does: &str, stores_count: bool) -> Option<RegisterId> {
        let (mut words, mut result, mut state) = (does.split_whitespace().enumerate(), "", None);
        while let Some((index, word)) = words.next() {
            let (letter, rest) = word.split_at(1);
            let kind = if "wW!".contains(letter) { AccessKind::Write } else { AccessKind::Read };
            match letter {
                "=" => result = words.next().map_or("", |(_, word)| word),
                "!" | "?" => state = Some(self.state(rest, kind, call.span)),
                "r" | "w" => {
                    self.follow(call, index, kind, rest.parse().ok().and_then(|it| call.bytes(it)))
                }
                "R" | "W" => self.follow(call, index, kind, self.object_size(call.argument(index))),
                "e" | "n" => {
                    let first = self.given(call, 0);
                    let value = if letter == "n" {
                        self.allocate(call)
                    } else {
                        self.somewhere_in(first, 1, call.span)
                    };
                    if call.name.starts_with("get") {
                        // The buffer of an earlier call is used again.
                        let old = self.body.compute(
                            Operation::Load(Some(8)),
                            &[first],
                            ANY_POINTER,
                            call.span,
                        );
                        self.access(old, AccessKind::Write, None, call.span);
                    }
                    self.give_back(call, index, value);
                }
                "p" | "s" => (index..call.arguments.len()).for_each(|index| {
                    let (size, pointee) = (
                        self.object_size(call.argument(index)),
                        self.program.types.pointee(call.argument(index).ty),
                    );
                    // A `va_list` may hold strings.
                    let is_text =
                        size.is_none() && (pointee != Some(VOID) || call.name.starts_with('v'));
                    if letter == "s" || (stores_count && size.is_some()) {
                        self.follow(call, index, AccessKind::Write, size);
                    } else if is_text && (pointee.is_some() || call.argument(index).ty == VOID) {
                        self.follow(call, index, AccessKind::Read, None);
                    }
                }),
                _ => {}
            }
        }
        match result {
            "same" => Some(self.given(call, 0)),
            "inside" => {
                Some(self.given(call, 0)).map(|first| self.somewhere_in(first, 1, call.span))
            }
            "new" => Some(self.allocate(call)),
            "fixed" if call.name.ends_with("_r") => Some(self.given(call, 1)),
            "fixed" => Some(self.library_memory(call.span)),
            "state" => state
                .inspect(|&it| self.body.add(Operation::Store(None), None, &[it, it], call.span)),
            "never" => {
                self.body.stop();
                None
            }
            _ => None,
        }
    }

    fn special(&mut self, call: &Call) -> Option<RegisterId> {
        let (first, span) = (self.given(call, 0), call.span);
        match call.name {
            "free" => self.follow(call, 0, AccessKind::Free, None),
            // The old object stands for its copy too, and so keeps the pointers in it.
            "realloc" | "reallocarray" => {
                self.follow(call, 0, AccessKind::Free, None);
                let new = self.allocate(call);
                return Some(self.body.compute(
                    Operation::Choose,
                    &[first, new],
                    ANY_POINTER,
                    span,
                ));
            }
            "memcpy" | "memmove" | "bcopy" => {
                let [to, from] = if call.name == "bcopy" { [1, 0] } else { [0, 1] };
                self.follow(call, from, AccessKind::Read, call.bytes(2));
                self.follow(call, to, AccessKind::Write, call.bytes(2));
                self.copy_bytes([call.argument(to), call.argument(from)], call.bytes(2), span);
                return Some(first);
            }
            "strtok" | "strtok_r" | "strsep" => return Some(self.next_token(call)),
            "qsort" | "bsearch" => return Some(self.compare_elements(call)),
            "ftw" | "nftw" => {
                self.follow(call, 0, AccessKind::Read, None);
                let (visitor, own) = (self.given(call, 1), self.library_memory(span));
                self.call_often(&[visitor, own, own, own, own], span);
            }
            "exit" => {
                self.run_exit_handlers(span);
                self.body.stop();
            }
            "atexit" => {
                let handlers = self.hidden(EXIT_HANDLERS, Storage::Constant, span);
                self.body.add(Operation::Store(None), None, &[handlers, first], span);
            }
            "longjmp" | "_longjmp" | "siglongjmp" => {
                self.assume(span, "this jump is not followed: the locks and threads are taken to be as they were at `setjmp`");
                self.body.stop();
            }
            _ => return Some(self.hidden("errno ", Storage::ThreadLocal, span)),
        }
        None
    }

    pub fn run_exit_handlers(&mut self, span: Span) {
        let handlers = self.hidden(EXIT_HANDLERS, Storage::Constant, span);
        let handler = self.body.compute(Operation::Load(None), &[handlers], ANY_POINTER, span);
        self.call_often(&[handler], span);
    }

    /// Calls the first operand any number of times.
    pub fn call_often(&mut self, operands: &[RegisterId], span: Span) {
        let [head, inside, end] = [(); 3].map(|()| self.body.new_block());
        self.body.go_on_to(head);
        self.body.link(head, end);
        self.body.go_on_to(inside);
        self.body.add(Operation::Call, None, operands, span);
        self.body.go_on_to(head);
        self.body.block = end;
    }

    fn copy_bytes(&mut self, pointers: [Operand; 2], bytes: Option<i64>, span: Span) {
        let known = pointers
            .into_iter()
            .find_map(|it| Some((self.program.types.pointee(it.ty)?, self.object_size(it)?)));
        let mut ends = pointers.map(|pointer| self.register(pointer));
        if let Some((_, size)) = known.filter(|&(_, size)| bytes.is_none_or(|bytes| bytes > size)) {
            ends = ends.map(|end| self.somewhere_in(end, size, span));
        }
        self.copy(ends, known.map(|(ty, _)| ty), span);
    }

    /// Each keeps its place in the string between calls.
    fn next_token(&mut self, call: &Call) -> RegisterId {
        let (first, span) = (self.given(call, 0), call.span);
        let kept = match call.name {
            "strtok" => self.state("strtok", AccessKind::Write, span),
            "strtok_r" => self.given(call, 2),
            _ => first,
        };
        let old = self.body.compute(Operation::Load(Some(8)), &[kept], ANY_POINTER, span);
        let either = if kept == first {
            old
        } else {
            self.body.compute(Operation::Choose, &[first, old], ANY_POINTER, span)
        };
        let token = self.somewhere_in(either, 1, span);
        self.follow(call, 1, AccessKind::Read, None);
        self.access(token, AccessKind::Write, None, span);
        self.access(kept, AccessKind::Write, Some(8), span);
        self.body.add(Operation::Store(Some(8)), None, &[kept, token], span);
        token
    }

    fn compare_elements(&mut self, call: &Call) -> RegisterId {
        let (array, span) = (usize::from(call.name == "bsearch"), call.span);
        let (start, compare) = (self.given(call, array), self.given(call, array + 3));
        let element = self.somewhere_in(start, call.bytes(array + 2).unwrap_or(1), span);
        if call.name == "qsort" {
            self.follow(call, 0, AccessKind::Write, None);
            self.copy_bytes([call.argument(0); 2], None, span);
        }
        let key = if array == 0 { element } else { self.given(call, 0) };
        self.call_often(&[compare, key, element], span);
        self.body.compute(Operation::Choose, &[element], LONG, span)
    }
}

const EXIT_HANDLERS: &str = "the functions given to atexit";
