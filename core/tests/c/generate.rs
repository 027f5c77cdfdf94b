//! Small threaded C programs that end, and do nothing undefined but race. Each access has a line of its
//! own, and each global name ends in `$`, so that many programs can be compiled as one.

use fastrand::Rng;

pub const HEADERS: &str =
    "#include <pthread.h>\n#include <stddef.h>\n#include <stdlib.h>\n#include <string.h>\n";

const PRELUDE: &str = "struct cell$ { int first; pthread_mutex_t lock; int count; int items[3]; struct cell$ *next; };
struct cell$ cells$[3], *list$, *newest$;
int x$, y$, z$, array$[4], *aim$ = &x$;
_Atomic int atom$;
__thread int own$;
pthread_mutex_t a$, b$, locks$[4];
pthread_rwlock_t rw$;
void bump$(int *p) {
  ++*p;
}
void peek$(int *p) {
  own$ += *p;
}
void guarded$(pthread_mutex_t *l, void (*f)(int *), int *p) { pthread_mutex_lock(l); f(p); pthread_mutex_unlock(l); }
int *pass$(int *p, int depth) { return depth > 0 ? pass$(p, depth - 1) : p; }
struct cell$ *make$(struct cell$ *next) {
  struct cell$ *made = calloc(1, sizeof *made);
  made->next = next;
  return made;
}
";

struct Generator {
    random: Rng,
    lines: Vec<String>,
    /// How often, in ten, an access is made as the program's discipline has it.
    care: u8,
    labels: usize,
}

pub fn program(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let choices: Vec<_> = (0..8).map(|_| random.u8(..3).to_string()).collect();
    let care = [5, 9, 10, 10][random.usize(..4)];
    let mut this = Generator {
        random,
        lines: vec![format!("int choice$[] = {{{}}};", choices.join(", "))],
        care,
        labels: 0,
    };
    for thread in 0..3 {
        this.say(format!("void *thread{thread}$(void *given) {{ int *p = given, *q = &y$; struct cell$ *c = list$;"));
        this.block(2, thread);
        this.say("return given; }");
    }
    this.say("void main$(void) { int *p = &z$, *q = &y$; struct cell$ *c;");
    this.say("for (int i = 0; i < 3; i++) list$ = make$(list$);\nc = newest$ = list$;");
    (0..2).for_each(|_| this.threads(2, 3));
    this.block(1, 0);
    this.say("}");
    PRELUDE.to_owned() + &this.lines.join("\n")
}

impl Generator {
    fn say(&mut self, line: impl Into<String>) {
        self.lines.push(line.into());
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.random.usize(..options.len())]
    }

    /// 0, 1 or 2, which the analysis does not know.
    fn unknown(&mut self) -> String {
        format!("choice$[{}]", self.random.u8(..8))
    }

    fn is_careful(&mut self) -> bool {
        self.random.u8(..10) < self.care
    }

    /// It may start the threads whose numbers are below `threads`.
    fn block(&mut self, depth: usize, threads: usize) {
        (0..self.random.usize(1..4)).for_each(|_| self.statement(depth, threads));
    }

    fn statement(&mut self, depth: usize, threads: usize) {
        let unknown = self.unknown();
        let (open, close) = match self.random.u8(..12) {
            _ if depth == 0 => return self.simple(),
            0 => (format!("if ({unknown}) {{"), "}".to_owned()),
            1 => ("for (int k = 0; k < 2; k++) {".to_owned(), "}".to_owned()),
            2 => (format!("switch ({unknown}) {{ case 0: break; default:;"), "}".to_owned()),
            3 => {
                self.labels += 1;
                (
                    format!("if ({unknown}) goto past{}; {{", self.labels),
                    format!("}} past{}:;", self.labels),
                )
            }
            4 if threads > 0 => return self.threads(depth - 1, threads),
            _ => return self.simple(),
        };
        self.say(open);
        self.block(depth - 1, threads);
        self.say(close);
    }

    fn threads(&mut self, depth: usize, threads: usize) {
        let (function, is_careful) =
            (format!("thread{}$", self.random.usize(..threads)), self.is_careful());
        let (test, is_loop) = (self.unknown(), self.random.bool());
        self.say("{ pthread_t t[3]; int *slots = calloc(4, sizeof(int));");
        let given = match self.is_careful() {
            true => self.pick(&["&slots[i]", "calloc(1, sizeof(int))"]),
            false => self.pick(&["slots", "p", "q", "&slots[i / 2]", "&c->count", "&array$[i]"]),
        };
        let bound = self.pick(&["2", "3", "n"]);
        self.say(format!("int n = 1 + {test};"));
        self.say(if is_loop {
            format!("for (int i = 0; i < {bound}; i++) {{")
        } else {
            "{ int i = 0;".to_owned()
        });
        let start = format!(
            "pthread_create(&t[{}], NULL, {function}, {given});",
            if is_loop { "i" } else { "0" }
        );
        let mut steps = ["slots[i] = 1;".to_owned(), start];
        if !self.is_careful() {
            steps.reverse();
        }
        self.lines.extend(steps);
        self.say("}");
        self.block(depth.min(1), 0);
        let join = match (is_loop, is_careful, self.random.u8(..3)) {
            (true, true, _) => {
                format!("for (int i = 0; i < {bound}; i++) pthread_join(t[i], NULL);")
            }
            (true, false, 0) => {
                format!("for (int i = 1; i < {bound}; i++) pthread_join(t[i], NULL);")
            }
            (true, false, 1) => format!(
                "n--; for (int i = 0; i < {bound}; i++) {{ if ({test}) break; pthread_join(t[i], NULL); }}"
            ),
            (false, true, _) | (true, false, _) => "pthread_join(t[0], NULL);".to_owned(),
            (false, false, _) => format!("if ({test}) pthread_join(t[0], NULL);"),
        };
        self.say(join);
        self.say("own$ += slots[0] + slots[1]; }");
    }

    fn access(&mut self, place: &str) {
        let forms = [
            "@ += 1;",
            "own$ += @;",
            "bump$(&@);",
            "peek$(pass$(&@, 1));",
            "memset(&@, 0, sizeof(int));",
            "*(int *)((size_t)&@ | 0) = 2;",
        ];
        let form = self.pick(&forms[..if self.care == 10 { 5 } else { 6 }]);
        self.say(form.replace('@', place));
    }

    /// A place and its lock, which a careless program may mix up.
    fn simple(&mut self) {
        let unknown = self.unknown();
        let pairs = [
            ("x$", "&a$"),
            ("y$", "&b$"),
            ("c->count", "&c->lock"),
            ("c->items[i]", "&c->lock"),
            ("cells$[i].count", "&cells$[i].lock"),
            ("cells$[1].count", "&cells$[1].lock"),
            ("array$[i]", "&locks$[i]"),
        ];
        let (mut place, mut lock) = pairs[self.random.usize(..pairs.len())];
        if !self.is_careful() {
            place = self.pick(&[
                "*p",
                "*q",
                "*aim$",
                "list$->count",
                "array$[i + 1]",
                "cells$[2 - i].count",
                "z$",
                place,
            ]);
            lock = self.pick(&["&a$", "&list$->lock", "(i ? &a$ : &b$)", "&locks$[1]", lock, lock]);
        }
        self.say(format!("{{ int i = {unknown};"));
        match (self.random.u8(..12), self.is_careful()) {
            (0, _) => self.access("*p"),
            (1, _) => self.say("atom$++;\nif (c->next) c = c->next;"),
            (2, _) => self.say(format!("guarded$({lock}, i ? bump$ : peek$, &{place});")),
            (3, is_careful) => {
                self.say(format!(
                    "pthread_rwlock_{}lock(&rw$);",
                    if is_careful { "wr" } else { "rd" }
                ));
                self.access("cells$[0].first");
                self.say("pthread_rwlock_unlock(&rw$);");
            }
            (4, is_careful) => {
                self.say(format!(
                    "int r = pthread_mutex_trylock({lock});\nif (!r{}) {{",
                    if is_careful { "" } else { " || i" }
                ));
                self.access(place);
                self.say(format!("}} if (!r) pthread_mutex_unlock({lock});"));
            }
            (5, is_careful) => {
                self.say("struct cell$ *made = make$(NULL);\nmade->first = 1;\npthread_mutex_lock(&a$);\nnewest$->first++;");
                self.say("newest$ = made;\npthread_mutex_unlock(&a$);");
                self.say(if is_careful { "" } else { "made->first = 2;" });
            }
            (6, is_careful) => {
                self.say("struct cell$ *at = list$, *next;\npthread_mutex_lock(&at->lock);\nwhile ((next = at->next)) {");
                self.say("pthread_mutex_lock(&next->lock);\npthread_mutex_unlock(&at->lock);");
                self.access(if is_careful { "next->count" } else { "at->count" });
                self.say("at = next; }\npthread_mutex_unlock(&at->lock);");
            }
            (7, false) => {
                let change = self.pick(&[
                    "q = p;",
                    "aim$ = &y$;",
                    "c = (struct cell$ *)((char *)&cells$[i].count - offsetof(struct cell$, count));",
                    "struct { int n; int *p; } one = { 0, &x$ }, two; memcpy(&two, &one, sizeof one); q = two.p;",
                ]);
                self.say(change);
            }
            (8, false) => self.access(place),
            (_, is_careful) => {
                self.say(format!("pthread_mutex_t *l = {lock};\npthread_mutex_lock(l);"));
                let slip = if is_careful {
                    ""
                } else {
                    self.pick(&[
                        "i = 2 - i;",
                        "if (c->next) c = c->next;",
                        "if (i) { pthread_mutex_unlock(l); l = NULL; }",
                    ])
                };
                self.say(slip);
                self.access(place);
                self.say("if (l) pthread_mutex_unlock(l);");
            }
        }
        self.say("}");
    }
}
