//! Kinematic bodies of Avian that follow their tracks.
//!
//! A track writes `Transform` as ever. `stride` notes the motion that led there, `carry` has the physics step make that
//! motion, and `jumps` tells it from a teleport. Every step sets off from the track's own pose, so no error adds up.

mod carry;
mod jumps;
mod stride;

pub(super) use stride::{begin, measure};

use crate::KinematicTrack;
use avian3d::interpolation::TransformEasingSystems;
use avian3d::prelude::{PhysicsSchedule, PhysicsStepSystems};
use bevy::prelude::*;

pub(super) fn add(app: &mut App) {
    let any = || any_with_component::<KinematicTrack>;
    app.register_type::<KinematicTrack>()
        .add_observer(carry::let_go)
        // By now Avian has synchronised `Transform` and found the centre of mass.
        .add_systems(
            PhysicsSchedule,
            carry::set_off.before(PhysicsStepSystems::First).ambiguous_with_all().run_if(any()),
        )
        .add_systems(FixedLast, carry::arrive.before(TransformEasingSystems::UpdateEnd).run_if(any()));
}
