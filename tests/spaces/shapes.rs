//! Morphs between outlines.

use crate::common::*;
use bevy_manifold_track::glam::DVec2;
use bevy_manifold_track::spline::Morph;
use fastrand::Rng;
use std::f64::consts::TAU;

fn edges(outline: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> + Clone {
    outline.iter().copied().zip(outline.iter().copied().cycle().skip(1))
}

/// The Hausdorff distance, from the corners of each to the edges of the other.
fn apart(a: &[DVec2], b: &[DVec2]) -> f64 {
    let to_edge = |point: DVec2, (from, to): (DVec2, DVec2)| {
        point.distance(
            from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to).max(1e-300)).clamp(0.0, 1.0)),
        )
    };
    let to_outline = |point: DVec2, outline: &[DVec2]| -worst(edges(outline).map(|edge| -to_edge(point, edge)));
    let one_way = |a: &[DVec2], b: &[DVec2]| worst(a.iter().map(|&point| to_outline(point, b)));
    worst([one_way(a, b), one_way(b, a)])
}

fn crosses_itself(outline: &[DVec2]) -> bool {
    assert!(outline.iter().all(|point| point.is_finite()));
    let separates = |(from, to): (DVec2, DVec2), (a, b): (DVec2, DVec2)| {
        (to - from).perp_dot(a - from) * (to - from).perp_dot(b - from) < -1e-20
    };
    edges(outline).any(|first| edges(outline).any(|second| separates(first, second) && separates(second, first)))
}

fn star(count: u32, inner: f64) -> Vec<DVec2> {
    (0..count)
        .map(|i| DVec2::from_angle(TAU * f64::from(i) / f64::from(count)) * if i % 2 == 0 { 1.0 } else { inner })
        .collect()
}

fn convex(rng: &mut Rng) -> Vec<DVec2> {
    let mut angles: Vec<f64> = (0..rng.usize(3..12)).map(|_| rng.f64() * TAU).collect();
    angles.sort_by(f64::total_cmp);
    let (stretch, turn, place) =
        (DVec2::new(1.0, 0.1 + rng.f64()), DVec2::from_angle(rng.f64() * TAU), random_vector(rng).truncate() * 3.0);
    angles.into_iter().map(|angle| turn.rotate(DVec2::from_angle(angle) * stretch) + place).collect()
}

#[test]
fn a_resampled_copy_with_another_start_and_direction_stays_put() {
    let mut rng = Rng::with_seed(62);
    for outline in [star(4, 1.0), star(10, 0.4), star(60, 1.0), convex(&mut rng), convex(&mut rng)] {
        let mut copy: Vec<DVec2> = edges(&outline)
            .flat_map(|(from, to)| [from, from.lerp(to, 0.3 * rng.f64()), from.lerp(to, 0.77)])
            .collect();
        copy.rotate_left(5);
        copy.reverse();
        let morph = Morph::new([(0.0, outline.clone()), (1.0, copy)]).unwrap();
        for time in times(0.0, 1.0, 8) {
            assert_below(apart(&morph.sample(time), &outline), 1e-6, (outline.len(), time));
            assert_below(morph.sample(time)[40].distance(morph.sample(0.0)[40]), 1e-6, "a point slides");
        }
    }
}

#[test]
fn between_convex_outlines_nothing_crosses() {
    let mut rng = Rng::with_seed(63);
    for round in 0..40 {
        let morph = Morph::new([(0.0, convex(&mut rng)), (1.0, convex(&mut rng))]).unwrap();
        assert!(!times(0.1, 0.9, 4).any(|time| crosses_itself(&morph.sample(time))), "round {round}");
    }
    assert!(crosses_itself(&[DVec2::ZERO, DVec2::ONE, DVec2::X, DVec2::Y]));
}

#[test]
fn keys_come_back_in_their_own_size_and_place_and_the_motion_is_c1() {
    let mut rng = Rng::with_seed(64);
    let big: Vec<DVec2> = star(14, 0.6).into_iter().rev().map(|point| point * 7.0 + 20.0).collect();
    let keys = [(0.0, star(10, 0.4)), (2.5, big), (1.0, convex(&mut rng)), (4.0, convex(&mut rng))];
    for (morph, joins) in
        [(Morph::new(keys.clone()), &[1.0, 2.5][..]), (Morph::looping(keys.clone(), 5.0), &[0.0, 1.0, 2.5, 4.0])]
    {
        let morph = morph.unwrap();
        keys.iter().for_each(|(time, outline)| assert_below(apart(&morph.sample(*time), outline), 1e-8, time));
        for time in joins {
            let [before, now, after] = [-1e-6, 0.0, 1e-6].map(|offset| morph.sample(time + offset));
            (0..now.len())
                .for_each(|i| assert_below((after[i] - now[i]).distance(now[i] - before[i]) / 1e-6, 1e-3, time));
        }
        // The edge that closes an in-between is as short as any other.
        let between = morph.sample(1.7);
        assert_below(
            between[0].distance(between[between.len() - 1]) / edges(&between).map(|(a, b)| a.distance(b)).sum::<f64>(),
            0.03,
            "the gap",
        );
    }
}

#[test]
fn a_bad_outline_is_named_with_its_fault() {
    for (bad, word) in [
        (vec![], "three"),
        (vec![DVec2::X, DVec2::Y], "three"),
        (vec![DVec2::X; 5], "no length"),
        (vec![DVec2::X, DVec2::Y, DVec2::NAN], "finite"),
    ] {
        assert_mentions(Morph::new([(0.0, star(6, 1.0)), (1.0, bad)]).unwrap_err(), &["keys[1]", word]);
    }
    assert_mentions(Morph::new(Vec::<(f64, Vec<DVec2>)>::new()).unwrap_err(), &["no keys"]);
}
