//! The positions of a declared type (Mossin, section 5.5).
//!
//! A value has a label for itself and for each position of each field. Where the type holds itself
//! there is an [`Again`](Head::Again), which has no labels: those of the whole stand for it. Types that
//! hold each other follow the fields as *companions*, once each.
//!
//! An existential type is a package around its record. What an `unpack` sees has the sealed type as a
//! companion, so that the next node of a list is not taken for the one that is open.

use rustc_hash::FxHashMap;

use super::arena::{ShapeId, Shapes, too_deep, too_large};
use super::head::{Head, Variance};
use super::paths::position_path;
use super::recursion::Groups;
use crate::diagnostic::{Code, Fault};
use crate::ids::Few;
use crate::limits::{self, Budget};
use crate::sorting::OrderBy;
use crate::stack;
use crate::syntax::{DataId, Program, TypeId, TypeKind};
use crate::words::{list, quote};

pub struct Expander<'a, 'b> {
    pub shapes: Shapes,
    program: &'a Program,
    budget: &'a mut Budget<'b>,
    groups: Groups,
    /// Each shape once, by its head and its parts, or for a declared type its arguments.
    known: FxHashMap<(Head, Few<ShapeId>), ShapeId>,
    depth: u32,
}

/// The declaration that is being read.
#[derive(Clone, Copy)]
struct Within<'a> {
    data: DataId,
    arguments: &'a [ShapeId],
    /// The arguments at which the types of its group are folded, if they are.
    folded: Option<&'a [ShapeId]>,
}

impl<'a, 'b> Expander<'a, 'b> {
    pub fn new(program: &'a Program, shapes: Shapes, budget: &'a mut Budget<'b>) -> Self {
        Expander {
            shapes,
            program,
            budget,
            groups: Groups::new(program),
            known: FxHashMap::default(),
            depth: 0,
        }
    }

    /// The shape that a term with this head stands for.
    pub fn shape(&mut self, head: Head, parts: &[ShapeId]) -> Result<ShapeId, Fault> {
        if head == Head::Package || self.program.declarations.data.is_empty() {
            return Ok(self.shapes.add(head, parts, 0));
        }
        let key = (head, Few::from_slice(parts));
        if !self.known.contains_key(&key) {
            if let Head::Data(data, _) | Head::Opened(data, _) = head {
                self.expand(data, parts)?;
            } else {
                self.known.insert(key.clone(), self.shapes.add(head, parts, 0));
            }
        }
        Ok(self.known[&key])
    }

    fn read(&mut self, written: TypeId, within: Within) -> Result<ShapeId, Fault> {
        self.budget.spend(4)?;
        self.depth += 1;
        if self.depth > limits::SHAPE_DEPTH {
            return Err(too_deep(self.program.declarations.data[within.data].span));
        }
        let shape = stack::deeper(|| self.read_level(written, within));
        self.depth -= 1;
        shape
    }

    #[expect(clippy::wildcard_enum_match_arm, reason = "the other types are a head and its parts")]
    fn read_level(&mut self, id: TypeId, within: Within) -> Result<ShapeId, Fault> {
        let written = &self.program.types[id];
        let parts = written.kind.parts();
        let parts =
            parts.iter().map(|&part| self.read(part, within)).collect::<Result<Few<_>, _>>()?;
        match written.kind {
            TypeKind::Parameter(index) => Ok(within.arguments[usize::from(index)]),
            TypeKind::Named(_, definition) | TypeKind::Applied(definition, _) => {
                self.read(definition, Within { arguments: &parts, ..within })
            }
            TypeKind::Data(data, _)
                if let Some(own) = within.folded
                    && self.groups.are_together(data, within.data) =>
            {
                if own == &parts[..] {
                    return self.shape(Head::Again(data), &[]);
                }
                let message = "a type that recurs at other parameters is not supported";
                Err(Fault::new(Code::Unsupported, written.span, message)
                    .help("Give it the same parameters here as in its declaration."))
            }
            TypeKind::Exists(..) => {
                let message = "`exists` inside a declaration is not supported";
                Err(Fault::new(Code::Unsupported, written.span, message)
                    .help("Mark a record type `[@@existential]` instead."))
            }
            _ => self.shape(Head::of_written(&written.kind), &parts),
        }
    }

    fn fields(&mut self, within: Within) -> Result<Vec<ShapeId>, Fault> {
        let all = &self.program.declarations;
        let fields =
            all.data[within.data].makers.iter().flat_map(|&maker| &all.makers[maker].fields);
        fields
            .filter_map(|field| field.declared)
            .map(|declared| self.read(declared, within))
            .collect()
    }

    /// Makes the shapes of `data` and of the types that recur with it, at these arguments.
    #[inline(never)]
    fn expand(&mut self, data: DataId, arguments: &[ShapeId]) -> Result<(), Fault> {
        let members = self.groups.members(data).to_vec();
        let declared = &self.program.declarations.data;
        let is_dangling = arguments.iter().any(|&argument| self.shapes.all[argument].is_dangling);
        let mut bodies = Vec::new();
        for &member in &members {
            let (span, is_marked) = (declared[member].span, declared[member].mark.is_some());
            if usize::from(declared[member].parameters) != arguments.len()
                || (is_dangling && is_marked)
            {
                let what =
                    if is_marked { "through an existential type" } else { "at other parameters" };
                let message = format!("a type that recurs {what} is not supported");
                return Err(Fault::new(Code::Unsupported, span, message)
                    .help("Declare the two types together, with the same parameters."));
            }
            let fields =
                self.fields(Within { data: member, arguments, folded: Some(arguments) })?;
            let head = if is_marked { Head::Opened(member, 0) } else { Head::Data(member, 0) };
            let mut body = self.add(head, member, &fields, 0)?;
            if is_marked {
                body = self.add(Head::Package, member, &[body], 0)?;
                self.annotate(body, member)?;
            }
            bodies.push(body);
        }

        let holds: Vec<_> = bodies.iter().map(|&body| self.held(body, &members)).collect();
        let is_recursive = holds.iter().any(|held| !held.is_empty());
        let mut made = Vec::new();
        for (root, &member) in members.iter().enumerate() {
            let variances = variances(&holds, root, self.budget)?;
            let mut companions = Vec::new();
            for other in (0..members.len()).filter(|&other| other != root) {
                companions.push(self.variant_of(
                    bodies[other],
                    &[],
                    variances[other],
                    is_recursive,
                )?);
            }
            let whole =
                self.variant_of(bodies[root], &companions, variances[root], is_recursive)?;
            self.shapes.all[whole].is_dangling = is_dangling;
            let (count, mut open) = (arguments.len() as u16, whole);
            self.known.insert((Head::Data(member, count), arguments.into()), whole);
            if self.shapes.all[whole].head == Head::Package {
                open = self.unseal(bodies[root], whole, is_recursive)?;
                self.known.insert((Head::Opened(member, count), arguments.into()), open);
            }
            made.push((member, open));
        }
        for (data, shape) in made.into_iter().filter(|_| is_recursive && !is_dangling) {
            let fields = self.fields(Within { data, arguments, folded: None })?;
            self.shapes.unfolded.insert(shape, fields.into());
        }
        Ok(())
    }

    fn add(
        &mut self,
        head: Head,
        data: DataId,
        parts: &[ShapeId],
        companions: usize,
    ) -> Result<ShapeId, Fault> {
        self.budget.spend(8 + 4 * parts.len())?;
        let id = self.shapes.add(head, parts, companions);
        let (shape, span) = (&mut self.shapes.all[id], self.program.declarations.data[data].span);
        shape.data = Some(data);
        match shape {
            _ if shape.size > limits::SHAPE_SIZE => Err(too_large(span)),
            _ if shape.depth > limits::SHAPE_DEPTH => Err(too_deep(span)),
            _ => Ok(id),
        }
    }

    /// A copy of `body` with these companions.
    fn variant_of(
        &mut self,
        body: ShapeId,
        companions: &[ShapeId],
        variance: Variance,
        is_recursive: bool,
    ) -> Result<ShapeId, Fault> {
        if !is_recursive {
            return Ok(body);
        }
        let original = self.shapes.all[body];
        let parts: Vec<_> = self
            .shapes
            .parts(body)
            .iter()
            .map(|part| part.0)
            .chain(companions.iter().copied())
            .collect();
        let id = self.add(
            original.head,
            original.data.expect("it is declared"),
            &parts,
            companions.len(),
        )?;
        let copy = &mut self.shapes.all[id];
        (copy.variance, copy.is_recursive, copy.package) = (variance, true, original.package);
        Ok(id)
    }

    /// Makes the package that an `unpack` sees, and gives its contents.
    fn unseal(
        &mut self,
        body: ShapeId,
        whole: ShapeId,
        is_recursive: bool,
    ) -> Result<ShapeId, Fault> {
        let (record, _) = self.shapes.part(body, 0);
        if !is_recursive {
            return Ok(record);
        }
        let open = self.variant_of(record, &[whole], Variance::Covariant, true)?;
        self.shapes.all[open].is_dangling = false;
        let package = self.shapes.add(Head::Package, &[open], 0);
        self.shapes.all[package].package = self.shapes.all[whole].package;
        self.shapes.unsealed.insert(whole, package);
        Ok(open)
    }

    /// Each of `members` that `body` holds, by its place among them, with the variance there.
    fn held(&self, body: ShapeId, members: &[DataId]) -> Vec<(usize, Variance)> {
        let (mut found, mut pending) = (Vec::new(), vec![(body, Variance::Covariant)]);
        while let Some((id, outside)) = pending.pop() {
            let shape = &self.shapes.all[id];
            if let Head::Again(data) = shape.head {
                found.extend(members.binary_search(&data).map(|place| (place, outside)));
            } else if shape.is_dangling {
                let own = |(index, part): (usize, &(ShapeId, u32))| {
                    (part.0, outside.then(shape.variance).then(shape.head.variance_of_part(index)))
                };
                pending.extend(self.shapes.parts(id).iter().enumerate().map(own));
                pending.extend(self.shapes.companions(id).iter().map(|part| (part.0, outside)));
            }
        }
        found
    }

    /// Makes the class of an existential type, and gives it the positions that its mark lists.
    fn annotate(&mut self, package: ShapeId, data: DataId) -> Result<(), Fault> {
        let class = self.shapes.add_class(package);
        let Some(mark) = &self.program.declarations.data[data].mark else { return Ok(()) };
        let Some(paths) = &mark.bound else { return Ok(()) };
        let size = self.shapes.all[package].size;
        self.budget.spend(16 * size as usize)?;
        let names: Vec<String> = (1..size)
            .map(|offset| position_path(&self.shapes, package, offset).split_off(1))
            .collect();
        let mut offsets: FxHashMap<&str, Few<u32>> = FxHashMap::default();
        names
            .iter()
            .zip(1..)
            .for_each(|(name, offset)| offsets.entry(name).or_default().push(offset));
        let mut bound = Vec::new();
        for path in paths {
            // Where a parameter stands for something smaller, the positions inside it are not there.
            if offsets.get(path.as_str()).map(|found| bound.extend_from_slice(found)).is_none()
                && self.program.declarations.data[data].parameters == 0
            {
                let all: Vec<_> = names.iter().take(20).map(|name| quote(name)).collect();
                return Err(Fault::new(
                    Code::Annotation,
                    mark.span,
                    format!("this type has no position {}", quote(path)),
                )
                .help(format!("Its positions are {}.", list(&all, "and"))));
            }
        }
        bound.order();
        bound.dedup();
        self.shapes.packages[class].written = Some(bound);
        Ok(())
    }
}

/// The variance of each member of a group, in a value of the one at `root`.
fn variances(
    holds: &[Vec<(usize, Variance)>],
    root: usize,
    budget: &mut Budget,
) -> Result<Vec<Variance>, Fault> {
    let mut found: Vec<Option<Variance>> = vec![None; holds.len()];
    let mut pending = vec![(root, Variance::Covariant)];
    while let Some((member, variance)) = pending.pop() {
        budget.spend(1)?;
        let both = found[member].map_or(variance, |known| known.and(variance));
        if found[member].replace(both) != Some(both) {
            pending.extend(holds[member].iter().map(|&(held, within)| (held, both.then(within))));
        }
    }
    Ok(found.into_iter().map(|variance| variance.unwrap_or(Variance::Covariant)).collect())
}

/// Where the labels of a field are among those of its value.
pub enum Offsets {
    /// From here on, in order.
    From(u32),
    /// A field that holds its own type again has some labels of the whole.
    Each(Vec<u32>),
}

impl Shapes {
    /// The shape of part number `index` as a value of its own, and its labels.
    pub fn field(&self, whole: ShapeId, index: usize) -> (ShapeId, Offsets) {
        let (folded, start) = self.part(whole, index);
        if !self.all[folded].is_dangling {
            return (folded, Offsets::From(start));
        }
        let (frame, base) = if let Head::Opened(..) = self.all[whole].head {
            self.companions(whole)[0]
        } else {
            (whole, 0)
        };
        let mut homes: FxHashMap<_, _> =
            self.companions(frame).iter().map(|it| (self.all[it.0].data, base + it.1)).collect();
        homes.insert(self.all[frame].data, base);

        let plain = self.unfolded[&whole][index];
        let (mut offsets, mut pending) = (Vec::new(), vec![(folded, start, plain)]);
        while let Some((folded, at, plain)) = pending.pop() {
            let (shape, companions) = (&self.all[plain], self.companions(plain));
            if !self.all[folded].is_dangling || shape.size == 0 {
                offsets.extend(at..at + shape.size);
            } else if let Head::Again(_) = self.all[folded].head {
                let own = (shape.data, companions.first().map_or(shape.size, |first| first.1));
                let others = companions.iter().map(|it| (self.all[it.0].data, self.all[it.0].size));
                for (data, size) in std::iter::once(own).chain(others) {
                    offsets.extend(homes[&data]..homes[&data] + size);
                }
            } else {
                offsets.push(at);
                let parts = self.all_parts(folded).iter().zip(self.all_parts(plain));
                pending.extend(
                    parts
                        .rev()
                        .map(|(&(folded, within), &(plain, _))| (folded, at + within, plain)),
                );
            }
        }
        (plain, Offsets::Each(offsets))
    }
}
