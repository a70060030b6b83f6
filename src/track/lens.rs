//! The value `fov`, as a lens takes it.

/// Radians, short of the ends at which a projection matrix is singular.
pub(crate) fn lens_angle(degrees: f64) -> f64 {
    degrees.clamp(0.001, 179.0).to_radians()
}
