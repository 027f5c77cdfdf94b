//! Marks: which types gain from one, and what they prove of locks.

use labelflow::{Analysis, Status};

use crate::ocaml;

const WALK: &str = include_str!("../../../www/examples/hand-over-hand.ml");

#[test]
fn a_suggested_mark_removes_the_flows_that_it_names() {
    let uses = "let f a = (a + 0) [@label F] let g b = (b + 0) [@label G]
        let all = [make f (1 [@label A]); make g (2 [@label B])] let _ = List.map call all";
    for (declared, wrong) in [
        (
            "type t = { c : int -> int; d : int; }",
            "let make c d = { c; d } let call { c; d } = c d",
        ),
        (
            "type u = N | T of int * (int -> int) | M",
            "let make c d = T (d, c) let call = function T (d, c) -> c d | _ -> 0",
        ),
        (
            "type u = T of { c : int -> int; d : int }",
            "let make c d = T { c; d } let call (T { c; d }) = c d",
        ),
    ] {
        let mut text = format!("type point = {{ x : int; y : int }} {declared} {wrong} {uses}");
        let marks = ocaml(&text).analyze(Analysis::Cfl).suggest_marks().unwrap();
        let [mark] = &marks[..] else { panic!("{text}: {marks:?}") };
        assert_eq!(
            mark.removed.iter().map(ToString::to_string).collect::<Vec<_>>(),
            ["A->G", "B->F"]
        );
        text.insert_str(mark.span.range().end, &mark.text);
        let marked = ocaml(&text).analyze(Analysis::Cfl);
        assert!(
            marked.report().has_flow("A", "F") && !marked.report().has_flow("A", "G"),
            "{text}"
        );
        assert_eq!(marked.suggest_marks(), Ok(Vec::new()));
    }
}

fn alarms(text: &str) -> usize {
    let report = ocaml(text).races();
    assert_eq!(report.status, Status::Ok, "{:?}", report.diagnostics);
    report.locations.iter().filter(|location| location.race).count()
}

#[test]
fn a_list_that_is_walked_hand_over_hand_is_free_of_races() {
    assert_eq!(alarms(WALK), 0);
    let by_pattern =
        WALK.replace("Some node", "Some ({ lock; _ } as node)").replace("node.lock", "lock");
    assert_eq!(alarms(&by_pattern), 0);
    assert_eq!(alarms(&WALK.replace("[@@existential]", "")), 1);
}

#[test]
fn a_walk_that_lets_go_too_soon_is_not() {
    let text = WALK
        .replace("Mutex.unlock held;", "Mutex.unlock held; Mutex.unlock node.lock;")
        .replace("walk node.lock", "Mutex.lock node.lock; walk node.lock");
    assert_eq!(alarms(&text), 1);
    assert!(!ocaml(&text).run().races.is_empty());
}
