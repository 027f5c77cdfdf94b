//! Every command, flag, flag value, default and exit status of the command line.

use std::fs;
use std::path::Path;

use crate::binary::{finish, labelflow, start};

const PROGRAM: &str = "let id = \\a. a in\n(id^i 1^A +^P 0, id^j 2^B +^Q 0)";
const REJECTED: &str = "unpack x = pack 1^A as exists a. int^a in\n(x, x +^P 0)";
const GRAPH: &str = "0 1 call_i 7\n1 2 a\n2 3 ret_i 7\n2 4 ret_i 8\n";

/// Each command with its operands, and an input that it accepts.
const COMMANDS: [(&str, &str); 7] = [
    ("analyze -", PROGRAM),
    ("run -", PROGRAM),
    ("races -", PROGRAM),
    ("compare -", PROGRAM),
    ("why - A P", PROGRAM),
    ("reaching - 2:2", PROGRAM),
    ("solve -", GRAPH),
];
const COMMANDS_WITH_AN_ANALYSIS: [&str; 3] = ["analyze -", "why - A P", "reaching - 2:2"];
const ANALYSES: [&str; 7] = ["equality", "subtyping", "closure", "let", "universal", "cfl", "copy"];

/// What a command prints. It must succeed.
#[track_caller]
fn printed(arguments: &str, input: impl AsRef<[u8]>) -> String {
    let ended = labelflow(arguments, input);
    assert_eq!((ended.status, &ended.stderr[..]), (0, ""), "{arguments}");
    assert!(!ended.stdout.is_empty(), "{arguments}");
    ended.stdout
}

#[track_caller]
fn json(arguments: &str, input: impl AsRef<[u8]>) -> serde_json::Value {
    labelflow(&format!("{arguments} --format json"), input).json()
}

#[test]
fn help_and_version() {
    for flag in ["--version", "-V"] {
        assert_eq!(printed(flag, "").trim(), concat!("labelflow ", env!("CARGO_PKG_VERSION")));
    }
    for (command, _) in COMMANDS {
        let name = command.split(' ').next().unwrap();
        for arguments in ["--help", "-h", "help"] {
            assert!(printed(arguments, "").contains(name), "{arguments}");
        }
        for arguments in [format!("{name} --help"), format!("{name} -h"), format!("help {name}")] {
            assert!(printed(&arguments, "").contains("--format"), "{arguments}");
        }
    }
}

#[test]
fn every_command_prints_text_or_one_line_of_json() {
    for (command, input) in COMMANDS {
        let text = printed(command, input);
        assert!(!text.starts_with('{'), "{command}");
        for flag in ["--format", "-f"] {
            assert_eq!(printed(&format!("{command} {flag} text"), input), text);
            let json = printed(&format!("{command} {flag} json"), input);
            assert!(json.starts_with('{') && json.lines().count() == 1, "{command}: {json}");
        }
    }
}

#[test]
fn every_command_reads_a_file_in_each_encoding() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    for (command, input) in COMMANDS {
        let expected = printed(command, input);
        for text in [input.to_owned(), format!("\u{feff}{}", input.replace('\n', "\r\n"))] {
            let encodings: [Vec<u8>; 5] = [
                text.bytes().collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            for bytes in encodings {
                fs::write(folder.join("release-input"), &bytes).unwrap();
                let ended = finish(start(folder, &command.replace('-', "release-input")), b"");
                assert_eq!(ended.stdout, expected, "{command}: {:?}", &bytes[..8]);
            }
        }
    }
}

#[test]
fn the_analysis_is_cfl_unless_chosen() {
    for command in COMMANDS_WITH_AN_ANALYSIS {
        assert_eq!(json(command, PROGRAM)["analysis"], "cfl", "{command}");
        for name in ANALYSES {
            for flag in ["--analysis", "-a"] {
                let arguments = format!("{command} {flag} {name}");
                assert_eq!(json(&arguments, PROGRAM)["analysis"], name, "{arguments}");
            }
        }
    }
}

#[test]
fn analyze_draws_in_each_format_and_view() {
    for (format, mark) in [("dot", "digraph"), ("tikz", "\\begin{tikzpicture}"), ("svg", "<svg")] {
        let draw = |view| printed(&format!("analyze - --format {format} {view}"), PROGRAM);
        let (focus, all) = (draw("--view focus"), draw("--view all"));
        assert!(focus.contains(mark) && all.contains(mark), "{format}");
        assert!(all.len() > focus.len(), "{format}");
        assert_eq!(draw(""), focus, "{format}");
    }
}

#[test]
fn analyze_adds_types_and_steps() {
    let plain = printed("analyze -", PROGRAM);
    for extra in ["types", "steps"] {
        let arguments = format!("analyze - --{extra}");
        assert!(printed(&arguments, PROGRAM).len() > plain.len(), "{arguments}");
        assert!(json(&arguments, PROGRAM)[extra].is_object(), "{arguments}");
    }
    let steps = |view| {
        let answer = json(&format!("analyze - --steps --view {view}"), PROGRAM);
        answer["steps"]["sentences"].as_array().unwrap().len()
    };
    assert!(steps("all") > steps("focus"));
}

#[test]
fn why_unfolds_from_0_to_255_levels() {
    let why = |flag| json(&format!("why - A P {flag}"), PROGRAM)["why"].take();
    assert_eq!(why("--unfold 0"), why(""));
    assert!(why("").get("unfolded").is_none());
    let hops = |flag| why(flag)["unfolded"].as_array().unwrap().len();
    assert!(hops("--unfold 1") > why("")["path"].as_array().unwrap().len());
    assert_eq!(hops("--unfold 255"), hops("--unfold 1"));
}

#[test]
fn the_budget_of_a_run_counts_steps() {
    let endless = "let rec count n = count (n + 1) in count 0";
    for (flag, budget) in [("--budget 1", 1), ("--budget 50000", 50_000), ("", 1_000_000)] {
        let steps = json(&format!("run - {flag}"), endless)["steps"].as_u64().unwrap();
        // The budget is only looked at now and then.
        assert!((budget..budget + 10_000).contains(&steps), "`{flag}` gave {steps} steps");
    }
    assert_eq!(json("run - --budget 10000000", PROGRAM)["finished"], true);
}

#[test]
fn the_budget_of_solve_counts_millions_of_units_of_work() {
    let chain: String = (0..60_000).map(|node| format!("{node} {} a\n", node + 1)).collect();
    assert_eq!(json("solve - --budget 1", &chain)["diagnostics"][0]["code"], "limit");
    for arguments in ["solve -", "solve - --budget 10", "solve - --budget 4294967295"] {
        assert_eq!(json(arguments, &chain)["status"], "ok", "{arguments}");
    }
}

#[test]
fn a_race_and_a_missing_flow_exit_with_0() {
    assert!(printed("races -", "let x = ref^X 0 in fork (x := 1); x := 2").contains('X'));
    assert!(printed("why - A Q", PROGRAM).contains("(i )j"));
    assert_eq!(json("solve - --reach 0 4", GRAPH)["queries"][0]["reaches"], false);
}

#[test]
fn faulty_input_and_unknown_names_exit_with_1() {
    let wrong = COMMANDS.map(|(command, _)| (command, "1 +\n)"));
    let rejected = COMMANDS_WITH_AN_ANALYSIS.map(|command| (command, REJECTED));
    let unknown = [("why - A Z", PROGRAM), ("solve - --reach 0 9", GRAPH)];
    for (arguments, input) in wrong.into_iter().chain(rejected).chain(unknown) {
        let ended = labelflow(arguments, input);
        assert_eq!(ended.status, 1, "{arguments}");
        assert!(!ended.stderr.is_empty(), "{arguments}");
        assert_ne!(json(arguments, input)["status"], "ok", "{arguments}");
    }
}

#[test]
fn bad_usage_and_unreadable_files_exit_with_2_and_print_no_json() {
    let unreadable = COMMANDS.map(|(command, _)| command.replace('-', "no-such-file"));
    let misused = [
        "",
        "no-such-command",
        "analyze",
        "analyze - --no-such-flag",
        "analyze - --analysis no-such-analysis",
        "analyze - --view no-such-view",
        "run - --budget 0",
        "why - A",
        "reaching - 3",
        "reaching - 9:9",
        "solve - --reach 1",
        "solve - --budget 0",
    ];
    for arguments in unreadable.iter().map(String::as_str).chain(misused) {
        let ended = labelflow(&format!("{arguments} --format json"), PROGRAM);
        assert_eq!((ended.status, &ended.stdout[..]), (2, ""), "{arguments}");
        assert!(!ended.stderr.is_empty(), "{arguments}");
    }
}
