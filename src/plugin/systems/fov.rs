//! The value `fov`, in vertical degrees, drives a perspective projection.

use super::stepping::{Clocks, Timing};
use crate::plugin::components::fading::Fading;
use crate::track::lens::lens_angle;
use crate::{ManifoldTrack, Playback, Track};
use bevy::prelude::*;

type Lens = (&'static ManifoldTrack, &'static Playback, Option<&'static mut Fading>, &'static mut Projection, Timing);

pub(super) fn drive_fov(tracks: Res<Assets<Track>>, clocks: Clocks, mut cameras: Query<Lens>) {
    let stepping = clocks.stepping();
    for (handle, playback, mut fading, mut projection, asked) in &mut cameras {
        let Some(Track(track)) = stepping.seconds(asked).and(tracks.get(&handle.0)) else { continue };
        let baked = track.values.iter().find(|baked| baked.name == "fov");
        let (Some(baked), Projection::Perspective(lens)) = (baked, &*projection) else { continue };
        if playback.shown.is_resting && !projection.is_added() {
            continue;
        }
        let mut degrees = baked.sample(track.motion.key_time(playback.time()));
        if let Some(fade) = fading.as_deref_mut().and_then(Fading::running_mut) {
            degrees = fade.value("fov", f64::from(lens.fov).to_degrees(), degrees);
        }
        let fov = lens_angle(degrees) as f32;
        if fov != lens.fov
            && let Projection::Perspective(lens) = &mut *projection
        {
            lens.fov = fov;
        }
    }
}
