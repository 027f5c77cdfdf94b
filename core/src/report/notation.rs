//! Types as text, in the papers' symbols or in the syntax of annotations.

use serde::{Deserialize, Serialize};

use crate::constraints::Annotation;
use crate::shapes::{Head, PackageId, ShapeId, Shapes, with_fields};
use crate::stack;

/// Positions that a type for reading shows. The rest become `…`.
pub const SHOWN: u32 = 300;

/// A run of a type's text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Piece {
    pub text: String,
    /// For a keyword or an operator with its mark, the offset of its position.
    pub position: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// `∃x. int^x → int`, cut short after [`SHOWN`] positions.
    Paper,
    /// `exists x. int^x -> int`, in full.
    Source,
}

/// A type's marks, by offset.
pub struct Marks {
    pub names: Vec<Option<String>>,
    /// For each bound position, the offset of the package that binds it.
    pub binders: Vec<Option<u32>>,
}

pub struct Notation<'a> {
    pub shapes: &'a Shapes,
    pub style: Style,
    pub marks: &'a Marks,
    /// What follows the names of the outermost `∃`, such as `[y ≤ x]`.
    pub constraints: &'a str,
    /// Whether to write a part, given its shape and offset, as `_`.
    pub omit: &'a dyn Fn(ShapeId, u32) -> bool,
}

/// The name number `index` in the series `a b … a1 b1 …` over `letters`.
pub fn letter(letters: &str, index: usize) -> String {
    let (round, place) = (index / letters.len(), index % letters.len());
    let letter = &letters[place..=place];
    if round == 0 { letter.to_owned() } else { format!("{letter}{round}") }
}

/// A shape as it could be written.
pub fn shape_text(shapes: &Shapes, shape: ShapeId) -> String {
    let size = shapes.all[shape].size as usize;
    let marks = Marks { names: vec![None; size], binders: vec![None; size] };
    Notation { shapes, style: Style::Source, marks: &marks, constraints: "", omit: &|_, _| false }
        .text(shape)
}

impl Marks {
    /// Names the positions of `shape` that its packages bind `x`, `y`, `z` and so on.
    pub fn bound(shapes: &Shapes, annotation: &Annotation, shape: ShapeId) -> Marks {
        let mut binders = vec![None; shapes.all[shape].size as usize];
        shapes.for_each_position(shape, |position| {
            let class: Option<PackageId> = shapes.all[position.shape].package;
            // An inner package comes later, and so wins.
            for offset in class.iter().flat_map(|&class| &annotation[class]) {
                binders[(position.offset + offset) as usize] = Some(position.offset);
            }
        });
        let mut count = 0..;
        let names = binders
            .iter()
            .map(|binder| binder.and_then(|_| count.next()).map(|index| letter("xyzwuv", index)));
        Marks { names: names.collect(), binders }
    }
}

impl Notation<'_> {
    pub fn pieces(&self, shape: ShapeId) -> Vec<Piece> {
        let mut pieces = Vec::new();
        self.write(shape, 0, 0, &mut pieces);
        pieces
    }

    pub fn text(&self, shape: ShapeId) -> String {
        self.pieces(shape).into_iter().map(|piece| piece.text).collect()
    }

    /// Writes the part at `offset`, in brackets unless it binds as tightly as `context`.
    fn write(&self, shape: ShapeId, offset: u32, context: u8, out: &mut Vec<Piece>) {
        let plain = |text: &str| Piece { text: text.to_owned(), position: None };
        if self.style == Style::Paper && offset >= SHOWN {
            return out.push(plain("…"));
        }
        let head = if offset > 0 && (self.omit)(shape, offset) {
            Head::Unknown
        } else {
            self.shapes.all[shape].head
        };
        let is_declared = self.style == Style::Source && self.shapes.all[shape].data.is_some();
        if is_declared || matches!(head, with_fields!() | Head::Again(_)) {
            return self.write_fields(shape, offset, out);
        }
        // In the calculus `a * b * c` is a pair, so a wider tuple is written with commas.
        let has_commas = self.style == Style::Source && head.arity() > 2;
        let own = if has_commas || (head == Head::Array && self.style == Style::Source) {
            0
        } else {
            head.precedence()
        };
        let context = if own == 0 && head != Head::Package { 1 } else { context };
        let part = |index, out: &mut Vec<Piece>| {
            let (part, within) = self.shapes.part(shape, index);
            stack::deeper(|| {
                self.write(part, offset + within, head.precedence_of_part(index), out)
            });
        };
        out.extend((own < context).then(|| plain("(")));
        if has_commas {
            for index in 0..head.arity() {
                out.extend((index > 0).then(|| plain(", ")));
                part(index, out);
            }
        } else if head == Head::Array && self.style == Style::Source {
            out.push(plain("("));
            part(0, out);
            out.extend([plain(") "), self.keyword(head, offset)]);
        } else if head.arity() >= 2 {
            part(0, out);
            for index in 1..head.arity() {
                out.extend([plain(" "), self.keyword(head, offset), plain(" ")]);
                part(index, out);
            }
        } else {
            out.push(self.keyword(head, offset));
            if head.arity() == 1 {
                out.push(plain(&if head == Head::Package {
                    self.bound_names(shape, offset)
                } else {
                    " ".into()
                }));
                part(0, out);
            }
        }
        out.extend((own < context).then(|| plain(")")));
        self.write_companions(shape, offset, out);
    }

    /// `tree{Node.1: tree, Node.2: int, Node.3: tree}`, where the inner `tree`s have the labels of the outer.
    fn write_fields(&self, shape: ShapeId, offset: u32, out: &mut Vec<Piece>) {
        let plain = |text: &str| Piece { text: text.to_owned(), position: None };
        let name = if self.style == Style::Source { "_" } else { self.shapes.data_name(shape) };
        if self.shapes.all[shape].size == 0 {
            return out.push(plain(name));
        }
        out.push(self.marked(if name.is_empty() { "record" } else { name }, offset));
        let parts = self.shapes.parts(shape);
        if self.style == Style::Source || parts.is_empty() {
            return;
        }
        for (index, &(part, within)) in parts.iter().enumerate().take(SHOWN as usize) {
            out.push(plain(&format!(
                "{}{}: ",
                if index == 0 { "{" } else { ", " },
                self.shapes.part_name(shape, index)
            )));
            stack::deeper(|| self.write(part, offset + within, 0, out));
            if offset + within >= SHOWN {
                break;
            }
        }
        out.push(plain("}"));
        self.write_companions(shape, offset, out);
    }

    fn write_companions(&self, shape: ShapeId, offset: u32, out: &mut Vec<Piece>) {
        for &(companion, within) in
            self.shapes.companions(shape).iter().take_while(|it| offset + it.1 < SHOWN)
        {
            out.push(Piece { text: " and ".to_owned(), position: None });
            stack::deeper(|| self.write(companion, offset + within, 4, out));
        }
    }

    fn keyword(&self, head: Head, offset: u32) -> Piece {
        let word = match self.style {
            Style::Paper => head.symbol(),
            Style::Source => head.spelling(),
        };
        self.marked(word, offset)
    }

    fn marked(&self, word: &str, offset: u32) -> Piece {
        let mark = self.marks.names[offset as usize].as_ref();
        Piece {
            text: mark.map_or(word.to_owned(), |mark| format!("{word}^{mark}")),
            position: Some(offset),
        }
    }

    fn bound_names(&self, shape: ShapeId, offset: u32) -> String {
        let inside = offset as usize..(offset + self.shapes.all[shape].size) as usize;
        let shown = inside.filter(|&inner| self.style == Style::Source || inner < SHOWN as usize);
        let bound = shown.filter(|&inner| self.marks.binders[inner] == Some(offset));
        let names: Vec<&str> =
            bound.filter_map(|inner| self.marks.names[inner].as_deref()).collect();
        let spaced = self.style == Style::Source || self.marks.names[offset as usize].is_some();
        let constraints = if offset == 0 { self.constraints } else { "" };
        format!("{}{}{constraints}. ", if spaced { " " } else { "" }, names.join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::{Budget, WORK};
    use crate::report::names::position_path;
    use crate::shapes;
    use crate::syntax::parse;

    #[test]
    fn a_type_with_four_parts_is_written_and_its_positions_named() {
        let mut program = parse(r"(1, \x. x + 1, true, [()])").unwrap();
        let shapes = &shapes::infer(&mut program, &mut Budget::new(WORK)).unwrap();
        let shape = shapes.of_expr[program.root()];
        let marks = &Marks::bound(shapes, &Annotation::new(), shape);
        let notation =
            Notation { shapes, style: Style::Paper, marks, constraints: "", omit: &|_, _| false };
        assert_eq!(notation.text(shape), "int × (int → int) × bool × list unit");
        let paths = (1..shapes.all[shape].size).map(|offset| position_path(shapes, shape, offset));
        assert_eq!(
            paths.collect::<Vec<_>>(),
            [".1", ".2", ".2.arg", ".2.ret", ".3", ".4", ".4.elem"]
        );
    }
}
