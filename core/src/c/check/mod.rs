//! From the flow of pointers to the verdicts. Each stage imports only earlier ones:
//!
//! | Stage | Question |
//! |---|---|
//! | [`symbols`] | Which values are certainly equal? |
//! | [`rounds`] | Which loops start threads, and which join them all? |
//! | [`locks`], [`states`] | At each point, what is held, what is still private, and who has been started? |
//! | [`overlap`] | Which threads may run at once? |
//! | [`guards`], [`owners`], [`accesses`] | What protects each access? |
//! | [`pairs`] | Which pairs race? |

mod accesses;
mod guards;
mod locks;
mod overlap;
mod owners;
mod pairs;
mod rounds;
mod states;
mod symbols;

pub use accesses::{Access, AccessId, Accesses, collect};
pub use guards::Lock;
pub use locks::Taking;
pub use pairs::{Reason, Verdict, judge};
