//! The shared helpers fail when they should, since every other test leans on them.

use crate::common::*;
use bevy_manifold_track::glam::DQuat;
use std::cell::RefCell;
use std::panic::catch_unwind;

#[test]
fn a_nan_anywhere_is_the_worst_error() {
    assert_eq!(worst([1.0, 3.0, 2.0]), 3.0);
    for place in 0..3 {
        let mut errors = [1.0, 3.0, 2.0];
        errors[place] = f64::NAN;
        assert!(catch_unwind(|| assert_below(worst(errors), 10.0, place)).is_err(), "{errors:?}");
    }
}

#[test]
#[should_panic(expected = "something to compare")]
fn no_errors_at_all_is_a_failure() {
    worst([]);
}

#[test]
fn a_quaternion_that_is_no_rotation_is_near_none() {
    for broken in [DQuat::NAN, DQuat::from_array([0.0; 4])] {
        assert!(angle(broken, DQuat::IDENTITY).is_nan(), "{broken}");
    }
}

#[test]
#[should_panic(expected = "minimal failing input: 700")]
fn a_false_property_fails_with_its_least_input() {
    for_all(1, 100, 0..1000, |number| assert!(number < 700));
}

#[test]
fn a_seed_fixes_a_propertys_inputs() {
    let inputs = |seed: u64| {
        let seen = RefCell::new(Vec::new());
        for_all(seed, 5, 0..u64::MAX, |number| seen.borrow_mut().push(number));
        seen.into_inner()
    };
    assert_eq!(inputs(1), inputs(1));
    assert_ne!(inputs(1), inputs(2));
}
