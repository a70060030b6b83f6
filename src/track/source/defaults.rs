//! What a track file may leave out.

use glam::DVec3;

pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub(super) fn up() -> DVec3 {
    DVec3::Y
}

pub(super) fn is_up(direction: &DVec3) -> bool {
    *direction == up()
}
