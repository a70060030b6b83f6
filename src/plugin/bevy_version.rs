//! All that differs between versions of Bevy, here for 0.19. `scripts/next-bevy` has this file for 0.20.

use bevy::prelude::{On, Remove};

pub(super) use bevy_math::curve::{Curve, Interval};

/// What an observer is given when any component of `B` is removed.
pub(super) type OnRemove<'w, 't, B> = On<'w, 't, Remove, B>;

/// The lines of a mouse wheel that a touchpad's pixels stand for.
#[cfg(feature = "editor")]
pub(crate) fn lines_scrolled(_: &bevy::prelude::World, pixels: glam::Vec2) -> glam::Vec2 {
    pixels / bevy::input::mouse::MouseScrollUnit::SCROLL_UNIT_CONVERSION_FACTOR
}
