//! The editor in the 3D world: the camera that it borrows, flying, the handle on a key, and what it draws there.

pub(super) mod camera;
pub(super) mod drawing;
pub(super) mod flying;
pub(super) mod handle;
pub(super) mod space;
