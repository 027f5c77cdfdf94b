//! Call strings (Mossin, chapter 7): an abstract evaluation from the root, in which a function's body
//! counts only once a call enters it.
//!
//! | File | Job |
//! |---|---|
//! | `frames` | Closures, and the context in which each point lives |
//! | `one_store` | `Ncfa` and `reach`: the closing rules of `closure`, with a graph for each context |
//! | `arms` | When `reach` opens an arm |
//! | `passed_store`, `stores` | `shiversN`: an evaluator that takes a store and gives a larger one |

mod arms;
mod frames;
mod one_store;
mod passed_store;
mod stores;

use super::contexts::Contexts;
use super::draft::Draft;
use super::template::Template;
use crate::derivation::CallStrings;
use crate::diagnostic::Fault;
use crate::limits::Budget;
use frames::Frames;

pub fn evaluate(
    template: &Template,
    strings: CallStrings,
    budget: &mut Budget,
) -> Result<(Draft, Contexts), Fault> {
    let depth = match strings {
        CallStrings::OneStore(depth) | CallStrings::PassedStore(depth) => depth,
        CallStrings::Pruned => 0,
    };
    let mut frames = Frames::new(template, depth, budget)?;
    let draft = match strings {
        CallStrings::OneStore(_) => one_store::close(template, &mut frames, false, budget),
        CallStrings::Pruned => one_store::close(template, &mut frames, true, budget),
        CallStrings::PassedStore(_) => passed_store::evaluate(template, &mut frames, budget),
    }?;
    Ok((draft, frames.contexts))
}
