//! What one workbench works on: the user's program and choices, and the answers that its parts share.

mod applying;
mod asking;
mod pointer;
mod snapshot;
mod state;
pub mod status;

pub use applying::{Applying, Modules};
pub use asking::Asking;
pub use pointer::Pointer;
pub use snapshot::{Workspace, WorkspaceProps, use_is_busy, use_workspace};
pub use state::{Action, Pointing, State};
