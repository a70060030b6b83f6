//! A closed outline, walked counterclockwise by the share of its perimeter.

use crate::spline::keys::admit::check_numbers;
use glam::DVec2;

pub(super) struct Ring {
    /// The first is repeated at the end.
    points: Vec<DVec2>,
    /// The share at each point, from 0 to 1.
    pub shares: Vec<f64>,
    pub perimeter: f64,
    pub centre: DVec2,
}

impl Ring {
    pub fn new(mut points: Vec<DVec2>) -> Result<Self, String> {
        points.iter().try_for_each(|point| check_numbers(&point.to_array(), "outline"))?;
        let given = points.len();
        points.extend(points.first().copied());
        points.dedup();
        let edges = || points.iter().zip(&points[1..]);
        if given >= 3 && edges().map(|(from, to)| from.distance(*to)).sum::<f64>() < 1e-30 {
            return Err("the outline has no length; its points are all the same".into());
        } else if points.len() < 4 {
            return Err(format!(
                "the outline has {} distinct points, and needs at least three",
                points.len().saturating_sub(1).max(given.min(1))
            ));
        } else if edges().map(|(from, to)| (*from - points[0]).perp_dot(*to - points[0])).sum::<f64>() < 0.0 {
            points.reverse();
        }
        let mut shares = vec![0.0];
        let mut moment = DVec2::ZERO;
        for (from, to) in points.iter().zip(&points[1..]) {
            shares.push(shares[shares.len() - 1] + from.distance(*to));
            moment += from.midpoint(*to) * from.distance(*to);
        }
        let perimeter = shares[shares.len() - 1];
        shares.iter_mut().for_each(|share| *share /= perimeter);
        Ok(Self { points, shares, perimeter, centre: moment / perimeter })
    }

    /// The point at any share, as if the perimeter were 1 and the centre zero.
    pub fn at(&self, share: f64) -> DVec2 {
        let Place { interval: edge, within } = locate(&self.shares, share);
        (self.points[edge].lerp(self.points[edge + 1], within) - self.centre) / self.perimeter
    }

    /// `count + 1` points at even steps, once round from `start`.
    pub fn resampled(&self, start: f64, count: usize) -> Vec<DVec2> {
        (0..=count).map(|i| self.at(start + i as f64 / count as f64)).collect()
    }
}

/// A place in a list of shares.
pub(super) struct Place {
    pub interval: usize,
    /// How far along the interval, from 0 to 1.
    pub within: f64,
}

/// A share less its whole laps.
pub(super) fn within_lap(share: f64) -> f64 {
    share - share.floor()
}

/// Where any share falls among `shares`, which rise from 0 to 1.
pub(super) fn locate(shares: &[f64], share: f64) -> Place {
    let share = within_lap(share);
    let interval = shares.partition_point(|&knot| knot <= share).clamp(1, shares.len() - 1) - 1;
    let width = (shares[interval + 1] - shares[interval]).max(f64::MIN_POSITIVE);
    Place { interval, within: (share - shares[interval]) / width }
}
