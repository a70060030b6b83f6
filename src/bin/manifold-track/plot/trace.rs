//! The numbers that a plot shows of one track.

use super::rate::RATES;
use bevy_manifold_track::glam::DVec3;
use bevy_manifold_track::{Channels, Limits, Track};

/// A longer track has this many of its keys marked, picked evenly.
const MOST_KEYS: usize = 120;

pub struct Point {
    pub time: f64,
    /// The position, or for a track without one, the heading and elevation of -Z in degrees.
    pub place: DVec3,
    /// As in [`RATES`], and zero for one that has no graph.
    pub rates: [f64; RATES.len()],
    /// The path jumps to it.
    pub follows_cut: bool,
}

pub struct Trace {
    pub label: String,
    pub has_position: bool,
    pub points: Vec<Point>,
    /// With the channels that each sets.
    pub keys: Vec<(Point, Channels)>,
    pub key_count: usize,
    pub limits: Limits,
}

impl Trace {
    pub fn new(track: &Track) -> Self {
        let has_position = track.channels().position;
        let limits = track.source().limits;
        let has_limits = limits != Limits::default();
        let point = |time: f64| {
            let (pose, rates) = (track.exact(time), track.kinematics(time));
            let forward = pose.rotation * DVec3::NEG_Z;
            let bearing =
                DVec3::new(forward.x.atan2(-forward.z), forward.y.clamp(-1.0, 1.0).asin(), 0.0).map(f64::to_degrees);
            let demands = if has_limits { track.demands(time) } else { limits };
            let rates = RATES.map(|rate| rate.usual.map(|of| of(&rates)).or((rate.among)(&demands)).unwrap_or(0.0));
            Point { time, place: if has_position { pose.position } else { bearing }, rates, follows_cut: false }
        };
        let (keys, (first, last)) = (&track.source().keys, track.key_range().into_inner());
        let steps = (2 * keys.len()).clamp(700, 6000);
        let mut points: Vec<Point> =
            (0..=steps).map(|step| point((first + (last - first) * step as f64 / steps as f64).min(last))).collect();
        // Both sides of a key, so that a jump in a rate is drawn upright.
        for key in keys.iter().filter(|key| key.cut || keys.len() <= MOST_KEYS).take(steps) {
            let time = track.playback_time(key.time);
            let sides = [point(time - 1e-9 * (last - first)), Point { follows_cut: key.cut, ..point(time) }];
            points.extend(sides.into_iter().filter(|point| point.time > first));
        }
        if has_limits && keys.len() > MOST_KEYS {
            points.extend(hardest_times(track, steps).into_iter().map(point));
        }
        points.sort_by(|a, b| a.time.total_cmp(&b.time).then(b.follows_cut.cmp(&a.follows_cut)));
        for i in (1..points.len()).filter(|_| !has_position) {
            points[i].follows_cut |= (points[i].place.x - points[i - 1].place.x).abs() > 180.0;
        }
        let marked = keys
            .iter()
            .step_by(keys.len().div_ceil(MOST_KEYS))
            .map(|key| (point(track.playback_time(key.time)), key.channels()));
        Self {
            label: track.source().method.to_string(),
            has_position,
            points,
            keys: marked.collect(),
            key_count: keys.len(),
            limits,
        }
    }
}

/// In each of about `count` groups of keys, the time that asks most of each limit. Even steps would miss a spike.
fn hardest_times(track: &Track, count: usize) -> Vec<f64> {
    let keys = &track.source().keys;
    let mut times = Vec::new();
    for group in keys.chunks(keys.len().div_ceil(count)) {
        let played = group.iter().map(|key| track.playback_time(key.time));
        let demands: Vec<(f64, Limits)> = played.map(|time| (time, track.demands(time))).collect();
        for rate in &RATES {
            let asked = demands.iter().filter_map(|(time, demands)| Some((*time, (rate.among)(demands)?)));
            times.extend(asked.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(time, _)| time));
        }
    }
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}
