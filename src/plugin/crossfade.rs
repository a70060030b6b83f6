//! From one motion to another, with continuous pose, velocity and acceleration.

use super::compose::{Body, BodyItem, Moving};
use super::{FloatingOrigin, ManifoldTrack, Playback};
use crate::space::jet::Jet;
use crate::space::{Real, quaternion};
use crate::spline::hermite::Hermite;
use crate::track::Compiled;
use crate::{Channels, DPose, Kinematics, Track};
use bevy::math::DVec3;
use bevy::prelude::*;
use std::array::from_fn;
use std::collections::BTreeMap;

/// Radians. Two rotations further apart than this would make a blend of them whip round.
const WIDEST_BLEND: f64 = 1.5 * std::f64::consts::PI;

/// Insert it to fade to another track, or in from where the entity is. It is removed when the fade ends.
///
/// The fade waits for its track to load, and runs by the schedule's clock. Inserting another one
/// during a fade carries on smoothly from there.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_manifold_track::prelude::*;
/// fn land(mut commands: Commands, ship: Single<Entity, With<ManifoldTrack>>, assets: Res<AssetServer>) {
///     commands.entity(*ship).insert(Crossfade::to(assets.load("landing.track.ron"), 0.8));
/// }
/// ```
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component, Clone, Debug)]
#[require(ManifoldTrack, Fading)]
#[must_use]
#[type_path = "bevy_manifold_track::plugin::crossfade"]
pub struct Crossfade {
    track: Option<Handle<Track>>,
    playback: Option<Playback>,
    seconds: f64,
    /// How the entity moves, if something other than a track moves it.
    rates: Option<Kinematics>,
    has_begun: bool,
}

impl Crossfade {
    /// Fades from the entity's present motion to `track`, which then plays once.
    pub fn to(track: Handle<Track>, seconds: f64) -> Self {
        Self { track: Some(track), playback: Some(Playback::once()), ..Self::from_here(seconds) }
    }

    /// Fades from wherever the entity is into its own [`ManifoldTrack`].
    pub fn from_here(seconds: f64) -> Self {
        Self { track: None, playback: None, seconds, rates: None, has_begun: false }
    }

    /// How the new track plays.
    pub fn with_playback(self, playback: Playback) -> Self {
        Self { playback: Some(playback), ..self }
    }

    /// Says how the entity is moving now, when that is not along a track: units and radians per second
    /// in the parent's frame. Without it, its `TrackKinematics` is used, or it is taken to be at rest.
    pub fn with_velocity(self, linear: impl Into<DVec3>, angular: impl Into<DVec3>) -> Self {
        Self {
            rates: Some(Kinematics { velocity: linear.into(), angular_velocity: angular.into(), ..default() }),
            ..self
        }
    }
}

/// A fade under way. It outlives a `Crossfade` that is replaced.
#[derive(Component, Clone, Default)]
pub(super) struct Fading(Option<Box<Fade>>);

#[derive(Clone)]
struct Fade {
    from: Source,
    elapsed: f64,
    seconds: f64,
    /// The pose at the start, for the channels that a track lacks.
    rest: DPose,
    channels: Channels,
    last: Moving,
    /// Each named value as it was at the start.
    values: BTreeMap<String, f64>,
}

#[derive(Clone)]
enum Source {
    /// The old track plays on, and is blended out. The last turn to the new one keeps the way round.
    Track { track: Track, playback: Playback, turn: DVec3 },
    /// The difference from the new track, which dies away from `start` seconds on. It is one
    /// polynomial, so nothing can flip. Its coordinates are position, scale and a rotation vector.
    Offset { polynomial: Hermite, start: f64 },
}

type Request = (&'static mut Crossfade, &'static mut Fading, &'static mut ManifoldTrack, &'static mut Playback, Body);

pub(super) fn begin(tracks: Res<Assets<Track>>, origin: Res<FloatingOrigin>, mut requests: Query<Request>) {
    for (mut request, mut fading, mut handle, mut playback, mut body) in
        requests.iter_mut().filter(|request| !request.0.has_begun)
    {
        let Some(Track(track)) = tracks.get(request.track.as_ref().unwrap_or(&handle.0)) else { continue };
        let rest = body.pose(&origin);
        body.anchor(rest);
        let old = tracks.get(&handle.0).filter(|_| request.track.is_some() && playback.rate() != 0.0).cloned();
        let old = old.map(|old| (old, playback.clone()));
        request.has_begun = true;
        if let Some(new) = request.track.clone() {
            handle.0 = new;
        }
        if let Some(new) = request.playback.take() {
            *playback = new;
        }
        playback.place(track);

        let interrupted = fading.0.take();
        let rates = request.rates.or(body.kinematics.as_ref().map(|rates| rates.0)).unwrap_or_default();
        let last = match (&interrupted, &old) {
            (Some(fade), _) => fade.last,
            (None, Some((old, playback))) => body.moving(&old.0, playback, rest),
            (None, None) => coasting(rest, rates),
        };
        let seconds = if request.seconds.is_finite() { request.seconds.max(0.0) } else { 0.0 };
        let channels = interrupted
            .iter()
            .map(|fade| fade.channels)
            .chain(old.iter().map(|old| old.0.channels()))
            .fold(track.channels, |all, more| all | more);
        let from = match old.filter(|_| interrupted.is_none()) {
            Some((track, playback)) => Source::Track { track, playback, turn: DVec3::ZERO },
            None => Source::offset(last, body.moving(track, &playback.as_if_begun(), rest), 0.0, seconds),
        };
        fading.0 = Some(Box::new(Fade { from, elapsed: 0.0, seconds, rest, channels, last, values: BTreeMap::new() }));
    }
}

pub(super) fn finish(mut fades: Query<(Entity, &mut Fading, Option<&Crossfade>)>, mut commands: Commands) {
    for (entity, mut fading, request) in &mut fades {
        fading.0.take_if(|fade| fade.elapsed >= fade.seconds);
        if !fading.is_active() && request.is_none_or(|request| request.has_begun) {
            // By the time this runs, an observer may have asked for the next fade.
            commands.entity(entity).queue_silenced(|mut entity: EntityWorldMut| {
                if entity.get::<Crossfade>().is_none_or(|request| request.has_begun) {
                    entity.remove::<(Crossfade, Fading)>();
                }
            });
        }
    }
}

fn coasting(pose: DPose, rates: Kinematics) -> Moving {
    let series =
        |velocity: DVec3, acceleration: DVec3| from_fn(|axis| Jet([0.0, velocity[axis], acceleration[axis] / 2.0]));
    let (still, moved) = (Moving::from(pose), series(rates.velocity, rates.acceleration));
    let turned = quaternion::exp(series(rates.angular_velocity, rates.angular_acceleration));
    Moving {
        position: from_fn(|axis| still.position[axis] + moved[axis]),
        rotation: quaternion::multiply(turned, still.rotation),
        ..still
    }
}

/// What to add to `from` to reach `to`: position, scale, and the rotation vector nearest `hint`.
fn difference(from: Moving, to: Moving, hint: DVec3) -> [Jet<3>; 9] {
    let turn = quaternion::log(
        quaternion::multiply(to.rotation, quaternion::conjugate(from.rotation)),
        Some(&hint.to_array()),
    );
    from_fn(|i| [to.position[i % 3] - from.position[i % 3], to.scale[i % 3] - from.scale[i % 3], turn[i % 3]][i / 3])
}

fn displaced(pose: Moving, offset: &[Jet<3>]) -> Moving {
    Moving {
        position: from_fn(|axis| pose.position[axis] + offset[axis]),
        scale: from_fn(|axis| pose.scale[axis] + offset[3 + axis]),
        rotation: quaternion::multiply(quaternion::exp(from_fn(|axis| offset[6 + axis])), pose.rotation),
    }
}

fn smootherstep<S: Real>(share: S) -> S {
    share.polynomial(&[0.0, 0.0, 0.0, 10.0, -15.0, 6.0])
}

impl Source {
    fn offset(present: Moving, goal: Moving, start: f64, end: f64) -> Self {
        let offset = difference(goal, present, DVec3::ZERO);
        let taylor =
            |at: usize, j: usize, i: usize| if at == 0 { offset[i].0[j] * (end - start).powi(j as i32) } else { 0.0 };
        Self::Offset { polynomial: Hermite::new(9, 2, taylor), start }
    }
}

impl Fading {
    pub fn is_active(&self) -> bool {
        self.0.is_some()
    }

    /// Moves the fade on, and returns the entity's motion and the channels that either side drives.
    pub fn advance(
        &mut self,
        seconds: f64,
        body: &BodyItem,
        track: &Compiled,
        playback: &Playback,
    ) -> Option<(Moving, Channels)> {
        let fade = self.0.as_mut()?;
        let goal = body.moving(track, playback, fade.rest);
        fade.elapsed += seconds;
        let elapsed = Jet::<3>::line(fade.elapsed, 1.0);
        fade.last = match &mut fade.from {
            _ if fade.elapsed >= fade.seconds => goal,
            Source::Offset { polynomial, start } => {
                displaced(goal, &polynomial.at((elapsed - *start) * (fade.seconds - *start).recip()))
            }
            Source::Track { track: old, playback, turn } => {
                playback.advance(&old.0, seconds, false, &mut |_| {});
                let old = body.moving(&old.0, playback, fade.rest);
                let (gap, share) = (difference(old, goal, *turn), smootherstep(elapsed * fade.seconds.recip()));
                *turn = DVec3::from_array(from_fn(|axis| gap[6 + axis].value()));
                let blended = displaced(old, &gap.map(|gap| gap * share));
                if turn.length() > WIDEST_BLEND {
                    fade.from = Source::offset(blended, goal, fade.elapsed, fade.seconds);
                }
                blended
            }
        };
        Some((fade.last, fade.channels))
    }

    /// A named value on its way from what it was at first, given what it is now, to `goal`.
    pub fn value(&mut self, name: &str, present: f64, goal: f64) -> f64 {
        let Some(fade) = self.0.as_mut().filter(|fade| fade.elapsed < fade.seconds) else { return goal };
        let first =
            fade.values.get(name).copied().unwrap_or_else(|| *fade.values.entry(name.into()).or_insert(present));
        first + (goal - first) * smootherstep(fade.elapsed / fade.seconds)
    }
}
