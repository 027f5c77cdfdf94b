//! Answers that are right in another way, answers that are wrong, and answers that dodge.

use labelflow_lessons::check::{Mistake, check, choices};
use labelflow_lessons::{Answer, Exercise, read};

fn exercise(kind: &str, program: &str, more: &str) -> Exercise {
    let fields =
        format!("id = 'a'\nask = '?'\nsolution = ''\nkind = '{kind}'\nprogram = '''{program}'''");
    let text = format!("# T\n\nS\n\n```exercise\n{fields}\n{more}\n```");
    read::lesson("a", &text).unwrap().exercises().next().unwrap().clone()
}

fn pairs(text: &str) -> Answer {
    let pairs = text.split_whitespace().map(|pair| pair.split_once("->").unwrap());
    Answer::Pairs(pairs.map(|(from, to)| (from.into(), to.into())).collect())
}

/// The feedback as text. A bracket that clashes has a `!`.
fn feedback(exercise: &Exercise, answer: Answer) -> String {
    let line = |Mistake { mut message, trail, .. }| {
        if let Some(trail) = trail {
            message += &format!(" {}", trail.start);
            for leg in trail.legs {
                message +=
                    &format!(" -{}{}> {}", leg.caption, if leg.clashes { "!" } else { "" }, leg.to);
            }
        }
        message
    };
    check(exercise, &answer).into_iter().map(line).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_says(exercise: &Exercise, program: &str, expected: &str) {
    let said = feedback(exercise, Answer::Program(program.into()));
    assert!(said.contains(expected) && said.is_empty() == expected.is_empty(), "{said:?}");
}

const IDENTITY: &str = r"let id = \a. a in (id^i 1^A +^P 0, id^j 2^B +^Q 0)";

#[test]
fn a_wrong_prediction_gets_the_path_or_the_clash() {
    let exercise = exercise("flows", IDENTITY, "");
    assert_eq!(
        choices(&exercise).unwrap(),
        (vec!["A".into(), "B".into()], vec!["P".into(), "Q".into()])
    );
    assert_eq!(feedback(&exercise, pairs("B->Q A->P")), "");
    assert_eq!(
        feedback(&exercise, pairs("A->P A->Q")),
        "Under `cfl`, `A` does not reach `Q`. The nearest path goes in at `i` and comes out at `j`. A -(i!> a -)j!> Q\n\
         Under `cfl`, `B` reaches `Q`, by this path. B -(j> a -)j> Q"
    );
}

#[test]
fn a_run_is_not_confused_with_the_graph() {
    let exercise = exercise("flows", IDENTITY, "judge = 'run'\nanalysis = 'subtyping'");
    assert_eq!(
        feedback(&exercise, pairs("A->P B->Q A->Q")),
        "No run takes `A` to `Q`. The graph has this path, but no execution follows it. A -> a -> Q"
    );
}

#[test]
fn every_edge_that_the_rule_gives_is_right_and_no_other() {
    let program = r"let id = \a. a in let wrap = \b. id^k b in (wrap^i 1^A +^P 0, id^j 2^B +^Q 0)";
    let exercise = exercise("edge", program, "");
    let (nodes, _) = choices(&exercise).unwrap();
    let edges = nodes.iter().flat_map(|from| nodes.iter().map(move |to| format!("{from}->{to}")));
    let right: Vec<_> = edges.filter(|edge| check(&exercise, &pairs(edge)).is_empty()).collect();
    assert_eq!(right, ["B->Q", "b->wrap.ret"]);

    assert!(feedback(&exercise, pairs("A->P")).starts_with("Not yet."));
    assert!(feedback(&exercise, pairs("A->Q")).contains("`(k` and `)j` clash"));
    assert!(feedback(&exercise, pairs("A->b")).contains("no partner"));
    assert!(feedback(&exercise, pairs("P->A")).contains("No path"));
}

const BOXED: &str = r"let p = if0 ... then pack (1^A, \a. a +^P 0) as exists . _
else pack (2^B, \b. b +^Q 0) in
unpack (n, f) = p in f n";

#[test]
fn an_annotation_counts_however_it_is_spelt() {
    let exercise = exercise("annotate", BOXED, "goal = ['cfl: A->P B->Q']");
    assert_says(&exercise, &BOXED.replace("exists . _", "∃α. _^α × (int^α → _)"), "");
    let renamed = r"type T = exists x y. int^x * (int^y -> int) in // mine
        let q = (if0 … then pack^i (1^A, λz. z +^P 0^Mine) else pack (2^B, fun b -> b +^Q 0) as T)
        in unpack (m, g) = q in g @ m";
    assert_says(&exercise, renamed, "");
}

#[test]
fn an_annotation_cannot_be_dodged() {
    let exercise = exercise("annotate", BOXED, "goal = ['cfl: A->P B->Q']");
    assert_says(&exercise, BOXED, "`A` reaches `Q`, by this path. A -");
    assert_says(&exercise, &BOXED.replace(" as exists . _", ""), "Write your own");
    assert_says(&exercise, &BOXED.replace("exists . _", "exists x. int^x * _"), "The path is");
    assert_says(&exercise, "(1^A +^P 0, 2^B +^Q 0)", "has changed near line 1");
    assert_says(&exercise, &BOXED.replace("f n", "f 0"), "has changed near line 3");
    assert_says(&exercise, &BOXED.replace("^B", ""), "keep that label");
    assert_says(&exercise, &BOXED.replace("1^A", "1^B").replace("2^B", "2^A"), "has changed");
    assert_says(&exercise, "", "not accepted");
}

#[test]
fn packages_may_be_added_and_nothing_else() {
    let plain = BOXED.replace(" as exists . _", "").replace("unpack", "let").replace("pack ", "");
    let exercise = exercise("repackage", &plain, "goal = ['cfl: A->P B->Q']");
    assert_says(&exercise, &BOXED.replace(" as exists . _", ""), "");
    assert_says(&exercise, BOXED, "`A` reaches `Q`");
    assert_says(&exercise, r"((\a. a +^P 0) 1^A, (\b. b +^Q 0) 2^B)", "has changed");
}

#[test]
fn a_race_is_not_cured_by_removing_the_thread() {
    let racy = "let x = ref^X 0 in fork (x := 1); x := 2";
    let exercise = exercise("annotate", racy, "goal = ['races:']");
    assert_says(&exercise, racy, "holding no lock");
    assert_says(&exercise, &racy.replace("fork", ""), "has changed");
}

#[test]
fn a_program_must_really_tell_two_analyses_apart() {
    let goal = "goal = ['subtyping has A->Q', 'let lacks A->Q']";
    let exercise = exercise("write", "(1^A, 2 +^Q 0)", goal);
    assert_says(&exercise, IDENTITY, "");
    assert_says(&exercise, "1^A +^Q 0", "Under `let`, `A` reaches `Q`");
    assert_says(&exercise, "1^A", "keep that label");
    assert_says(&exercise, "1^Q +^A 0", "keep that label");
    assert_says(&exercise, "1^A +^Q true", "not accepted");
}

#[test]
fn a_run_that_was_cut_short_rules_nothing_out() {
    let exercise = exercise("write", "1^A +^Q 0", "goal = ['run lacks A->Q']");
    assert_says(&exercise, "let rec f n = if0 n then 1^A +^Q 0 else f (n + 1) in f 1", "cut short");
    assert_says(&exercise, "if0 1 then 1^A +^Q 0 else 0", "");
}
