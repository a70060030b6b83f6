//! `aim`: rotation keys made from the path, dense enough to point true, so that it bakes like any rotation.

mod bank;
mod jitter;
mod roll;
mod shot;
mod sight;
mod steady;
mod trail;
mod transport;

use crate::space::So3;
use crate::spline::{Method, Spline};
use crate::track::error::TrackError;
use crate::track::exact::{Motion, Scalar};
use crate::track::geometry::unit;
use crate::track::limits::positive;
use crate::track::pose::Channels;
use crate::track::source::{Aim, Horizon, Pace, TrackSource};
use crate::track::warnings::{Place, Warnings};
use glam::{DQuat, DVec3};
use shot::Shot;
use sight::{Sample, Sight};

/// Radians between the aim and where the fitted rotation points.
const ACCURACY: f64 = 2e-5;
const MOST_REFINEMENTS: usize = 6;

/// Refuses a `horizon` or `steady` that means nothing with this `aim`, or without one.
pub(super) fn check_settings(source: &TrackSource) -> Result<(), TrackError> {
    source.steady.map(|distance| positive("`steady`", distance)).transpose()?;
    let is_along = matches!(source.aim, Some(Aim::Along { .. }));
    let cause = match source.horizon {
        _ if source.steady.is_some() && !is_along => {
            "`steady` calms the heading of `aim: Along()`; add that, or remove it"
        }
        Some(Horizon::Transported) if !is_along => {
            "`horizon: Transported` follows the path, so it needs `aim: Along()`; add that, or remove it"
        }
        Some(Horizon::Level) if source.aim.is_some() => {
            "`horizon: Level` is for rotation keys, and `aim` is level already; remove `horizon`"
        }
        _ => return Ok(()),
    };
    Err(TrackError::new(cause))
}

pub(super) fn rotation(
    motion: &Motion,
    source: &TrackSource,
    aim: Aim,
    warnings: &mut Warnings,
) -> Result<Spline<So3>, TrackError> {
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
    if target.is_none()
        && source.steady.is_none()
        && let Some((time, text)) = jitter::warning(path)
    {
        warnings.push_at([Place::at_key(time)], text);
    }
    let sight = Sight { path, target, guide: None };
    let (mut shots, is_closed) = shot::shots(&sight, source, path).map_err(fail)?;
    let steady_speed = (source.pace == Some(Pace::ConstantSpeed))
        .then(|| source.speed.unwrap_or_else(|| motion.measure(Channels::POSITION).length / motion.range.duration()));
    let is_transported = source.horizon == Some(Horizon::Transported);
    let mut rig = Rig { sight, up, is_closed, is_transported, bank, steady_speed, leans: None };
    if bank != 0.0 && source.steady.is_none() {
        let unbanked = is_transported.then(|| rig.fit(&shots)).transpose().map_err(fail)?;
        let up = |time: f64| unbanked.as_ref().map_or(up, |frames| frames.sample(time) * DVec3::Y);
        let waits = source.keys.iter().filter(|key| key.wait.is_some()).map(|key| key.time).collect();
        rig.leans = Some(bank::angles(path, &shots, up, bank, steady_speed, waits)?);
    }
    let mut refinement = 0;
    loop {
        let spline = rig.fit(&shots).map_err(fail)?;
        let is_astray =
            |sample: &Sample| (spline.sample(sample.time) * DVec3::NEG_Z).distance(sample.forward) > ACCURACY;
        let refine =
            |shot: &mut Shot| Sight { guide: shot.guide.as_ref(), ..sight }.refine(&mut shot.samples, is_astray);
        if refinement == MOST_REFINEMENTS || shots.iter_mut().map(refine).sum::<usize>() == 0 {
            return Ok(spline);
        }
        refinement += 1;
    }
}

/// What makes rotations of directions.
struct Rig<'a> {
    sight: Sight<'a>,
    up: DVec3,
    is_closed: bool,
    is_transported: bool,
    bank: f64,
    steady_speed: Option<f64>,
    /// The bank by time, where no guide gives it.
    leans: Option<Scalar>,
}

impl Rig<'_> {
    fn fit(&self, shots: &[Shot]) -> Result<Spline<So3>, String> {
        let mut builder = Spline::builder(So3, Method::Natural);
        if let Some(period) = self.sight.path.period() {
            builder = builder.period(period);
        }
        let keys = shots.iter().flat_map(|shot| shot.keys(self.rotations(shot), self.is_closed));
        builder.keys(keys).fit().map_err(|error| error.cause().into())
    }

    fn rotations(&self, shot: &Shot) -> Vec<DQuat> {
        let lap = self.sight.path.period().filter(|_| self.is_closed);
        let mut rotations = if self.is_transported {
            transport::rotations(&Sight { guide: shot.guide.as_ref(), ..self.sight }, shot, self.up, lap)
        } else {
            roll::rotations(&shot.samples, self.up, lap, self.sight.target.is_none())
        };
        let guide = shot.guide.as_ref().filter(|_| self.bank != 0.0);
        let turning = guide.map(|guide| guide.turning(self.steady_speed)).unwrap_or_default();
        for (rotation, sample) in rotations.iter_mut().zip(&shot.samples) {
            let lean = match guide {
                Some(guide) => bank::lean(self.bank, guide.mean(&turning, sample.time).dot(*rotation * DVec3::NEG_X)),
                None => self.leans.as_ref().map_or(0.0, |leans| leans.sample(shot.inside(sample.time))),
            };
            *rotation *= DQuat::from_rotation_z(lean);
        }
        rotations
    }
}
