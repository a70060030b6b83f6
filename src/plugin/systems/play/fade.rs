//! A running fade, in `f32`. It follows the same rules as `blend`, without the rates.

use super::relative;
use super::rows::Rows;
use super::sampler::{self, BATCH, Request, Sample};
use crate::plugin::components::fading::{Departure, Fade, Fading};
use crate::plugin::systems::placing::Placing;
use crate::spline::numeric::smootherstep;
use crate::{Channels, Playback, Pose, Track};
use bevy::math::DVec3;
use bevy::prelude::*;

/// Radians. Two rotations further apart than this would make a blend of them whip round.
const WIDEST_BLEND: f32 = 1.5 * std::f32::consts::PI;

/// Moves each fade on by a frame, and makes its entity due unless it is halted.
pub(super) fn advance(rows: &mut Rows, tracks: &[Option<&Track>], seconds: f64) {
    for ((fading, playback), track) in rows.fades.iter_mut().zip(rows.playbacks.iter_mut()).zip(tracks) {
        match fading {
            Fading::Running(fade) => fade.advance(*track, playback, seconds),
            // A game that pauses as it cancels is taking the entity over.
            Fading::Cancelled => playback.shown.is_resting &= playback.paused,
            Fading::Idle => {}
        }
    }
}

/// Blends the samples of the new tracks with what each fade leaves behind.
pub(super) fn blend(rows: &mut Rows, samples: &mut [Sample]) {
    let mut olds = [Sample::NONE; BATCH];
    let mut requests = [None; BATCH];
    for (fading, request) in rows.fades.iter_mut().zip(&mut requests) {
        if let Some(Fade { from: Departure::Track { track, playback, .. }, .. }) = fading.running_mut() {
            *request = Some(Request::new(&track.0, playback));
        }
    }
    sampler::sample(&requests[..samples.len()], &mut olds);
    for ((relative, request), old) in rows.relatives.iter().zip(&requests).zip(&mut olds) {
        if let Some(request) = request {
            relative::apply(relative, request.track, old);
        }
    }
    for (i, ((fading, new), old)) in rows.fades.iter_mut().zip(samples).zip(&olds).enumerate() {
        let Some(fade) = fading.running_mut().filter(|_| !rows.playbacks[i].shown.is_resting) else { continue };
        let pose = fade.blended(old, new);
        *new =
            Sample { pose, channels: if Transform::from(pose).is_finite() { fade.channels } else { Channels::NONE } };
        if fade.is_too_wide() {
            fade.leave_old_track(Placing::new(rows.relatives.get(i), rows.masks.get(i), rows.is_aimed));
        }
    }
}

impl Fade {
    #[inline]
    fn advance(&mut self, track: Option<&Track>, playback: &mut Playback, seconds: f64) {
        if !playback.halts_fade() {
            self.elapsed += seconds;
            playback.shown.is_resting = track.is_none();
            if let Departure::Track { track, playback, .. } = &mut self.from {
                playback.advance(&track.0, seconds, |_| {});
            }
        }
        let Some(track) = track else { return };
        if self.goal.track.0.revision != track.0.revision {
            self.goal.track = track.clone();
        }
        self.channels = self.channels | track.channels();
        self.goal.time = playback.time;
        self.goal.rate = playback.rate();
    }

    /// The sample, with the pose at the start for what its track lacks.
    #[inline]
    fn filled(&self, sample: &Sample) -> Pose {
        let mut pose = sample.pose;
        if !sample.channels.position {
            pose.position = self.start.pose.position.as_vec3();
        }
        if !sample.channels.rotation {
            pose.rotation = self.start.pose.rotation.as_quat();
        }
        if !sample.channels.scale {
            pose.scale = if self.channels.scale { self.start.pose.scale.as_vec3() } else { Vec3::ONE };
        }
        pose
    }

    #[inline]
    fn blended(&mut self, old: &Sample, new: &Sample) -> Pose {
        let new = self.filled(new);
        if self.is_over() {
            return new;
        }
        if let Departure::Offset(offset) = &self.from {
            let gap = offset.at(self.elapsed, self.seconds);
            let [position, scale, turn] = [0, 3, 6].map(|first| DVec3::from_slice(&gap[first..]).as_vec3());
            let rotation = Quat::from_scaled_axis(turn) * new.rotation;
            return Pose { position: new.position + position, rotation, scale: new.scale + scale };
        }
        let old = self.filled(old);
        let share = smootherstep(self.elapsed / self.seconds) as f32;
        let mut between = new.rotation * old.rotation.conjugate();
        if let Departure::Track { turn, .. } = &mut self.from {
            between = between * 1f32.copysign(between.dot(*turn));
            *turn = between;
        }
        Pose {
            position: old.position + (new.position - old.position) * share,
            rotation: part_of(between, share) * old.rotation,
            scale: old.scale + (new.scale - old.scale) * share,
        }
    }

    #[inline]
    fn is_too_wide(&self) -> bool {
        matches!(self.from, Departure::Track { turn, .. } if turn.w < (WIDEST_BLEND / 2.0).cos()) && !self.is_over()
    }
}

/// A share of a turn, the way round that its sign says.
#[inline]
fn part_of(turn: Quat, share: f32) -> Quat {
    let sine = turn.xyz().length();
    let (sin, cos) = (share * sine.atan2(turn.w)).sin_cos();
    Quat::from_vec4((turn.xyz() * (sin / sine.max(f32::MIN_POSITIVE))).extend(cos))
}
