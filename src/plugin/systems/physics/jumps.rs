//! Whether the way from one step's pose to the next is a motion or a jump.

use crate::plugin::components::kinematic::Place;
use crate::plugin::components::loop_range::Span;
use crate::plugin::systems::placing::Placing;
use crate::space::quaternion::turn_between;
use crate::{DPose, Kinematics, Playback, Track};
use bevy::math::DVec3;

impl Place {
    /// `pace` is the speed of the clock that it follows.
    pub(super) fn new(track: &Track, playback: &Playback, range: Option<Span>, pace: f64) -> Self {
        Self {
            track: track.clone(),
            time: playback.time(),
            lap: playback.laps().saturating_sub(playback.is_finished().into()),
            heading: playback.heading() * pace,
            bounces: playback.bounces,
            looped: range.unwrap_or(Span { start: track.start(), end: track.end() }),
        }
    }

    pub(super) fn is_on(&self, track: &Track) -> bool {
        self.track.0.revision == track.0.revision
    }

    /// Whether these seconds of playing lead to `next` without a jump.
    pub(super) fn leads_to(&self, next: &Self, seconds: f64) -> bool {
        if !self.is_on(&next.track) {
            return false;
        }
        let laps = self.lap.abs_diff(next.lap);
        if laps == 0 {
            return next.can_play(self.time, next.time, seconds);
        }
        let [entry, far] = next.in_order(next.looped.start, next.looped.end);
        let exit = if next.bounces && laps % 2 == 1 { entry } else { far };
        let pose = |time: f64| next.track.0.motion.at(time).pose();
        next.can_play(self.time, exit, seconds)
            && next.can_play(entry, next.time, seconds)
            && (laps == 1 || next.can_play(entry, far, seconds))
            && (next.bounces || pose(exit).meets(pose(entry)))
    }

    /// Whether this track has run out just where the next of a sequence begins. `rest` is for what they do not drive.
    pub(super) fn joins(&self, next: &Self, placings: [Placing; 2], rest: DPose, seconds: f64) -> bool {
        let [_, exit] = self.in_order(self.track.start(), self.track.end());
        let [entry, _] = next.in_order(next.track.start(), next.track.end());
        let left = placings[0].pose(&self.track.0, exit, rest).pose();
        self.can_play(self.time, exit, seconds)
            && next.can_play(entry, next.time, seconds)
            && left.meets(placings[1].pose(&next.track.0, entry, left).pose())
    }

    /// Whether the last seconds of the track before this place hold no cut.
    pub(super) fn came_smoothly(&self, seconds: f64) -> bool {
        !self.track.0.jumps_between(self.time - self.heading * seconds, self.time)
    }

    fn can_play(&self, from: f64, to: f64, seconds: f64) -> bool {
        let reach = 1.001 * self.heading.abs() * seconds + 1e-12 * to.abs().max(1.0);
        (to - from).abs() <= reach && !self.track.0.jumps_between(from, to)
    }

    fn in_order(&self, early: f64, late: f64) -> [f64; 2] {
        if self.heading < 0.0 { [late, early] } else { [early, late] }
    }
}

/// For a live track, which has no playhead to ask: whether the rates at both ends of a step account for it.
pub(super) fn rates_explain([from, to]: [DPose; 2], [first, last]: [Kinematics; 2], seconds: f64) -> bool {
    let explain = |change: DVec3, first: DVec3, last: DVec3, rounding: f64| {
        let doubt = first.distance(last) + 0.25 * first.length().max(last.length());
        change.distance(first.midpoint(last) * seconds) <= doubt * seconds + rounding
    };
    explain(to.position - from.position, first.velocity, last.velocity, 1e-4 + 1e-6 * to.position.length())
        && explain(turn_between(from.rotation, to.rotation, None), first.angular_velocity, last.angular_velocity, 1e-4)
}
