//! What is said of a verdict.

use labelflow::{CSource, CauseKind, Export, Location, Protection};

use crate::{cases, races};

fn case(name: &str) -> String {
    cases::all().find(|case| case.0.starts_with(name)).expect(name).1
}

#[track_caller]
fn location(name: &str, text: &str) -> Location {
    let all = races(&case(name)).locations;
    all.iter().find(|location| location.text == text).unwrap_or_else(|| panic!("{all:#?}")).clone()
}

#[test]
fn a_safe_location_says_what_protects_it() {
    for (name, text, protection, guards) in [
        ("a lock guards", "x", Protection::Lock, "m"),
        ("pairs are judged", "x", Protection::Pairwise, "m m2 m3"),
        ("a lock in each object", "malloc:12.n", Protection::OwnLock, "malloc:12.l"),
        ("arrays of locks", "a[]", Protection::OwnLock, "locks[]"),
        ("atomics", "a", Protection::Atomic, ""),
    ] {
        let found = location(name, text);
        assert_eq!(
            (found.protection, &*found.guarded_by.join(" ")),
            (Some(protection), guards),
            "{name}"
        );
    }
}

#[test]
fn a_race_has_its_cause() {
    for (name, text, kind) in [
        ("a lock guards", "y", CauseKind::NoLock),
        ("a local lock", "x", CauseKind::NonLinear),
        ("readers do not", "y", CauseKind::ReadLock),
    ] {
        assert_eq!(location(name, text).evidence.unwrap().cause.unwrap().kind, kind, "{name}");
    }
    let help = location("a wait on a condition", "y").evidence.unwrap().help.unwrap();
    assert!(help.contains("condition variable"), "{help}");
}

#[test]
fn a_race_shows_its_threads_calls_locks_and_pointers() {
    let checked = CSource::new(include_str!("../../../www/examples/counters.c")).check();
    let race = checked.report().locations.iter().find_map(|it| it.evidence.clone()).unwrap();
    let told = race.accesses.iter().map(|access| {
        let places = [&access.place]
            .into_iter()
            .chain(access.held.iter().map(|it| &it.place))
            .chain(&access.context);
        places
            .map(|place| format!("{} {}", place.line, place.message))
            .collect::<Vec<_>>()
            .join("; ")
    });
    assert_eq!(
        told.collect::<Vec<_>>(),
        [
            "10 the thread `serve` writes `misses`; 9 holding `misses_lock`; 16 in this call of `add`; 8 the address comes by way of `counter`",
            "10 meanwhile the main thread writes `misses`; 9 holding `hits_lock`; 24 in this call of `add`; 8 the address comes by way of `counter`",
        ]
    );
    assert_eq!(race.cause.unwrap().kind, CauseKind::DifferentLocks);
    let picture = checked.export("misses", Export::Dot).unwrap();
    for part in ["&amp;misses", "(add:16", "(add:24", "▷ hits_lock", "▷ misses_lock"] {
        assert!(picture.contains(part), "{part} is not in {picture}");
    }
}

#[test]
fn what_is_assumed_is_listed_with_its_place() {
    let text = "#include <nowhere.h>\nvoid on(int n) {} int main(int n) { pthread_t t;\nmystery();\nasm(\"\");\nsignal(2, on);\n\
        pthread_cancel(t);\n*(int *)4096 = 0;\nint g __attribute__((cleanup(on)));\nlongjmp(0, 1);\nunreached(); }";
    let assumed: Vec<_> =
        races(text).assumptions.into_iter().map(|place| (place.line, place.message)).collect();
    let words = [
        (1, "not found"),
        (3, "no body"),
        (4, "`asm`"),
        (5, "signal"),
        (6, "cancel"),
        (7, "number"),
        (8, "cleanup"),
        (9, "jump"),
    ];
    assert_eq!(assumed.len(), words.len(), "{assumed:?}");
    for ((line, message), (wanted, word)) in assumed.iter().zip(words) {
        assert!(*line == wanted && message.contains(word), "{line}: {message}");
    }
}

#[test]
fn every_location_is_drawn_and_every_race_is_a_result_in_sarif() {
    for (name, text) in cases::all() {
        let checked = CSource::new(&text).check();
        for location in &checked.report().locations {
            assert!(
                checked.export(&location.name, Export::Svg).unwrap().contains("<svg"),
                "{name}"
            );
            assert!(!checked.arrows(&location.name).unwrap().arrows.is_empty(), "{name}");
        }
        let log = serde_json::to_value(checked.report().sarif(&text, "my file.c")).unwrap();
        let results = log["runs"][0]["results"].as_array().unwrap();
        assert_eq!(results.len(), checked.report().locations.iter().filter(|it| it.race).count());
        for result in results {
            let place = &result["locations"][0]["physicalLocation"];
            assert_eq!(place["artifactLocation"]["uri"], "my%20file.c");
            assert!(place["region"]["startLine"].as_u64() > Some(9), "{name}");
        }
    }
}
