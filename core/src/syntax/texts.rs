//! What readers see in place of serial names: `n * 100` for `mul#1`, and `map:4` for `map#2`.

use std::borrow::Cow;

use index_vec::{IndexVec, index_vec};

use super::ast::*;
use super::excerpt::{Excerpts, LONGEST, cut};
use super::places::{Claim, Need, tell_apart, with_room};
use crate::sorting::OrderBy;
use crate::source::{Lines, Span};

/// Gives every variable, site and label of `program` its text.
pub fn give_texts(program: &mut Program, source: &str) {
    let lines = Lines::new(source);
    name_variables_and_sites(program, source, &lines);

    let mut stems = label_stems(Excerpts { program, source });
    for role in [Role::Constructor, Role::Destructor] {
        let of_role = program.labels.iter().zip(&mut stems).filter(|(label, _)| label.role == role);
        let claims = of_role.map(|(label, text)| {
            let need = if label.written { Need::Never } else { Need::IfShared };
            Claim { text, start: label.span.start, need }
        });
        tell_apart(claims.collect(), &lines);
    }
    program.labels.iter_mut().zip(stems).for_each(|(label, text)| label.text = text);
}

/// A site always has its line, since its definition goes by the same name.
fn name_variables_and_sites(program: &mut Program, source: &str, lines: &Lines) {
    let mut starts: IndexVec<SiteNameId, u32> = index_vec![0; program.site_names.len()];
    for Expr { kind, span, .. } in &program.exprs {
        let (site, stem) = if let ExprKind::Var { binder, site: Some(site) } = *kind {
            (site, &*program.binders[binder].name)
        } else if let ExprKind::Fix { site, .. } = *kind {
            (site, if source[span.range()].starts_with("rec") { "rec" } else { "fix" })
        } else if let ExprKind::Pack { site, .. } = *kind {
            (site, "pack")
        } else {
            continue;
        };
        let site_name = &mut program.site_names[site];
        let stem = if site_name.text.is_empty() { stem } else { &site_name.text };
        site_name.text = with_room(if site_name.written { &site_name.name } else { stem });
        starts[site] = span.start;
    }
    // `let rec f` binds `f` twice, and the second takes the text of the first.
    let mut order: Vec<BinderId> = program.binders.indices().collect();
    order.order_by_key(|&binder| program.binders[binder].span.start);
    let mut first: IndexVec<BinderId, BinderId> = program.binders.indices().collect();
    for pair in order.windows(2) {
        if program.binders[pair[0]].span == program.binders[pair[1]].span {
            first[pair[1]] = first[pair[0]];
        }
    }
    let variables = program.binders.iter_mut_enumerated().filter(|(id, _)| first[*id] == *id);
    let variables = variables.map(|(_, binder)| {
        binder.text = with_room(&binder.name);
        Claim { text: &mut binder.text, start: binder.span.start, need: Need::IfShared }
    });
    let sites = program.site_names.iter_mut().zip(starts).filter(|(site, _)| !site.written);
    let sites =
        sites.map(|(site, start)| Claim { text: &mut site.text, start, need: Need::Always });
    let mut claims: Vec<Claim> = variables.chain(sites).collect();
    claims.order_by_key(|claim| claim.start);
    tell_apart(claims, lines);
    for (id, &first) in first.iter_enumerated().filter(|(id, first)| id != *first) {
        program.binders[id].text = program.binders[first].text.clone();
    }
}

/// Each label's text, before any is told from another.
fn label_stems(excerpts: Excerpts) -> IndexVec<LabelId, String> {
    let program = excerpts.program;
    let written =
        |label: &Label| if label.written { label.name.clone() } else { label.text.clone() };
    let mut stems: IndexVec<LabelId, String> = program.labels.iter().map(written).collect();
    // Parents first, so that a definition names its value before that value's own text can.
    for (id, expr) in program.exprs.iter_enumerated().rev() {
        if let ExprKind::Let { binder, value, .. } | ExprKind::Fix { binder, body: value, .. } =
            expr.kind
        {
            name_after(program, binder, value, &mut stems);
        }
        if let ExprKind::Make { label: None, maker, ref parts } = expr.kind {
            for (field, &value) in program.declarations.makers[maker].fields.iter().zip(parts) {
                name_value(program, [&field.name; 2], value, &mut stems);
            }
        } else if let ExprKind::For { result, counter, .. } = expr.kind
            && stems[result].is_empty()
        {
            stems[result] = program.binders[counter].text.clone();
        }
        // What opens a declared type is part of a pattern, or of a use of a field.
        if let ExprKind::Unpack { data: Some(_), .. } = expr.kind {
            continue;
        }
        if let Some((label, result)) = operator_labels(program, &expr.kind) {
            if stems[label].is_empty() {
                stems[label] = excerpts.of(id);
                stems[result] = with_room(&stems[label]);
            }
            continue;
        }
        for (index, label) in expr.kind.labels().into_iter().enumerate() {
            if stems[label].is_empty() {
                stems[label] = own_text(excerpts, id, label, index == 0);
            }
        }
    }
    stems
}

/// A function, a location or a lock goes by the variable that holds it. What `twice` gives when
/// it has had its first argument is `twice f`.
fn name_after(
    program: &Program,
    binder: BinderId,
    value: ExprId,
    stems: &mut IndexVec<LabelId, String>,
) {
    let Binder { name, text, .. } = &program.binders[binder];
    if name != "_" {
        name_value(program, [name, text], value, stems);
    }
}

fn name_value(
    program: &Program,
    [name, text]: [&String; 2],
    value: ExprId,
    stems: &mut IndexVec<LabelId, String>,
) {
    let mut give = |label: LabelId, text: &str| {
        if stems[label].is_empty() {
            stems[label] = text.to_owned();
        }
    };
    let mut value = program.definiens(value);
    if let ExprKind::Ref { label, .. }
    | ExprKind::NewLock { label }
    | ExprKind::NewArray { label, .. }
    | ExprKind::Fork { handle: Some(label), .. } = program.exprs[value].kind
    {
        give(label, text);
    }
    let mut applied = Cow::from(name);
    while let ExprKind::Lam { label, param, body } = program.exprs[value].kind {
        give(label, if applied == **name { text } else { &applied });
        if matches!(program.exprs[body].kind, ExprKind::Lam { .. }) {
            applied = cut([&*applied, &program.binders[param].name].join(" ")).into();
        }
        value = body;
    }
}

/// The destructor and the constructor of a form that computes a new value, which share one text.
fn operator_labels(program: &Program, kind: &ExprKind) -> Option<(LabelId, LabelId)> {
    if let ExprKind::If { label, then, otherwise, .. } = *kind {
        // The `false` of `a && b` is not written.
        let mut implied = [then, otherwise]
            .into_iter()
            .map(|it| &program.exprs[it])
            .filter(|it| it.span.range().is_empty());
        return implied.find_map(|it| Some((label, *it.kind.labels().first()?)));
    }
    let (ExprKind::Arith { label, result, .. }
    | ExprKind::Primitive { label: Some(label), result: Some(result), .. }) = *kind
    else {
        return None;
    };
    Some((label, result))
}

/// `is_main` is false for the second label of a form that has two.
fn own_text(excerpts: Excerpts, id: ExprId, label: LabelId, is_main: bool) -> String {
    use ExprKind::*;
    let (program, source) = (excerpts.program, excerpts.source);
    let (Expr { kind, span, .. }, token) = (&program.exprs[id], program.labels[label].span);
    let up_to = |child: ExprId| {
        let end = end_with_brackets(source, span.start, program.exprs[child].span);
        excerpts.part(id, Span { end, ..*span })
    };
    // What is opened says more than the start of a long pattern does.
    let opening = |short: &str, subject: ExprId| match up_to(subject) {
        heading
            if heading.contains('=') && !heading.ends_with("=…") && !heading.ends_with("= …") =>
        {
            heading
        }
        _ => short.to_owned() + &excerpts.within(subject, LONGEST - short.chars().count()),
    };
    match *kind {
        Lam { .. } if excerpts.lacks_a_lambda(id) => with_a_lambda(excerpts, id),
        Nil { .. } => "[]".to_owned(),
        Cons { head, tail, .. } if excerpts.closes_a_list(id) => {
            let more = matches!(program.exprs[tail].kind, Cons { .. });
            let (start, more_end) = program.language.choose(("[…, ", ", …]"), ("[…; ", "; …]"));
            let (end, room) = if more { (more_end, LONGEST - 8) } else { ("]", LONGEST - 5) };
            [start, &excerpts.within(head, room), end].concat()
        }
        Unpack { .. } | Deref { .. } | Assign { .. } if !is_main => excerpts.part(id, token),
        If { condition: subject, .. } | CaseSum { subject, .. } | CaseList { subject, .. } => {
            up_to(subject)
        }
        For { to, .. } => up_to(to),
        Match { subject, .. } if source[token.range()].starts_with("match") => up_to(subject),
        Match { subject, .. } if source[token.range()].starts_with("let") => {
            opening("let … = ", subject)
        }
        Match { .. } => excerpts.part(id, token),
        LetPair { value, .. } => opening("let … = ", value),
        Unpack { package, .. } => opening("unpack … = ", package),
        Literal { .. }
        | Var { .. }
        | Lam { .. }
        | App { .. }
        | Arith { .. }
        | Tuple { .. }
        | Proj { .. }
        | Let { .. }
        | Fix { .. }
        | Pack { .. }
        | TypeDef { .. }
        | Inject { .. }
        | Cons { .. }
        | Ref { .. }
        | Deref { .. }
        | Assign { .. }
        | NewLock { .. }
        | Acquire { .. }
        | Release { .. }
        | Fork { .. }
        | Join { .. }
        | Primitive { .. }
        | Make { .. }
        | Field { .. }
        | Update { .. }
        | NextArm { .. }
        | NewArray { .. }
        | Element { .. }
        | Ascribe { .. }
        | Seq { .. } => excerpts.of(id),
    }
}

/// `\y z. e` for what `\x y z. e` gives when it has had `x`.
fn with_a_lambda(excerpts: Excerpts, mut function: ExprId) -> String {
    let program = excerpts.program;
    let (start, arrow) = program.language.choose(("\\", ". "), ("fun ", " -> "));
    let mut text = String::from(start);
    while let ExprKind::Lam { param, body, .. } = program.exprs[function].kind {
        text += &program.binders[param].name;
        function = body;
        if text.len() > 4 * LONGEST || !excerpts.lacks_a_lambda(body) {
            break;
        }
        text.push(' ');
    }
    text += arrow;
    let room = LONGEST.saturating_sub(text.chars().count());
    cut(text + &excerpts.within(function, room.max(1)))
}

/// Where `inner` ends, with the brackets around it that were opened after `start`.
fn end_with_brackets(source: &str, start: u32, inner: Span) -> u32 {
    let before = source[start.min(inner.start) as usize..inner.start as usize].bytes().rev();
    let opened = before.filter(|byte| !byte.is_ascii_whitespace()).take_while(|&byte| byte == b'(');
    let after = (inner.end + 1..).zip(source[inner.end as usize..].bytes());
    let closes = after.filter(|(_, byte)| !byte.is_ascii_whitespace());
    closes.take_while(|&(_, byte)| byte == b')').zip(opened).last().map_or(inner.end, |it| it.0.0)
}

#[cfg(test)]
mod tests {
    use crate::syntax::{Role, parse};

    fn texts(source: &str, role: Role) -> Vec<String> {
        let labels = parse(source).unwrap().labels.into_iter();
        labels.filter(|label| label.role == role).map(|label| label.text).collect()
    }

    #[test]
    fn values_go_by_their_text_or_by_the_variable_that_holds_them() {
        let source = "let twice f x = f (f x) in let c = ref 0 in\ntwice (\\n m. n) [30, 40, 5]";
        let expected = [
            "twice",
            "twice f",
            "c",
            "0",
            "\\n m. n",
            "\\m. n",
            "[30, 40, 5]",
            "30",
            "[…, 40, …]",
            "40",
            "[…, 5]",
            "5",
            "[]",
        ];
        let mut found = texts(source, Role::Constructor);
        found.sort_by_key(|text| expected.iter().position(|other| other == text));
        assert_eq!(found, expected);
    }

    #[test]
    fn a_use_that_has_a_body_goes_by_its_heading() {
        let source =
            "\\l p. case (l) of [] -> (if0 (1) then 2 else 3) | x :: r -> let (a, b) = p in a";
        assert_eq!(texts(source, Role::Destructor), ["case (l)", "if0 (1)", "let (a, b) = p"]);
    }

    #[test]
    fn long_text_keeps_its_outline_and_no_comment() {
        let source = "\\map twice. map (twice (\\n. n + 1)) (* twice *)\n  [1, 2]";
        assert!(texts(source, Role::Destructor).contains(&"map (twice (…)) [1, 2]".to_owned()));
    }

    #[test]
    fn an_outline_leaves_out_what_it_could_show_only_as_punctuation() {
        for (code, expected) in [
            ("basket.1 - percent basket.2 basket.1", "basket.1 - percent …"),
            ("percent (rate * 100000000) !basket", "percent (…) !basket"),
            ("rate :: 1000000000 + 2000000000 * 3", "rate :: 1000000000 + …"),
            ("let (customer, details) = basket in 0", "let … = basket"),
            ("[\n  (1, 4000),\n  (2, 5000), (3, 6)\n]", "[(1, 4000), …]"),
        ] {
            let labels = parse(&format!("\\basket percent rate. {code}")).unwrap().labels;
            let texts: Vec<_> = labels.iter().map(|label| &*label.text).collect();
            assert!(texts.contains(&expected), "{texts:?}");
        }
    }

    #[test]
    fn a_later_parameter_gets_a_lambda_and_keeps_those_after_it() {
        let expected = ["fun a b c -> a", "\\b c. a", "\\c. a"];
        assert_eq!(texts("fun a b c -> a", Role::Constructor), expected);
    }

    #[test]
    fn calls_that_start_together_and_read_alike_are_numbered() {
        let found = texts(
            "\\a_function_with_a_long_name.\na_function_with_a_long_name 1 2",
            Role::Destructor,
        );
        assert_eq!(found, ["a_function_with_a_lon…:2:1", "a_function_with_a_lon…:2:1/2"]);
    }

    #[test]
    fn the_line_and_then_the_column_only_tell_two_apart() {
        assert_eq!(
            texts("1 + 1^A;\n2; 1; 2; 3", Role::Constructor),
            ["1:1", "1 + 1^A", "A", "2:2:1", "1:2", "2:2:7", "3"]
        );
        let program = parse("let rec f x = f x in\nf (\\x. f x)").unwrap();
        let sites: Vec<_> = program.site_names.iter().map(|site| &site.text).collect();
        let variables: Vec<_> = program.binders.iter().map(|binder| &binder.text).collect();
        assert_eq!(sites, ["rec:1", "f:1", "f:2:1", "f:2:8"]);
        assert_eq!(variables, ["f", "x:1", "f", "x:2"]);
    }
}
