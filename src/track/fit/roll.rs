//! `roll`: an angle about the body's Z, in a channel of its own.

use super::winding::{Lap, Reading, Tour};
use crate::space::Euclidean;
use crate::spline::Method;
use crate::track::error::TrackError;
use crate::track::exact::Scalar;
use crate::track::source::TrackSource;

/// In radians. `None` if no key has a roll.
pub(super) fn angles(source: &TrackSource) -> Result<Option<Scalar>, TrackError> {
    let Some(tour) = Tour::new(source, |key| key.roll.is_some()) else { return Ok(None) };
    let gain = tour.lap.map_or(Ok(0.0), |lap| gain(source, lap))?;
    let reading = |i: usize| {
        let visit = tour.visits[i];
        let gained = gain * f64::from(visit.lap);
        Reading { point: (degrees(source, visit.index) + gained).to_radians(), rates: [None; 3] }
    };
    tour.fit("roll", Euclidean::new(), Method::without_overshoot, reading).map(Some)
}

fn degrees(source: &TrackSource, index: usize) -> f64 {
    source.keys[index].roll.unwrap_or_default().0
}

/// The degrees that each lap adds: the whole turns that leave the least for the way back to the first key.
fn gain(source: &TrackSource, lap: Lap) -> Result<f64, TrackError> {
    let rolled = degrees(source, lap.last) - degrees(source, lap.first);
    let whole = 360.0 * (rolled / 360.0).round();
    if !lap.is_closed_by_key {
        return Ok(if whole.is_finite() { whole } else { 0.0 });
    } else if (rolled - whole).abs() <= 1e-9 * whole.abs().max(1.0) {
        return Ok(rolled);
    }
    let cause = format!(
        "its `roll` is {rolled} degrees from the first, one period before; \
         make that a multiple of 360, lengthen `period`, or give the first `cut: true`"
    );
    Err(TrackError::at_key(lap.last, source.keys[lap.last].time, cause))
}
