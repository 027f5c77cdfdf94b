//! OCaml is the judge of what a program prints, and of the types of its definitions.

use std::fs;
use std::path::Path;
use std::process::Command;

use labelflow::Analysis;

use crate::{generate, ocaml, seeds};

fn ask(program: &str, options: &[&str], text: &str, name: &str) -> String {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.ml"));
    fs::write(&file, text).unwrap();
    let output = Command::new(program)
        .args(["-w", "-a", "-I", "+threads"])
        .args(options)
        .arg(&file)
        .output();
    let output = output.expect("OCaml is needed: `cargo xtask test` installs it");
    assert!(output.status.success(), "{}\n{text}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// With single spaces, and its variables numbered in the order in which they come.
fn tidied(signature: &str) -> String {
    let (spaced, mut variables) =
        (signature.replace('(', "( ").replace([')', ','], " )"), Vec::new());
    let words = spaced.split_whitespace().map(|word| {
        if word.starts_with('\'') && !variables.contains(&word) {
            variables.push(word);
        }
        variables
            .iter()
            .position(|it| *it == word)
            .map_or(word.to_owned(), |number| format!("'{number}"))
    });
    words.collect::<Vec<_>>().join(" ")
}

fn assert_same_types(text: &str, name: &str) {
    let printed = format!("\n{}", ask("ocamlc", &["-i"], text, name).replace("\n ", " "));
    let theirs: Vec<_> =
        printed.lines().filter_map(|line| line.strip_prefix("val ")).map(tidied).collect();
    let ours = ocaml(text).analyze(Analysis::Cfl).signatures().unwrap();
    let ours: Vec<_> =
        ours.iter().map(|(name, shape)| tidied(&format!("{name} : {shape}"))).collect();
    assert_eq!(ours, theirs, "{text}");
}

#[test]
fn generated_programs_have_the_types_that_ocaml_gives() {
    seeds(60).for_each(|seed| assert_same_types(&generate::program(seed, false), "typed"));
}

#[test]
fn what_is_generalised_is_what_ocaml_generalises() {
    let programs = [
        "let f = List.map (fun x -> x) let a = f [1]",
        "let r = ref 0 let e = List.rev [] let a = 1 :: e",
        "let r = ref [] let () = r := [1]",
        "type 'a c = { mutable v : 'a list } let make () = { v = [] } let c = make () let () = c.v <- [1]",
        "type 'a t = L | N of 'a * 'a t let id x = x let r = ref 0 let l = id L let n = N (1, l)",
        "let r = ref 0 let rev = let rec go a = function [] -> a | h :: t -> go (h :: a) t in fun l -> go [] l
         let both = (rev [1], rev ['c'])",
    ];
    programs.into_iter().for_each(|text| assert_same_types(text, "generalised"));
}

#[test]
fn generated_programs_print_what_ocaml_prints() {
    for seed in seeds(60) {
        let text = generate::program(seed, false);
        let run = ocaml(&text).run();
        assert!(run.finished, "seed {seed}");
        assert_eq!(run.output, ask("ocaml", &[], &text, "generated"), "seed {seed}:\n{text}");
    }
}

#[test]
fn so_do_the_cases_and_the_examples() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let entries = ["tests/cases/ml", "www/examples"]
        .into_iter()
        .flat_map(|it| fs::read_dir(root.join(it)).unwrap());
    let files =
        entries.map(|entry| entry.unwrap().path()).filter(|path| path.extension().unwrap() == "ml");
    let texts: Vec<_> = files.map(|path| fs::read_to_string(path).unwrap()).collect();
    assert!(texts.len() >= 6);
    for text in texts {
        assert_same_types(&text, "written");
        if !text.contains("Thread") && !text.contains("Random") {
            assert_eq!(ocaml(&text).run().output, ask("ocaml", &[], &text, "written"), "{text}");
        }
    }
}
