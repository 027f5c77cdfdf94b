//! A `match` that some value fits no arm of, with such a value (Maranget, *Warnings for pattern
//! matching*, 2007).

use std::collections::BTreeMap;

use crate::diagnostic::{Code, Fault};
use crate::limits::WARNINGS;
use crate::sorting::OrderBy;
use crate::stack;
use crate::syntax::{
    ExprKind, Literal, MakerId, MatchArm, Piece, PieceKind, Program, Side, parts_backwards,
};
use crate::words::in_backquotes;

/// The patterns that are looked at for one program, beyond a few for each piece. Past it there are no notes.
const WORK: usize = 400_000;
const DEPTH: usize = 400;

/// The patterns that the values still to be looked at must fit, the next one last. `_` is empty.
type Row<'a> = Vec<&'a [Piece]>;

/// What the outermost part of a value is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outer {
    Tuple(u32),
    Nil,
    Cons,
    Inject(Side),
    Made(MakerId),
    Bool(bool),
    Char(u8),
    /// One of so many that a `match` cannot list them all.
    Other,
}

struct Search<'a> {
    program: &'a Program,
    work: usize,
}

pub fn notes(program: &Program) -> Vec<Fault> {
    let (mut search, mut notes) = (Search { program, work: WORK }, Vec::new());
    for expr in &program.exprs {
        let ExprKind::Match { label, arms, .. } = &expr.kind else { continue };
        // Whether the parts that are matched inside an arm cover all values is not worked out.
        let is_guarded =
            |arm: &MatchArm| matches!(program.exprs[arm.body].kind, ExprKind::If { .. });
        if program.labels[*label].is_library
            || arms.iter().any(|arm| arm.rest.is_some() && !is_guarded(arm))
        {
            continue;
        }
        search.work += arms.iter().map(|arm| 8 * arm.pattern.len()).sum::<usize>();
        let rows = arms.iter().filter(|arm| arm.rest.is_none()).map(|arm| vec![&arm.pattern[..]]);
        if let Some(value) =
            search.missed(rows.collect(), 1, DEPTH).and_then(|mut values| values.pop())
        {
            let example = match &*value {
                "_" => String::new(),
                _ => format!(
                    ", such as {}",
                    in_backquotes(&value.chars().take(120).collect::<String>())
                ),
            };
            let note = Fault::new(
                Code::Partial,
                program.labels[*label].span,
                format!("some values fit no pattern here{example}"),
            );
            notes.push(note.help("Such a value would end the run. Add an arm for it, or `| _ ->` for all that are left."));
        }
    }
    notes.order_by_key(|note| note.span);
    notes.dedup_by_key(|note| note.span);
    notes.truncate(WARNINGS);
    notes
}

impl Search<'_> {
    /// `width` values that fit no row, the next one last, if there are any and there is time to find them.
    fn missed(&mut self, mut rows: Vec<Row>, width: usize, depth: usize) -> Option<Vec<String>> {
        if rows.is_empty() {
            return Some(vec!["_".to_owned(); width]);
        }
        let (rest, depth) = (width.checked_sub(1)?, depth.checked_sub(1)?);
        let (mut by_outer, mut others): (BTreeMap<Outer, Vec<Row>>, Vec<Row>) = Default::default();
        while let Some(mut row) = rows.pop() {
            self.work = self.work.checked_sub(width)?;
            let pattern = row.pop().expect("each row has the width");
            let Some(kind) = pattern
                .last()
                .map(|piece| piece.kind)
                .filter(|kind| kind.inspects() || kind.arity() > 0)
            else {
                others.push(row);
                continue;
            };
            if !kind.inspects() {
                rows.extend(parts_backwards(pattern).map(|part| [&row[..], &[part]].concat()));
                continue;
            }
            row.extend(parts_backwards(pattern));
            for outer in outers(kind) {
                by_outer.entry(outer).or_default().push(row.clone());
            }
        }
        let all = by_outer.keys().next().map_or(vec![Outer::Other], |&first| self.kindred(first));
        // Records that are not declared may name different fields.
        if by_outer.keys().any(|outer| !all.contains(outer) && all.len() == 1) {
            return None;
        }
        if let Some(&lacking) =
            all.iter().find(|&&outer| outer == Outer::Other || !by_outer.contains_key(&outer))
        {
            let mut values = stack::deeper(|| self.missed(others, rest, depth))?;
            values.push(self.spell(lacking, vec!["_".to_owned(); self.arity(lacking)]));
            return Some(values);
        }
        by_outer.into_iter().find_map(|(outer, mut rows)| {
            let arity = self.arity(outer);
            self.work = self.work.checked_sub(others.len() * (rest + arity))?;
            rows.extend(others.iter().map(|row| {
                row.iter().copied().chain(std::iter::repeat_n(&[][..], arity)).collect()
            }));
            let mut values = stack::deeper(|| self.missed(rows, rest + arity, depth))?;
            let parts = values.drain(rest..).rev().collect();
            values.push(self.spell(outer, parts));
            Some(values)
        })
    }

    /// All that a value of the same shape can be.
    fn kindred(&self, outer: Outer) -> Vec<Outer> {
        let all = &self.program.declarations;
        match outer {
            Outer::Nil | Outer::Cons => vec![Outer::Nil, Outer::Cons],
            Outer::Inject(_) => vec![Outer::Inject(Side::Left), Outer::Inject(Side::Right)],
            Outer::Bool(_) => vec![Outer::Bool(false), Outer::Bool(true)],
            Outer::Char(_) => (b'a'..=u8::MAX).chain(0..b'a').map(Outer::Char).collect(),
            Outer::Made(maker)
                if let Some(data) = all.makers[maker].data.map(|data| &all.data[data]) =>
            {
                data.makers
                    .iter()
                    .copied()
                    .map(Outer::Made)
                    .chain(data.is_extensible.then_some(Outer::Other))
                    .collect()
            }
            Outer::Tuple(_) | Outer::Made(_) | Outer::Other => vec![outer],
        }
    }

    fn arity(&self, outer: Outer) -> usize {
        match outer {
            Outer::Tuple(count) => count as usize,
            Outer::Made(maker) => self.program.declarations.makers[maker].fields.len(),
            Outer::Cons => 2,
            Outer::Inject(_) => 1,
            Outer::Nil | Outer::Bool(_) | Outer::Char(_) | Outer::Other => 0,
        }
    }

    fn spell(&self, outer: Outer, parts: Vec<String>) -> String {
        let atom = |part: &str| {
            if part.contains(' ') && !part.ends_with([')', '}'])
                || part.contains(" (") && !part.starts_with('(')
            {
                format!("({part})")
            } else {
                part.to_owned()
            }
        };
        match outer {
            Outer::Tuple(_) => format!("({})", parts.join(", ")),
            Outer::Nil => "[]".to_owned(),
            Outer::Cons => format!(
                "{} :: {}",
                if parts[0].contains("::") { atom(&parts[0]) } else { parts[0].clone() },
                parts[1]
            ),
            Outer::Inject(side) => format!("{} {}", ["inl", "inr"][side as usize], atom(&parts[0])),
            Outer::Bool(truth) => truth.to_string(),
            Outer::Char(byte) => format!("{:?}", char::from(byte)),
            Outer::Other => "_".to_owned(),
            Outer::Made(maker) => match (&self.program.declarations.makers[maker], &parts[..]) {
                (maker, _) if maker.is_record() => {
                    let fields = maker
                        .fields
                        .iter()
                        .zip(&parts)
                        .map(|(field, part)| format!("{} = {part}", field.name));
                    format!("{{ {} }}", fields.collect::<Vec<_>>().join("; "))
                }
                (maker, []) => maker.name.clone(),
                (maker, [only]) => format!("{} {}", maker.name, atom(only)),
                (maker, several) => format!("{} ({})", maker.name, several.join(", ")),
            },
        }
    }
}

/// The outermost parts that a piece accepts.
fn outers(kind: PieceKind) -> Vec<Outer> {
    use PieceKind as P;
    vec![match kind {
        P::Range(low, high) => return (low..=high).map(Outer::Char).collect(),
        P::Literal(Literal::Char(byte)) => Outer::Char(byte),
        P::Literal(Literal::Bool(truth)) => Outer::Bool(truth),
        P::Literal(Literal::Unit) => Outer::Tuple(0),
        P::Tuple(count) => Outer::Tuple(count),
        P::Nil => Outer::Nil,
        P::Cons => Outer::Cons,
        P::Inject(side) => Outer::Inject(side),
        P::Made(maker, _) => Outer::Made(maker),
        P::Literal(_) | P::Any | P::Variable(_) | P::Alias(_) | P::Typed(_) | P::Or(_) => {
            Outer::Other
        }
    }]
}
