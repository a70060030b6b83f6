//! Quaternions (x, y, z, w) and 3-vectors over any [`Real`].

use super::jet::Jet;
use super::real::{Real, angle_over_sine, cos_sin_remainders, wind_towards};
use glam::{DQuat, DVec3};
use std::array::from_fn;

#[inline]
pub(crate) fn dot<S: Real>(a: [S; 3], b: [S; 3]) -> S {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline]
pub(crate) fn cross<S: Real>(a: [S; 3], b: [S; 3]) -> [S; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[inline]
pub(crate) fn multiply<S: Real>([ax, ay, az, aw]: [S; 4], [bx, by, bz, bw]: [S; 4]) -> [S; 4] {
    [
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
        aw * bw - ax * bx - ay * by - az * bz,
    ]
}

#[inline]
pub(crate) fn conjugate<S: Real>([x, y, z, w]: [S; 4]) -> [S; 4] {
    [-x, -y, -z, w]
}

#[inline]
pub(crate) fn rotate<S: Real>([x, y, z, w]: [S; 4], vector: [S; 3]) -> [S; 3] {
    let once = cross([x, y, z], vector);
    let twice = cross([x, y, z], once);
    from_fn(|i| vector[i] + (once[i] * w + twice[i]) * 2.0)
}

/// The rotation by a vector's length, in radians, about its direction.
#[inline]
pub(crate) fn exp<S: Real>(vector: [S; 3]) -> [S; 4] {
    let (cos, sinc) = (dot(vector, vector) * 0.25).cos_sinc_of_square();
    let factor = sinc * 0.5;
    [vector[0] * factor, vector[1] * factor, vector[2] * factor, cos]
}

/// The angular velocity and acceleration of `exp` of a vector, from its value and first two derivatives.
#[inline]
pub(crate) fn rates_of_exp([vector, rate, bend]: [DVec3; 3]) -> [DVec3; 2] {
    let square = Jet([vector.length_squared(), 2.0 * vector.dot(rate)]);
    let (Jet([a, a_rate]), Jet([b, b_rate])) = cos_sin_remainders(square);
    let once = vector.cross(rate);
    let once_rate = vector.cross(bend);
    let twice = vector.cross(once);
    let twice_rate = rate.cross(once) + vector.cross(once_rate);
    [rate + a * once + b * twice, bend + a_rate * once + a * once_rate + b_rate * twice + b * twice_rate]
}

/// The shortest rotation vector, or the one nearest `hint`. The quaternion's sign is ignored.
#[inline]
pub(crate) fn log<S: Real>([x, y, z, w]: [S; 4], hint: Option<&[f64]>) -> [S; 3] {
    let sign = 1f64.copysign(w.value());
    let factor = angle_over_sine(dot([x, y, z], [x, y, z]), w * sign) * (2.0 * sign);
    let mut vector = [x * factor, y * factor, z * factor];
    if let Some(hint) = hint {
        wind_towards(&mut vector, hint);
    }
    vector
}

/// The rotation vector, in the parent's frame, that takes `from` to `to`: the shortest, or the one nearest `hint`.
#[inline]
pub(crate) fn turn_between(from: DQuat, to: DQuat, hint: Option<DVec3>) -> DVec3 {
    let turn = to * from.conjugate();
    let hint = hint.map(|hint| hint.to_array());
    log(turn.to_array(), hint.as_ref().map(|hint| &hint[..])).into()
}

/// The angular velocity, in the parent's frame, of a unit quaternion whose components change at `rate`.
#[inline]
pub(crate) fn angular_velocity<S: Real>(rotation: [S; 4], rate: [S; 4]) -> [S; 3] {
    let [x, y, z, _] = multiply(rate, conjugate(rotation));
    [x * 2.0, y * 2.0, z * 2.0]
}
