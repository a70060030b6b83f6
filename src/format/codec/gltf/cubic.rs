//! glTF's `CUBICSPLINE`: a cubic in each component, normalised afterwards if it is a rotation.

use crate::space::Real;
use crate::space::jet::Jet;
use glam::DVec4;

/// A key of a sampler. A vector's fourth component is zero, and tangents are per second.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub time: f64,
    pub arriving: DVec4,
    pub value: DVec4,
    pub leaving: DVec4,
}

/// The value and its rate at `time`, before any normalising.
pub(super) fn between(from: &Frame, to: &Frame, time: f64) -> (DVec4, DVec4) {
    let duration = to.time - from.time;
    let share = Jet::<2>::line((time - from.time) / duration, duration.recip());
    let terms = [
        (from.value, [1.0, 0.0, -3.0, 2.0]),
        (from.leaving * duration, [0.0, 1.0, -2.0, 1.0]),
        (to.value, [0.0, 0.0, 3.0, -2.0]),
        (to.arriving * duration, [0.0, 0.0, -1.0, 1.0]),
    ];
    terms.into_iter().fold((DVec4::ZERO, DVec4::ZERO), |(value, rate), (vector, basis)| {
        let Jet([weight, slope]) = share.polynomial(&basis);
        (value + vector * weight, rate + vector * slope)
    })
}

/// Where an approximation is compared with the truth, as shares of its interval.
pub(super) const PROBES: [f64; 7] = [0.5, 0.25, 0.75, 0.125, 0.875, 0.375, 0.625];
