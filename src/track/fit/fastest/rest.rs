//! The first or last moment of a run that rests. Distance is a poor guide there, since the path may stand still too, so
//! the time of the keys grows as a power of the time.

use super::machine::{Machine, Sample};
use super::step::{Room, Sampled, terms};
use crate::track::exact::Rate;

/// Of the speed at the moving end. Below it, the path itself is at rest at the other.
const STILL: f64 = 1e-7;
const PROBES: u32 = 12;

pub(super) struct Rest {
    pub path: Sampled,
    /// It leaves rest, rather than comes to it.
    is_start: bool,
    power: i32,
    pub length: f64,
    /// At its moving end.
    pub room: Room,
}

impl Rest {
    pub fn new(machine: &Machine, path: Sampled, is_start: bool) -> Self {
        let [resting, moving] = if is_start { [0, 4] } else { [4, 0] }.map(|at| path.samples[at]);
        let is_still = resting.speed[0] <= STILL * moving.speed[0];
        let power = machine.order() as i32 - i32::from(is_still);
        let along = moving.along(moving.speed);
        let mut room = Room::ALL;
        machine.bounds.iter().for_each(|bound| room.narrow(&terms(&along, bound), bound.order));
        Self { length: path.rough_length(), path, is_start, power, room }
    }

    /// The half that still rests, and the other.
    pub fn halved(&self, machine: &Machine) -> (Self, Sampled) {
        let [early, late] = self.path.halves(machine);
        let (resting, moving) = if self.is_start { (early, late) } else { (late, early) };
        (Self::new(machine, resting, self.is_start), moving)
    }

    fn moving_end(&self) -> &Sample {
        &self.path.samples[if self.is_start { 4 } else { 0 }]
    }

    /// The time of the keys by the time away from rest, if it all took a second.
    fn key_rates(&self, share: f64) -> [f64; 3] {
        let mut factor = if self.is_start { self.path.keys.duration() } else { -self.path.keys.duration() };
        [0, 1, 2].map(|order| {
            factor *= f64::from(self.power - order);
            factor * share.powi((self.power - order - 1).max(0))
        })
    }

    /// The speed at the moving end, if it all took a second.
    fn unit_speed(&self) -> f64 {
        self.moving_end().speed[0] * self.key_rates(1.0)[0].abs()
    }

    /// The power of the time by which the distance grows, about.
    pub fn exponent(&self) -> f64 {
        self.unit_speed() / self.length
    }

    /// The slope of x over x at the moving end, going away from rest.
    pub fn growth(&self) -> f64 {
        let [speed, push, _] = self.moving_end().speed;
        let [rate, key_push, _] = self.key_rates(1.0);
        2.0 * (push * rate * rate + speed * key_push) * rate.signum() / (self.unit_speed() * self.unit_speed())
    }

    /// How long it takes, given x at its moving end.
    pub fn seconds(&self, x: f64) -> f64 {
        self.unit_speed() / x.sqrt()
    }

    /// The greatest x at its moving end that keeps every limit within it.
    pub fn ceiling(&self, machine: &Machine) -> f64 {
        let keys = self.path.keys;
        let stretch = machine.stretch(keys);
        let mut seconds: f64 = 0.0;
        for probe in 0..=PROBES {
            let share = f64::from(probe) / f64::from(PROBES);
            let away = share.powi(self.power);
            let time = if self.is_start { keys.at(away) } else { keys.end - away * keys.duration() };
            let rates = machine.sample(&stretch, time).rates.retimed(self.key_rates(share));
            for bound in &machine.bounds {
                seconds = seconds.max((rates.demand(bound).length() / bound.most).powf(1.0 / bound.order as f64));
            }
        }
        // A peak may lie between two probes.
        0.99 * (self.unit_speed() / seconds).powi(2)
    }

    pub fn rate(&self) -> Rate {
        if self.is_start { Rate::Leaving { power: self.power } } else { Rate::Arriving { power: self.power } }
    }
}
