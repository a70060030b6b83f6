//! Which part of a rail a target is beside, when several are near.
//!
//! At a crossing the other branch is nearer for a while, however wide a margin it must win by. What tells that
//! from a target that is changing branches is that this one moves along its own.

use super::rail::Rail;
use crate::PathPoint;
use crate::plugin::components::dolly::Branch;
use bevy::math::DVec3;

/// A rival wins once the target has been this share of the way over to it for `PATIENCE` seconds.
const WELL_OVER: f64 = 0.7;
const PATIENCE: f64 = 0.5;
/// Separations that differ by less than this share of the rail's length are a tie.
const TIE: f64 = 1e-4;
/// A move in one frame, or a gain in separation, of this share of the rail's length leaves no doubt.
const LEAP: f64 = 0.05;
/// How much larger the cosine of the target's heading must be with its own branch than with one that it crosses.
const ASKEW: f64 = 0.02;

impl Branch {
    pub(super) fn at(point: PathPoint, target: DVec3) -> Self {
        Self { distance: point.distance, target, is_crossing: false, outdone_for: 0.0 }
    }

    pub(super) fn followed(self, rail: Rail, target: DVec3, seconds: f64) -> Self {
        let own = rail.track.nearest_from(target, self.distance);
        let rival = rail.track.nearest(target);
        let gain = own.separation - rival.separation;
        if gain <= TIE * rail.length {
            return Self::at(own, target);
        }
        if target.distance(self.target) > LEAP * rail.length {
            return Self::at(rival, target);
        }
        let is_crossing = self.is_crossing_to(rail, target, own, rival);
        if is_crossing || share_of_way(target, own.position, rival.position) < WELL_OVER {
            return Self { is_crossing, ..Self::at(own, target) };
        }
        let outdone_for = self.outdone_for + seconds;
        if outdone_for > PATIENCE || gain > LEAP * rail.length {
            Self::at(rival, target)
        } else {
            Self { outdone_for, ..Self::at(own, target) }
        }
    }

    /// Whether the target moves more along its own branch than along the rival. One that stops is as it was.
    fn is_crossing_to(self, rail: Rail, target: DVec3, own: PathPoint, rival: PathPoint) -> bool {
        let Some(heading) = (target - self.target).try_normalize() else { return self.is_crossing };
        let along =
            |point: PathPoint| rail.track.kinematics(point.time).velocity.normalize_or_zero().dot(heading).abs();
        own.distance != self.distance && along(own) > along(rival) + ASKEW
    }
}

/// How far `point` is from abreast of `from` to abreast of `to`. Unlike a ratio of separations, a rail's height
/// above its target does not change it.
fn share_of_way(point: DVec3, from: DVec3, to: DVec3) -> f64 {
    (point - from).dot(to - from) / from.distance_squared(to)
}
