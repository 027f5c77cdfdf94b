//! Commands for the editor, from the rest of the page.

use std::cell::RefCell;
use std::rc::Rc;

use super::glue::{Editor, hurry_editor};

type Command = Box<dyn FnOnce(&Editor)>;

#[derive(Default)]
struct Shared {
    editor: RefCell<Option<Rc<Editor>>>,
    /// Given before the editor arrived.
    waiting: RefCell<Vec<Command>>,
}

#[derive(Clone, Default)]
pub struct EditorRef(Rc<Shared>);

impl PartialEq for EditorRef {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl EditorRef {
    /// Runs `command` now, or once the editor has arrived.
    pub fn with(&self, command: impl FnOnce(&Editor) + 'static) {
        match self.get() {
            Some(editor) => command(&editor),
            None => {
                self.0.waiting.borrow_mut().push(Box::new(command));
                hurry_editor();
            }
        }
    }

    pub(super) fn get(&self) -> Option<Rc<Editor>> {
        self.0.editor.borrow().clone()
    }

    pub(super) fn attach(&self, editor: Editor) {
        self.0.editor.replace(Some(Rc::new(editor)));
        self.0.waiting.take().into_iter().for_each(|command| self.with(command));
    }

    pub(super) fn detach(&self) {
        drop((self.0.editor.take(), self.0.waiting.take()));
    }
}
