//! All that differs between versions of Bevy, here for 0.20.

use bevy::prelude::{On, Remove};

pub(super) use bevy::curve::{Curve, Interval};

/// What an observer is given when any component of `B` is removed.
pub(super) type OnRemove<'w, 't, B> = On<'w, 't, Remove<B>>;

/// The lines of a mouse wheel that a touchpad's pixels stand for.
#[cfg(feature = "editor")]
pub(crate) fn lines_scrolled(world: &bevy::prelude::World, pixels: glam::Vec2) -> glam::Vec2 {
    pixels / world.get_resource::<bevy::input::mouse::MouseScrollPixelsPerLine>().copied().unwrap_or_default()
}
