//! Which of Bevy's clocks an entity plays by.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// The entity's track, fades and aim, or its [`SharedClock`](crate::SharedClock), run each frame on real time.
/// So they go on while the game is paused or slowed.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[type_path = "bevy_manifold_track::plugin::timing"]
pub struct PlayOnRealTime;

/// The entity's track, fades and aim, or its [`SharedClock`](crate::SharedClock), run in `FixedUpdate`, in the set
/// [`ManifoldTrackSystems`](crate::ManifoldTrackSystems). It overrules [`PlayOnRealTime`].
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Reflect, Serialize, Deserialize)]
#[reflect(Component, Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[type_path = "bevy_manifold_track::plugin::timing"]
pub struct PlayInFixedStep;
