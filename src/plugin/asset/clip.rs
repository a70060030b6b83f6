//! Tracks in Bevy's animation graphs.

use crate::Track;
use bevy::animation::{AnimationTargetId, animated_field};
use bevy::prelude::*;

impl Track {
    /// A clip that drives the target's `Transform` from the baked pieces, with no resampling.
    pub fn to_clip(&self, target: AnimationTargetId) -> AnimationClip {
        let mut clip = AnimationClip::default();
        self.add_to_clip(&mut clip, target);
        clip
    }

    /// Adds a curve to `clip` for each channel that the track has. A clip plays from time 0, so keys
    /// before that are not reached. Markers and values are left out.
    pub fn add_to_clip(&self, clip: &mut AnimationClip, target: AnimationTargetId) {
        let channels = self.channels();
        if channels.position {
            clip.add_curve_to_target(
                target,
                AnimatableCurve::new(animated_field!(Transform::translation), self.position_curve()),
            );
        }
        if channels.rotation {
            clip.add_curve_to_target(
                target,
                AnimatableCurve::new(animated_field!(Transform::rotation), self.rotation_curve()),
            );
        }
        if channels.scale {
            clip.add_curve_to_target(
                target,
                AnimatableCurve::new(animated_field!(Transform::scale), self.scale_curve()),
            );
        }
    }
}
