//! All the legs of a path, and finding the one at a time, at a distance or near a position.

use super::boxes::Boxes;
use super::divide;
use super::leg::Leg;
use super::nearest::{Search, Spot};
use crate::track::bake::Timeline;
use crate::track::exact::Motion;
use glam::DVec3;
use std::sync::OnceLock;

/// The point of a track's path that is nearest to some position.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathPoint {
    /// When the track is there, in seconds, within its [key range](crate::Track::key_range). At a hold, when it arrives.
    pub time: f64,
    /// How far along the path it is, from 0 to the [length](crate::Track::length).
    pub distance: f64,
    /// Where it is, in the parent's frame.
    pub position: DVec3,
    /// How far it is from the position asked about, in a straight line.
    pub separation: f64,
}

/// One lap of a path. Times and distances beyond it are taken as its ends, and NaN as its start.
#[derive(Debug)]
pub(crate) struct Table {
    legs: Box<[Leg]>,
    by_distance: Timeline,
    pub length: f64,
    is_closed: bool,
    /// Only a search of the whole path needs them.
    boxes: OnceLock<Boxes>,
}

impl Table {
    pub fn new(motion: &Motion) -> Self {
        let legs = divide::legs(motion).into_boxed_slice();
        Self {
            by_distance: Timeline::new(0.0, legs.iter().map(|leg| leg.end).collect()),
            length: legs[legs.len() - 1].end,
            is_closed: motion.period.is_some(),
            boxes: OnceLock::new(),
            legs,
        }
    }

    pub fn distance_at(&self, time: f64) -> f64 {
        let begun = self.legs.partition_point(|leg| leg.times.start <= time);
        self.legs[..begun].last().map_or(0.0, |leg| leg.distance(leg.x_at_time(time)))
    }

    /// The first time at which the path has come this far.
    #[inline]
    pub fn time_at(&self, distance: f64) -> f64 {
        let Spot { leg, x } = self.spot_at(distance);
        self.legs[leg].time(x)
    }

    #[inline]
    fn spot_at(&self, distance: f64) -> Spot {
        if distance > 0.0 && self.length > 0.0 {
            let distance = if distance < self.length { distance } else { self.length };
            // A leg's end counts as its own, which passes over the holds that follow it.
            let leg = self.by_distance.find(distance.next_down());
            Spot { leg, x: self.legs[leg].x_at_distance(distance) }
        } else {
            Spot { leg: 0, x: -1.0 }
        }
    }

    /// Over the whole path, or downhill from a distance along it.
    pub fn nearest(&self, target: DVec3, hint: Option<f64>) -> PathPoint {
        let search = Search { legs: &self.legs, is_closed: self.is_closed, target };
        let spot = match hint {
            _ if !target.length_squared().is_finite() => self.spot_at(hint.unwrap_or(0.0)),
            Some(hint) => search.downhill(self.spot_at(hint)),
            None => search.everywhere(self.boxes.get_or_init(|| Boxes::new(&self.legs))),
        };
        let Spot { leg: index, x } = self.on_arrival(spot);
        let leg = &self.legs[index];
        let ends_in_cut = || self.legs.get(index + 1).unwrap_or(&self.legs[0]).follows_cut;
        let time = if x >= 1.0 && ends_in_cut() { leg.last_instant() } else { leg.time(x) };
        let position = leg.position(x);
        PathPoint { time, distance: leg.distance(x), position, separation: position.distance(target) }
    }

    /// The same place, at the start of any hold there.
    fn on_arrival(&self, mut spot: Spot) -> Spot {
        let leaves_hold = || spot.leg > 0 && !self.legs[spot.leg].follows_cut && self.legs[spot.leg - 1].is_hold();
        if spot.x <= -1.0 && leaves_hold() {
            spot.leg -= 1;
        }
        if self.legs[spot.leg].is_hold() { Spot { x: -1.0, ..spot } } else { spot }
    }
}
