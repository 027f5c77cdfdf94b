use labelflow_worker::wording::{count, excerpt, some_of};

#[test]
fn counts_have_separators_and_plurals() {
    let counts = [0, 1, 1_002_030].map(|amount| count(amount, "flow"));
    assert_eq!(counts, ["0 flows", "1 flow", "1,002,030 flows"]);
}

#[test]
fn lists_and_excerpts_say_that_they_are_cut() {
    let names = || ["a", "b", "c"].map(String::from).into_iter();
    assert_eq!([some_of(names(), 3), some_of(names(), 1)], ["a, b, c", "a and 2 more"]);
    assert_eq!([excerpt(" λx.\n  x ", 5), excerpt("λx. x y", 5)], ["λx. x", "λx. x…"]);
}
