//! From a recording to a small track with few keys.

mod b_spline;
mod knots;
mod refit;

use super::rows::{Channel, Run, State, detach_rotations, plain_motion};
use crate::spline::Method;
use crate::track::error::TrackError;
use crate::track::exact::Motion;
use crate::track::fit;
use crate::track::pose::Channels;
use crate::track::source::{Key, Tolerance, TrackSource};
use b_spline::Sample;
use glam::DVec4;
use knots::Fit;

/// Of a bound. The rest is for baking.
const MARGIN: f64 = 0.995;
/// Midway between rows nothing was measured, so the bound there is this much looser.
const MIDWAY_SLACK: f64 = 3.0;
const PRUNINGS: usize = 4;
const MOST_CORRECTIONS: usize = 12;

impl TrackSource {
    /// A `Natural` track with few keys that passes within `bounds` of every key of this one.
    ///
    /// Position and rotation are reduced on their own, each only if it has a bound and ends up with
    /// fewer keys. The new keys are a fit, and need not be among the old. `progress` is told the share done.
    ///
    /// # Errors
    /// If this source makes no track, has an `aim`, `pivot`, `horizon` or `braking`, or a bound is not positive.
    pub fn reduced(&self, bounds: Tolerance, mut progress: impl FnMut(f64)) -> Result<Self, TrackError> {
        let bounds = bounds.check()?;
        if self.braking.is_some() {
            return Err(TrackError::new(
                "`braking` needs the stops and holds that reducing removes; convert the track to CSV first",
            ));
        }
        let motion = plain_motion(self)?;
        let mut result = self.clone();
        detach_rotations(&mut result);
        // Quaternions a small angle apart are half that far apart as vectors.
        let angle = bounds.degrees.map(|degrees| 2.0 * (degrees.min(45.0).to_radians() / 4.0).sin());
        let is_stepped = [
            motion.position.as_ref().map(|s| s.continuity().is_none()),
            motion.rotation.as_ref().map(|s| s.continuity().is_none()),
        ];
        for (done, (channel, bound)) in
            [(Channel::Position, bounds.distance), (Channel::Rotation, angle)].into_iter().enumerate()
        {
            let (Some(bound), Some(false)) = (bound, is_stepped[done]) else { continue };
            let reduction = Reduction { channel, motion: &motion, bound: bound * MARGIN, period: self.period };
            let keys = reduction.keys(channel.runs(self), &mut |share| progress((done as f64 + share) / 2.0));
            if let Some(keys) =
                keys.filter(|keys| keys.len() < self.keys.iter().filter(|key| channel.is_in(key)).count())
            {
                result.keys.iter_mut().for_each(|key| channel.clear(key));
                result.keys.extend(keys);
                if channel == Channel::Rotation {
                    keep_roll_method(&mut result);
                }
                let method = if channel == Channel::Position {
                    &mut result.position_method
                } else {
                    &mut result.rotation_method
                };
                *method = (self.method != Method::Natural).then_some(Method::Natural);
            }
        }
        drop_unchanging_values(&mut result.keys);
        result.keys.retain(|key| key.channels() != Channels::NONE || key.roll.is_some() || !key.values.is_empty());
        result.keys.sort_by(|a, b| a.time.total_cmp(&b.time));
        progress(1.0);
        Ok(result)
    }
}

/// Names the method on the first roll, in a key of its own, before the rotation's becomes `Natural`.
fn keep_roll_method(source: &mut TrackSource) {
    let method = source.rotation_method.unwrap_or(source.method);
    let first = source.keys.iter_mut().filter(|key| key.roll.is_some()).min_by(|a, b| a.time.total_cmp(&b.time));
    if let Some(key) = first.filter(|key| key.method.is_none() && method != Method::Natural) {
        let Key { time, stop, cut, gap, ease, .. } = *key;
        let roll = key.roll.take();
        source.keys.push(Key { roll, stop, cut, gap, ease, method: Some(method), ..Key::at(time) });
    }
}

/// A value or scale that is the same on every key needs only the first.
fn drop_unchanging_values(keys: &mut [Key]) {
    let Some((first, rest)) = keys.split_first_mut() else { return };
    for (name, value) in &first.values {
        if rest.iter().all(|key| key.values.get(name).is_none_or(|other| other == value)) {
            rest.iter_mut().for_each(|key| key.values.retain(|other, _| other != name));
        }
    }
    if first.scale.is_some() && rest.iter().all(|key| key.scale.is_none() || key.scale == first.scale) {
        rest.iter_mut().for_each(|key| key.scale = None);
    }
}

struct Reduction<'a> {
    channel: Channel,
    motion: &'a Motion,
    bound: f64,
    period: Option<f64>,
}

/// A run, its fit unless it is a single row, and the samples that the fit is to meet.
struct Part {
    run: Run,
    fit: Option<Fit>,
    truth: Vec<Sample>,
}

impl Reduction<'_> {
    /// `None` if no fit keeps the bound.
    fn keys(&self, mut runs: Vec<Run>, progress: &mut dyn FnMut(f64)) -> Option<Vec<Key>> {
        let is_closed = self.period.is_some() && !runs[0].cut;
        let seam = runs[0].times[0] + self.period.unwrap_or(0.0);
        let seam_is_gap = runs[0].gap;
        let count = runs.len();
        let last = &mut runs[count - 1].times;
        if is_closed && !seam_is_gap && last[last.len() - 1] < seam - 1e-9 {
            last.push(seam);
        }
        // Both sides of a seam must keep their pose and velocity.
        let is_joined: Vec<bool> = (0..=count).map(|i| i % count == 0 && is_closed && !seam_is_gap).collect();
        let rows: usize = runs.iter().map(|run| run.times.len()).sum();
        let mut parts = Vec::new();
        let mut done = 0;
        for (run, joins) in runs.into_iter().zip(is_joined.windows(2)) {
            let length = run.times.len();
            let mut progress = |share: f64| progress((done as f64 + share * length as f64) / rows as f64);
            parts.push(self.part(run, [joins[0], joins[1]], &mut progress)?);
            done += length;
        }
        // The fit is a cubic in each component, which `Natural` only nearly is: on rotations, and at a seam.
        for correction in 0..MOST_CORRECTIONS {
            let mut keys: Vec<Key> = parts.iter().flat_map(|part| self.keys_of(part)).collect();
            keys.pop_if(|last| is_closed && last.time >= seam - 1e-9);
            for i in (0..keys.len()).rev() {
                if keys[i].gap && (i > 0 || is_closed) {
                    // The rows stop and start at full speed, which must not carry into the gap.
                    let before = i.checked_sub(1).unwrap_or(keys.len() - 1);
                    self.channel.scale_rates(&mut keys[before], 1.0, 0.0);
                    self.channel.scale_rates(&mut keys[i], 0.0, 1.0);
                }
            }
            if is_joined[0] && correction >= MOST_CORRECTIONS / 2 {
                // The slightest corner frees the two sides' accelerations, which noise has set at odds.
                self.channel.scale_rates(&mut keys[0], 1.0 - 1e-12, 1.0);
            }
            let mut source = TrackSource::new(Method::Natural, keys);
            source.period = self.period;
            let reduced = fit::motion(&source, &mut Vec::new()).ok()?;
            let mut is_within = true;
            for part in &mut parts {
                is_within &= self.correct(part, &reduced)?;
            }
            if is_within {
                return Some(source.keys);
            }
        }
        None
    }

    fn part(&self, run: Run, is_pinned: [bool; 2], progress: &mut dyn FnMut(f64)) -> Option<Part> {
        let mut truth: Vec<Sample> = Vec::new();
        let mut add = |time: f64, slack: f64| {
            let near = truth.last().map_or(DVec4::W, |last| last.value);
            truth.push(Sample {
                time,
                value: self.channel.exact_near(self.motion, time, run.side(time), near).value,
                bound: self.bound * slack,
            });
        };
        add(run.times[0], 1.0);
        for pair in run.times.windows(2) {
            let turn = if self.channel == Channel::Rotation {
                self.channel.exact(self.motion, pair[0].midpoint(pair[1]), None).rate.length() * (pair[1] - pair[0])
            } else {
                0.0
            };
            // A few keys are a drawn curve, not rows, and what lies between them counts in full.
            let (steps, slack) = if run.times.len() < 32 || turn > 0.25 {
                (8 + (8.0 * turn).min(1e3) as u32, 1.0)
            } else {
                (2, MIDWAY_SLACK)
            };
            (1..steps)
                .filter(|_| pair[1] - pair[0] > 1e-5)
                .for_each(|step| add(pair[0] + (pair[1] - pair[0]) * f64::from(step) / f64::from(steps), slack));
            add(pair[1], 1.0);
        }
        if truth.len() == 1 {
            return Some(Part { run, fit: None, truth });
        }
        let pins = [(0, truth[0]), (1, truth[truth.len() - 1])].map(|(end, sample)| {
            is_pinned[end]
                .then(|| self.channel.exact_near(self.motion, sample.time, run.side(sample.time), sample.value).rate)
        });
        let mut fit = Fit::new(truth.clone(), pins);
        fit.grow().then_some(())?;
        for pruning in 1..=PRUNINGS {
            progress(pruning as f64 / (PRUNINGS + 1) as f64);
            if fit.prune() == 0 {
                break;
            }
        }
        Some(Part { run, fit: Some(fit), truth })
    }

    fn keys_of(&self, part: &Part) -> Vec<Key> {
        let single = State { time: part.truth[0].time, value: part.truth[0].value, rate: DVec4::ZERO };
        let knots = part.fit.as_ref().map_or(vec![single], |fit| fit.keys().collect());
        let key = |(i, &State { time, value, rate }): (usize, &State)| {
            let mut key = Key { cut: i == 0 && part.run.cut, gap: i == 0 && part.run.gap, ..Key::at(time) };
            self.channel.set(&mut key, value, (part.fit.is_some() && (i == 0 || i + 1 == knots.len())).then_some(rate));
            key
        };
        knots.iter().enumerate().map(key).collect()
    }

    /// Whether the reduced motion keeps the bounds. Where not, the fit is held to tighter ones.
    fn correct(&self, part: &mut Part, reduced: &Motion) -> Option<bool> {
        let Some(fit) = &mut part.fit else { return Some(true) };
        let fitted: Vec<DVec4> = fit.values().collect();
        let mut is_within = true;
        for ((sample, truth), fitted) in fit.samples.iter_mut().zip(&part.truth).zip(fitted) {
            let actual = self.channel.exact_near(reduced, truth.time, part.run.side(truth.time), truth.value);
            if !truth.admits(actual.value) {
                is_within = false;
                sample.bound = 0.9 * sample.bound.min(fitted.distance(sample.value)).max(0.5 * sample.bound);
            }
        }
        (is_within || fit.grow()).then_some(is_within)
    }
}
