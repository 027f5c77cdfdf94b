//! Types as text: `(int^{A} → int^{A}) ∧ (int^{B} → int^{B})`.

use super::Conjuncts;
use super::types::{Alternative, Data, Form, Recursive, Type};
use crate::analysis::refined::Conjunct;
use crate::derivation::Intersections;
use crate::shapes::Head;
use crate::syntax::{BinderId, ExprKind, LabelId, Program, Side};

/// The items of one list that are written, and the levels of one type.
const ITEMS: usize = 6;
const LEVELS: usize = 4;

/// Bytes in a type, past which its further parts are left out.
const ROOM: usize = 600;

struct Writer<'a> {
    all: &'a Conjuncts,
    program: &'a Program,
    /// Whether a function is written as its conjuncts, and not only by its label.
    opens_functions: bool,
    room: usize,
}

impl Conjuncts {
    /// `int^{A} → int^{A}`
    pub fn conjunct(&self, program: &Program, conjunct: &Conjunct) -> String {
        let mut writer = Writer { all: self, program, opens_functions: false, room: ROOM / 6 };
        writer.arrow(conjunct.argument, conjunct.result, LEVELS)
    }

    /// Whether the value of `constructor` is the argument of a conjunct.
    pub fn takes(&self, conjunct: &Conjunct, constructor: LabelId) -> bool {
        self.table.read_labels(conjunct.argument).contains(&constructor)
    }

    /// Each type that a definition had, but for those that say less than another.
    pub fn of_definition(&self, program: &Program, binder: BinderId) -> Vec<String> {
        let types = self.of_definition.get(&binder).into_iter().flatten().copied();
        let known: Vec<Type> = types.filter(|ty| !ty.is_empty()).collect();
        let mut texts: Vec<String> = Vec::new();
        for ty in if known.is_empty() { vec![Type::default()] } else { known } {
            let text =
                Writer { all: self, program, opens_functions: true, room: ROOM }.write(ty, LEVELS);
            texts.extend((!texts.contains(&text)).then_some(text));
        }
        texts
    }
}

fn joined(mut items: Vec<String>, between: &str) -> String {
    if items.len() > ITEMS {
        items.splice(ITEMS - 1.., ["…".to_owned()]);
    }
    items.join(between)
}

/// `text`, fit to stand beside an operator.
fn operand(text: String) -> String {
    let mut depth = 0;
    let is_compound = text.chars().any(|letter| {
        depth += i32::from("({".contains(letter)) - i32::from(")}".contains(letter));
        depth == 0 && "→∧∨".contains(letter)
    });
    if is_compound { format!("({text})") } else { text }
}

fn connected(items: Vec<String>, connective: &str) -> String {
    let mut distinct: Vec<String> = Vec::new();
    items.into_iter().for_each(|item| distinct.extend((!distinct.contains(&item)).then_some(item)));
    match distinct.len() {
        0 => "⊥".to_owned(),
        1 => distinct.remove(0),
        _ => joined(distinct.into_iter().map(operand).collect(), connective),
    }
}

impl Writer<'_> {
    fn marked(&mut self, word: &str, labels: impl IntoIterator<Item = LabelId>) -> String {
        let mut labels = Vec::from_iter(labels);
        labels.sort_unstable();
        labels.dedup();
        let texts =
            labels.iter().map(|&label| self.program.labels[label].text.replace(['{', '}'], ""));
        let marks = joined(texts.collect(), ", ");
        self.room = self.room.saturating_sub(word.len() + marks.len());
        if marks.is_empty() { word.to_owned() } else { format!("{word}^{{{marks}}}") }
    }

    fn write(&mut self, ty: Type, levels: usize) -> String {
        let table = &self.all.table;
        let alternatives = table.alternatives(ty);
        let atom = |&it: &Alternative| match &table.forms[it] {
            Form::Data(data) if data.parts.is_empty() && data.fields.is_none() => Some(data),
            Form::Data(_)
            | Form::Closure(..)
            | Form::Table(..)
            | Form::Folded(..)
            | Form::Again(_) => None,
        };
        let atoms = alternatives.iter().map(atom).collect::<Option<Vec<_>>>();
        match atoms.as_deref() {
            Some([first, ..]) if table.mode != Intersections::Unions => {
                self.marked(self.word(first), table.read_labels(ty))
            }
            _ if !alternatives.is_empty() && (levels == 0 || self.room == 0) => "…".to_owned(),
            _ => {
                let shown = alternatives.iter().take(ITEMS + 1);
                connected(shown.map(|&it| self.alternative(it, levels - 1)).collect(), " ∨ ")
            }
        }
    }

    fn word(&self, atom: &Data) -> &'static str {
        let shapes = &self.all.shapes;
        let is_counter = matches!(self.program.exprs[atom.maker.expr].kind, ExprKind::For { .. });
        let head = shapes.all[shapes.of_expr[atom.maker.expr]].head;
        if is_counter && atom.maker.label.is_some() { Head::Int } else { head }.spelling()
    }

    fn arrow(&mut self, argument: Type, result: Type, levels: usize) -> String {
        let [argument, result] = [argument, result].map(|ty| self.write(ty, levels));
        format!("{} → {}", operand(argument), operand(result))
    }

    fn alternative(&mut self, alternative: Alternative, levels: usize) -> String {
        let all = self.all;
        let (maker, mut rows) = match &all.table.forms[alternative] {
            Form::Data(data) => return self.data(data, levels),
            &Form::Folded(shape, cells) => return self.folded(shape, cells, levels),
            Form::Again(shape) => return self.name(*shape).to_owned(),
            Form::Closure(maker, _) => {
                (maker, all.of_closure.get(&alternative).cloned().unwrap_or_default())
            }
            Form::Table(maker, rows) => {
                (maker, rows.iter().map(|row| (row.0, row.1.result)).collect())
            }
        };
        if rows.iter().any(|row| !row.0.is_empty()) {
            rows.retain(|row| !row.0.is_empty());
        }
        if !self.opens_functions || rows.is_empty() || levels == 0 {
            return self.marked("fun", maker.label);
        }
        let conjuncts = rows.into_iter().take(ITEMS + 1).map(|it| self.arrow(it.0, it.1, levels));
        connected(conjuncts.collect(), " ∧ ")
    }

    fn name(&self, shape: Recursive) -> &str {
        match shape {
            Recursive::List => "list",
            Recursive::Declared(data) => &self.program.declarations.data[data].name,
        }
    }

    fn folded(&mut self, shape: Recursive, cells: Type, levels: usize) -> String {
        let cells: Vec<&Data> = self.all.table.cells(shape, cells).collect();
        let name = self.name(shape).to_owned();
        let whole = self.marked(&name, cells.iter().filter_map(|cell| cell.maker.label));
        if shape != Recursive::List {
            return whole;
        }
        let elements = cells.iter().filter_map(|cell| cell.parts.first()).take(ITEMS + 1);
        let elements = connected(elements.map(|it| self.write(it.ty, levels)).collect(), " ∨ ");
        format!("{whole} {}", operand(elements))
    }

    fn data(&mut self, data: &Data, levels: usize) -> String {
        let (program, parts) = (self.program, data.parts.iter().take(ITEMS + 1));
        let parts: Vec<String> = parts.map(|part| operand(self.write(part.ty, levels))).collect();
        let kind = &program.exprs[data.maker.expr].kind;
        let word = match data.fields.map(|maker| &program.declarations.makers[maker]) {
            Some(maker) if maker.is_record() => {
                let fields =
                    maker.fields.iter().zip(parts).map(|(it, ty)| format!("{}: {ty}", it.name));
                return self
                    .marked(&format!("({})", joined(fields.collect(), "; ")), data.maker.label);
            }
            Some(maker) => &maker.name,
            None if matches!(kind, ExprKind::Tuple { .. }) => {
                return self.marked(&format!("({})", joined(parts, " × ")), data.maker.label);
            }
            None if matches!(kind, ExprKind::Inject { side: Side::Left, .. }) => "inl",
            None if matches!(kind, ExprKind::Inject { .. }) => "inr",
            None if matches!(kind, ExprKind::Pack { .. }) => "pack",
            None => self.word(data),
        };
        let word = self.marked(word, data.maker.label);
        if parts.is_empty() { word } else { format!("{word} ({})", joined(parts, ", ")) }
    }
}
