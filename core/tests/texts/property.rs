//! Texts are short lines that tell labels apart, however the program is written.

use std::collections::{HashMap, HashSet};

use fastrand::Rng;
use labelflow::internal::{is_invisible, split_place};
use labelflow::{Analysis, Code, analyze};

use crate::unlabelled::{generator, programs, threaded, without_labels};

const LONGEST: usize = 22;

/// What the generators do not write: swapped arms, copies for shapes, and long spines.
const RARE: [&str; 8] = [
    r"\l s. case l of x :: r -> (case s of inr b -> b | inl a -> a + x) | [] -> 0",
    r"let id x = x in let two y = id ( id y ) in ( two 1 + 1 , ( two true , two ( \z. z ) 1 ) )",
    r"\a_function_with_a_long_name. a_function_with_a_long_name 1 1 1 1 1 1 1 1 1 1 1 1",
    r"\f. f ( 1 , 2 ) ( 1 , 2 ) ( 1 , 2 ) ( 1 , 2 ) ( 1 , 2 ) ( 1 , 2 ) ( 1 , 2 ) ( 1 , 2 ) 0",
    r"( \a ( b : int ) c d e f g h i j k l m n o. a + b ) 1 ; let _ x y = x in fun x y -> y",
    r"[ [ ( 1 ) , 2 ] , [ ] , ( [ 3 ] ) , 4 :: [ 5 , 6 ] , [ 1000000 , 2000000 , 3000000 , 4 ] ]",
    r"let rec f f = f in let f = f in let 名前 = λé𝒳. é𝒳 + … in 名前 ( 名前 ( 名前 ( 名前 ( f 1 ) ) ) )",
    r"\p. ( p . 1 . 1 . 1 . 1 . 1 . 1 . 1 . 1 . 1 . 1 . 1 . 1 , \r. ! ! ! ! ! ! ! ! ! ! ! ! ! r )",
];

/// The same program with other blanks, comments and symbols.
fn disguise(source: &str, random: &mut Rng) -> String {
    let long = format!(" (* {} *) ", "é😀 (* ) *)".repeat(30));
    let blanks = [
        "\r\n",
        "\r",
        "\n\n",
        "\t",
        "\u{a0}",
        "\u{2028}",
        "\u{200b} ",
        " (* \u{202e}\u{1b}` *) ",
        " // λ (*\r\n",
        &long,
    ];
    let code = source.lines().map(|line| line.split("//").next().unwrap());
    let (code, rarity) = (code.collect::<Vec<_>>().join("\n"), random.u8(2..20));
    let letter = |letter: char| match (letter, random.u8(..rarity)) {
        (' ', 0) => blanks[random.usize(..blanks.len())].to_owned(),
        ('\\', 0 | 1) => "λ".to_owned(),
        _ => letter.to_string(),
    };
    code.chars().map(letter).collect()
}

fn check_line(text: &str, source: &str) {
    let is_odd = |c: char| is_invisible(c) || c == '`' || (c.is_whitespace() && c != ' ');
    let is_tidy = !text.is_empty() && text == text.trim() && !text.contains("  ");
    assert!(is_tidy && !text.contains(is_odd) && !text.contains('#'), "{text:?} in\n{source}");
}

fn check(source: &str) {
    let analyzed = analyze(source, Analysis::Cfl);
    let report = analyzed.report();
    assert!(report.diagnostics.iter().all(|it| it.code != Code::Syntax), "{report:?}\n{source}");
    let mut taken = HashSet::new();
    for label in &report.labels {
        let text = &label.text;
        check_line(text, source);
        assert!(taken.insert((label.role as u8, text)), "{text:?} is twice in\n{source}");
        assert!(!label.written || *text == label.name);
        // A variable's name is never cut.
        let words = split_place(text.split('/').next().unwrap()).0;
        let is_name = words.chars().all(|c| c.is_alphanumeric() || c == '_');
        assert!(is_name || words.chars().count() <= LONGEST, "{text:?} in\n{source}");
    }

    let Ok(derivation) = analyzed.derivation() else { return };
    derivation.nodes.iter().for_each(|node| check_line(&node.text, source));
    let mut sites = HashMap::new();
    for site in &derivation.sites {
        check_line(&site.text, source);
        assert_eq!(*sites.entry(&site.text).or_insert(&site.name), &site.name, "{source}");
    }
}

#[test]
fn texts_are_short_lines_and_unique_within_a_role() {
    for seed in generator::seeds() {
        let random = &mut Rng::with_seed(seed);
        let labelled = match seed % 4 {
            0 => threaded::program(seed),
            _ => generator::generate(&generator::random_tape(seed)).source,
        };
        let source = if seed % 5 == 0 { labelled } else { without_labels(&labelled) };
        check(&disguise(&source, random));
        check(&disguise(RARE[random.usize(..RARE.len())], random));
    }
    programs().iter().map(String::as_str).chain(RARE).for_each(check);
}
