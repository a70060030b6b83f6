//! Takes the shake out of a path, with no lag.

use super::rows::{Channel, Run, detach_rotations, plain_motion};
use crate::track::error::TrackError;
use crate::track::source::TrackSource;
use glam::{DMat2, DVec2, DVec4};

impl TrackSource {
    /// The same keys, moved so that shake quicker than `seconds` is gone. Their given rates are dropped.
    ///
    /// It is a smoothing spline: a wobble of angular frequency ω keeps `1 / (1 + (ω seconds)⁴)` of its
    /// size, and steady motion keeps all of it. It does not smooth across cuts or gaps.
    ///
    /// # Errors
    /// If this source makes no track, has an `aim` or `pivot`, or `seconds` is not positive.
    pub fn denoised(&self, seconds: f64) -> Result<Self, TrackError> {
        if !(1e-9..1e12).contains(&seconds) {
            return Err(TrackError::new(format!(
                "the time constant is {seconds}; it must be a positive number of seconds"
            )));
        }
        let (motion, mut result) = (plain_motion(self)?, self.clone());
        detach_rotations(&mut result);
        for channel in [Channel::Position, Channel::Rotation] {
            let runs = channel.runs(self);
            let smooth = |run: &Run| {
                let mut near = DVec4::W;
                let mut rows: Vec<(f64, DVec4)> = Vec::new();
                // A loop is smoothed as the middle one of three laps.
                let laps = self
                    .period
                    .filter(|_| runs.len() == 1 && !run.cut && !run.gap)
                    .map_or(vec![0.0], |period| vec![-period, 0.0, period]);
                let times = run.times.iter().filter(|&&time| laps.len() == 1 || time < run.times[0] + laps[2] - 1e-9);
                for (shift, &time) in laps.iter().flat_map(|shift| times.clone().map(move |time| (shift, time))) {
                    near = channel.exact_near(&motion, time, run.side(time), near).0;
                    rows.push(((time + shift) / seconds, near));
                }
                let skipped = if laps.len() == 1 { 0 } else { rows.len() / 3 };
                smoothed(&rows).split_off(skipped)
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

/// A Kalman filter and a Rauch-Tung-Striebel pass back, which unlike the spline's own equations stay
/// accurate when rows are very close. Times are in time constants.
fn smoothed(rows: &[(f64, DVec4)]) -> Vec<DVec4> {
    type State = [DVec4; 2];
    let apply = |m: DMat2, [value, rate]: State| {
        [value * m.x_axis.x + rate * m.y_axis.x, value * m.x_axis.y + rate * m.y_axis.y]
    };
    let motion = |step: f64| DMat2::from_cols(DVec2::X, DVec2::new(step, 1.0));
    let predicted = |covariance: DMat2, step: f64| {
        let noise = DMat2::from_cols_array(&[step.powi(3) / 3.0, step * step / 2.0, step * step / 2.0, step]);
        motion(step) * covariance * motion(step).transpose() + noise
    };
    if rows.len() < 3 {
        return rows.iter().map(|row| row.1).collect();
    }
    // A row counts for as much time as it stands for.
    let variance = |i: usize| 2.0 / (rows[(i + 1).min(rows.len() - 1)].0 - rows[i.saturating_sub(1)].0);
    let span = (rows[rows.len() - 1].0 - rows[0].0).min(1.0);
    let mut filtered: Vec<(State, DMat2)> =
        vec![([rows[0].1, DVec4::ZERO], DMat2::from_diagonal(DVec2::new(variance(0), 1e8 / span.powi(3))))];
    for i in 1..rows.len() {
        let step = rows[i].0 - rows[i - 1].0;
        let ([value, rate], covariance) = (apply(motion(step), filtered[i - 1].0), predicted(filtered[i - 1].1, step));
        let (gain, miss) = (covariance.x_axis / (covariance.x_axis.x + variance(i)), rows[i].1 - value);
        let learnt = DMat2::from_cols(gain * covariance.x_axis.x, gain * covariance.x_axis.y);
        filtered.push(([value + miss * gain.x, rate + miss * gain.y], covariance - learnt));
    }
    for i in (0..rows.len() - 1).rev() {
        let (step, (state, covariance)) = (rows[i + 1].0 - rows[i].0, filtered[i]);
        let (expected, later) = (apply(motion(step), state), filtered[i + 1].0);
        let change = apply(
            covariance * motion(step).transpose() * predicted(covariance, step).inverse(),
            [later[0] - expected[0], later[1] - expected[1]],
        );
        filtered[i].0 = [state[0] + change[0], state[1] + change[1]];
    }
    filtered.into_iter().map(|(state, _)| state[0]).collect()
}
