//! What differs for these tests between versions of Bevy, here for 0.19. `scripts/next-bevy` has this file for 0.20.
#![allow(dead_code, reason = "each test program uses only some of it")]

use bevy::reflect::PartialReflect;

/// A copy that has forgotten its type, as a scene holds it.
pub fn dynamic(value: &dyn PartialReflect) -> Box<dyn PartialReflect> {
    value.to_dynamic()
}

/// This Avian finds every contact anew in each step.
#[cfg(feature = "avian")]
pub fn keep_contacts_fresh(_: &mut bevy::app::App) {}
