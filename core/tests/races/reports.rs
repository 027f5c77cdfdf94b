//! What a report says beyond its verdicts, the effects of expressions, and large programs.

use labelflow::{
    Analysis, Code, Effects, Race, Severity, Status, analyze, races, races_with_progress,
};

fn case(name: &str) -> String {
    let path = format!("{}/../tests/cases/locks/{name}.lf", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap()
}

fn first_race(source: &str) -> Race {
    races(source).locations.into_iter().find_map(|location| location.evidence).unwrap()
}

fn excuses(race: &Race) -> Vec<&str> {
    race.accesses.iter().flat_map(|it| &it.held).map(|it| it.place.message.as_str()).collect()
}

#[test]
fn a_race_names_its_fork_accesses_and_locks() {
    let source = case("three-threads");
    let race = first_race(&source);
    let text = |span: labelflow::Span| &source[span.range()];
    assert_eq!(text(race.fork.span), "fork (thread2 ())");
    let [child, parent] = &race.accesses[..] else { panic!("{race:?}") };
    assert_eq!((text(child.place.span), child.held.len()), ("count2 := !count2 + 1", 0));
    assert_eq!(text(parent.place.span), "count := !count + 1");
    assert_eq!(text(parent.held[0].place.span), "acquire lock");
    assert_eq!(excuses(&race), ["holding `Lock2`, which the other access may not hold"]);
    assert_eq!(parent.context[0].message, "in this use of `atomic_inc`");
}

#[test]
fn a_race_says_why_a_held_lock_does_not_count() {
    for (name, excuse) in [
        ("lock-inside-plain-pair", "a lock that may be `L1` or `L2`, so none of them is certain"),
        (
            "one-label-two-locks",
            "a lock made by `K`, but the other access may hold a different one",
        ),
        ("fresh-lock-each-round", "which may make several, and nothing ties `X` to one of them"),
    ] {
        let race = first_race(&case(name));
        assert!(
            excuses(&race).iter().any(|it| it.ends_with(excuse)),
            "{name}: {:?}",
            excuses(&race)
        );
    }
}

#[test]
fn the_fork_that_shows_the_race_is_chosen() {
    let race = first_race(
        "let l = newlock in let x = ref 0 in if0 ...
         then (fork (x :={l} 1); x :={l} 2)
         else (fork (x := 3); x := 4)",
    );
    assert_eq!((race.fork.line, race.accesses.len()), (3, 2));
}

#[test]
fn a_third_access_is_named_when_no_two_suffice() {
    let race = first_race(
        "let a = newlock in let b = newlock in let c = newlock in let x = ref 0 in
         let write l k = acquire l; x :={k} 1; release l in
         fork (write a b); fork (write b c); write a c",
    );
    assert_eq!(race.accesses.len(), 3);
}

fn effects_at(source: &str, text: &str) -> Effects {
    let offset = source.find(text).unwrap() as u32;
    analyze(source, Analysis::Subtyping).effects(offset).unwrap()
}

fn periods(effect: &labelflow::ContextualEffect) -> [String; 3] {
    [&effect.prior, &effect.current, &effect.future].map(ToString::to_string)
}

#[test]
fn an_expression_has_a_prior_a_current_and_a_future_effect() {
    let source = "let x = ref^X 0 in let y = ref^Y 0 in let z = ref^Z 0 in let l = newlock^L in
                  fork (x := 1); acquire l; y := !x; release l; fork !z; let dead u = z := 2 in ()";
    let overall = effects_at(source, ":= !x").overall.unwrap();
    assert_eq!(periods(&overall), ["writes X", "reads X; writes Y", "reads Z"]);
    assert_eq!(overall.held, [["L"]]);
    let child = effects_at(source, ":= 1").overall.unwrap();
    assert_eq!(periods(&child), ["nothing", "writes X", "nothing"]);
    assert_eq!(effects_at(source, ":= 2").overall, None);
    assert_eq!(analyze("1 + 2", Analysis::Cfl).effects(2), None);
}

#[test]
fn effects_and_locks_are_told_apart_by_context() {
    let source = "let x = ref^X 0 in let y = ref^Y 0 in let l = newlock^L in
                  let set r = r := 1 in set^i x; acquire l; set^j y";
    let effects = effects_at(source, ":= 1");
    let [i, j] = &effects.contexts[..] else { panic!("{effects:?}") };
    assert_eq!(
        (&i.sites[0][..], periods(i), i.held.len()),
        ("i", ["nothing", "writes X", "writes Y"].map(String::from), 0)
    );
    assert_eq!(
        (&j.sites[0][..], periods(j), j.held.len()),
        ("j", ["writes X", "writes Y", "nothing"].map(String::from), 1)
    );
    assert!(effects.overall.unwrap().held.is_empty());
}

#[test]
fn errors_and_programs_without_state_have_no_locations() {
    assert_eq!(races("1 + 2").status, Status::Ok);
    let report = races("let x = ref 0 in x := true");
    assert_eq!((report.status, report.diagnostics[0].code), (Status::Error, Code::Shape));
    assert!(report.locations.is_empty());
}

#[test]
fn eighty_levels_of_doubling_calls_share_their_copies() {
    let levels: String =
        (0..80).map(|n| format!("let f{} l r = f{n} l r; f{n} l r in\n", n + 1)).collect();
    let program = |second: &str| {
        format!(
            "let a = newlock^A in let b = newlock^B in let x = ref^X 0 in
             let f0 l r = r :={{l}} 1 in {levels} fork (f80 a x); f80 {second} x"
        )
    };
    assert_eq!(races(&program("a")).locations[0].guarded_by, ["A"]);
    let report = races(&program("b"));
    assert!(report.locations[0].race && report.status == Status::Ok);
    let note = &report.diagnostics[0];
    assert_eq!((note.code, note.severity), (Code::Limit, Severity::Note));
}

#[test]
fn ten_thousand_locations_each_get_their_verdict() {
    let line = |n: usize| {
        let lock = if n.is_multiple_of(7) { "other".to_owned() } else { format!("l{n}") };
        format!(
            "let l{n} = newlock in let x{n} = ref 0 in fork (set l{n} x{n}); set {lock} x{n};\n"
        )
    };
    let lines: String = (0..10_000).map(line).collect();
    let report = races(&format!(
        "let other = newlock in let set l r = acquire l; r := 1; release l in {lines} ()"
    ));
    assert_eq!(report.locations.len(), 10_000, "{:?}", report.diagnostics);
    for (n, location) in report.locations.iter().enumerate() {
        assert_eq!((location.shared, location.race), (true, n.is_multiple_of(7)));
    }
}

/// The units of work that the race check reports, which are counted and so the same everywhere.
fn work(source: &str, locations: usize) -> u64 {
    let mut work = 0;
    let report = races_with_progress(source, &mut |progress| work = progress.work);
    assert_eq!(report.status, Status::Ok, "{:?}", report.diagnostics);
    assert_eq!(report.locations.iter().filter(|location| location.shared).count(), locations);
    work
}

#[test]
fn ten_thousand_locations_get_verdicts_however_they_are_laid_out() {
    const COUNT: usize = 10_000;
    let each = |line: &str| {
        let numbered =
            |n: usize| line.replace('N', &(n + 1).to_string()).replace('M', &n.to_string());
        (0..COUNT).map(numbered).collect::<String>()
    };
    let (made, lock) = (each("let xN = ref 0 in\n"), "let l = newlock in");
    let visit = |body: &str, element: &str| {
        format!(
            "{lock} let rec visit all = case all of [] -> () | e :: rest -> ({body}); visit rest in
             let all = {}[] in fork (visit all); visit all",
            each(&format!("{element} ::\n"))
        )
    };
    for source in [
        format!("{made}{}{}()", each("fork (xN := 1);\n"), each("!xN;\n")),
        format!(
            "{lock} {made} let work _ = {}() in fork (work ()); work ()",
            each("(if0 ... then xN :={l} 1 else ());\n")
        ),
        format!(
            "let f0 _ = () in {}f{COUNT} ()",
            each("let fN _ = let x = ref 0 in fork (x := 1); !x; fM () in\n")
        ),
        visit("e :={l} 1", "ref 0"),
        visit("unpack (k, r) = e in r :={k} 1", "pack (newlock, ref 0)"),
    ] {
        assert!(work(&source, COUNT) < 3_000 * COUNT as u64, "{source:.200}");
    }
}
