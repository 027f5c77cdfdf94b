//! The program's editor. Everything outside this module counts bytes; CodeMirror counts UTF-16 units.

mod coloured;
mod glue;
mod handle;
mod overlay;
mod pane;
mod stand_in;

pub use coloured::{coloured, marked_lines};
pub use glue::{Editor, Inquiry, Listeners};
pub use handle::EditorRef;
pub use overlay::{Arrow, Overlay, Place};
pub use pane::EditorPane;
