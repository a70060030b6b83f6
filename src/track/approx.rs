//! Approximate equality of poses and rates, by the traits of the `approx` crate.

use super::pose::{DPose, Kinematics, Pose};
use approx::{AbsDiffEq, RelativeEq, UlpsEq};

/// Whether `is_close` holds for every pair of components.
fn all_close<T, const N: usize>(
    a: impl Into<[T; N]>,
    b: impl Into<[T; N]>,
    is_close: &impl Fn(&T, &T) -> bool,
) -> bool {
    a.into().iter().zip(&b.into()).all(|(a, b)| is_close(a, b))
}

macro_rules! compare_poses {
    ($pose:ty, $number:ty) => {
        impl $pose {
            fn is_close(&self, other: &Self, is_close: impl Fn(&$number, &$number) -> bool) -> bool {
                all_close(self.position, other.position, &is_close)
                    && all_close(self.scale, other.scale, &is_close)
                    && (all_close(self.rotation, other.rotation, &is_close)
                        || all_close(self.rotation, -other.rotation, &is_close))
            }
        }
    };
}

compare_poses!(Pose, f32);
compare_poses!(DPose, f64);

impl Kinematics {
    fn is_close(&self, other: &Self, is_close: impl Fn(&f64, &f64) -> bool) -> bool {
        let Self { velocity, acceleration, angular_velocity, angular_acceleration } = *self;
        all_close(velocity, other.velocity, &is_close)
            && all_close(acceleration, other.acceleration, &is_close)
            && all_close(angular_velocity, other.angular_velocity, &is_close)
            && all_close(angular_acceleration, other.angular_acceleration, &is_close)
    }
}

macro_rules! implement_approx {
    ($(#[$doc:meta])* $type:ty, $number:ty) => {
        $(#[$doc])*
        impl AbsDiffEq for $type {
            type Epsilon = $number;

            fn default_epsilon() -> $number {
                <$number>::default_epsilon()
            }

            fn abs_diff_eq(&self, other: &Self, epsilon: $number) -> bool {
                self.is_close(other, |a, b| a.abs_diff_eq(b, epsilon))
            }
        }

        /// As for [`AbsDiffEq`], with each component measured against its own size.
        impl RelativeEq for $type {
            fn default_max_relative() -> $number {
                <$number>::default_max_relative()
            }

            fn relative_eq(&self, other: &Self, epsilon: $number, max_relative: $number) -> bool {
                self.is_close(other, |a, b| a.relative_eq(b, epsilon, max_relative))
            }
        }

        /// As for [`AbsDiffEq`], counting each component's units in the last place.
        impl UlpsEq for $type {
            fn default_max_ulps() -> u32 {
                <$number>::default_max_ulps()
            }

            fn ulps_eq(&self, other: &Self, epsilon: $number, max_ulps: u32) -> bool {
                // Two NaNs can be no units apart.
                self.is_close(other, |a, b| !a.is_nan() && !b.is_nan() && a.ulps_eq(b, epsilon, max_ulps))
            }
        }
    };
}

implement_approx!(
    /// Compares component by component. A quaternion and its negative are one rotation, and NaN is close to nothing.
    ///
    /// Rotations a small angle apart, in radians, differ by at most half of it in each component.
    Pose,
    f32
);
implement_approx!(
    /// Compares component by component. A quaternion and its negative are one rotation, and NaN is close to nothing.
    ///
    /// Rotations a small angle apart, in radians, differ by at most half of it in each component.
    ///
    /// ```
    /// use bevy_manifold_track::{DPose, approx::assert_abs_diff_eq};
    ///
    /// let pose = DPose::default();
    /// assert_abs_diff_eq!(pose, DPose { rotation: -pose.rotation, ..pose }, epsilon = 1e-9);
    /// ```
    DPose,
    f64
);
implement_approx!(
    /// Compares component by component, each in its own units. NaN is close to nothing.
    Kinematics,
    f64
);

#[cfg(test)]
mod tests {
    use super::*;
    use glam::{DQuat, DVec3};

    const NUMBERS: [f64; 12] = [100.0, -2.0, 3.0, 0.5, -0.5, 0.5, 0.5, 1.0, 2.0, 4.0, 5.0, 6.0];

    fn pose(numbers: [f64; 12]) -> DPose {
        DPose {
            position: DVec3::from_slice(&numbers),
            rotation: DQuat::from_slice(&numbers[3..]),
            scale: DVec3::from_slice(&numbers[7..]),
        }
    }

    fn rates(numbers: [f64; 12]) -> Kinematics {
        let [velocity, acceleration, angular_velocity, angular_acceleration] =
            [0, 3, 6, 9].map(|first| DVec3::from_slice(&numbers[first..]));
        Kinematics { velocity, acceleration, angular_velocity, angular_acceleration }
    }

    fn changed(index: usize, by: f64) -> [f64; 12] {
        let mut numbers = NUMBERS;
        numbers[index] += by;
        numbers
    }

    /// By each trait, with its default bounds.
    fn verdicts<T: RelativeEq + UlpsEq>(a: T, b: T) -> [bool; 3] {
        [approx::abs_diff_eq!(a, b), approx::relative_eq!(a, b), approx::ulps_eq!(a, b)]
    }

    #[test]
    fn only_the_whole_quaternion_may_change_sign() {
        let original = pose(NUMBERS);
        let negated = DPose { rotation: -original.rotation, ..original };
        assert_eq!(verdicts(original, negated), [true; 3]);
        assert_eq!(verdicts(original.as_pose(), negated.as_pose()), [true; 3]);
        assert_eq!(verdicts(original, DPose { rotation: original.rotation.conjugate(), ..original }), [false; 3]);
    }

    #[test]
    fn every_component_counts_and_nan_is_close_to_nothing() {
        assert_eq!(verdicts(rates(NUMBERS), rates(NUMBERS)), [true; 3]);
        for index in 0..12 {
            let nan = changed(index, f64::NAN);
            for (a, b) in [(NUMBERS, changed(index, 0.01)), (NUMBERS, nan), (nan, NUMBERS), (nan, nan)] {
                assert_eq!(verdicts(rates(a), rates(b)), [false; 3], "{a:?} and {b:?}");
                if index < 10 {
                    assert_eq!(verdicts(pose(a), pose(b)), [false; 3], "{a:?} and {b:?}");
                    assert_eq!(verdicts(pose(a).as_pose(), pose(b).as_pose()), [false; 3], "{a:?} and {b:?}");
                }
            }
        }
    }

    #[test]
    fn the_given_bounds_decide() {
        let original = pose(NUMBERS);
        let moved = pose(changed(0, 0.1));
        assert!(original.abs_diff_eq(&moved, 0.11));
        assert!(!original.abs_diff_eq(&moved, 0.09));
        assert!(original.relative_eq(&moved, 0.0, 0.0011));
        assert!(!original.relative_eq(&moved, 0.0, 0.0009));
        let nudged = pose(changed(0, 100f64.next_up().next_up() - 100.0));
        assert!(original.ulps_eq(&nudged, 0.0, 2));
        assert!(!original.ulps_eq(&nudged, 0.0, 1));
    }
}
