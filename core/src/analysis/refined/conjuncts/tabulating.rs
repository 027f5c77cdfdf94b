//! When a closure becomes a table, and what a call of one does.

use super::machine::{Machine, Question, Task, Use};
use super::types::{Alternative, Form, Held, Maker, Outcome, Type};
use crate::analysis::refined::Ground;
use crate::analysis::refined::memo::EntryId;
use crate::graph::NodeId;
use crate::syntax::ExprId;

impl Machine<'_> {
    /// Adds the function `maker` to the type at hand, as a closure or as a table.
    pub fn make_function(&mut self, maker: Maker) {
        let captured = self.captured(maker.expr);
        let closure = self.table.forms.intern(Form::Closure(maker, captured.clone()));
        let becomes_table = match self.tables.becomes_table.get(&closure) {
            Some(&known) => known,
            None => self.must_become_table(closure, &captured),
        };
        if becomes_table {
            let asked = self.tables.asked.entry(maker.expr).or_default().iter();
            let entry =
                |&argument: &Type| (argument, self.memo.entry(Question::Call(closure, argument)));
            let rows: Vec<(Type, EntryId)> = asked.map(entry).collect();
            self.tasks.push(Task::Tabulate(closure, rows.clone()));
            self.tasks.extend(rows.into_iter().map(|(_, entry)| Task::Ask(entry, Use::Row)));
        } else {
            let ty = self.table.only(closure);
            self.add(ty);
        }
        // Nothing is discarded: a body counts even if no call enters it.
        if !self.has_unions() {
            let entry = self.memo.entry(Question::Call(closure, Type::default()));
            self.tasks.push(Task::Ask(entry, Use::Discard));
        }
    }

    fn must_become_table(&mut self, closure: Alternative, captured: &[Type]) -> bool {
        let function = self.function_of(closure);
        let first = *self.tables.firsts.entry(function).or_insert(closure);
        let is_in_arguments = self.tables.in_arguments.contains(&function);
        let since = if is_in_arguments { Alternative::new(0) } else { first };
        let held = self.table.inside(captured, since, true);
        let must = held.into_iter().any(|held| match self.table.forms[held] {
            Form::Closure(maker, _) => maker.expr == function,
            Form::Table(maker, _) => maker.expr == function || is_in_arguments,
            Form::Data(_) | Form::Folded(..) | Form::Again(_) => false,
        });
        self.tables.becomes_table.insert(closure, must);
        must
    }

    pub fn tabulate(&mut self, closure: Alternative, entries: &[(Type, EntryId)]) {
        let Form::Closure(maker, _) = self.table.forms[closure] else { return };
        let rows = entries.iter().map(|&(argument, entry)| (argument, self.memo.answer(entry)));
        let table = self.table.forms.intern(Form::Table(maker, rows.collect()));
        for &(argument, entry) in entries {
            self.tables.entries_of_row.entry((table, argument)).or_default().push(entry);
        }
        let ty = self.table.only(table);
        self.add(ty);
    }

    /// Adds what a table gives for `argument` to the type of the call at the point `to`.
    pub fn look_up(&mut self, table: Alternative, argument: Type, to: NodeId, ground: Ground) {
        let Form::Table(maker, rows) = &self.table.forms[table] else { return };
        let function = maker.expr;
        let Some(&(_, Outcome { result, flows })) = rows.iter().find(|row| row.0 == argument)
        else {
            return self.add_column(function, argument);
        };
        // A table from before the evaluation started again has no entries.
        self.tables.entries_of_row.entry((table, argument)).or_default();
        self.tables.rows_used.entry(self.current_entry()).or_default().push((table, argument));
        self.count(flows);
        let point = self.point(self.kind(function).children()[0]);
        self.give(Held { point, ty: result }, to, ground);
    }

    /// A closure that holds a table changes with each new column. As an argument it would then be a new
    /// column each time, so it becomes a table too, which has a smaller shape than the one it is given to.
    fn add_column(&mut self, function: ExprId, argument: Type) {
        let mut may_be_column = true;
        for inner in self.table.inside(&[argument], Alternative::new(0), false) {
            if let Form::Closure(maker, captured) = self.table.forms[inner].clone() {
                let held = self.table.inside(&captured, Alternative::new(0), true);
                if held.into_iter().any(|held| matches!(self.table.forms[held], Form::Table(..))) {
                    may_be_column = false;
                    self.tables.is_outdated |= self.tables.in_arguments.insert(maker.expr);
                }
            }
        }
        if may_be_column {
            self.tables.is_outdated |=
                self.tables.asked.entry(function).or_default().insert(argument);
        }
    }
}
