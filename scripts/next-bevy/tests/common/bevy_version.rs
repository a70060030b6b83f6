//! What differs for these tests between versions of Bevy, here for 0.20.
#![allow(dead_code, reason = "each test program uses only some of it")]

use bevy::reflect::PartialReflect;

/// A copy that has forgotten its type, as a scene holds it.
pub fn dynamic(value: &dyn PartialReflect) -> Box<dyn PartialReflect> {
    value.to_dynamic().unwrap()
}

/// This Avian reuses contacts, which lets cargo slip on a turning platform, whether or not a track moves it.
#[cfg(feature = "avian")]
pub fn keep_contacts_fresh(app: &mut bevy::app::App) {
    app.world_mut().resource_mut::<avian3d::prelude::NarrowPhaseConfig>().recycle_distance = 0.0;
}
