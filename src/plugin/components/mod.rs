//! What an entity holds. The systems that act on it are beside this folder.

pub(super) mod aim_at;
pub(super) mod crossfade;
pub(super) mod dolly;
mod entity_bits;
pub(super) mod events;
pub(super) mod fade_out;
pub(super) mod fading;
#[cfg(feature = "gizmos")]
pub(super) mod gizmo;
#[cfg(feature = "avian")]
pub(super) mod kinematic;
pub(super) mod live;
pub(super) mod loop_range;
pub(super) mod modifiers;
pub(super) mod playback;
pub(super) mod precise;
pub(super) mod sequence;
pub(super) mod shared_clock;
pub(super) mod timing;
pub(super) mod track;
mod unsaved;
pub(super) mod values;
