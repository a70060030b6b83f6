//! `RelativeTo`, in `f32`.

use super::sampler::Sample;
use crate::track::Compiled;
use crate::{Channels, RelativeTo};
use bevy::math::Vec3A;

/// Moves a sample of `track` into the frame that `relative` gives it.
#[inline(always)]
pub(super) fn apply(relative: &RelativeTo, track: &Compiled, sample: &mut Sample) {
    let Some(anchor) = &relative.pose else { return };
    let (pose, first) = (&mut sample.pose, &track.first_pose);
    let (mut turn, mut arm) = (anchor.rotation.as_quat(), Vec3A::from(pose.position));
    if !relative.is_origin {
        turn *= first.rotation.as_quat().conjugate();
        // Before turning, so that a track far from its own origin loses no digits.
        arm -= first.position.as_vec3a();
    }
    let position = anchor.position.as_vec3a() + turn * arm;
    pose.position = position.into();
    pose.rotation = turn * pose.rotation;
    // A rotation that is not finite shows in the position too.
    let mut is_finite = position.is_finite();
    if sample.channels.scale {
        pose.scale *= relative.scale(first).as_vec3();
        is_finite &= pose.scale.is_finite();
    }
    if !is_finite {
        sample.channels = Channels::NONE;
    }
}
