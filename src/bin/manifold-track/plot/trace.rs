//! The numbers that a plot shows of one track.

use bevy_manifold_track::glam::DVec3;
use bevy_manifold_track::{Channels, Track};

/// A longer track has this many of its keys marked, picked evenly.
const MOST_KEYS: usize = 120;

pub struct Point {
    pub time: f64,
    /// The position, or for a track without one, the heading and elevation of -Z in degrees.
    pub place: DVec3,
    /// Speed and acceleration, linear and then angular.
    pub rates: [f64; 4],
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
}

impl Trace {
    pub fn new(track: &Track) -> Self {
        let has_position = track.channels().position;
        let point = |time: f64| {
            let (pose, rates) = (track.exact(time), track.kinematics(time));
            let forward = pose.rotation * DVec3::NEG_Z;
            let bearing =
                DVec3::new(forward.x.atan2(-forward.z), forward.y.clamp(-1.0, 1.0).asin(), 0.0).map(f64::to_degrees);
            let rates = [rates.velocity, rates.acceleration, rates.angular_velocity, rates.angular_acceleration]
                .map(DVec3::length);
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
        }
    }
}
