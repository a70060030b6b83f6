//! Allocations, counted.

use crate::common::*;
use allocation_counter::measure;
use bevy_manifold_track::{Method, Track, TrackCursor};
use std::hint::black_box;

#[test]
fn sampling_allocates_nothing() {
    let mut keys = keys(&random_poses(&mut fastrand::Rng::with_seed(70), 8, 170.0, 2.0));
    keys[2] = keys[2].clone().with_scale([1.0, 2.0, 3.0]).with_value("fov", 40.0);
    for method in [Method::Linear, Method::Bezier, Method::Smooth(3), Method::Taut].into_iter().chain(SOLVED) {
        let (track, mut cursor) = (Track::from_keys(method, keys.clone()).unwrap(), TrackCursor::default());
        let counted = measure(|| {
            for time in times(-1.0, 20.0, 500) {
                black_box((
                    track.sample(time),
                    track.sample_with(time, &mut cursor),
                    track.exact(time),
                    track.kinematics(time),
                    track.value("fov", time),
                ));
            }
        });
        assert_eq!(counted.count_total, 0, "{method}");
    }
    assert_eq!(measure(|| drop(black_box(Box::new(1)))).count_total, 1);
}

#[test]
fn ten_times_the_keys_take_at_most_twelve_times_the_memory() {
    for method in [Method::Bezier, Method::Natural] {
        let [few, many] = [300, 3000].map(|count| {
            let keys = keys(&random_poses(&mut fastrand::Rng::with_seed(71), count, 60.0, 1.5));
            let mut kept = None;
            let counted = measure(|| kept = Track::from_keys(method, keys).ok());
            assert!(kept.is_some());
            [counted.bytes_current as f64, counted.bytes_max as f64]
        });
        (0..2).for_each(|i| assert_below(many[i] / few[i], 12.0, (method, i)));
    }
}
