//! Records, patterns, arrays and counted loops.

use super::{Access, Control, Stuck, Turn, consume};
use crate::eval::heap::{Binding, Frame, FrameId, PartsId, ValueId, ValueKind};
use crate::ids::Few;
use crate::limits::RUN_LENGTH;
use crate::stack;
use crate::syntax::{
    ExprId, ExprKind, LabelId, Length, Literal, MakerId, MatchArm, Piece, PieceKind,
    parts_backwards,
};

/// Whether a value fits a pattern. `None` if that depends on an unknown.
type Fit = Option<bool>;

impl Turn<'_, '_> {
    /// A record's own maker, its parts, and the place of one field among them.
    pub(super) fn field(
        &mut self,
        record: ValueId,
        label: Option<LabelId>,
        (maker, index): (MakerId, usize),
    ) -> Result<(MakerId, PartsId, usize), Stuck> {
        let kind =
            label.map_or(self.machine.heap.values[record].kind, |label| self.arrive(record, label));
        if let ValueKind::Made(own, parts) = kind
            && let Some(place) = self.machine.program.declarations.locate(own, maker, index)
        {
            return Ok((own, parts, place));
        }
        let destructor = label.expect("a `let rec` has all its functions");
        Err(Stuck::WrongKind { destructor, wanted: "a record with this field", got: record })
    }

    pub(super) fn update(
        &mut self,
        operands: &[ValueId],
        [label, result]: [LabelId; 2],
        maker: MakerId,
    ) -> Result<Control, Stuck> {
        let (own, parts, _) = self.field(operands[0], Some(label), (maker, 0))?;
        let mut parts = self.machine.heap.parts[parts].clone();
        for (index, &value) in operands[1..].iter().enumerate() {
            parts[self.field(operands[0], Some(label), (maker, index))?.2] = value;
        }
        self.machine.steps += parts.len() / 4;
        let parts = self.machine.heap.parts.intern(parts);
        Ok(self.give(result, ValueKind::Made(own, parts)))
    }

    pub(super) fn resume(&mut self, frame: FrameId, from: u32) -> Result<Control, Stuck> {
        let frame = self.machine.heap.frames[frame].clone();
        self.go_on(&self.machine.program.exprs[frame.expr].kind, frame, from)
    }

    pub(super) fn go_on(
        &mut self,
        kind: &ExprKind,
        frame: Frame,
        from: u32,
    ) -> Result<Control, Stuck> {
        if let ExprKind::Match { label, arms, .. } = kind {
            self.try_arms(*label, arms, frame, from)
        } else if let ExprKind::For { body, .. } = *kind {
            let round = self.enter(body, frame.env, &frame.operands[..1]);
            self.frames.push(frame);
            Ok(round)
        } else {
            self.element(kind.labels()[0], frame, from)
        }
    }

    fn try_arms(
        &mut self,
        label: LabelId,
        arms: &[MatchArm],
        frame: Frame,
        from: u32,
    ) -> Result<Control, Stuck> {
        for (arm, next) in arms[from as usize..].iter().zip(from + 1..) {
            let mut values: Few<ValueId> =
                std::iter::repeat_n(frame.operands[0], arm.binders.len()).collect();
            let fit = self.fit(&arm.pattern, frame.operands[0], label, &mut values)?;
            if fit == Some(false) {
                continue;
            }
            let (heap, mut env) = (&mut self.machine.heap, frame.env);
            let later =
                (arm.rest.is_some() || fit.is_none()).then(|| heap.frames.intern(frame.clone()));
            if let Some(later) = later.filter(|_| arm.rest.is_some()) {
                env = heap.bind(env, Binding::Arms(later, next));
            }
            let body = self.enter(arm.body, env, &values);
            return Ok(later.map_or(body, |later| {
                self.branch(frame.expr, fit, [body, Control::Resume(later, next)])
            }));
        }
        Err(self.raised(frame.expr, "Match_failure", ""))
    }

    fn fit(
        &mut self,
        pattern: &[Piece],
        value: ValueId,
        label: LabelId,
        bound: &mut [ValueId],
    ) -> Result<Fit, Stuck> {
        let (mut pending, mut is_certain) = (vec![(pattern, value)], true);
        while let Some((pattern, value)) = pending.pop() {
            self.machine.steps += 1;
            let (piece, mut parts) = (pattern[pattern.len() - 1].kind, Few::new());
            piece.variable().inspect(|&place| bound[place] = value);
            let fit = if let PieceKind::Or(_) = piece {
                stack::deeper(|| self.fit_any(pattern, value, label, bound))?
            } else if piece.inspects() {
                self.fit_piece(piece, value, label, &mut parts)?
            } else {
                parts.extend((piece.arity() > 0).then_some(value));
                Some(true)
            };
            if fit == Some(false) {
                return Ok(fit);
            }
            is_certain &= fit.is_some();
            pending.extend(parts_backwards(pattern).zip(parts.into_iter().rev()));
        }
        Ok(is_certain.then_some(true))
    }

    fn fit_any(
        &mut self,
        pattern: &[Piece],
        value: ValueId,
        label: LabelId,
        bound: &mut [ValueId],
    ) -> Result<Fit, Stuck> {
        let (alternatives, mut found): (Vec<_>, Fit) =
            (parts_backwards(pattern).collect(), Some(false));
        for alternative in alternatives.into_iter().rev() {
            let mut own = bound.to_vec();
            let fit = self.fit(alternative, value, label, &mut own)?;
            if fit != Some(false) {
                // Only the first that may fit is followed.
                self.machine.has_lost_track |= found.is_none() && own != bound;
                found.inspect(|_| bound.copy_from_slice(&own));
                found = fit;
            }
            if found == Some(true) {
                break;
            }
        }
        Ok(found)
    }

    /// Whether the outermost value fits. If it does, `parts` gets those that the pattern goes on to.
    fn fit_piece(
        &mut self,
        piece: PieceKind,
        value: ValueId,
        label: LabelId,
        parts: &mut Few<ValueId>,
    ) -> Result<Fit, Stuck> {
        use {PieceKind as P, ValueKind as V};
        let wrong =
            Stuck::WrongKind { destructor: label, wanted: "a value like its patterns", got: value };
        let kind = self.arrive(value, label);
        let (heap, program) = (&self.machine.heap, self.machine.program);
        let mut fits = |all: &[ValueId]| {
            parts.extend_from_slice(all);
            Some(true)
        };
        Ok(match (piece, kind) {
            (P::Literal(Literal::Int(wanted)), V::Int(own)) => own.map(|own| own == wanted),
            (P::Literal(Literal::Bool(wanted)), V::Bool(own)) => own.map(|own| own == wanted),
            (P::Literal(Literal::Char(wanted)), V::Char(own)) => own.map(|own| own == wanted),
            (P::Literal(Literal::Float(wanted)), V::Float(own)) => {
                own.map(|own| f64::from_bits(own) == f64::from_bits(wanted))
            }
            (P::Literal(Literal::String(wanted)), V::String(own)) => {
                own.map(|own| heap.texts[own][..] == program.strings[wanted][..])
            }
            (P::Range(low, high), V::Char(own)) => own.map(|own| (low..=high).contains(&own)),
            (P::Literal(Literal::Unit), V::Unit) | (P::Nil, V::Nil) => Some(true),
            (P::Nil, V::Cons(..)) | (P::Cons, V::Nil) => Some(false),
            (P::Cons, V::Cons(head, tail)) => fits(&[head, tail]),
            (P::Tuple(count), V::Tuple(own)) if heap.parts[own].len() == count as usize => {
                fits(&heap.parts[own])
            }
            (P::Inject(wanted), V::Sum(own, part)) => fits(&[part]).map(|_| own == wanted),
            (P::Made(wanted, _), V::Made(own, all)) if own == wanted => fits(&heap.parts[all]),
            (P::Made(wanted, _), V::Made(..))
                if !program.declarations.makers[wanted].is_record() =>
            {
                Some(false)
            }
            (P::Made(wanted, count), V::Made(own, all)) => {
                let part =
                    |index| Some(heap.parts[all][program.declarations.locate(own, wanted, index)?]);
                fits(&(0..count as usize).map(part).collect::<Option<Few<_>>>().ok_or(wrong)?)
            }
            _ => return Err(wrong),
        })
    }

    /// One round of a `for`. The frame's operands are the counter and its last value.
    pub(super) fn count(&mut self, kind: &ExprKind, mut frame: Frame) -> Result<Control, Stuck> {
        let ExprKind::For { label, result, counts_down, .. } = *kind else {
            unreachable!("only `for` counts")
        };
        let is_first = frame.operands.len() == 2;
        // The loop uses its bounds, and not the counter that it makes.
        let mut bound = |value: ValueId| match (self.machine.heap.values[value].kind, is_first) {
            (ValueKind::Int(number), false) => Ok(number),
            _ => self.integer(value, label),
        };
        let (mut counter, last) = (bound(frame.operands[0])?, bound(frame.operands[1])?);
        let step = if counts_down { -1 } else { 1 };
        let goes_on = counter.zip(last).map(|(counter, last)| {
            if is_first { last.cmp(&counter) != 0.cmp(&step) } else { counter != last }
        });
        if goes_on == Some(false) {
            return Ok(self.unit());
        } else if !is_first {
            counter = counter.filter(|_| last.is_some()).map(|counter| counter + step);
        }
        let value = self.machine.make(Some(result), ValueKind::Int(counter));
        frame.operands = Few::from_slice(&[value, frame.operands[1]]);
        let expr = frame.expr;
        if goes_on.is_some() {
            return self.go_on(kind, frame, 0);
        }
        // The frame must wait only if the round is taken, so it goes with that way.
        let (frame, done) = (self.machine.heap.frames.intern(frame), self.unit());
        Ok(self.branch(expr, None, [Control::Resume(frame, 0), done]))
    }

    pub(super) fn new_array(
        &mut self,
        expr: ExprId,
        label: LabelId,
        length: Option<Length>,
        mut items: Few<ValueId>,
    ) -> Result<Control, Stuck> {
        let length =
            match length.map(|length| self.integer(items.remove(0), length.label)).transpose()? {
                None => items.len(),
                Some(Some(..0)) => return Err(self.raised(expr, "Invalid_argument", "Array.make")),
                Some(Some(length)) if length <= RUN_LENGTH as i64 => length as usize,
                Some(_) => return Err(self.lost(expr)),
            };
        let (name, initial) = (self.fresh_name(), self.machine.heap.parts.intern(items));
        Ok(self.give(label, ValueKind::Array { name, length: length as u32, initial }))
    }

    /// An unknown index is each in turn. `from` is the first that is still to be tried.
    fn element(&mut self, label: LabelId, frame: Frame, from: u32) -> Result<Control, Stuck> {
        let (expr, array) = (frame.expr, frame.operands[0]);
        let (name, length, initial) = consume!(self, array, label, "an array", ValueKind::Array { name, length, initial } => (name, length, initial));
        let known = self.integer(frame.operands[1], label)?;
        let index =
            u32::try_from(known.unwrap_or(from.into())).ok().filter(|&index| index < length);
        let Some(index) = index else {
            return Err(self.raised(expr, "Invalid_argument", "index out of bounds"));
        };
        let (location, initial) = self.machine.heap.element(name, initial, index);
        let label = self.machine.heap.values[array].label.expect("an array has a label");
        let writes = frame.operands.get(2).copied();
        let access = Control::Access(Access {
            expr,
            location,
            label,
            writes,
            initial: Some(initial),
            guard: None,
        });
        if known.is_some() || index + 1 == length {
            return Ok(access);
        }
        let frame = self.machine.heap.frames.intern(frame);
        Ok(self.branch(expr, None, [access, Control::Resume(frame, index + 1)]))
    }
}
