//! Takes the shake out of a path, with no lag.

use super::rows::{Channel, Run, detach_markers, detach_rotations, plain_motion};
use crate::track::error::TrackError;
use crate::track::exact::Motion;
use crate::track::source::TrackSource;
use glam::{DMat2, DVec2, DVec4};

impl TrackSource {
    /// The same keys, moved so that shake quicker than `seconds` is gone. Their given rates are dropped.
    ///
    /// It is a smoothing spline: a wobble of angular frequency ω keeps `1 / (1 + (ω seconds)⁴)` of its
    /// size, and steady motion keeps all of it. It does not smooth across cuts or gaps.
    ///
    /// # Errors
    /// If this source makes no track, has an `aim`, `pivot` or `horizon`, or `seconds` is not positive.
    pub fn denoised(&self, seconds: f64) -> Result<Self, TrackError> {
        if !(1e-9..1e12).contains(&seconds) {
            return Err(TrackError::new(format!(
                "the time constant is {seconds}; it must be a positive number of seconds"
            )));
        }
        let motion = plain_motion(self)?;
        let mut result = self.clone();
        detach_rotations(&mut result);
        detach_markers(&mut result)?;
        for channel in [Channel::Position, Channel::Rotation] {
            let runs = channel.runs(self);
            let smooth = |run: &Run| {
                let lap = self.period.filter(|_| runs.len() == 1 && !run.cut && !run.gap);
                smoothed_run(&motion, channel, run, lap, seconds)
            };
            let values: Vec<Vec<DVec4>> = runs.iter().map(smooth).collect();
            for key in result.keys.iter_mut().filter(|key| channel.is_in(key)) {
                let starts_run =
                    |run: &Run| run.times[0] < key.time || (run.times[0] == key.time && (key.cut || !run.cut));
                let run = runs.partition_point(starts_run).saturating_sub(1);
                let is_repeat =
                    self.period.is_some_and(|period| !runs[0].cut && key.time >= runs[0].times[0] + period - 1e-9);
                let value = if is_repeat {
                    values[0][0]
                } else {
                    values[run][runs[run].times.partition_point(|&time| time < key.time)]
                };
                channel.set(key, value, None);
            }
        }
        Ok(result)
    }
}

/// The smoothed values from the run's first time on. `lap` is the period of a run that is a closed loop.
fn smoothed_run(motion: &Motion, channel: Channel, run: &Run, lap: Option<f64>, seconds: f64) -> Vec<DVec4> {
    // A loop is smoothed as the middle one of three laps.
    let shifts = lap.map_or(vec![0.0], |period| vec![-period, 0.0, period]);
    let seam = lap.map_or(f64::INFINITY, |period| run.times[0] + period - 1e-9);
    let mut rows = Vec::new();
    let mut value = DVec4::W;
    for shift in shifts {
        for &time in run.times.iter().filter(|&&time| time < seam) {
            value = channel.exact_near(motion, time, run.side(time), value).value;
            rows.push(Row { time: (time + shift) / seconds, value });
        }
    }
    let skipped = if lap.is_some() { rows.len() / 3 } else { 0 };
    smoothed(&rows).split_off(skipped)
}

struct Row {
    /// In time constants.
    time: f64,
    value: DVec4,
}

/// A value and its rate. Every component has the same covariance.
#[derive(Clone, Copy)]
struct Estimate {
    value: DVec4,
    rate: DVec4,
    covariance: DMat2,
}

impl Estimate {
    /// What is expected `step` later.
    fn predicted(self, step: f64) -> Self {
        let noise = DMat2::from_cols_array(&[step.powi(3) / 3.0, step * step / 2.0, step * step / 2.0, step]);
        let [value, rate] = transform(coasting(step), self.value, self.rate);
        Self { value, rate, covariance: coasting(step) * self.covariance * coasting(step).transpose() + noise }
    }

    /// After seeing a value with this variance.
    fn corrected(self, seen: DVec4, variance: f64) -> Self {
        let with_value = self.covariance.x_axis;
        let gain = with_value / (with_value.x + variance);
        let miss = seen - self.value;
        let learnt = DMat2::from_cols(gain * with_value.x, gain * with_value.y);
        Self {
            value: self.value + miss * gain.x,
            rate: self.rate + miss * gain.y,
            covariance: self.covariance - learnt,
        }
    }

    /// With the value and rate revised by the final estimate `step` later.
    fn in_hindsight(self, later: Self, step: f64) -> Self {
        let expected = self.predicted(step);
        let gain = self.covariance * coasting(step).transpose() * expected.covariance.inverse();
        let [value, rate] = transform(gain, later.value - expected.value, later.rate - expected.rate);
        Self { value: self.value + value, rate: self.rate + rate, ..self }
    }
}

/// Takes a value and rate `step` on, at that rate.
fn coasting(step: f64) -> DMat2 {
    DMat2::from_cols(DVec2::X, DVec2::new(step, 1.0))
}

fn transform(matrix: DMat2, value: DVec4, rate: DVec4) -> [DVec4; 2] {
    [value * matrix.x_axis.x + rate * matrix.y_axis.x, value * matrix.x_axis.y + rate * matrix.y_axis.y]
}

/// A Kalman filter and a Rauch-Tung-Striebel pass back, which unlike the spline's own equations stay
/// accurate when rows are very close.
fn smoothed(rows: &[Row]) -> Vec<DVec4> {
    if rows.len() < 3 {
        return rows.iter().map(|row| row.value).collect();
    }
    let last = rows.len() - 1;
    // A row counts for as much time as it stands for.
    let variance = |i: usize| 2.0 / (rows[(i + 1).min(last)].time - rows[i.saturating_sub(1)].time);
    let span = (rows[last].time - rows[0].time).min(1.0);
    let covariance = DMat2::from_diagonal(DVec2::new(variance(0), 1e8 / span.powi(3)));
    let mut estimates = vec![Estimate { value: rows[0].value, rate: DVec4::ZERO, covariance }];
    for i in 1..=last {
        let expected = estimates[i - 1].predicted(rows[i].time - rows[i - 1].time);
        estimates.push(expected.corrected(rows[i].value, variance(i)));
    }
    for i in (0..last).rev() {
        estimates[i] = estimates[i].in_hindsight(estimates[i + 1], rows[i + 1].time - rows[i].time);
    }
    estimates.into_iter().map(|estimate| estimate.value).collect()
}
