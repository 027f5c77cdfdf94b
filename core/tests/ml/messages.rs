//! What is said of OCaml that is wrong, or that is left out.

use labelflow::{Analysis, Code};

use crate::ocaml;

/// Each row is a program, with the text at fault between « and », and a part of what is said.
#[track_caller]
fn assert_told(code: Code, rows: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for &(marked, words) in rows {
        let text = marked.replace(['«', '»'], "");
        let report = ocaml(&text).analyze(Analysis::Cfl).into_report();
        let first = report.diagnostics.first().expect(marked);
        let (start, end) = (first.span.range().start, first.span.range().end);
        let pointed = format!("{}«{}»{}", &text[..start], &text[start..end], &text[end..]);
        let said = format!("{} {}", first.message, first.help.as_deref().unwrap_or_default());
        if (first.code, &*pointed) != (code, marked) || !said.contains(words) {
            wrong.push(format!("{marked:?} gave {:?} at {pointed:?}: {said}", first.code));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn what_is_left_out_is_named() {
    assert_told(
        Code::Unsupported,
        &[
            ("let x = «try» 1 with _ -> 2", "`try`"),
            ("«module» M = struct end", "odule"),
            ("let o = «object» end", "bject"),
            ("let f «~»x = x", "abelled"),
            ("let x = «lazy» 1", "`lazy`"),
            ("let x = «`»A", "olymorphic variant"),
            ("let x = «List.lenght» []", "Did you mean `List.length`?"),
            ("let t = «Hashtbl.create» 1", "`Hashtbl"),
            ("type 'a t = L | N of «('a * 'a) t» let x = L", "parameters"),
            ("let r = ref 0 let e = List.rev [] let a = 1 :: e let b = «'c'» :: e", "two types"),
        ],
    );
}

#[test]
fn a_slip_is_pointed_at() {
    assert_told(
        Code::Unbound,
        &[("type t = Leaf let x = «Laef»", "`Leaf`"), ("let f x = «f» x", "`let rec`")],
    );
    assert_told(
        Code::Shape,
        &[("let x = 1 + «2.5»", "`+.`"), ("let x = if true then «1»", "`else`")],
    );
}

#[test]
fn a_match_that_may_fail_gets_a_note_with_a_value() {
    assert_told(Code::Partial, &[("let f = «function» [] -> 0 | [_] -> 1", "`_ :: _ :: _`")]);
}
