//! All that differs between versions of Bevy, here for 0.20.

use bevy::prelude::{On, Remove};

pub(super) use bevy::curve::{Curve, Interval};

/// What an observer is given when any component of `B` is removed.
pub(super) type OnRemove<'w, 't, B> = On<'w, 't, Remove<B>>;
