//! What stands outside the table of analyses must agree with it.

use labelflow::Analysis;

#[test]
fn each_analysis_has_one_name_in_text_and_in_json() {
    for &analysis in Analysis::NAMED {
        assert_eq!(analysis.name().parse(), Ok(analysis));
        assert_eq!(serde_json::to_value(analysis).unwrap(), analysis.name());
        assert_eq!(serde_json::from_value::<Analysis>(analysis.name().into()).unwrap(), analysis);
    }
}

#[test]
fn the_typescript_union_names_every_analysis() {
    let types = include_str!("../../npm/package/index.d.ts");
    let (_, rest) = types.split_once("export type Analysis =").unwrap();
    let (union, _) = rest.split_once(';').unwrap();
    let listed: Vec<&str> = union.split('\'').skip(1).step_by(2).collect();
    let named: Vec<&str> = Analysis::NAMED.iter().map(|analysis| analysis.name()).collect();
    assert_eq!(listed, named, "`Analysis` in npm/package/index.d.ts is out of date");
}
