//! Stored progress, and the file that carries it.

use fastrand::Rng;
use labelflow_lessons::progress::{
    Edit, FileError, MOST_ITEMS, MOST_NAME_BYTES, Named, ProgressFile, Record,
};
use serde_json::{Value, json};

fn version_1() -> Value {
    serde_json::from_str(include_str!("../../fuzz/seeds/progress/version-1.json")).unwrap()
}

fn read(json: &Value) -> Result<ProgressFile, FileError> {
    ProgressFile::read(|| json)
}

fn edit(text: &str) -> Edit {
    Edit { block: "task".into(), start: "0".into(), text: text.into() }
}

fn any_record(random: &mut Rng) -> Record {
    let mut words = || -> Vec<String> {
        let count = random.usize(..5);
        (0..count).map(|_| random.choice(["a", "λ\"\\", "\n😀", ""]).unwrap().into()).collect()
    };
    let (solved, texts) = (words(), words());
    Record { solved, edits: texts.iter().map(|text| edit(text)).collect(), ..Record::default() }
}

#[test]
fn a_file_of_version_1_is_read() {
    let [Named { name, record }] = &read(&version_1()).unwrap().lessons[..] else { panic!() };
    assert_eq!((&**name, &*record.solved[0]), ("labels", "predict"));
    assert_eq!(record.edits[0].text, "1^Mine +^Sum 2");
}

#[test]
fn each_bad_file_gets_its_own_error() {
    let lesson = version_1()["lessons"][0].clone();
    for (place, value, error) in [
        ("", json!(null), FileError::OtherFormat),
        ("/format", json!("notes"), FileError::OtherFormat),
        ("/version", json!(0), FileError::OtherFormat),
        ("", json!({ "format": "labelflow progress", "version": 2 }), FileError::Newer),
        ("/lessons", json!(7), FileError::Damaged),
        ("/lessons/0/record/version", json!(2), FileError::Damaged),
        ("/lessons/0/record/edits/0/text", json!(null), FileError::Damaged),
        ("/lessons", json!(vec![lesson; MOST_ITEMS + 1]), FileError::TooMany),
        ("/lessons/0/record/solved", json!(vec!["a"; MOST_ITEMS + 1]), FileError::TooMany),
        ("/lessons/0/name", json!("a".repeat(MOST_NAME_BYTES + 1)), FileError::LongName),
    ] {
        let mut file = version_1();
        *file.pointer_mut(place).unwrap() = value;
        assert_eq!(read(&file), Err(error), "{place}");
    }
}

#[test]
fn an_export_is_read_whole_and_an_import_loses_nothing() {
    for seed in 0..500 {
        let random = &mut Rng::with_seed(seed);
        let (here, there) = (any_record(random), any_record(random));
        let file = ProgressFile::new(vec![Named { name: "one".into(), record: there.clone() }]);
        let text = serde_json::to_string(&file).unwrap();
        assert_eq!(read(&serde_json::from_str(&text).unwrap()), Ok(file));

        let mut merged = here.clone();
        merged.absorb(there.clone(), &Record::default());
        assert!(merged.edits.starts_with(&here.edits) && merged.solved.starts_with(&here.solved));
        assert!(there.edits.iter().all(|edit| merged.edits.contains(edit)), "seed {seed}");
        assert!(there.solved.iter().all(|id| merged.solved.contains(id)), "seed {seed}");
        let once = merged.clone();
        merged.absorb(there, &Record::default());
        assert_eq!(merged, once, "seed {seed}");
    }
}

#[test]
fn tabs_that_type_in_any_order_each_keep_their_last_text() {
    for seed in 0..500 {
        let random = &mut Rng::with_seed(seed);
        let (mut record, mut tabs) = (Record::default(), ["0"; 3]);
        for _ in 0..20 {
            let (tab, text) = (random.usize(..3), random.choice(["0", "1", "2", "3"]).unwrap());
            record.revise(std::mem::replace(&mut tabs[tab], text), edit(text));

            let mut kept: Vec<&str> = record.edits.iter().map(|edit| &*edit.text).collect();
            let mut typed: Vec<&str> = tabs.into_iter().filter(|&text| text != "0").collect();
            assert!(text == "0" || kept[0] == text, "seed {seed}");
            kept.sort();
            typed.sort();
            assert_eq!(kept, typed, "seed {seed}");
        }
    }
}
