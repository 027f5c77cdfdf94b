//! A program of the calculus keeps its answer when its variables are named after OCaml's words.

use labelflow::{Analysis, analyze};

#[path = "../generator/mod.rs"]
#[expect(dead_code, reason = "only the text of the programs matters here")]
mod generator;

const WORDS: &str = "match with function when and begin end while for do done to downto mod land lor lxor lsl \
    lsr asr not mutable exception raise failwith assert try open module struct sig val lazy object new or \
    fst snd ignore min max abs incr compare float string char array option Some None List Thread Leaf";

#[test]
fn a_new_word_is_a_variable_in_a_program_that_binds_it() {
    let words: Vec<&str> = WORDS.split_whitespace().collect();
    for seed in generator::seeds() {
        let source = generator::generate(&generator::random_tape(seed)).source;
        let (mut spare, mut given) = (words.clone(), Vec::new());
        fastrand::Rng::with_seed(seed).shuffle(&mut spare);
        let is_break = |c: char| !c.is_alphanumeric();
        let renamed = source.split_inclusive(is_break).map(|piece| {
            let (word, end) = piece.split_at(piece.trim_end_matches(is_break).len());
            if word.starts_with('v') && !given.contains(&word) {
                given.push(word);
            }
            let new = given.iter().position(|it| *it == word).and_then(|index| spare.get(index));
            format!("{}{end}", new.unwrap_or(&word))
        });
        let renamed: String = renamed.collect();
        let [before, after] =
            [&source, &renamed].map(|text| analyze(text, Analysis::Universal).into_report());
        assert_eq!(before.status, after.status, "seed {seed}: {:?}\n{renamed}", after.diagnostics);
        assert_eq!(before.flows, after.flows, "seed {seed}:\n{renamed}");
    }
}
