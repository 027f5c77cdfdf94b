//! Programs that are easy to get wrong. The evaluator confirms each expectation.

use labelflow::{Status, races, run};

const PRELUDE: &str = "type Guarded = exists l r. lock^l * ref^r int in
let a = newlock^A in let b = newlock^B in let x = ref^X 0 in let y = ref^Y 0 in
let twice f = f (); f () in
let both f = fork (f ()); f () in
let bump p = unpack (l, r) = p in acquire l; r := !r + 1; release l in
let rec each f xs = case xs of [] -> () | h :: t -> (f h; each f t) in
";

/// Asserts the shared locations, as `X=A` for a guarded one, `X!` for a race that a run reaches and
/// `X?` for a false alarm.
#[track_caller]
fn check_as(status: Status, body: &str, expected: &str) {
    let source = format!("{PRELUDE}{body}");
    let (report, run) = (races(&source), run(&source));
    assert_eq!(report.status, status, "{body}: {:?}", report.diagnostics);
    let reached = |name: &str| run.races.iter().any(|race| race.location == name);
    let shared = report.locations.iter().filter(|it| it.shared || reached(&it.name));
    let verdicts = shared.map(|it| match (it.race, reached(&it.name)) {
        (true, true) => format!("{}!", it.name),
        (true, false) => format!("{}?", it.name),
        (false, true) => format!("{} MISSED", it.name),
        (false, false) => format!("{}={}", it.name, it.guarded_by.join(",")),
    });
    assert_eq!(verdicts.collect::<Vec<_>>().join(" "), expected, "{body}");
}

#[track_caller]
fn check(body: &str, expected: &str) {
    check_as(Status::Ok, body, expected);
}

#[test]
fn a_release_through_an_alias_counts() {
    check("both (\\u. acquire a; release (if0 ... then a else b); x := 1)", "X!");
    check("let c = ref a in both (\\u. acquire a; release !c; x := 1)", "X!");
    check("both (\\u. acquire a; (unpack l = pack a in release l); x := 1)", "X!");
    check("both (\\u. unpack (l, r) = pack (a, x) in acquire l; release a; r := 1)", "X!");
    check("both (\\u. acquire a; acquire b; release b; x := 1; release a)", "X=A");
}

#[test]
fn locks_are_held_across_calls_and_function_values() {
    check(
        "let with l f = acquire l; f (); release l in
           both (\\u. with a (\\u. x := 1); with b (\\u. y := 1))",
        "X=A Y=B",
    );
    check("let with l f = acquire l; f (); x := 1 in both (\\u. with a (\\u. release a))", "X!");
    check("let f = if0 ... then (\\u. acquire a) else (\\u. ()) in both (\\u. f (); x := 1)", "X!");
    check(
        "let c = ref (\\u. ()) in c := (\\u. release a); both (\\u. acquire a; !c (); x := 1)",
        "X!",
    );
    check("(\\f. both (\\u. f (); acquire a; f (); x := 1; release a)) (\\u. ())", "X=A");
    check("let later = (acquire a; let f u = x := 1 in release a; f) in both later", "X!");
    check("both (\\u. acquire a; x :={b} 1; release a)", "X=A,B");
}

#[test]
fn recursion_keeps_its_locks_apart() {
    check(
        "let rec f n = if0 n then x := 1 else (release a; f (n - 1); acquire a) in
           both (\\u. acquire a; f 1; release a)",
        "X!",
    );
    check(
        "let rec f n l r = r :={l} 1; if0 n then () else f (n - 1) b y in both (\\u. f 2 a x)",
        "X=A Y=B",
    );
    check(
        "let rec f n l k = x :={l} 1; if0 n then () else f (n - 1) k l in both (\\u. f 3 a b)",
        "X!",
    );
    check("fix f. if0 ... then () else (fork (x := 1); f)", "X!");
}

#[test]
fn forks_in_loops_callees_and_children_are_seen() {
    check("twice (\\u. fork (x := 1))", "X!");
    check("acquire a; fork (x := 1); x := 2", "X!");
    check("let spawn u = fork (x := 1) in let go u = spawn () in go (); !x", "X!");
    check("fork (fork (fork (x := 1))); fork (fork !x)", "X!");
    check("fork (fork (x := 1); x := 2); y := 1", "X!");
    check("if0 ... then fork (x := 1) else x := 2", "");
    check("let init r = r := 0 in init x; both (\\u. x :={a} 1)", "X=A");
}

#[test]
fn a_local_location_is_shared_only_if_it_escapes() {
    check("twice (\\u. fork (let z = ref^Z 0 in z := 1))", "");
    check("twice (\\u. let z = ref^Z 0 in z := 1; fork (z := 2))", "");
    check("let c = ref^C x in both (\\u. let z = ref^Z 0 in c :={a} z; !{a} c := 1)", "X? C=A Z!");
    check(
        "let c = ref^C (\\u. ()) in
           both (\\u. let z = ref^Z 0 in c :={a} (\\u. z := 1); (!{a} c) ())",
        "C=A Z!",
    );
    check(
        "let rec f n r = let z = ref^Z 0 in r := 1; if0 n then () else (fork (z := 2); f (n - 1) z) in f 3 x",
        "Z!",
    );
}

#[test]
fn a_scope_ties_a_fresh_lock_to_a_fresh_location() {
    check(
        "let rec f n = if0 n then () else
             (let l = newlock^K in let z = ref^Z 0 in both (\\u. z :={l} 1); f (n - 1)) in f 2",
        "Z=K",
    );
    check(
        "let make u = (newlock^K, ref^Z 0) in
           twice (\\u. let (l, z) = make () in both (\\u. z :={l} 1))",
        "Z=K",
    );
    check(
        "let counter u = let l = newlock^K in let z = ref^Z 0 in \\u. z :={l} 1 in
           (\\make. both (make ()); both (make ())) counter",
        "Z=K",
    );
    check(
        "twice (\\u. let l = newlock^K in twice (\\u. let z = ref^Z 0 in both (\\u. z :={l} 1)))",
        "Z=K",
    );
    check(
        "let make u = newlock^K in let l = make () in let k = make () in
           both (\\u. x :={l} 1; y :={k} 1)",
        "X=K Y=K",
    );
}

#[test]
fn one_label_for_two_live_locks_guards_nothing() {
    check("twice (\\u. let l = newlock^K in fork (x :={l} 1))", "X!");
    check("twice (\\u. let z = ref^Z 0 in both (\\u. z :={newlock^K} 1))", "Z!");
    check(
        "let rec f n k = let l = newlock^K in let z = ref^Z 0 in
             fork (z :={l} 1); z :={k} 2; if0 n then () else f (n - 1) l in f 2 a",
        "Z!",
    );
    check("let make u = let l = newlock^K in let z = ref^Z 0 in (\\u. acquire l, \\u. z := 1) in
           (\\make. let p = make () in let q = make () in fork (p.1 (); p.2 ()); q.1 (); p.2 ()) make", "Z!");
    check("let make u = let l = newlock^K in let z = ref^Z 0 in (\\f. acquire l; f (), \\u. z := 1) in
           (\\make. let p = make () in let q = make () in fork (p.1 p.2); q.1 p.2) make", "Z!");
    check("(fix f. let l = newlock^K in if0 ... then (fork (x :={l} 1); f) else l); ()", "X!");
}

#[test]
fn what_leaves_an_activation_is_not_tied_to_the_next_one() {
    let rounds = |own: &str, with_other: &str| {
        format!(
            "let rec round n = let l = newlock^K in let z = ref^Z 0 in let own = {own} in
             (if0 n then () else let other = round (n - 1) in {with_other}); own in round 3"
        )
    };
    let write = "unpack r = (if0 ... then own else other) in r :={l} 1";
    check(&rounds("pack z", &format!("fork ({write})")), "Z!");
    check(&rounds("\\u. z :={newlock} 1", "fork ((if0 ... then own else other) ())"), "Z!");
    check(
        &rounds(
            "\\u. acquire l",
            "fork ((if0 ... then own else other) (); z := 1); fork (z :={l} 1)",
        ),
        "Z!",
    );
    check(
        "let n = ref 4 in fix round. let z = ref^Z 0 in n := !n - 1; fork (z := 1);
         (if0 !n then () else round := 2); z",
        "Z!",
    );
}

#[test]
fn a_closure_brings_the_locks_of_its_own_activation() {
    let source = "let box = ref (\\u. ()) in twice (\\u. let z = ref^Z 0 in
        let last = !box in box := (\\u. z :={newlock} 1);
        let either = if0 ... then !box else last in fork (either ()))";
    check(source, "Z!");
    let source = "let box = ref [] in twice (\\u. let l = newlock^K in let z = ref^Z 0 in
        (case !box of [] -> () | take :: rest -> (fork (take (); z := 1); z :={l} 1));
        box := [\\u. acquire l])";
    check(source, "Z!");
}

#[test]
fn locks_in_references_and_lists_must_be_unambiguous() {
    check("let c = ref a in both (\\u. x :={!c} 1)", "X=A");
    check("let c = ref^C a in fork (c :={b} b); both (\\u. x :={!{b} c} 1)", "X! C=B");
    check("each (\\l. fork (x :={l} 1)) [a, b]", "X!");
    check("both (\\u. each (\\r. r :={a} 1) [x, y])", "X=A Y=A");
}

#[test]
fn a_list_of_packages_with_fresh_locks_is_free_of_races() {
    for annotation in [" as Guarded", ""] {
        check(&format!("let rec build n = if0 n then [] else (pack (newlock^K, ref^Z 0){annotation}) :: build (n - 1) in
               let all = build 2 in both (\\u. each bump all)"), "Z=K");
    }
    check(
        "let node u = let l = newlock^K in let z = ref^Z 0 in pack (l, z) as Guarded in
           let all = ref^All [] in
           both (\\u. acquire a; all := node () :: !all; release a; each bump (!{a} all))",
        "Z=K All=A",
    );
    check(
        "both (\\u. each (\\p. unpack (l, rs) = p in each (\\r. r :={l} 1) rs) [pack (a, [x]), pack (b, [y])])",
        "X=A Y=B",
    );
}

#[test]
fn the_verdict_depends_on_the_annotation() {
    for (annotation, expected) in [
        ("exists . _", "X? Y?"),
        ("exists l. lock^l * _", "X? Y?"),
        ("exists r. _ * ref^r int", "X? Y?"),
        ("Guarded", "X=A Y=B"),
    ] {
        check(
            &format!("both (\\u. each bump [pack (a, x) as {annotation}, pack (b, y)])"),
            expected,
        );
    }
}

#[test]
fn a_package_protects_only_its_own_location() {
    check("both (\\u. each bump [pack (a, x) as Guarded, pack (b, x)])", "X!");
    check("unpack (ls, r) = pack ([a, b], x) in each (\\l. fork (r :={l} 1)) ls", "X!");
    check("unpack ls = pack [a, b] in each (\\l. fork (x :={l} 1)) ls", "X!");
    check("twice (\\u. fork (bump (pack (newlock^K, x) as Guarded)))", "X!");
    check(
        "let pick u = if0 ... then pack (a, x) as Guarded else pack (b, y) in
           both (\\u. unpack (l, r) = pick () in unpack (k, s) = pick () in s :={l} 1)",
        "X! Y!",
    );
    check(
        "both (\\u. each (\\p. unpack (l, r) = p in x :={l} 1) [pack (a, x) as Guarded, pack (b, y)])",
        "X!",
    );
    check("both (\\u. unpack (ls, r) = pack ([a, b], x) in each (\\l. r :={l} 1) ls)", "X!");
    check("let rec walk f ps = case ps of [] -> () | p :: rest ->
             (unpack (l, r) = p in acquire l; f (); release l; walk (\\u. r := 1) rest) in
           let ps = [pack (a, x) as Guarded, pack (b, y)] in fork (walk (\\u. ()) ps); each bump ps", "X! Y?");
}

#[test]
fn a_location_may_be_reached_through_a_package_and_outside_it() {
    let packages = "let ps = [pack (a, x) as Guarded, pack (b, y)] in fork (each bump ps);";
    check(&format!("{packages} x :={{a}} 1"), "X=A");
    check(&format!("{packages} x :={{b}} 1"), "X!");
    check(
        "twice (\\u. let l = newlock^K in let z = ref^Z 0 in fork (bump (pack (l, z) as Guarded)); z :={l} 1)",
        "Z=K",
    );
    check(
        "twice (\\u. let z = ref^Z 0 in fork (bump (pack (newlock^K, z) as Guarded)); z :={a} 1)",
        "Z!",
    );
}

#[test]
fn packages_may_be_repacked_locked_hand_over_hand_and_hold_functions() {
    check(
        "let again p = unpack (l, r) = p in pack (l, r) as Guarded in
           both (\\u. each (\\p. bump (again p)) [pack (a, x), pack (b, y)])",
        "X=A Y=B",
    );
    check(
        "let rec walk ps = case ps of [] -> () | p :: rest ->
             (unpack (l, r) = p in acquire l; walk rest; r := 1; release l) in
           both (\\u. walk [pack (a, x) as Guarded, pack (b, y)])",
        "X=A Y=B",
    );
    check(
        "type Job = exists r. (ref^r int -> unit) * ref^r int in
           both (\\u. each (\\job. unpack (f, v) = job in f v)
             [pack (\\r. r :={a} 1, x) as Job, pack (\\r. r :={b} 1, y)])",
        "X=A Y=B",
    );
}

#[test]
fn a_rejected_annotation_hides_no_race() {
    check_as(
        Status::Rejected,
        "type Job = exists r. (ref^r int -> unit) * ref^r int in
         let pick u = if0 ... then pack (\\r. r :={a} 1, x) as Job else pack (\\r. r :={b} 1, y) in
         both (\\u. unpack p = pick () in unpack q = pick () in p.1 q.2)",
        "X! Y!",
    );
}
