//! Puts all outlines on the same edges, so that their shapes lie in one space.

use super::matching::Matching;
use super::ring::{Ring, within_lap};
use crate::space::Shape;
use glam::DVec2;

/// Even steps round an in-between, besides every key's own corners.
pub(super) const FEWEST_POINTS: usize = 128;

/// One entry for each ring.
pub(super) struct Aligned {
    /// Over the same edges, and turned to match.
    pub shapes: Vec<Shape>,
    /// Radians that turn each shape back.
    pub angles: Vec<f64>,
}

/// `order` lists the rings by time. A place is a position in it.
pub(super) fn align(rings: &[Ring], order: &[usize], is_closed: bool) -> Aligned {
    // Matches passed round a loop would not agree at its seam, so there each ring matches the first.
    let model = |place: usize| if is_closed { 0 } else { place - 1 };
    let matchings: Vec<Matching> =
        (1..order.len()).map(|place| Matching::new(&rings[order[model(place)]], &rings[order[place]])).collect();
    let to_first = |mut place: usize, mut share: f64| {
        while place > 0 {
            share = matchings[place - 1].backward(share);
            place = model(place);
        }
        within_lap(share)
    };

    let mut common = Vec::new();
    for (place, &ring) in order.iter().enumerate() {
        common.extend(rings[ring].shares.iter().map(|&corner| to_first(place, corner)));
    }
    common.extend((0..=FEWEST_POINTS).map(|i| i as f64 / FEWEST_POINTS as f64));
    common.sort_by(f64::total_cmp);
    common.dedup_by(|later, earlier| *later - *earlier < 1e-10);
    common.pop();

    let mut shares = vec![common];
    let mut turns = vec![0.0];
    for (place, matching) in (1..).zip(&matchings) {
        shares.push(shares[model(place)].iter().map(|&share| matching.forward(share)).collect());
        turns.push(turns[model(place)] + matching.angle);
    }

    let mut aligned = Aligned { shapes: vec![Shape::of(&[]); rings.len()], angles: vec![0.0; rings.len()] };
    for (place, &ring) in order.iter().enumerate() {
        let turn_upright = DVec2::from_angle(-turns[place]);
        let upright: Vec<DVec2> =
            shares[place].iter().map(|&share| turn_upright.rotate(rings[ring].at(share))).collect();
        aligned.shapes[ring] = Shape::of(&upright);
        aligned.angles[ring] = turns[place];
    }
    aligned
}
