//! `aim`: rotation keys made from the path, dense enough to point true, so that it bakes like any rotation.

mod bank;
mod roll;
mod sight;

use super::channels::Path;
use super::motion::Motion;
use super::rotation::unit;
use super::{Aim, Channels, Pace, TrackError, TrackSource};
use crate::Method;
use crate::space::So3;
use crate::spline::{Spline, SplineKey};
use glam::{DQuat, DVec3};
use sight::{Sample, Sight};

/// Radians between the aim and where the fitted rotation points.
const ACCURACY: f64 = 2e-5;
const MOST_REFINEMENTS: usize = 6;

/// A stretch between cuts, sampled in order.
struct Shot {
    start: f64,
    end: f64,
    samples: Vec<Sample>,
}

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
    let (up, sight) = (unit(up, "up").map_err(fail)?, Sight { path, target });
    let (mut shots, is_closed) = shots(&sight, source, path);
    let steady_speed = (source.pace == Some(Pace::ConstantSpeed))
        .then(|| motion.measure(Channels::POSITION).length / (motion.range.1 - motion.range.0));
    let bank = (bank != 0.0).then(|| bank::angles(path, &shots, up, bank, steady_speed)).transpose()?;
    let lap = path.period().filter(|_| is_closed);
    let mut refinement = 0;
    loop {
        let mut builder = path
            .period()
            .into_iter()
            .fold(Spline::builder(So3, Method::Natural), |builder, period| builder.period(period));
        for shot in &shots {
            let lean = |time: f64| {
                bank.as_ref().map_or(0.0, |bank| {
                    bank.sample(if time > shot.start && time == shot.end { time.next_down() } else { time })
                })
            };
            let rotations = roll::rotations(&shot.samples, up, lap, target.is_none());
            let leaning = shot
                .samples
                .iter()
                .zip(rotations)
                .map(|(sample, rotation)| rotation * DQuat::from_rotation_z(lean(sample.time)));
            builder = builder.keys(shot.keys(leaning.collect(), is_closed));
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

/// The shots, and whether the only one is a loop without a cut.
fn shots(sight: &Sight, source: &TrackSource, path: &Path) -> (Vec<Shot>, bool) {
    let is_cut = |key: &&super::Key| key.cut && key.position.is_some();
    let at_seam = |time: f64| path.period().is_some() && time >= path.end();
    let mut bounds: Vec<f64> =
        source.keys.iter().filter(is_cut).map(|key| if at_seam(key.time) { path.start() } else { key.time }).collect();
    let is_closed = path.period().is_some() && bounds.is_empty();
    bounds.extend((path.period().is_none() || is_closed).then_some(path.start()));
    bounds.sort_by(f64::total_cmp);
    bounds.dedup();
    bounds.push(path.period().map_or(path.end(), |period| bounds[0] + period));
    let shot =
        |pair: &[f64]| Shot { start: pair[0], end: pair[1], samples: sight.samples(pair[0], pair[1], is_closed) };
    (bounds.windows(2).map(shot).collect(), is_closed)
}

impl Shot {
    fn keys(&self, rotations: Vec<DQuat>, is_closed: bool) -> Vec<SplineKey<So3>> {
        let mut keys = Vec::with_capacity(rotations.len() + 1);
        if self.samples.first().is_none_or(|first| first.time > self.start && !is_closed) {
            // Until there is a direction, face the first one to come.
            let first = rotations.first().copied().unwrap_or(DQuat::IDENTITY);
            keys.push(SplineKey::new(self.start, first).with_method(Method::Step));
        }
        for (i, (sample, rotation)) in self.samples.iter().zip(rotations).enumerate() {
            let is_last = i + 1 == self.samples.len() && !is_closed;
            let key =
                SplineKey::new(sample.time, rotation).with_method(if is_last { Method::Step } else { Method::Natural });
            let key = if sample.rests { key.with_stop() } else { key };
            let previous = &self.samples[i.checked_sub(1).unwrap_or(self.samples.len() - 1)];
            keys.push(if sample.rests && previous.rests { key.with_gap() } else { key });
        }
        if !is_closed {
            keys[0] = keys[0].clone().with_cut();
        }
        keys
    }
}
