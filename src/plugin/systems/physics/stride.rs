//! Notes how the tracks of a fixed step move each body.

use super::jumps::rates_explain;
use crate::plugin::components::fading::{Departure, Fade, Fading};
use crate::plugin::components::kinematic::{Place, Stride, Trail};
use crate::plugin::systems::placing::Placing;
use crate::plugin::systems::shared_clocks::{Reading, Readings};
use crate::plugin::systems::stepping::{Clocks, Pass, Timing};
use crate::space::quaternion::turn_between;
use crate::{AimAt, DPose, Dolly, FadeOut, KinematicTrack, LiveTrack, LoopRange, ManifoldTrack, PlayInFixedStep};
use crate::{PlayOnClock, Playback, PrecisePose, RelativeTo, SharedClock, Track, TrackChannels};
use crate::{TrackKinematics, TrackSequence};
use avian3d::prelude::RigidBody;
use bevy::ecs::query::QueryData;
use bevy::math::DVec3;
use bevy::prelude::*;

#[derive(QueryData)]
#[query_data(mutable)]
pub(in crate::plugin::systems) struct Body {
    entity: Entity,
    trail: &'static mut Trail,
    stride: &'static mut Stride,
    kind: &'static RigidBody,
    transform: &'static Transform,
    rates: &'static TrackKinematics,
    player: Option<(&'static ManifoldTrack, &'static Playback)>,
    live: Option<&'static LiveTrack>,
    range: Option<&'static mut LoopRange>,
    link: Option<&'static PlayOnClock>,
    sequence: Option<&'static TrackSequence>,
    fading: Option<&'static Fading>,
    options: (Option<&'static RelativeTo>, Option<&'static TrackChannels>),
    asked: Timing,
    is_fading_out: Has<FadeOut>,
    is_precise: Has<PrecisePose>,
    is_aimed: Has<AimAt>,
    is_dolly: Has<Dolly>,
}

type Bodies<'w, 's> = Query<'w, 's, Body, (With<KinematicTrack>, With<PlayInFixedStep>)>;

/// Before the tracks play, while it can still be seen what the game has done.
pub(in crate::plugin::systems) fn begin(clocks: Clocks, tracks: Res<Assets<Track>>, mut bodies: Bodies) {
    let stepping = clocks.stepping();
    for mut body in bodies.iter_mut().filter(|body| stepping.seconds(body.asked).is_some()) {
        // During a `FadeOut`, `Transform` holds the game's pose, and not the body's.
        let before = body.trail.left_at.filter(|_| body.is_fading_out).unwrap_or(*body.transform);
        body.trail.before = before;
        if body.was_disturbed(&tracks) {
            body.trail.left_at = None;
        }
    }
}

/// After the tracks have played.
pub(in crate::plugin::systems) fn measure(
    (clocks, pass, readings): (Clocks, Res<Pass>, Res<Readings>),
    tracks: Res<Assets<Track>>,
    shared: Query<Timing, With<SharedClock>>,
    mut bodies: Bodies,
) {
    let stepping = clocks.stepping();
    for mut body in &mut bodies {
        let Some(seconds) = stepping.seconds(body.asked) else { continue };
        let clock = body.link.map(PlayOnClock::clock);
        let has_frame_clock =
            clock.and_then(|clock| shared.get(clock).ok()).is_some_and(|asked| !pass.plays_in_fixed_step(asked));
        body.refuse(has_frame_clock);
        // Neither a shared clock nor a sender slows down with physics.
        let seconds = if clock.is_some() || body.live.is_some() { stepping.or_real(false) } else { seconds };
        body.measure(&tracks, clock.and_then(|clock| readings.get(clock)), seconds);
    }
}

impl BodyItem<'_, '_> {
    fn options(&self) -> (Option<RelativeTo>, Option<TrackChannels>) {
        (self.options.0.copied(), self.options.1.copied())
    }

    /// Whether the game has moved the body, or sought, swapped or shifted its track.
    fn was_disturbed(&self, tracks: &Assets<Track>) -> bool {
        let trail = &*self.trail;
        let is_as_left = |(handle, playback): (&ManifoldTrack, &Playback)| {
            let is_same = |(place, track): (&Place, &Track)| place.is_on(track);
            playback.shown.revision != 0 && trail.playhead.as_ref().zip(tracks.get(&handle.0)).is_some_and(is_same)
        };
        trail.left_at.is_some_and(|left_at| !DPose::from(left_at).meets(trail.before.into()))
            || trail.options != self.options()
            || self.player.is_some_and(|player| !is_as_left(player))
            || self.sequence.is_some_and(|sequence| sequence.takes_over || sequence.skip.is_some())
    }

    fn refuse(&mut self, has_frame_clock: bool) {
        let causes = [
            (!self.kind.is_kinematic(), "its RigidBody is not Kinematic"),
            (has_frame_clock, "its SharedClock runs each frame; give the clock PlayInFixedStep"),
            (self.is_precise, "it has a PrecisePose, and Avian knows no floating origin"),
            (self.is_dolly, "it has a Dolly, whose target may jump unseen"),
            (self.is_aimed, "it has AimAt, whose target may jump unseen"),
        ];
        let cause = causes.into_iter().find_map(|(holds, cause)| holds.then_some(cause));
        if let Some(cause) = cause.filter(|_| !self.trail.is_refused) {
            warn!("{}: KinematicTrack gives it no velocity, since {cause}", self.entity);
        }
        self.trail.is_refused = cause.is_some();
    }

    fn measure(&mut self, tracks: &Assets<Track>, clock: Option<&Reading>, seconds: f64) {
        let playhead = self.player.and_then(|(handle, playback)| {
            let track = tracks.get(&handle.0)?;
            let range = self.range.as_mut().and_then(|range| range.bypass_change_detection().span(&track.0, playback));
            Some(Place::new(track, playback, range, clock.map_or(1.0, |clock| clock.speed)))
        });
        let fade = self.fading.and_then(Fading::running);
        let departure = fade.and_then(|fade| match &fade.from {
            Departure::Track { track, playback, range, .. } => Some(Place::new(track, playback, *range, 1.0)),
            Departure::Offset(_) => None,
        });
        let clock_jumps = clock.map(|clock| clock.jumps);
        let (from, to) = (DPose::from(self.trail.before), DPose::from(*self.transform));
        let is_smooth = match &playhead {
            Some(playhead) => {
                clock_jumps == self.trail.clock_jumps && self.is_smooth(playhead, fade, departure.as_ref(), seconds)
            }
            None if self.is_fading_out => self.trail.left_at.is_some(),
            None => {
                self.trail.left_at.is_some() && rates_explain([from, to], [self.trail.rates, self.rates.0], seconds)
            }
        };
        let has_moved = from != to;
        let (shift, turn) = if !has_moved || self.trail.is_refused {
            (DVec3::ZERO, DVec3::ZERO)
        } else if is_smooth {
            (to.position - from.position, turn_between(from.rotation, to.rotation, None))
        } else if self.is_fading_out {
            // Its rates are differences between steps, and so hold the jump.
            (DVec3::ZERO, DVec3::ZERO)
        } else {
            // Stopping for a step would jolt whatever it lands under.
            (self.rates.velocity * seconds, self.rates.angular_velocity * seconds)
        };

        let stride = &mut *self.stride;
        stride.is_driven = self.kind.is_kinematic() && (self.player.is_some() || self.live.is_some());
        (stride.shift, stride.turn) = (shift.as_vec3(), turn.as_vec3());
        stride.has_moved |= has_moved;

        let was_written = has_moved
            || self.player.is_some_and(|(_, playback)| !playback.shown.is_resting)
            || self.live.is_some_and(|live| live.time().is_some());
        *self.trail = Trail {
            left_at: if was_written { Some(*self.transform) } else { self.trail.left_at.filter(|_| is_smooth) },
            rates: self.rates.0,
            playhead,
            departure,
            fade: fade.filter(|fade| !fade.is_over()).map(|fade| fade.elapsed),
            clock_jumps,
            options: self.options(),
            ..*self.trail
        };
    }

    fn is_smooth(&self, playhead: &Place, fade: Option<&Fade>, departure: Option<&Place>, seconds: f64) -> bool {
        let trail = &*self.trail;
        let plays_on = |last: &Option<Place>, next: &Place| {
            trail.left_at.is_some() && last.as_ref().is_some_and(|last| last.leads_to(next, seconds))
        };
        match fade {
            // A new fade sets off from wherever the body is, unless it is so short as to be a cut.
            Some(fade) if fade.elapsed <= seconds && trail.fade != Some(fade.elapsed) => {
                fade.seconds > seconds
                    && departure.map_or_else(|| playhead.came_smoothly(seconds), |old| plays_on(&trail.playhead, old))
            }
            Some(_) => {
                plays_on(&trail.playhead, playhead) && departure.is_none_or(|old| plays_on(&trail.departure, old))
            }
            // It was cancelled.
            None if trail.fade.is_some() => false,
            None => plays_on(&trail.playhead, playhead) || self.is_smooth_joint(playhead, seconds),
        }
    }

    fn is_smooth_joint(&self, playhead: &Place, seconds: f64) -> bool {
        let trail = &*self.trail;
        let placings =
            [trail.options.0.as_ref(), self.options.0].map(|relative| Placing::new(relative, self.options.1, false));
        let joins = |last: &Place| last.joins(playhead, placings, trail.before.into(), seconds);
        self.sequence.is_some() && trail.left_at.is_some() && trail.playhead.as_ref().is_some_and(joins)
    }
}
