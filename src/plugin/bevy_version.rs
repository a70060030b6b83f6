//! All that differs between versions of Bevy, here for 0.19. `scripts/next-bevy` has this file for 0.20.

pub(super) use bevy_math::curve::{Curve, Interval};
