//! A running fade, in `f32`. It follows the same rules as `blend`, without the rates.

use super::frame::Frame;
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
pub(super) fn advance(frame: &Frame, rows: &mut Rows, tracks: &[Option<&Track>]) {
    for (row, (fading, playback)) in rows.fades.iter_mut().zip(rows.playbacks.iter_mut()).enumerate() {
        match fading {
            Fading::Running(fade) => fade.advance(tracks[row], playback, frame.seconds),
            // A game that pauses as it cancels is taking the entity over.
            Fading::Cancelled => playback.shown.is_resting &= playback.paused,
            Fading::Idle => {}
        }
        if fading.running().is_none_or(Fade::is_over) {
            frame.ended_fades.push(rows.entities[row]);
        }
    }
}

/// Blends the samples of the new tracks with what each fade leaves behind.
pub(super) fn blend(rows: &mut Rows, samples: &mut [Sample]) {
    let olds = sample_old_tracks(rows);
    for (row, ((fading, new), old)) in rows.fades.iter_mut().zip(samples).zip(&olds).enumerate() {
        let Some(fade) = fading.running_mut().filter(|_| !rows.playbacks[row].shown.is_resting) else { continue };
        let pose = fade.blended(old, new);
        let is_finite = (pose.position + pose.scale + pose.rotation.xyz()).element_sum().is_finite();
        *new = Sample { pose, channels: if is_finite { fade.channels } else { Channels::NONE } };
        if fade.is_too_wide() {
            fade.leave_old_track(Placing::new(rows.relatives.values.get(row), rows.masks.get(row), rows.is_aimed));
        }
    }
}

fn sample_old_tracks(rows: &mut Rows) -> [Sample; BATCH] {
    let mut olds = [Sample::NONE; BATCH];
    let mut requests = [None; BATCH];
    let mut cursors = [const { None }; BATCH];
    for (row, fading) in rows.fades.iter_mut().enumerate() {
        if let Some(Fade { from: Departure::Track { track, playback, .. }, .. }) = fading.running_mut() {
            requests[row] = Some(Request::new(&track.0, playback));
            cursors[row] = Some(&mut playback.shown.cursor);
        }
    }
    sampler::sample(&mut requests, &mut olds, |_| {});
    for (cursor, request) in cursors.into_iter().zip(&requests) {
        if let Some((cursor, request)) = cursor.zip(*request) {
            *cursor = request.cursor;
        }
    }
    relative::apply(rows.relatives.values, &requests, &mut olds);
    olds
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

/// A share of a turn of under a whole one, the way round that its sign says.
///
/// Series take the place of `atan2` and `sin_cos`, whose branches a crowd cannot predict.
#[inline]
fn part_of(turn: Quat, share: f32) -> Quat {
    /// `atan(x) / x`, in powers of `x²`.
    const ARCTANGENT: [f32; 8] = [1.0, -1.0 / 3.0, 0.2, -1.0 / 7.0, 1.0 / 9.0, -1.0 / 11.0, 1.0 / 13.0, -1.0 / 15.0];
    /// `cos(x)` and `sin(x) / x`, likewise.
    const COSINE: [f32; 8] = series_by_factorials(0);
    const SINC: [f32; 8] = series_by_factorials(1);

    // Adding a quaternion's length to its `w` halves its angle.
    let sine_squared = turn.xyz().length_squared();
    let halved = |w: f32| w + (w * w + sine_squared).sqrt();
    let over_w = halved(halved(halved(turn.w))).recip();
    let half_angle_over_sine = 8.0 * over_w * polynomial(sine_squared * over_w * over_w, ARCTANGENT) * share;
    // Half of the part is within the reach of the series, and its square is the part.
    let factor = half_angle_over_sine / 2.0;
    let angle_squared = factor * factor * sine_squared;
    let cos = polynomial(angle_squared, COSINE);
    let sin_over_sine = polynomial(angle_squared, SINC) * factor;
    let w = cos * cos - sin_over_sine * sin_over_sine * sine_squared;
    Quat::from_vec4((turn.xyz() * (2.0 * cos * sin_over_sine)).extend(w))
}

/// Term `n` is `(-1)ⁿ / (2n + first)!`, for a `first` of 0 or 1.
const fn series_by_factorials(first: usize) -> [f32; 8] {
    let mut terms = [1.0; 8];
    let mut n = 1;
    while n < 8 {
        terms[n] = -terms[n - 1] / ((2 * n + first) * (2 * n + first - 1)) as f32;
        n += 1;
    }
    terms
}

#[inline(always)]
fn polynomial(x: f32, [a, b, c, d, e, f, g, h]: [f32; 8]) -> f32 {
    let square = x * x;
    let halves = Vec4::new(a, c, e, g) + Vec4::new(b, d, f, h) * x;
    (halves.x + halves.y * square) + (halves.z + halves.w * square) * (square * square)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_of_a_turn_has_that_share_of_its_angle() {
        let axis = Vec3::new(2.0, -3.0, 6.0) / 7.0;
        for degrees in [0.0, 1e-3, 1.0, 45.0, 179.0, 181.0, 270.0, 340.0f32] {
            for share in [0.0, 0.1, 0.5, 0.9, 1.0] {
                let part = part_of(Quat::from_axis_angle(axis, degrees.to_radians()), share);
                let expected = Quat::from_axis_angle(axis, share * degrees.to_radians());
                assert!(part.abs_diff_eq(expected, 2e-6), "{share} of {degrees} degrees is {part}, not {expected}");
            }
        }
    }
}
