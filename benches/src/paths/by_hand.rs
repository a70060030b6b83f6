//! What a user of `bevy_math` writes for distances: a cubic curve, and a table of chords along it.

use crate::keys::{self, Row};
use bevy::math::cubic_splines::{CubicBezier, CubicCurve, CubicGenerator};
use bevy::prelude::*;
use bevy_manifold_track::Track;

const CHORDS_A_KEY: usize = 16;

pub struct ByHand {
    curve: CubicCurve<Vec3>,
    rotations: Vec<Quat>,
    corners: Vec<Vec3>,
    /// To each corner.
    distances: Vec<f32>,
}

/// The point of one chord that is nearest to a target.
#[derive(Clone, Copy)]
pub struct Foot {
    pub chord: usize,
    pub distance: f32,
    pub squared_separation: f32,
}

impl ByHand {
    /// The same path as a `Natural` track through these rows.
    pub fn new(track: &Track, rows: &[Row]) -> Self {
        let control_points = |pair: &[Row]| {
            let [from, to] = [pair[0], pair[1]];
            let handle = |row: Row| track.kinematics(row.time).velocity * (to.time - from.time) / 3.0;
            [from.position, from.position + handle(from), to.position - handle(to), to.position].map(|p| p.as_vec3())
        };
        let curve = CubicBezier::new(rows.windows(2).map(control_points)).to_curve().expect("there are keys");
        let corners: Vec<Vec3> = curve.iter_positions(CHORDS_A_KEY * (rows.len() - 1)).collect();
        let mut distances = vec![0.0];
        for (index, pair) in corners.windows(2).enumerate() {
            distances.push(distances[index] + pair[0].distance(pair[1]));
        }
        Self { curve, rotations: keys::rotations(rows).map(|(_, rotation)| rotation).collect(), corners, distances }
    }

    pub fn sample_at_distance(&self, distance: f32) -> (Vec3, Quat) {
        let chord = self.distances.partition_point(|&corner| corner <= distance).clamp(1, self.distances.len() - 1) - 1;
        let share = (distance - self.distances[chord]) / (self.distances[chord + 1] - self.distances[chord]);
        let parameter = (chord as f32 + share) / CHORDS_A_KEY as f32;
        let key = chord / CHORDS_A_KEY;
        (self.curve.position(parameter), self.rotations[key].slerp(self.rotations[key + 1], parameter - key as f32))
    }

    /// Tries every chord.
    pub fn nearest(&self, target: Vec3) -> Foot {
        let nearer = |a: Foot, b: Foot| if b.squared_separation < a.squared_separation { b } else { a };
        (1..self.corners.len() - 1).map(|chord| self.foot(chord, target)).fold(self.foot(0, target), nearer)
    }

    /// Goes from one chord to the next for as long as they come nearer.
    pub fn nearest_from(&self, target: Vec3, chord: usize) -> Foot {
        let mut best = self.foot(chord, target);
        for step in [1, -1] {
            while let Some(next) = best.chord.checked_add_signed(step).filter(|&next| next + 1 < self.corners.len()) {
                let foot = self.foot(next, target);
                if foot.squared_separation >= best.squared_separation {
                    break;
                }
                best = foot;
            }
        }
        best
    }

    fn foot(&self, chord: usize, target: Vec3) -> Foot {
        let along = self.corners[chord + 1] - self.corners[chord];
        let offset = target - self.corners[chord];
        let share = (offset.dot(along) / along.length_squared().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
        Foot {
            chord,
            distance: self.distances[chord] + (self.distances[chord + 1] - self.distances[chord]) * share,
            squared_separation: offset.distance_squared(along * share),
        }
    }
}
