//! Reduces one channel: fits each shot, and corrects the fits until the track made of them keeps the bound.

use super::b_spline::Sample;
use super::knots::{Fit, Pin};
use super::shots::{Footage, Shot};
use crate::spline::Method;
use crate::track::edit::rows::{Channel, State};
use crate::track::exact::Motion;
use crate::track::fit;
use crate::track::source::{Key, TrackSource};
use crate::track::warnings::Warnings;
use glam::DVec4;

/// Midway between rows nothing was measured, so the bound there is this much looser.
const MIDWAY_SLACK: f64 = 3.0;
const SETTLINGS: usize = 3;
/// Corrections that allow for how the track differs from the fit. Later ones tighten the bounds instead.
const GENTLE_CORRECTIONS: usize = 10;
/// Corrections after which a loop's seam becomes a corner.
const SMOOTH_CORRECTIONS: usize = 6;
const MOST_CORRECTIONS: usize = 24;

pub(super) struct Reduction<'a> {
    pub channel: Channel,
    pub motion: &'a Motion,
    pub footage: Footage,
    pub bound: f64,
    pub period: Option<f64>,
}

/// A shot, its fit unless it is a single row, and the samples that the fit is to meet.
struct Part {
    shot: Shot,
    fit: Option<Fit>,
    truth: Vec<Sample>,
}

impl Reduction<'_> {
    /// `None` if no fit keeps the bound. `cut_times` are those that any channel shows, in order.
    pub fn keys(&self, cut_times: &[f64], progress: &mut dyn FnMut(f64)) -> Option<Vec<Key>> {
        let mut shots = self.footage.shots(cut_times);
        let count = shots.len();
        let is_closed = self.footage.seam.is_some() && !shots[0].run.gap;
        let is_held = |shot: &Shot| shot.run.times.len() == 1 && shot.motion.is_some();
        // Both sides of a seam must keep their pose, and their velocity unless a hold or a cut lies there.
        let is_joined = is_closed && !is_held(&shots[0]) && !is_held(&shots[count - 1]);
        shots[0].meets_row[0] |= is_closed;
        shots[count - 1].meets_row[1] |= is_closed;
        let rows: usize = shots.iter().map(|shot| shot.run.times.len()).sum();
        let mut parts = Vec::new();
        let mut done = 0;
        for (index, shot) in shots.into_iter().enumerate() {
            let length = shot.run.times.len();
            let mut progress = |share: f64| progress((done as f64 + share * length as f64) / rows as f64);
            parts.push(self.part(shot, [is_joined && index == 0, is_joined && index + 1 == count], &mut progress)?);
            done += length;
        }
        // The fit is a cubic in each component, which `Natural` only nearly is: on rotations, and at a seam.
        for correction in 0..MOST_CORRECTIONS {
            let mut keys = self.joined(&parts);
            let repeat = keys.pop_if(|last| self.footage.seam.is_some_and(|seam| last.time >= seam - 1e-9));
            if let Some(repeat) = repeat.filter(|_| is_closed && !is_joined) {
                self.arrive_like(keys.first_mut()?, &repeat);
            }
            for i in (0..keys.len()).rev() {
                if keys[i].gap && (i > 0 || self.footage.seam.is_some()) {
                    // The rows stop and start at full speed, which must not carry into the gap.
                    let before = i.checked_sub(1).unwrap_or(keys.len() - 1);
                    self.channel.scale_rates(&mut keys[before], 1.0, 0.0);
                    self.channel.scale_rates(&mut keys[i], 0.0, 1.0);
                }
            }
            if is_joined && correction >= SMOOTH_CORRECTIONS {
                // The slightest corner frees the two sides' accelerations, which noise has set at odds.
                self.channel.scale_rates(&mut keys[0], 1.0 - 1e-12, 1.0);
            }
            let mut source = TrackSource::new(Method::Natural, keys);
            source.period = self.period;
            let reduced = fit::motion(&source, &mut Warnings::default()).ok()?;
            // At a smooth seam the difference changes as much as the fit does, so it cannot be allowed for.
            let is_gentle = !is_joined && correction < GENTLE_CORRECTIONS;
            let mut is_within = true;
            for part in &mut parts {
                is_within &= self.correct(part, &reduced, is_gentle)?;
            }
            if is_within {
                return Some(source.keys);
            }
        }
        None
    }

    /// The keys of all parts, with a corner at each end of a hold.
    fn joined(&self, parts: &[Part]) -> Vec<Key> {
        let mut keys: Vec<Key> = Vec::new();
        for part in parts {
            let mut own = self.keys_of(part);
            if let Some(before) = keys.last_mut().filter(|_| part.shot.follows_hold) {
                self.channel.scale_rates(before, 1.0, 0.0);
                self.channel.scale_rates(&mut own[0], 0.0, 1.0);
                // Only equal poses make a hold, and these differ by rounding.
                own[0].position = before.position;
                own[0].rotation = before.rotation;
            }
            keys.append(&mut own);
        }
        keys
    }

    /// Makes a loop reach its first key as it would reach `repeat`, one period later.
    fn arrive_like(&self, first: &mut Key, repeat: &Key) {
        first.cut |= repeat.cut;
        // The side that has no rate is a hold.
        self.channel.scale_rates(first, 0.0, 1.0);
        if repeat.velocity.is_some() || repeat.angular_velocity.is_some() {
            first.velocity_in = repeat.velocity;
            first.angular_velocity_in = repeat.angular_velocity;
        }
    }

    fn part(&self, shot: Shot, is_joined: [bool; 2], progress: &mut dyn FnMut(f64)) -> Option<Part> {
        let run = &shot.run;
        let motion = shot.motion.as_ref().unwrap_or(self.motion);
        let mut truth: Vec<Sample> = Vec::new();
        let mut add = |time: f64, slack: f64| {
            let near = truth.last().map_or(DVec4::W, |last| last.value);
            truth.push(Sample {
                time,
                value: self.channel.value_near(motion, time, run.side(time), near),
                bound: self.bound * slack,
            });
        };
        add(run.times[0], 1.0);
        for pair in run.times.windows(2) {
            let turn = if self.channel == Channel::Rotation {
                self.channel.exact(motion, pair[0].midpoint(pair[1]), None).rate.length() * (pair[1] - pair[0])
            } else {
                0.0
            };
            let (steps, slack) =
                if shot.is_drawn || turn > 0.25 { (8 + (8.0 * turn).min(1e3) as u32, 1.0) } else { (2, MIDWAY_SLACK) };
            (1..steps)
                .filter(|_| pair[1] - pair[0] > 1e-5)
                .for_each(|step| add(pair[0] + (pair[1] - pair[0]) * f64::from(step) / f64::from(steps), slack));
            add(pair[1], 1.0);
        }
        if truth.len() == 1 {
            return Some(Part { shot, fit: None, truth });
        }
        let pins = [(0, truth[0]), (1, truth[truth.len() - 1])].map(|(end, sample)| {
            if is_joined[end] {
                Pin::Rate(self.channel.exact_near(self.motion, sample.time, run.side(sample.time), sample.value).rate)
            } else if shot.meets_row[end] {
                Pin::Value
            } else {
                Pin::Free
            }
        });
        let mut fit = Fit::new(truth.clone(), pins);
        fit.grow().then_some(())?;
        fit.prune();
        for done in 1..=SETTLINGS {
            progress(done as f64 / (SETTLINGS + 1) as f64);
            fit.settle();
            fit.prune();
        }
        Some(Part { shot, fit: Some(fit), truth })
    }

    fn keys_of(&self, part: &Part) -> Vec<Key> {
        let single = State { time: part.truth[0].time, value: part.truth[0].value, rate: DVec4::ZERO };
        let knots = part.fit.as_ref().map_or(vec![single], |fit| fit.keys().collect());
        let key = |(i, &State { time, value, rate }): (usize, &State)| {
            let mut key = Key { cut: i == 0 && part.shot.run.cut, gap: i == 0 && part.shot.run.gap, ..Key::at(time) };
            self.channel.set(&mut key, value, (part.fit.is_some() && (i == 0 || i + 1 == knots.len())).then_some(rate));
            key
        };
        knots.iter().enumerate().map(key).collect()
    }

    /// Whether the reduced motion keeps the bounds. Where not, the fit is aimed anew or held to tighter ones.
    fn correct(&self, part: &mut Part, reduced: &Motion, is_gentle: bool) -> Option<bool> {
        let Some(fit) = &mut part.fit else { return Some(true) };
        let fitted: Vec<DVec4> = fit.values().collect();
        let mut is_within = true;
        for ((sample, truth), fitted) in fit.samples.iter_mut().zip(&part.truth).zip(fitted) {
            let actual = self.channel.value_near(reduced, truth.time, part.shot.run.side(truth.time), truth.value);
            sample.value = if is_gentle { truth.value + (fitted - actual) } else { truth.value };
            if !truth.admits(actual) {
                is_within = false;
                let reached = sample.bound.min(fitted.distance(sample.value)).max(0.5 * sample.bound);
                sample.bound = reached * if is_gentle { 0.98 } else { 0.9 };
            }
        }
        (is_within || fit.grow()).then_some(is_within)
    }
}
