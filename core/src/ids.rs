//! Typed indices, so that a site can never be mistaken for a label, and short lists of them.

/// Declares a 32-bit index type for use with `IndexVec`.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        index_vec::define_index_type! {
            $(#[$doc])*
            pub struct $name = u32;
            // The limits keep every arena far below 2^32 entries.
            DISABLE_MAX_INDEX_CHECK = true;
        }
    };
}

pub(crate) use index_type;

/// A slice of any length that is usually short, and then needs no allocation.
pub(crate) type Few<T> = smallvec::SmallVec<[T; 4]>;
