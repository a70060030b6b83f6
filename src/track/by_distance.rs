//! A track as a path: its length, poses by distance, and the nearest point.

use super::compiled::Track;
use super::distance::{PathPoint, Table};
use super::pose::Pose;
use glam::DVec3;

/// Distances are along the exact path of the origin, in the track's units, from its start. The first call to any of
/// these builds a table, which clones of the track share.
impl Track {
    /// The length of the path, or of one lap of a loop. A cut's jump adds nothing, and without a position it is 0.
    ///
    /// ```
    /// use bevy_manifold_track::{Key, Method, Track};
    ///
    /// let corners = [(0.0, [0.0, 0.0, 0.0]), (1.0, [3.0, 0.0, 0.0]), (9.0, [3.0, 4.0, 0.0])];
    /// let track = Track::from_keys(Method::Linear, corners.map(|(time, place)| Key::at(time).with_position(place)))?;
    /// assert!((track.length() - 7.0).abs() < 1e-9);
    /// assert!((track.time_at_distance(5.0) - 5.0).abs() < 1e-9);
    /// assert!((track.nearest([2.0, -1.0, 0.0]).distance - 2.0).abs() < 1e-9);
    /// # Ok::<(), bevy_manifold_track::TrackError>(())
    /// ```
    #[inline]
    pub fn length(&self) -> f64 {
        self.table().length
    }

    /// How far the track has come at `time` seconds.
    ///
    /// A loop counts its laps, so the distance is negative before its start. NaN gives 0, as does infinity on a loop.
    pub fn distance_at(&self, time: f64) -> f64 {
        let table = self.table();
        let Some(period) = self.period().filter(|_| !(self.start()..self.end()).contains(&time)) else {
            return table.distance_at(time);
        };
        let Laps { whole, rest } = Laps::of(time - self.start(), period);
        whole * table.length + table.distance_at(self.start() + rest)
    }

    /// The first time, in seconds, at which the track has come this far. It undoes [`distance_at`](Self::distance_at).
    ///
    /// An open path stops at its ends, and a loop counts its laps: a whole number of them gives a lap's start, even if
    /// the one before ends in a hold. A distance of 0 gives the start of the [key range](Self::key_range). So does NaN,
    /// infinity on a loop, and any distance on a path of no length.
    pub fn time_at_distance(&self, distance: f64) -> f64 {
        let Laps { whole, rest } = self.laps(distance);
        self.table().time_at(rest) + whole * self.period().unwrap_or(0.0)
    }

    /// The baked pose at [that time](Self::time_at_distance): at a hold the one on arrival, and at a cut the one after.
    #[inline]
    pub fn sample_at_distance(&self, distance: f64) -> Pose {
        self.sample(self.table().time_at(self.laps(distance).rest))
    }

    /// `count` poses at equal distances, from the start. They include an open path's end, and a loop's seam only once.
    pub fn evenly_spaced(&self, count: usize) -> impl ExactSizeIterator<Item = Pose> + use<> {
        let track = self.clone();
        let gaps = if self.period().is_some() { count } else { count.saturating_sub(1) }.max(1);
        (0..count).map(move |index| track.sample_at_distance(index as f64 / gaps as f64 * track.length()))
    }

    /// The point of the whole path that is nearest to `position`, in the parent's frame, or one of several as near.
    ///
    /// A cut's jump is no part of the path. A position that is not finite gives the start, and no finite separation.
    pub fn nearest(&self, position: impl Into<DVec3>) -> PathPoint {
        self.table().nearest(position.into(), None)
    }

    /// Follows the path from the distance `hint`, either way, for as long as it comes nearer to `position`.
    ///
    /// Given the last frame's [`PathPoint::distance`], it keeps to its branch where the path crosses itself. It passes
    /// holds and a loop's seam, and a cut if the far side is nearer. A position that is not finite stays at the hint.
    /// With a hint that is not finite, or on a path of no length, this is [`nearest`](Self::nearest).
    pub fn nearest_from(&self, position: impl Into<DVec3>, hint: f64) -> PathPoint {
        let table = self.table();
        table.nearest(position.into(), (hint.is_finite() && table.length > 0.0).then(|| self.laps(hint).rest))
    }

    #[inline]
    fn table(&self) -> &Table {
        self.0.distances.get_or_init(|| Box::new(Table::new(&self.0.motion)))
    }

    #[inline]
    fn laps(&self, distance: f64) -> Laps {
        let length = self.length();
        if (0.0..length).contains(&distance) || self.period().is_none() {
            Laps { whole: 0.0, rest: distance }
        } else {
            Laps::of(distance, length)
        }
    }
}

/// A time or a distance on a loop.
struct Laps {
    whole: f64,
    rest: f64,
}

impl Laps {
    /// What cannot be counted is none at all.
    #[inline]
    fn of(amount: f64, lap: f64) -> Self {
        let whole = (amount / lap).floor();
        if whole.is_finite() { Self { whole, rest: amount - whole * lap } } else { Self { whole: 0.0, rest: 0.0 } }
    }
}
