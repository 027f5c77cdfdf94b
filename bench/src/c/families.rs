//! C programs of any length, and small ones that blow up.

use crate::programs::each;

/// A name, and the program with about a given number of lines.
type Family = (&'static str, fn(usize) -> String);

pub const GROWING: [Family; 5] = [
    ("guarded-counters", guarded_counters),
    ("racing-counters", |lines| {
        threaded(
            &each(lines / 2, |n| format!("int x{n};")),
            &each(lines / 2, |n| format!("x{n}++;")),
        )
    }),
    ("one-long-function", |lines| {
        threaded(
            "int x; pthread_mutex_t m;",
            &each(lines, |n| format!("if (x > {n}) {{ int y = x; while (y) y--; }}")),
        )
    }),
    ("modules-with-lists", modules_with_lists),
    ("many-threads", many_threads),
];

/// Runs `body` in any number of threads.
fn threaded(definitions: &str, body: &str) -> String {
    format!(
        "#include <pthread.h>\n{definitions}\nvoid *work(void *unused) {{\n{body}}}
        int main() {{ pthread_t t; for (;;) pthread_create(&t, 0, work, 0); }}"
    )
}

fn guarded_counters(lines: usize) -> String {
    let add = "void add(pthread_mutex_t *m, int *n) { pthread_mutex_lock(m); ++*n; pthread_mutex_unlock(m); }\n";
    let counters = each(lines / 2, |n| format!("int x{n}; pthread_mutex_t m{n};"));
    threaded(&(counters + add), &each(lines / 2, |n| format!("add(&m{n}, &x{n});")))
}

fn modules_with_lists(lines: usize) -> String {
    let module = "struct node@ { pthread_mutex_t lock; int count; struct node@ *next; } *head@;
        pthread_mutex_t list@;
        void push@(void) {
          struct node@ *new = calloc(1, sizeof *new);
          pthread_mutex_lock(&list@); new->next = head@; head@ = new; pthread_mutex_unlock(&list@); }
        void visit@(void) {
          pthread_mutex_lock(&list@); struct node@ *at = head@; pthread_mutex_unlock(&list@);
          for (; at; at = at->next) {
            pthread_mutex_lock(&at->lock); at->count++; pthread_mutex_unlock(&at->lock); } }";
    threaded(
        &each(lines / 10, |n| module.replace('@', &n.to_string())),
        &each(lines / 10, |n| format!("push{n}(); visit{n}();")),
    )
}

fn many_threads(lines: usize) -> String {
    let thread = "int x@;\nvoid *work@(void *unused) {\n  for (int i = 0; i < 9; i++)\n    x@ += i;\n  return 0;\n}\npthread_t t@;";
    let starts = each(lines / 10, |n| format!("pthread_create(&t{n}, 0, work{n}, 0);"));
    let joins = each(lines / 10, |n| format!("pthread_join(t{n}, 0);\nx{n} = 0;"));
    format!(
        "#include <pthread.h>\n{}int main() {{\n{starts}{joins}}}",
        each(lines / 10, |n| thread.replace('@', &n.to_string()))
    )
}

pub fn exploding() -> [String; 5] {
    [
        format!("int x = {}1;", "(".repeat(200_000)),
        format!("int main() {{ {} }}", "if (1); else ".repeat(50_000)),
        format!("int x = {}1{};", "sizeof(int[".repeat(40), "])".repeat(40)),
        each(60, |n| format!("#define m{n} m{0} m{0}", n + 1)) + "m1",
        each(60, |n| format!("#define m{n}(x) m{}(x ## x)", n + 1)) + "m1(a)",
    ]
}
