//! Reads a track's named values, for users and for the camera.

use super::crowd;
use crate::plugin::components::fading::{Fade, Fading};
use crate::spline::numeric::smootherstep;
use crate::{ManifoldTrack, Playback, Track, TrackValues};
use bevy::ecs::system::NonSendMarker;
use bevy::prelude::*;

type Reader<C> = (&'static ManifoldTrack, &'static Playback, Option<&'static mut Fading>, &'static mut C);

pub(super) fn update(_: NonSendMarker, tracks: Res<Assets<Track>>, mut readers: Query<Reader<TrackValues>>) {
    crowd::for_each(&mut readers, |(handle, playback, mut fading, mut values)| {
        let Some(Track(track)) = tracks.get(&handle.0) else { return };
        let time = track.motion.key_time(playback.time());
        if !track.values.iter().map(|baked| &baked.name).eq(values.0.keys()) {
            let first = |name: &str, goal: f64| (name.to_string(), values.get(name).unwrap_or(goal));
            values.0 = track.values.iter().map(|baked| first(&baked.name, baked.sample(time))).collect();
        }
        let mut fade = fading.as_deref_mut().and_then(Fading::running_mut);
        let mut has_changed = false;
        for (baked, value) in track.values.iter().zip(values.bypass_change_detection().0.values_mut()) {
            let goal = baked.sample(time);
            let next = fade.as_mut().map_or(goal, |fade| eased(fade, &baked.name, *value, goal));
            has_changed |= *value != next;
            *value = next;
        }
        if has_changed {
            values.set_changed();
        }
    });
}

/// The value `fov`, in vertical degrees, drives a perspective projection.
#[cfg(feature = "camera")]
pub(super) fn drive_fov(tracks: Res<Assets<Track>>, mut cameras: Query<Reader<Projection>>) {
    for (handle, playback, mut fading, mut projection) in &mut cameras {
        let Some(Track(track)) = tracks.get(&handle.0) else { continue };
        let baked = track.values.iter().find(|baked| baked.name == "fov");
        let (Some(baked), Projection::Perspective(lens)) = (baked, &*projection) else { continue };
        if playback.shown.is_resting && !projection.is_added() {
            continue;
        }
        let mut degrees = baked.sample(track.motion.key_time(playback.time()));
        if let Some(fade) = fading.as_deref_mut().and_then(Fading::running_mut) {
            degrees = eased(fade, "fov", f64::from(lens.fov).to_degrees(), degrees);
        }
        // Outside these the projection matrix is singular.
        let fov = degrees.clamp(0.001, 179.0).to_radians() as f32;
        if fov != lens.fov
            && let Projection::Perspective(lens) = &mut *projection
        {
            lens.fov = fov;
        }
    }
}

/// A value on its way to `goal`, from what was `present` when the fade first met it.
fn eased(fade: &mut Fade, name: &str, present: f64, goal: f64) -> f64 {
    if fade.is_over() {
        return goal;
    }
    let firsts = &mut fade.start.values;
    let first = firsts.get(name).copied().unwrap_or_else(|| *firsts.entry(name.into()).or_insert(present));
    first + (goal - first) * smootherstep(fade.elapsed / fade.seconds)
}
