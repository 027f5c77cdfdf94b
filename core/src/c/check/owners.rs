//! Accesses by which each thread touches memory of its own, though flow has one object for all of it.

use rustc_hash::FxHashMap;

use super::guards::{Reaching, start_of};
use super::rounds::{Loop, Rounds};
use super::states::State;
use super::symbols::{Symbol, Symbols, Term};
use crate::c::flow::{Point, ThreadId};
use crate::c::program::{Storage, ThreadKind};

/// Two accesses with the same owner, in two threads, touch different bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    /// The thread has made the object itself.
    Maker,
    /// The object is the thread's argument, and was new when the thread was started.
    Heir(ThreadId),
    /// The element of an array that belongs to one round of the loop which starts these threads. The array
    /// is given by its offset and its elements' size.
    Round(ThreadId, (i64, i64)),
}

/// What a thread's argument is.
#[derive(Clone, Copy)]
enum Gift {
    Fresh,
    /// `&array[i]`
    Element((i64, i64)),
    /// `(void *)i`
    Counter,
}

#[derive(Default)]
pub struct Owners {
    gifts: FxHashMap<ThreadId, Gift>,
    /// By its counter, each loop that gives an element or a number, with where it starts which thread.
    loops: FxHashMap<Symbol, (Loop, Point, ThreadId)>,
}

impl Owners {
    /// Looks at the start of a thread, and the state before it.
    pub fn note(
        &mut self,
        symbols: &mut Symbols,
        rounds: &Rounds,
        (start, thread): (Point, ThreadId),
        state: &State,
    ) {
        let (instances, argument) = (&symbols.flow.instances, symbols.of_operand(start, 1));
        let own = &instances.threads[thread];
        if own.kind != ThreadKind::Created || instances.all[own.root].callers.len() > 1 {
            return;
        }
        let parent = &instances.threads[instances.all[start.instance].thread];
        let is_only_loop = !instances.all[parent.root].runs_often
            && !state.children.spilled.contains(thread.index());
        let starting = rounds.starting.get(&thread).filter(|_| is_only_loop);
        let gift = match (starting, symbols.term(argument)) {
            _ if symbols.newest(argument).is_some_and(|it| state.fresh.contains(&it))
                && !matches!(symbols.term(argument), Term::Element { .. }) =>
            {
                Gift::Fresh
            }
            (Some(own), Term::Element { array, index, size, .. })
                if index == own.counter && argument.offset == 0 =>
            {
                let Some((_, start)) = start_of(symbols, array) else { return };
                Gift::Element((start, size))
            }
            (Some(own), _) if argument == own.counter => Gift::Counter,
            _ => return,
        };
        self.gifts.insert(thread, gift);
        self.loops.extend(
            starting
                .filter(|_| !matches!(gift, Gift::Fresh))
                .map(|&own| (own.counter, (own, start, thread))),
        );
    }

    pub fn of(&self, symbols: &mut Symbols, access: &Reaching) -> [Option<Owner>; 2] {
        let (flow, address) = (symbols.flow, symbols.of_operand(access.point, 0));
        let is_made = symbols.newest(address).is_some()
            || matches!(symbols.root(address), Term::Global(it) if flow.program.variables[it].storage == Storage::ThreadLocal);
        [
            is_made.then_some(Owner::Maker),
            self.given(symbols, access).or_else(|| self.not_yet_given(symbols, access)),
        ]
    }

    fn given(&self, symbols: &mut Symbols, access: &Reaching) -> Option<Owner> {
        let flow = symbols.flow;
        let thread = flow.instances.all[access.point.instance].thread;
        let (gift, root) = (*self.gifts.get(&thread)?, flow.instances.threads[thread].root);
        let argument = symbols.of(flow.node(root, *flow.function(root).parameters.first()?));
        let from_argument =
            access.extents(symbols).into_iter().find(|it| it.0.term == argument.term);
        match gift {
            Gift::Fresh => from_argument.map(|_| Owner::Heir(thread)),
            Gift::Element(array) => from_argument?
                .1
                .filter(|it| 0 <= it.0 && it.1 <= array.1)
                .map(|_| Owner::Round(thread, array)),
            Gift::Counter => access
                .element(symbols)
                .filter(|it| it.0 == argument)
                .map(|it| Owner::Round(thread, it.1)),
        }
    }

    /// The loop may fill in an element before it starts that round's thread.
    fn not_yet_given(&self, symbols: &mut Symbols, access: &Reaching) -> Option<Owner> {
        let flow = symbols.flow;
        let (index, array) = access.element(symbols)?;
        let &(rounds, start, thread) = self.loops.get(&index)?;
        let (own, start) =
            (rounds.site(flow, access.point, |_| true)?, rounds.site(flow, start, |_| true)?);
        let [block, later] = [own, start].map(|point| flow.instruction(point).block);
        let comes_first = if block == later {
            own.at < start.at
        } else {
            flow.function(own.instance).dominates(block, later)
        };
        comes_first.then_some(Owner::Round(thread, array))
    }
}
