//! Links: they come back as they went, and survive being pasted.

use labelflow::internal::share::{Link, LinkError, Subject};
use labelflow::{Analysis, View};

const SOURCE_BYTES: usize = 2 << 20;

fn program(source: &str) -> Link {
    Link::to(Subject::Program(source.into()))
}

fn sample() -> Link {
    let source = "// 😀 & #\nlet id = λa. a in id 1^A +^B 2";
    Link { analysis: Some(Analysis::Let), view: View::All, step: Some(3), ..program(source) }
}

#[test]
fn a_link_of_version_1_still_opens() {
    let fragment = "#v=1&analysis=let&view=all&step=3&z=eJzT11f4MH9Gg4KagjJXTmqJQmaKgq3Cud2JegqJCpl5IK5hnKOCdpyTghEAM6gNEg";
    assert_eq!(Link::decode(fragment), Ok(Some(sample())));
}

#[test]
fn links_come_back_as_they_went() {
    let example = Link { subject: Subject::Example("closures".into()), ..sample() };
    let asking = Link { topic: Some("from 2:1&#".into()), opened: vec![4, 17], ..sample() };
    for link in [sample(), example, asking, program(""), program(&" ".repeat(SOURCE_BYTES))] {
        assert!(Link::decode(&link.encode()) == Ok(Some(link)));
    }
}

#[test]
fn a_link_cut_anywhere_is_refused() {
    let fragment = sample().encode();
    for end in "v=".len()..fragment.len() {
        assert_eq!(Link::decode(&fragment[..end]), Err(LinkError::Damaged), "cut at {end}");
    }
}

#[test]
fn written_links_keep_plus_and_stray_percent_signs() {
    let link = Link::decode("code=1%20+%202//%CE%BB100%&later=1");
    assert_eq!(link, Ok(Some(program("1 + 2//λ100%"))));
}

#[test]
fn each_fault_is_told_apart() {
    assert_eq!(Link::decode("top"), Ok(None));
    assert_eq!(Link::decode("v=2&anything"), Err(LinkError::Newer));
    assert_eq!(Link::decode("code=%FF"), Err(LinkError::Damaged));
    let huge = program(&" ".repeat(SOURCE_BYTES + 1)).encode();
    assert_eq!(Link::decode(&huge), Err(LinkError::TooLarge));
}

fn many_programs() -> impl Iterator<Item = Link> {
    (0..3_000).map(|n| program(&format!("let x{n} = {} in x{n} + {}", n * 7919, n % 13)))
}

#[test]
fn no_link_ends_in_what_markdown_would_drop() {
    for link in many_programs() {
        assert!(link.encode().ends_with(|c: char| c.is_ascii_alphanumeric()), "{link:?}");
    }
}

#[test]
fn a_link_that_has_lost_its_last_underscore_is_mended() {
    let mut mended = 0;
    for link in many_programs() {
        if let Some(as_released) = link.encode().strip_suffix("&end") {
            let cut = &as_released[..as_released.len() - 1];
            assert_eq!(Link::decode(cut), Ok(Some(link)));
            mended += 1;
        }
    }
    assert!(mended > 10);
}

#[test]
fn punctuation_after_a_link_is_passed_over() {
    let example = Link::to(Subject::Example("list-of-locks".into()));
    let ends = [
        Link { analysis: Some(Analysis::Let), ..example.clone() },
        Link { step: Some(3), ..example.clone() },
        Link { opened: vec![4, 17], ..example.clone() },
    ];
    for link in many_programs().take(40).chain([example]).chain(ends) {
        for stray in [".", ")", ").", ",", "%22", ">", "]", "_", "**", "==", "%20", "%E3%80%82"] {
            let pasted = link.encode() + stray;
            if !pasted.contains("&end") {
                assert_eq!(Link::decode(&pasted), Ok(Some(link.clone())), "{pasted}");
            }
        }
    }
    let asked = Link::decode("code=1&ask=1:1).").unwrap().unwrap();
    assert_eq!(asked.topic.as_deref(), Some("1:1"));
}

#[test]
fn a_link_that_was_wrapped_or_escaped_on_the_way_opens() {
    let fragment = sample().encode();
    let (start, end) = fragment.split_at(fragment.len() - 20);
    for pasted in [
        format!("{start}%20{end}"),
        format!("{start}%0D%0A{end}"),
        fragment.replace('&', "&amp;"),
        fragment.replace('&', "%26").replace('=', "%3D"),
        fragment.replace("analysis=let&view=all", "Analysis=LET&view=All"),
    ] {
        assert_eq!(Link::decode(&pasted), Ok(Some(sample())), "{pasted}");
    }
}

#[test]
fn a_setting_that_means_nothing_loses_nothing_else() {
    let rest = Box::new(Link { step: Some(2), ..program("1") });
    for (name, value) in [("analysis", "best"), ("view", "some"), ("open", "4.x")] {
        let read = Link::decode(&format!("code=1&{name}={value}&step=2"));
        assert_eq!(read, Err(LinkError::Setting(name, rest.clone())));
    }
}
