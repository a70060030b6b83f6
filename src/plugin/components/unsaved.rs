//! Bookkeeping that is no part of a component's value.

/// A field that is not saved, and so must not make a component unequal to its saved self.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::plugin) struct Unsaved<T>(pub T);

impl<T> PartialEq for Unsaved<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
