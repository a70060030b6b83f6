//! `pivot`: the path of a point of the body other than its origin.

use super::channels::{self, Offset};
use crate::space::jet::Jet;
use crate::spline::{LARGEST_NUMBER, Side};
use crate::track::error::TrackError;
use crate::track::exact::{Motion, Path, Placement};
use crate::track::pose::Channels;
use crate::track::source::{Key, TrackSource};
use crate::track::warnings::Warnings;
use glam::DVec3;
use std::collections::BTreeSet;

/// Keys give the origin's positions and rates, and the pivot's follow from the rotation and scale in `motion`.
pub(super) fn path(
    motion: &Motion,
    source: &TrackSource,
    pivot: DVec3,
    warnings: &mut Warnings,
) -> Result<Option<Path>, TrackError> {
    if source.aim.is_some() {
        return Err(TrackError::new("`pivot` needs rotation keys, which `aim` replaces; remove one of the two"));
    } else if !pivot.abs().cmple(DVec3::splat(LARGEST_NUMBER)).all() {
        return Err(TrackError::new(format!("`pivot` is {pivot}; it must be finite")));
    }
    let first =
        |sets: fn(&Key) -> bool| source.keys.iter().filter(|key| sets(key)).map(|key| key.time).reduce(f64::min);
    let start = first(|key| key.rotation.is_some() || key.roll.is_some());
    let seam = first(|key| key.rotation.is_some()).or(start).zip(source.period).map(|(start, period)| start + period);
    let cuts: BTreeSet<u64> = source.keys.iter().filter(|key| key.cut).map(|key| key.time.to_bits()).collect();
    let offset = |key: &Key| {
        // A key at the time of a cut, without being one, ends the shot before.
        let ends_shot = !key.cut && (cuts.contains(&key.time.to_bits()) || seam == Some(key.time));
        let arriving = arm(motion, pivot, key.time, Some(Side::Before));
        let [position, velocity, acceleration] = if ends_shot { arriving } else { arm(motion, pivot, key.time, None) };
        Offset { position, rates: [arriving[1], velocity, acceleration] }
    };
    let path = channels::position(source, offset)?;
    if path.is_none()
        && let Some(start) = start
    {
        warnings.push("`pivot` has no position key, so the origin starts at (0, 0, 0)".into());
        let key = Key::at(start).with_position(DVec3::ZERO);
        return channels::position(&TrackSource::new(source.method, [key]), offset);
    }
    Ok(path)
}

/// The vector from the origin to the pivot, and its first two derivatives.
fn arm(motion: &Motion, pivot: DVec3, time: f64, side: Option<Side>) -> [DVec3; 3] {
    let placement: Placement<Jet<3>> = motion.spans(time, side, Channels::ALL).at(Jet::line(time, 1.0));
    let arm = placement.arm(pivot);
    [0, 1, 2].map(|order| DVec3::from(arm.map(|axis| axis.derivative(order))))
}
