//! What each form does, once its operands have their types.

use smallvec::smallvec;

use super::machine::{Bindings, Machine, Question, Task, Use};
use super::types::{Data, Form, Held, Maker, Recursive, Type};
use crate::analysis::refined::selecting::branches;
use crate::analysis::refined::{ContextId, Ground};
use crate::derivation::ClosingRule;
use crate::diagnostic::Fault;
use crate::ids::Few;
use crate::limits::Budget;
use crate::syntax::{ExprId, ExprKind, LabelId, MakerId, Pattern, PieceKind, Side};

/// An arm, and the types of its variables.
pub type Run = (ExprId, Bindings);

impl Machine<'_> {
    pub fn reduce(
        &mut self,
        id: ExprId,
        operands: &[Held],
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        use ExprKind as E;
        let (here, given) = (self.point(id), Ground::Given(id));
        let mut runs: Vec<Run> = Vec::new();
        match *self.kind(id) {
            E::Literal { label, .. } | E::Nil { label } => self.make_atom(id, Some(label)),
            E::Var { binder, .. } => {
                let point = self.template.untyped.variable(binder);
                match self.free.fix_of(binder) {
                    Some(fix) => self.unroll(fix, id),
                    None => {
                        let ty = self.activation().variables[&binder];
                        self.give(Held { point, ty }, here, given);
                    }
                }
            }
            E::Lam { label, .. } => {
                self.draft.make(label, (here, ContextId::TOP), id);
                self.make_function(Maker { expr: id, label: Some(label) });
            }
            E::App { label, .. } => self.call(id, label, operands, budget)?,
            E::Arith { label, result, .. } => {
                operands.iter().for_each(|&operand| self.consume(operand, label, id));
                self.make_atom(id, Some(result));
            }
            E::Primitive { primitive, label, result, .. } => {
                label
                    .map(|label| self.consume_operands(id, label, operands, budget))
                    .transpose()?;
                if !primitive.ends_the_run() {
                    self.make_atom(id, result);
                }
            }
            E::If { test, label, then, otherwise, .. } => {
                self.consume(operands[0], label, id);
                let tested = self.values(operands[0].ty);
                let program = self.template.program;
                for (side, arm) in [then, otherwise].into_iter().enumerate() {
                    let selects = |value: &Data| branches(program, value.maker.expr, test)[side];
                    if !self.has_unions() || tested.iter().any(selects) {
                        runs.push((arm, Bindings::new()));
                    }
                }
            }
            E::Tuple { label, .. } | E::Pack { label, .. } | E::Inject { label, .. } => {
                self.make_data(id, (Some(label), None), operands, budget)?
            }
            E::Cons { label, .. } => self.make_data(id, (Some(label), None), operands, budget)?,
            E::Make { label, maker, .. } => {
                self.make_data(id, (label, Some(maker)), operands, budget)?
            }
            E::Proj { label, side, .. } => {
                self.project(id, Some(label), operands[0], |_| Some(side as usize))
            }
            E::Field { label, maker, index, .. } => {
                let all = &self.template.program.declarations;
                self.project(id, label, operands[0], |own| all.locate(own?, maker, index as usize))
            }
            E::Update { label, result, maker, .. } => {
                self.update(id, [label, result], maker, operands, budget)?
            }
            E::Let { binder, body, .. } => {
                self.note_definition(binder, operands[0].ty);
                self.pass(operands[0], self.template.untyped.variable(binder), given);
                let choices = self.choices(operands[0].ty).into_iter();
                runs.extend(choices.map(|ty| (body, smallvec![(binder, ty)])));
            }
            E::Fix { .. } => self.unroll(id, id),
            E::TypeDef { body, .. }
            | E::Seq { after: body, .. }
            | E::Ascribe { value: body, .. } => runs.push((body, Bindings::new())),
            E::LetPair { pattern, body, .. } => {
                let arm = (Some(PieceKind::Tuple(2)), &[pattern.left, pattern.right][..], body);
                runs = self.take_apart(id, pattern.label, operands[0], &[arm], budget)?;
            }
            E::Unpack { label, pattern: Pattern::Whole(binder), body, .. } => {
                runs =
                    self.take_apart(id, label, operands[0], &[(None, &[binder], body)], budget)?;
            }
            E::Unpack { label, pattern: Pattern::Pair(pattern), body, .. } => {
                let arm = (Some(PieceKind::Tuple(2)), &[pattern.left, pattern.right][..], body);
                for contents in self.open_packages(id, label, operands[0]) {
                    runs.extend(self.take_apart(id, pattern.label, contents, &[arm], budget)?);
                }
            }
            E::CaseSum { label, left, right, .. } => {
                let [inl, inr] =
                    [Side::Left, Side::Right].map(|side| Some(PieceKind::Inject(side)));
                let arms =
                    [(inl, &[left.binder][..], left.body), (inr, &[right.binder], right.body)];
                runs = self.take_apart(id, label, operands[0], &arms, budget)?;
            }
            E::CaseList { label, nil, head, tail, cons, .. } => {
                let arms = [
                    (Some(PieceKind::Nil), &[][..], nil),
                    (Some(PieceKind::Cons), &[head, tail], cons),
                ];
                runs = self.take_apart(id, label, operands[0], &arms, budget)?;
            }
            E::Match { label, ref arms, .. } => {
                runs = self.match_arms(id, label, operands[0], arms, budget)?
            }
            // The arms that it goes on to are evaluated by the `match` itself.
            E::NextArm { .. } => {}
            E::For { label, result, counter, body, .. } => {
                operands.iter().for_each(|&bound| self.consume(bound, label, id));
                let variable = (self.template.untyped.variable(counter), ContextId::TOP);
                self.draft.make(result, variable, id);
                let ty = self.atom(id, Some(result));
                self.activation().variables.insert(counter, ty);
                let round = Question::Part(body, self.captured(body));
                self.tasks.push(Task::Ask(self.memo.entry(round), Use::Discard));
                self.make_atom(id, None);
            }
            E::Ref { .. }
            | E::Deref { .. }
            | E::Assign { .. }
            | E::NewLock { .. }
            | E::Acquire { .. }
            | E::Release { .. }
            | E::Fork { .. }
            | E::Join { .. }
            | E::NewArray { .. }
            | E::Element { .. } => unreachable!("a program with side effects is refused"),
        }
        self.run_arms(id, runs, budget)
    }

    /// An arm that runs several times goes through the memo. It then runs once for each choice of the
    /// variables that it uses, and not of all those that were ever bound.
    fn run_arms(
        &mut self,
        whole: ExprId,
        mut runs: Vec<Run>,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        runs.sort_by_key(|run| run.0);
        for of_arm in runs.chunk_by(|one, other| one.0 == other.0).rev() {
            if let [(arm, bindings)] = of_arm {
                let (arm, bind) = (*arm, Task::Bind(bindings.clone()));
                self.tasks.extend([Task::Arm { arm, whole }, Task::Visit(arm), bind]);
                continue;
            }
            for (arm, bindings) in of_arm.iter().rev() {
                self.activation().variables.extend(bindings.iter().copied());
                let question = Question::Part(*arm, self.captured(*arm));
                let used = Use::Value(self.point(whole), Ground::Given(whole));
                self.tasks.push(Task::Ask(self.memo.entry(question), used));
                self.settle(budget)?;
            }
        }
        Ok(())
    }

    /// `fix` is the limit of its unfoldings from the empty type, which is what the memo finds. A
    /// function needs no memo, since making it evaluates nothing.
    fn unroll(&mut self, fix: ExprId, user: ExprId) {
        let (program, body) = (self.template.program, self.kind(fix).children()[0]);
        let kind = self.kind(program.definiens(fix));
        if matches!(kind, ExprKind::Lam { .. } | ExprKind::Make { label: None, .. }) {
            self.tasks.extend([Task::Arm { arm: body, whole: user }, Task::Visit(body)]);
        } else {
            let question = Question::Part(body, self.captured(body));
            let used = Use::Value(self.point(user), Ground::Given(user));
            self.tasks.push(Task::Ask(self.memo.entry(question), used));
        }
    }

    /// The types that a variable or a part may have, if it is given `ty`.
    pub fn choices(&mut self, ty: Type) -> Few<Type> {
        if !self.has_unions() {
            return smallvec![ty];
        }
        self.table.alternatives(ty).into_iter().map(|it| self.table.only(it)).collect()
    }

    /// Each way to give every one of `parts` one of its [`choices`](Self::choices).
    pub fn combinations(
        &mut self,
        parts: &[Held],
        budget: &mut Budget,
    ) -> Result<Vec<Few<Held>>, Fault> {
        let mut all = vec![Few::new()];
        for &Held { point, ty } in parts {
            let choices = self.choices(ty);
            if let [ty] = choices[..] {
                all.iter_mut().for_each(|so_far| so_far.push(Held { point, ty }));
                budget.spend(all.len())?;
                continue;
            }
            budget.spend(all.len().saturating_mul(choices.len() * (32 + parts.len())))?;
            let extended = |so_far: &Few<Held>, ty| {
                so_far.iter().copied().chain([Held { point, ty }]).collect()
            };
            all =
                all.iter().flat_map(|it| choices.iter().map(move |&ty| extended(it, ty))).collect();
        }
        Ok(all)
    }

    /// All that a type stands for, but for functions.
    pub fn values(&mut self, ty: Type) -> Vec<Data> {
        let alternatives = self.table.alternatives(ty).into_iter();
        alternatives.flat_map(|it| self.folder.unfold(&mut self.table, it)).collect()
    }

    fn atom(&mut self, expr: ExprId, label: Option<LabelId>) -> Type {
        let (maker, cell_of) = (Maker { expr, label }, self.folder.cell_of(expr));
        self.folder.fold(&mut self.table, Data { maker, fields: None, parts: Few::new(), cell_of })
    }

    fn make_atom(&mut self, expr: ExprId, label: Option<LabelId>) {
        label.inspect(|&label| self.draft.make(label, (self.point(expr), ContextId::TOP), expr));
        let ty = self.atom(expr, label);
        self.add(ty);
    }

    fn make_data(
        &mut self,
        expr: ExprId,
        (label, fields): (Option<LabelId>, Option<MakerId>),
        parts: &[Held],
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        label.inspect(|&label| self.draft.make(label, (self.point(expr), ContextId::TOP), expr));
        let (maker, cell_of) = (Maker { expr, label }, self.folder.cell_of(expr));
        if cell_of == Some(Recursive::List) {
            self.pass(parts[1], self.point(expr), Ground::Given(expr));
        }
        let mut all = Vec::new();
        for parts in self.combinations(parts, budget)? {
            let ty = self.folder.fold(&mut self.table, Data { maker, fields, parts, cell_of });
            all.extend(self.table.alternatives(ty));
            self.settle(budget)?;
        }
        let ty = self.table.of_all(all);
        self.add(ty);
        Ok(())
    }

    fn call(
        &mut self,
        id: ExprId,
        label: LabelId,
        operands: &[Held],
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let (function, argument, here) = (operands[0], operands[1], self.point(id));
        self.consume(function, label, id);
        for callee in self.table.alternatives(function.ty).into_iter().rev() {
            let (Form::Closure(maker, _) | Form::Table(maker, _)) = self.table.forms[callee] else {
                continue;
            };
            let ground = self.firing(ClosingRule::Call, (maker.label, function.point), (label, id));
            let parameter = self.kind(maker.expr).bindings()[0].0;
            self.pass(argument, self.template.untyped.variable(parameter), ground);
            for ty in self.choices(argument.ty).into_iter().rev() {
                if let Form::Table(..) = self.table.forms[callee] {
                    self.look_up(callee, ty, here, ground);
                } else {
                    let entry = self.memo.entry(Question::Call(callee, ty));
                    self.tasks.push(Task::Ask(entry, Use::Value(here, ground)));
                }
                self.settle(budget)?;
            }
        }
        Ok(())
    }

    /// `place` says which part is wanted of a value with some fields.
    fn project(
        &mut self,
        id: ExprId,
        label: Option<LabelId>,
        subject: Held,
        place: impl Fn(Option<MakerId>) -> Option<usize>,
    ) {
        label.inspect(|&label| self.consume(subject, label, id));
        for value in self.values(subject.ty) {
            let Some(&part) = place(value.fields).and_then(|at| value.parts.get(at)) else {
                continue;
            };
            let ground =
                label.map_or(Ground::Given(id), |by| self.opening(&value, subject, (by, id)));
            self.give(part, self.point(id), ground);
        }
    }

    fn update(
        &mut self,
        id: ExprId,
        [label, result]: [LabelId; 2],
        maker: MakerId,
        operands: &[Held],
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        self.consume(operands[0], label, id);
        let all = &self.template.program.declarations;
        for Data { fields, mut parts, .. } in self.values(operands[0].ty) {
            for (index, &new) in operands[1..].iter().enumerate() {
                fields.and_then(|own| all.locate(own, maker, index)).inspect(|&at| parts[at] = new);
            }
            self.make_data(id, (Some(result), fields), &parts, budget)?;
        }
        Ok(())
    }

    /// A comparison consumes all that its operands hold, but for what functions take and give.
    fn consume_operands(
        &mut self,
        id: ExprId,
        label: LabelId,
        operands: &[Held],
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let (mut pending, mut seen) = (operands.to_vec(), rustc_hash::FxHashSet::default());
        while let Some(held) = pending.pop() {
            self.consume(held, label, id);
            if let Some(inside) = self.inner_points[id].filter(|_| seen.insert(held.ty)) {
                for value in self.values(held.ty) {
                    let ground = self.firing(
                        ClosingRule::Parts,
                        (value.maker.label, held.point),
                        (label, id),
                    );
                    for part in value.parts {
                        self.pass(part, inside, ground);
                        pending.push(Held { point: inside, ..part });
                    }
                }
            }
            self.settle(budget)?;
        }
        Ok(())
    }
}
