//! Lengths, and poses by distance.

use crate::common::*;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use bevy_manifold_track::glam::{DQuat, DVec3};
use bevy_manifold_track::{Easing, Key, Method, Pace, Track, TrackSource};
use proptest::strategy::Strategy;
use std::f64::consts::TAU;

const METHODS: [Method; 7] = [
    Method::Linear,
    Method::Bezier,
    Method::Smooth(3),
    Method::Smooth(8),
    Method::Natural,
    Method::MinJerk,
    Method::Taut,
];
/// The others keep their acceleration through a stop, and so back up a little beside it.
pub const NEVER_BACKING_UP: [Method; 5] =
    [Method::Linear, Method::Bezier, Method::Smooth(3), Method::Smooth(8), Method::Taut];
pub const UNIX_TIME: f64 = 1.7e9;

/// Along X to 4, a hold from time 2 to 5, on to 6, a cut at time 6, and 3 along Z.
pub fn hold_and_cut() -> Track {
    track(
        "(method: Linear, keys: [
            (time: 0, position: (0, 0, 0)), (time: 2, position: (4, 0, 0)), (time: 5, position: (4, 0, 0)),
            (time: 6, position: (6, 0, 0)), (time: 6, position: (7, 5, 0), cut: true), (time: 9, position: (7, 5, 3)),
        ])",
    )
}

/// A square of side 2, in 8 seconds.
pub fn square() -> Track {
    track(
        "(method: Linear, period: 8, keys: [
            (time: 0, position: (0, 0, 0)), (time: 1, position: (2, 0, 0)),
            (time: 4, position: (2, 2, 0)), (time: 6, position: (0, 2, 0)),
        ])",
    )
}

/// A true circle about Z: the origin of a body that turns about a pivot, once in 4 seconds.
pub fn circle(centre: DVec3, radius: f64, start: f64) -> Track {
    let key = |quarter: u8| {
        let rotation = DQuat::from_rotation_z(f64::from(quarter) * TAU / 4.0);
        Key::at(start + f64::from(quarter)).with_rotation(rotation).with_position(centre + rotation * DVec3::X * radius)
    };
    Track::new(TrackSource::new(Method::Linear, (0..4).map(key)).with_period(4.0).with_pivot(DVec3::NEG_X * radius))
        .unwrap()
}

/// Random keys with a stop, and by the seed a hold, a cut, a loop, a pace, an ease or a pivot.
pub fn random_track(seed: u64) -> Track {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut keys = keys(&random_poses(&mut rng, 7, 90.0, 3.0));
    keys[1].stop = true;
    if rng.bool() {
        keys[3].position = keys[2].position;
    }
    keys[rng.usize(5..7)].cut = rng.bool();
    let end = keys[6].time;
    let mut source = TrackSource::new(METHODS[rng.usize(..METHODS.len())], keys);
    source.period = rng.bool().then_some(end + 1.0);
    source.pace = (rng.u8(..4) == 0).then_some(Pace::ConstantSpeed);
    source.ease = (rng.u8(..4) == 0).then_some(Easing::InOut);
    source.pivot = (rng.u8(..4) == 0).then_some(DVec3::new(1.0, 0.5, 0.0));
    Track::new(source).unwrap()
}

#[test]
fn a_parabola_has_its_closed_form_at_every_time() {
    // The least bent is almost a line, and the most almost a cusp.
    for (width, start) in [(10.0, 0.0), (1.0, 0.0), (1e-3, 0.0), (1.0, UNIX_TIME)] {
        let key = |t: f64| {
            let key = Key::at(start + t + 1.0).with_position([width * t, t * t, 0.0]);
            key.with_velocity([width, 2.0 * t, 0.0]).with_acceleration([0.0, 2.0, 0.0])
        };
        let track = Track::from_keys(Method::Natural, [key(-1.0), key(2.0)]).unwrap();
        let integral = |t: f64| t / 2.0 * width.hypot(2.0 * t) + width * width / 4.0 * (2.0 * t / width).asinh();
        let truth = |time: f64| integral(time - start - 1.0) - integral(-1.0);
        let length = truth(start + 3.0);
        assert_relative_eq!(track.length(), length, max_relative = 1e-7);
        for time in times(start, start + 3.0, 500) {
            assert_below(track.distance_at(time) - truth(time), 1e-6 * length, (width, time));
            assert_below(truth(track.time_at_distance(truth(time))) - truth(time), 1e-6 * length, (width, time));
        }
    }
}

#[test]
fn a_circle_about_a_pivot_has_its_circumference_anywhere() {
    let far = DVec3::new(1.5e11, 0.0, 0.0);
    for (centre, radius, start) in [(DVec3::ZERO, 1e-4, 0.0), (DVec3::ZERO, 2.0, -7.0), (far, 7e6, UNIX_TIME)] {
        let track = circle(centre, radius, start);
        assert_relative_eq!(track.length(), TAU * radius, max_relative = 1e-9);
        assert_relative_eq!(track.distance_at(start + 1.5), 0.375 * TAU * radius, max_relative = 1e-6);
    }
}

#[test]
fn a_path_that_turns_back_counts_both_ways() {
    // x = 3t - t², which turns at 2.25.
    let key = |t: f64| Key::at(t).with_position(DVec3::X * t * (3.0 - t)).with_velocity(DVec3::X * (3.0 - 2.0 * t));
    let track = Track::from_keys(Method::Natural, [key(0.0), key(3.7)]).unwrap();
    assert_relative_eq!(track.length(), 2.25 + 2.2 * 2.2, max_relative = 1e-7);
}

#[test]
fn backing_up_at_a_stop_counts_too() {
    for method in [Method::Natural, Method::MinJerk] {
        let keys =
            [(0.0, 0.0), (2.0, 1.0), (3.0, 2.0)].map(|(t, x)| Key::at(t).with_position(DVec3::X * x).with_stop());
        let track = Track::from_keys(method, keys).unwrap();
        let places: Vec<f64> = times(0.0, 3.0, 12_000).map(|time| track.exact(time).position.x).collect();
        let length: f64 = places.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
        assert!(length > 2.001);
        assert_relative_eq!(track.length(), length, max_relative = 1e-6);
    }
}

#[test]
fn beside_a_stop_the_pose_is_at_its_distance() {
    let mut sources = Vec::new();
    for (method, start) in NEVER_BACKING_UP.into_iter().flat_map(|method| [(method, 0.0), (method, UNIX_TIME)]) {
        let key = |time: f64, x: f64| Key::at(start + time).with_position([x, 0.0, 0.0]).with_stop();
        let plain = TrackSource::new(method, [key(0.0, 0.0), key(20.0, 1.0), key(30.0, 2.0)]);
        let paced = plain.clone().with_pace(Pace::ConstantSpeed);
        sources.extend([plain.clone().with_ease(Easing::InOut), plain, paced.clone().with_braking(2.0), paced]);
    }
    for source in sources {
        let what = (source.method, source.pace, source.ease, source.braking, source.keys[0].time);
        let track = Track::new(source).unwrap();
        assert_below(track.length() - 2.0, 2e-6, what);
        let beside = (0..60).map(|power| 0.7f64.powi(power)).flat_map(|gap| [gap, 1.0 - gap, 1.0 + gap, 2.0 - gap]);
        for distance in beside {
            assert_below(track.exact(track.time_at_distance(distance)).position.x - distance, 2e-6, (what, distance));
            assert_below(f64::from(track.sample_at_distance(distance).position.x) - distance, 2e-5, (what, distance));
        }
    }
}

#[test]
fn any_track_agrees_with_its_measures_and_with_short_chords() {
    for_all(1, 40, (0..u64::MAX).no_shrink(), |seed| {
        let track = random_track(seed);
        let length = track.length();
        assert_relative_eq!(length, track.measures().linear.length, max_relative = 1e-6);
        let steps: Vec<f64> = times(0.0, length, 2000).map(|distance| track.time_at_distance(distance)).collect();
        assert!(steps.is_sorted());
        for (distance, &time) in times(0.0, length, 2000).zip(&steps) {
            assert_below(track.distance_at(time) - distance, 1e-9 * length, time);
        }
        // Cuts make a few chords long, and corners a few short.
        let chord = |pair: &[f64]| track.exact(pair[0]).position.distance(track.exact(pair[1]).position);
        let uneven = steps.windows(2).filter(|pair| (chord(pair) * 2000.0 / length - 1.0).abs() > 0.01).count();
        assert!(uneven <= 20, "{uneven}");
    });
}

#[test]
fn a_hold_gives_its_arrival_and_a_cut_adds_nothing() {
    let track = hold_and_cut();
    assert_abs_diff_eq!(track.length(), 9.0, epsilon = 1e-12);
    let held = track.distance_at(3.0);
    assert_abs_diff_eq!(held, 4.0, epsilon = 1e-12);
    assert_eq!([2.0, 5.0].map(|time| track.distance_at(time)), [held; 2]);
    assert_eq!(track.time_at_distance(held), 2.0);
    assert_abs_diff_eq!(track.time_at_distance(held + 1e-9), 5.0, epsilon = 1e-8);
    let cut = track.distance_at(6.0);
    assert_abs_diff_eq!(track.sample_at_distance(cut).position.y, 5.0, epsilon = 1e-5);
    assert_abs_diff_eq!(track.sample_at_distance(cut.next_down()).position.y, 0.0, epsilon = 1e-5);
}

#[test]
fn an_open_path_stops_at_its_ends() {
    let track = hold_and_cut();
    for before in [-1.0, f64::NEG_INFINITY, f64::NAN] {
        assert_eq!([track.distance_at(before), track.time_at_distance(before)], [0.0; 2]);
    }
    for after in [10.0, f64::INFINITY] {
        assert_eq!([track.distance_at(after), track.time_at_distance(after)], [track.length(), 9.0]);
        assert_eq!(track.sample_at_distance(after), track.sample(9.0));
    }
}

#[test]
fn a_loop_counts_its_laps() {
    let track = square();
    for lap in [-1000.0, -1.0, 0.0, 1.0, 3.0] {
        for (time, distance) in [(0.0, 0.0), (2.5, 3.0), (7.0, 7.0)] {
            assert_abs_diff_eq!(track.distance_at(time + 8.0 * lap), distance + 8.0 * lap, epsilon = 1e-9);
            assert_abs_diff_eq!(track.time_at_distance(distance + 8.0 * lap), time + 8.0 * lap, epsilon = 1e-9);
            assert!(
                track.sample_at_distance(distance + 8.0 * lap).position.distance(track.sample(time).position) < 1e-6
            );
        }
    }
    for lost in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert_eq!([track.distance_at(lost), track.time_at_distance(lost)], [0.0; 2]);
        assert_eq!(track.sample_at_distance(lost), track.sample(0.0));
    }
}

#[test]
fn a_track_that_goes_nowhere_is_always_at_its_start() {
    for ron in [
        "(keys: [(time: 2, position: (1, 2, 3))])",
        "(period: 3, keys: [(time: 0, position: (1, 2, 3))])",
        "(keys: [(time: 2, scale: (1, 1, 1)), (time: 3, scale: (2, 2, 2))])",
        "(keys: [(time: 2, position: (1, 2, 3)), (time: 3, position: (1, 2, 3))])",
        "(method: Step, keys: [(time: 2, position: (1, 2, 3)), (time: 3, position: (4, 5, 6))])",
    ] {
        let track = track(ron);
        let start = *track.key_range().start();
        assert_eq!(track.length(), 0.0, "{ron}");
        for amount in [-1.0, 0.0, 2.5, 9.0, f64::NAN, f64::INFINITY] {
            assert_eq!([track.distance_at(amount), track.time_at_distance(amount)], [0.0, start], "{ron}");
        }
        assert_eq!(track.evenly_spaced(3).collect::<Vec<_>>(), [track.sample(start); 3], "{ron}");
    }
}

#[test]
fn even_poses_reach_both_ends_and_a_seam_once() {
    let assert_places = |track: &Track, places: &[[f32; 3]]| {
        let poses: Vec<_> = track.evenly_spaced(places.len()).collect();
        assert_eq!(poses.len(), places.len());
        assert!(
            poses.iter().zip(places).all(|(pose, &place)| pose.position.distance(place.into()) < 1e-5),
            "{poses:?}"
        );
    };
    assert_places(&square(), &[[0.0; 3], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, 0.0]]);
    assert_places(&hold_and_cut(), &[[0.0; 3], [4.5, 0.0, 0.0], [7.0, 5.0, 3.0]]);
    assert_places(&hold_and_cut(), &[[0.0; 3]]);
    assert_places(&hold_and_cut(), &[]);
}

#[test]
fn a_long_recording_has_the_length_of_its_helix() {
    let place = |t: f64| DVec3::new(3.0 * t.cos(), 3.0 * t.sin(), 4.0 * t);
    let key = |row: u32| {
        let time = UNIX_TIME + f64::from(row) / 100.0;
        Key::at(time).with_position(place(time - UNIX_TIME))
    };
    let track = Track::from_keys(Method::Natural, (0..=100_000).map(key)).unwrap();
    let mut length = 0.0;
    let counted = allocation_counter::measure(|| length = track.length());
    assert_relative_eq!(length, 5000.0, max_relative = 1e-8);
    // Other threads' memory is not counted, but what is kept is this one's.
    assert_below(counted.bytes_max as f64 / 1e5, 700.0, "bytes a key");
    assert_abs_diff_eq!(track.nearest(place(777.7) * DVec3::new(2.0, 2.0, 1.0)).distance, 3888.5, epsilon = 1e-4);
}

#[test]
fn only_the_first_use_allocates() {
    let track = random_track(3);
    let use_all = |track: &Track| {
        let poses = track.evenly_spaced(50).map(|pose| track.nearest_from(pose.position, 1.0).time);
        std::hint::black_box((poses.map(|time| track.distance_at(time)).sum::<f64>(), track.nearest(DVec3::ONE)));
    };
    assert!(allocation_counter::measure(|| use_all(&track)).bytes_current > 0);
    assert_eq!(allocation_counter::measure(|| use_all(&track.clone())).count_total, 0);
}

#[test]
fn waypoints_are_as_far_as_their_speed_takes_them() {
    let points = [[0.0, 0.0, 0.0], [12.0, 0.0, 0.0], [13.0, 1.0, 9.0], [2.0, 0.0, 7.0]];
    let open = TrackSource::waypoints(points, 3.0);
    for source in [open.clone(), open.with_closed()] {
        let track = Track::new(source).unwrap();
        assert_relative_eq!(track.length(), 3.0 * track.duration(), max_relative = 1e-6);
        for time in times(0.0, track.end(), 200) {
            assert_below(track.distance_at(time) - 3.0 * time, 1e-5 * track.length(), time);
        }
    }
}

#[test]
fn a_wait_gives_its_arrival_and_adds_no_length() {
    let points = [[0.0, 0.0, 0.0], [12.0, 0.0, 0.0], [13.0, 1.0, 9.0], [2.0, 0.0, 7.0]].map(DVec3::from);
    for (closed, waiting) in [false, true].into_iter().flat_map(|closed| (0..4).map(move |key| (closed, key))) {
        let mut source = TrackSource::waypoints(points, 3.0);
        source.closed = closed;
        source.keys[waiting].wait = Some(2.0);
        let track = Track::new(source).unwrap();
        let length = track.length();
        let places: Vec<DVec3> = times(0.0, track.end(), 8000).map(|time| track.exact(time).position).collect();
        let chords: f64 = places.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        assert_relative_eq!(length, chords, max_relative = 1e-5);

        let arrival = track.source().keys[waiting].time;
        let held = track.distance_at(arrival + 1.0);
        assert_below(track.distance_at(arrival + 1.99) - held, 1e-9, (closed, waiting));
        assert_below(track.time_at_distance(held) - arrival, 0.01, (closed, waiting));
        let point = track.nearest(points[waiting]);
        assert_below(point.separation, 1e-5, (closed, point));
        assert_below(track.exact(point.time).position.distance(points[waiting]), 1e-5, (closed, point));

        let mut hint = 0.0;
        for distance in times(0.0, length, 200).skip(1).take(199) {
            let position = track.sample_at_distance(distance).position;
            hint = track.nearest_from(position, hint).distance;
            assert_below(hint - distance, 1e-4, (closed, waiting, distance));
        }
    }
}
