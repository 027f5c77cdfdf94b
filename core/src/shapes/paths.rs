//! The names of the positions in a shape.

use super::arena::{ShapeId, Shapes};
use super::head::{Head, with_fields, without_parts};

impl Shapes {
    /// A field's name. For a constructor's it is `Some`, or `Node.2` if there are several.
    pub fn part_name(&self, shape: ShapeId, index: usize) -> String {
        let Some(data) = self.all[shape].data else {
            return self
                .sets
                .of(self.all[shape].head)
                .map_or(String::new(), |names| names[index].clone());
        };
        match self.declarations.field_at(data, index) {
            (maker, field) if maker.is_record() => field.name.clone(),
            (maker, _) if maker.fields.len() == 1 => maker.name.clone(),
            (maker, field) => format!("{}.{}", maker.name, field.name),
        }
    }

    pub fn data_name(&self, shape: ShapeId) -> &str {
        let data = if let Head::Again(data) = self.all[shape].head {
            Some(data)
        } else {
            self.all[shape].data
        };
        data.map_or("", |data| &self.declarations.data[data].name)
    }
}

/// The way from a shape down to one of its positions, such as `.1.arg`. A curried function's
/// second argument is `.arg2`, and its result after both is `.ret2`.
pub fn position_path(shapes: &Shapes, mut shape: ShapeId, mut offset: u32) -> String {
    let mut path = String::new();
    let mut arrows = 0;
    while offset > 0 {
        let head = shapes.all[shape].head;
        let index = shapes.all_parts(shape).partition_point(|&(_, start)| start <= offset) - 1;
        let (whole, (part, within)) = (shape, shapes.all_parts(shape)[index]);
        (shape, offset) = (part, offset - within);
        if index >= shapes.parts(whole).len() {
            path += &format!(".{}", shapes.data_name(part));
            continue;
        }
        if head == Head::Function {
            arrows += 1;
            if index == 1 && offset > 0 && shapes.all[shape].head == Head::Function {
                continue;
            }
        }
        match head {
            Head::Function => path += [".arg", ".ret"][index],
            Head::Tuple(_) => path += &format!(".{}", index + 1),
            Head::EITHER => path += [".inl", ".inr"][index],
            Head::Sum(_) => path += &format!(".in{}", index + 1),
            Head::List | Head::Array => path += ".elem",
            Head::Package if offset > 0 => {}
            Head::Package | Head::Ref => path += ".contents",
            with_fields!() => path += &format!(".{}", shapes.part_name(whole, index)),
            without_parts!() => {}
        }
        if let count @ 2.. = std::mem::take(&mut arrows) {
            path += &count.to_string();
        }
    }
    path
}
