//! A running fade, in `f32`. It follows the same rules as `blend`, without the rates.

use super::frame::Frame;
use super::part_turns::PartTurns;
use super::relative;
use super::rows::Rows;
use super::sampler::{self, BATCH, Request, Sample};
use crate::plugin::components::fading::{Departure, Fade, Fading};
use crate::plugin::systems::blend::WIDEST_BLEND;
use crate::plugin::systems::placing::Placing;
use crate::spline::numeric::smootherstep;
use crate::{Channels, Playback, Pose, Track};
use bevy::math::DVec3;
use bevy::prelude::*;

/// Moves each fade on by a frame, and makes its entity due unless it is halted.
pub(super) fn advance(frame: &Frame, rows: &mut Rows, tracks: &[Option<&Track>]) {
    for (row, (fading, playback)) in rows.fades.iter_mut().zip(rows.playbacks.iter_mut()).enumerate() {
        match fading {
            Fading::Running(fade) => {
                let link = rows.links.get(row);
                let is_real = link.and_then(|link| frame.clocks.get(link.clock())).is_some_and(|clock| clock.is_real);
                let seconds = link.map_or(frame.seconds, |_| frame.stepping.or_real(is_real || rows.asked.0));
                fade.advance(tracks[row], playback, seconds);
                fade.goal.rate *= link.map_or(1.0, |link| link.state.0.pace);
            }
            // A game that pauses as it cancels is taking the entity over.
            Fading::Cancelled => playback.shown.is_resting &= playback.paused,
            Fading::Idle => {}
        }
        if fading.running().is_none_or(Fade::is_over) {
            frame.ended_fades.push(rows.entities[row]);
        }
    }
    if let (Some(guided), [Fading::Running(fade)]) = (rows.guided, &mut *rows.fades) {
        fade.goal.rate = guided.rate;
    }
}

/// Blends the samples of the new tracks with what each fade leaves behind.
pub(super) fn blend(rows: &mut Rows, samples: &mut [Sample]) {
    let olds = sample_old_tracks(rows);
    let mut turns = PartTurns::default();
    for (row, ((fading, new), old)) in rows.fades.iter_mut().zip(samples.iter_mut()).zip(&olds).enumerate() {
        let Some(fade) = fading.running_mut().filter(|_| !rows.playbacks[row].shown.is_resting) else { continue };
        let pose = fade.blended(old, new, |turn, share| turns.set(row, turn, share));
        *new = Sample { pose, channels: fade.channels };
        if fade.is_too_wide() {
            fade.leave_old_track(Placing::new(rows.relatives.values.get(row), rows.masks.get(row), rows.is_aimed));
        }
    }
    for (part, Sample { pose, channels }) in turns.parts().zip(samples) {
        pose.rotation = part * pose.rotation;
        if !(pose.position + pose.scale + pose.rotation.xyz()).element_sum().is_finite() {
            *channels = Channels::NONE;
        }
    }
}

fn sample_old_tracks(rows: &mut Rows) -> [Sample; BATCH] {
    let mut olds = [Sample::NONE; BATCH];
    let mut requests = [None; BATCH];
    let mut playbacks = [const { None }; BATCH];
    for (row, fading) in rows.fades.iter_mut().enumerate() {
        if let Some(Fade { from: Departure::Track { track, playback, .. }, .. }) = fading.running_mut() {
            requests[row] = Some(Request::new(&track.0, playback));
            playbacks[row] = Some(playback);
        }
    }
    sampler::sample(&mut requests, &mut olds, |_| {});
    for (playback, request) in playbacks.into_iter().zip(&requests) {
        if let Some((playback, request)) = playback.zip(*request) {
            request.keep_cursors(playback);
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
            if let Departure::Track { track, playback, range, .. } = &mut self.from {
                playback.advance(&track.0, *range, seconds, |_| {});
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

    /// The blended pose, but for the share of a turn that it may hand to `turn_later`.
    #[inline]
    fn blended(&mut self, old: &Sample, new: &Sample, turn_later: impl FnOnce(Quat, f32)) -> Pose {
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
        turn_later(between, share);
        Pose {
            position: old.position + (new.position - old.position) * share,
            rotation: old.rotation,
            scale: old.scale + (new.scale - old.scale) * share,
        }
    }

    #[inline]
    fn is_too_wide(&self) -> bool {
        matches!(self.from, Departure::Track { turn, .. } if turn.w < (WIDEST_BLEND as f32 / 2.0).cos())
            && !self.is_over()
    }
}
