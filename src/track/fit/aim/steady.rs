//! `steady`: a heading that is the path's mean direction over a distance.

use super::trail::{Station, Trail};
use crate::space::Euclidean;
use crate::spline::numeric::smootherstep;
use crate::spline::{Method, Spline, SplineKey};
use crate::track::exact::{Path, Scalar};
use crate::track::time_range::TimeRange;
use glam::DVec3;
use std::ops::Range;

/// In the distance that a heading comes from.
const STATIONS: f64 = 8.0;
/// The cosine of 135 degrees. A sharper turn is a reversal, across which a mean would cancel.
const REVERSAL: f64 = -std::f64::consts::FRAC_1_SQRT_2;
/// The mover turns round within this many stations of a reversal.
const TURNING_ROOM: usize = 2;

/// The heading during one shot. Stretch `i` runs from station `i` to the next.
pub(super) struct Guide {
    stations: Vec<Station>,
    /// The stations at which the trail doubles back.
    reversals: Vec<usize>,
    /// The distance along the trail, by time.
    progress: Scalar,
    /// How far ahead and behind the mean goes.
    reach: f64,
}

impl Guide {
    /// Over the segments between `breaks`.
    pub fn new(path: &Path, breaks: &[f64], distance: f64, is_closed: bool) -> Result<Self, String> {
        let Trail { stations, progress, is_lapped } = Trail::new(path, breaks, distance / STATIONS, is_closed)
            .ok_or_else(|| format!("`steady` is {distance}, too small for a path this long; raise it"))?;
        let keys = progress.iter().map(|mark| SplineKey::new(mark.time, mark.distance));
        let progress = Spline::builder(Euclidean::new(), Method::Smooth(2)).keys(keys).fit();
        // The mean of a whole lap would cancel.
        let lap = (stations[stations.len() - 1].distance - stations[0].distance) / 3.0;
        let reach = if is_lapped { distance.min(lap / 2.0) } else { distance } / 2.0;
        let progress = progress.map_err(|error| error.cause().to_string())?;
        let mut guide = Self { stations, reversals: Vec::new(), progress, reach };
        let reverses = |&i: &usize| guide.direction(i - 1).dot(guide.direction(i)) < REVERSAL;
        guide.reversals = (1..guide.stretches()).filter(reverses).collect();
        Ok(guide)
    }

    fn stretches(&self) -> usize {
        self.stations.len() - 1
    }

    fn direction(&self, stretch: usize) -> DVec3 {
        (self.stations[stretch + 1].point - self.stations[stretch].point).normalize()
    }

    /// The times between which the heading is smooth.
    pub fn times(&self) -> &[f64] {
        self.progress.breaks()
    }

    /// When the mover turns round, in order and apart.
    pub fn turnabouts(&self) -> Vec<TimeRange> {
        let mut ranges: Vec<TimeRange> = Vec::new();
        for &station in &self.reversals {
            let start = self.stations[station.saturating_sub(TURNING_ROOM)].time;
            let end = self.stations[(station + TURNING_ROOM).min(self.stretches())].time;
            match ranges.last_mut().filter(|last| start <= last.end) {
                Some(last) => last.end = end,
                None => ranges.push(TimeRange { start, end }),
            }
        }
        ranges
    }

    pub fn distance(&self, time: f64) -> f64 {
        self.progress.sample(time)
    }

    /// The stretches within reach of a distance, on its side of any reversal.
    fn near(&self, distance: f64) -> Range<usize> {
        let passed = self.reversals.partition_point(|&i| self.stations[i].distance <= distance);
        let first = passed.checked_sub(1).map_or(0, |before| self.reversals[before]);
        let last = self.reversals.get(passed).copied().unwrap_or(self.stretches());
        let behind = self.stations.partition_point(|station| station.distance <= distance - self.reach);
        let ahead = self.stations.partition_point(|station| station.distance < distance + self.reach);
        behind.saturating_sub(1).max(first)..ahead.min(last)
    }

    /// How much a stretch counts at a distance. Away from the ends, the weights add up to 1.
    fn weight(&self, stretch: usize, distance: f64) -> f64 {
        let share = |i: usize| ((self.stations[i].distance - distance) / (2.0 * self.reach) + 0.5).clamp(0.0, 1.0);
        smootherstep(share(stretch + 1)) - smootherstep(share(stretch))
    }

    fn heading_at(&self, distance: f64) -> Option<DVec3> {
        let near = self.near(distance);
        let mean: DVec3 = near.clone().map(|i| self.direction(i) * self.weight(i, distance)).sum();
        mean.try_normalize().or_else(|| near.map(|i| self.direction(i)).next())
    }

    /// `None` if the mover never moves.
    pub fn heading(&self, time: f64) -> Option<DVec3> {
        self.heading_at(self.distance(time))
    }

    /// The acceleration into the turn on each stretch, at the mover's own mean speed or at a given one.
    pub fn turning(&self, steady_speed: Option<f64>) -> Vec<DVec3> {
        let on_stretch = |stretch: usize| {
            let near = self.near(self.stations[stretch].distance.midpoint(self.stations[stretch + 1].distance));
            let from = self.stations[near.start];
            let to = self.stations[near.end];
            let length = to.distance - from.distance;
            let speed = steady_speed.unwrap_or(length / (to.time - from.time));
            let change = self.heading_at(to.distance.next_down())? - self.heading_at(from.distance)?;
            Some(change * speed * speed / length)
        };
        (0..self.stretches()).map(|stretch| on_stretch(stretch).unwrap_or_default()).collect()
    }

    /// The mean at a time of a vector for each stretch.
    pub fn mean(&self, vectors: &[DVec3], time: f64) -> DVec3 {
        let distance = self.distance(time);
        self.near(distance).map(|i| vectors[i] * self.weight(i, distance)).sum()
    }
}
