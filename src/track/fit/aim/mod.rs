//! `aim`: rotation keys made from the path, dense enough to point true, so that it bakes like any rotation.

mod bank;
mod roll;
mod shot;
mod sight;

use crate::space::So3;
use crate::spline::{Method, Spline};
use crate::track::error::TrackError;
use crate::track::exact::Motion;
use crate::track::geometry::unit;
use crate::track::pose::Channels;
use crate::track::source::{Aim, Pace, TrackSource};
use glam::{DQuat, DVec3};
use sight::{Sample, Sight};

/// Radians between the aim and where the fitted rotation points.
const ACCURACY: f64 = 2e-5;
const MOST_REFINEMENTS: usize = 6;

pub(super) fn rotation(motion: &Motion, source: &TrackSource, aim: Aim) -> Result<Spline<So3>, TrackError> {
    let fail = |cause: String| TrackError::new(cause).within("aim");
    let path = motion.position.as_ref().ok_or_else(|| fail("it needs a path; give the keys a `position`".into()))?;
    let (target, up, bank) = match aim {
        Aim::At { target, up } => (Some(target), up, 0.0),
        Aim::Along { up, bank } => (None, up, bank),
    };
    if !(bank.is_finite() && target.is_none_or(|target| target.length_squared().is_finite())) {
        return Err(fail("a number in it is not finite".into()));
    }
    let up = unit(up, "up").map_err(fail)?;
    let sight = Sight { path, target };
    let (mut shots, is_closed) = shot::shots(&sight, source, path);
    let steady_speed = (source.pace == Some(Pace::ConstantSpeed))
        .then(|| motion.measure(Channels::POSITION).length / motion.range.duration());
    let bank = (bank != 0.0).then(|| bank::angles(path, &shots, up, bank, steady_speed)).transpose()?;
    let lap = path.period().filter(|_| is_closed);
    let mut refinement = 0;
    loop {
        let mut builder = Spline::builder(So3, Method::Natural);
        if let Some(period) = path.period() {
            builder = builder.period(period);
        }
        for shot in &shots {
            let mut rotations = roll::rotations(&shot.samples, up, lap, target.is_none());
            for (rotation, sample) in rotations.iter_mut().zip(&shot.samples) {
                let lean = bank.as_ref().map_or(0.0, |bank| bank.sample(shot.inside(sample.time)));
                *rotation *= DQuat::from_rotation_z(lean);
            }
            builder = builder.keys(shot.keys(rotations, is_closed));
        }
        let spline = builder.fit().map_err(|error| fail(error.cause().into()))?;
        let is_astray =
            |sample: &Sample| (spline.sample(sample.time) * DVec3::NEG_Z).distance(sample.forward) > ACCURACY;
        if refinement == MOST_REFINEMENTS
            || shots.iter_mut().map(|shot| sight.refine(&mut shot.samples, is_astray)).sum::<usize>() == 0
        {
            return Ok(spline);
        }
        refinement += 1;
    }
}
