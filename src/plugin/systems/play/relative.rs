//! `RelativeTo`, in `f32`.

use super::sampler::{BATCH, Request, Sample};
use crate::track::Compiled;
use crate::{Channels, RelativeTo};
use bevy::math::Vec3A;
use prefetch_index::prefetch_index;

/// Moves each sample into the frame that its entity's `RelativeTo` gives its track.
#[inline(always)]
pub(super) fn apply(relatives: &[RelativeTo], requests: &[Option<Request>], samples: &mut [Sample]) {
    for (row, ((relative, request), sample)) in relatives.iter().zip(requests).zip(samples).enumerate() {
        // Both ends of the one in the next batch, since it is wider than a cache line.
        prefetch_index(relatives, row + BATCH);
        prefetch_index(std::slice::from_ref(&relative.is_origin), BATCH * size_of::<RelativeTo>());
        if let Some(request) = request {
            move_into_frame(relative, request.track, sample);
        }
    }
}

#[inline(always)]
fn move_into_frame(relative: &RelativeTo, track: &Compiled, sample: &mut Sample) {
    let Some(anchor) = &relative.pose else { return };
    let pose = &mut sample.pose;
    let first = &track.first_sample;
    let mut turn = anchor.rotation.as_quat();
    let mut arm = Vec3A::from(pose.position);
    if !relative.is_origin {
        turn *= first.rotation.conjugate();
        // Before turning, so that a track far from its own origin loses no digits.
        arm -= Vec3A::from(first.position);
    }
    let position = anchor.position.as_vec3a() + turn * arm;
    pose.position = position.into();
    pose.rotation = turn * pose.rotation;
    // A rotation that is not finite shows in the position too.
    let mut is_finite = position.is_finite();
    if sample.channels.scale {
        pose.scale *= relative.scale(&track.first_pose).as_vec3();
        is_finite &= pose.scale.is_finite();
    }
    if !is_finite {
        sample.channels = Channels::NONE;
    }
}
