//! Listeners that give no cause to draw again.

use yew::prelude::*;

/// A callback that stays the same from one render to the next, and calls the latest `listen`.
#[hook]
pub fn use_listener<Event: 'static>(listen: Callback<Event>) -> Callback<Event> {
    let latest = use_mut_ref(Callback::noop);
    *latest.borrow_mut() = listen;
    use_callback((), move |event, ()| {
        // The call may draw the component, which replaces the listener.
        let listen = latest.borrow().clone();
        listen.emit(event);
    })
}
