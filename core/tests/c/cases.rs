//! The programs of `cases.txt`. Exactly the lines that end in `// race` must be reported.

use std::collections::BTreeSet;

use crate::{races, racing_lines};

const PRELUDE: &str = "#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#define lock pthread_mutex_lock
#define unlock pthread_mutex_unlock
#define start(t, f, a) pthread_create(t, NULL, f, a)
#define join(t) pthread_join(t, NULL)
#define TWICE(f) int main() { pthread_t one, two; start(&one, f, 0); start(&two, f, 0); }
pthread_mutex_t m, m2; pthread_t t, t2; int x, y, any; struct node { pthread_mutex_t l; int n; struct node *next; };
";

pub fn all() -> impl Iterator<Item = (&'static str, String)> {
    let cases =
        include_str!("cases.txt").split("\n== ").skip(1).map(|it| it.split_once('\n').unwrap());
    cases.map(|(name, text)| (name, format!("{PRELUDE}{text}")))
}

#[test]
fn exactly_the_marked_lines_race() {
    let mut wrong = Vec::new();
    for (name, text) in all() {
        let marked = text.lines().zip(1..).filter(|(line, _)| line.ends_with("// race"));
        let (marked, found): (BTreeSet<u32>, _) =
            (marked.map(|it| it.1).collect(), racing_lines(&races(&text)));
        for &line in marked.symmetric_difference(&found) {
            let what = if marked.contains(&line) { "missed" } else { "false alarm" };
            wrong.push(format!(
                "{name}: {what} at {}",
                text.lines().nth(line as usize - 1).unwrap()
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(all().count() > 60);
}
