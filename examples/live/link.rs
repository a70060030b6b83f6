//! A flight, a bad link to send it over, and what a game would do without us: lerp and slerp.

use bevy_manifold_track::glam::{DQuat, DVec3};

/// What is sent.
#[derive(Clone, Copy, Debug)]
pub struct Packet {
    pub stamp: f64,
    pub position: DVec3,
    pub rotation: DQuat,
}

/// Loops and rolls about the origin, with a peak acceleration near 16.
pub fn flight(time: f64) -> (DVec3, DQuat) {
    let wave = |size: f64, rate: f64, phase: f64| size * (rate * time + phase).sin();
    let position = DVec3::new(
        wave(2.2, 1.3, 0.0) + wave(0.5, 4.3, 1.0),
        wave(1.8, 1.3, 1.6) + wave(0.5, 3.7, 0.0),
        wave(1.0, 2.1, 0.5),
    );
    let tilt = DVec3::new(wave(0.7, 2.3, 0.0), wave(0.3, 3.1, 2.0), wave(0.8, 1.7, 1.0));
    (position, DQuat::from_rotation_y(1.1 * time) * DQuat::from_scaled_axis(tilt))
}

/// Loses packets and holds each back for a random while, so that some overtake others.
pub struct Link {
    /// The most seconds that a packet is held back.
    jitter: f64,
    loss: f64,
    rng: fastrand::Rng,
    underway: Vec<(f64, Packet)>,
}

impl Link {
    pub fn new(jitter: f64, loss: f64, seed: u64) -> Self {
        Self { jitter, loss, rng: fastrand::Rng::with_seed(seed), underway: Vec::new() }
    }

    pub fn send(&mut self, now: f64, packet: Packet) {
        if self.rng.f64() >= self.loss {
            self.underway.push((now + self.jitter * self.rng.f64(), packet));
        }
    }

    pub fn receive(&mut self, now: f64) -> impl Iterator<Item = Packet> {
        self.underway.extract_if(.., move |(arrival, _)| *arrival <= now).map(|(_, packet)| packet)
    }
}

/// Blends the two packets around a time, and holds the last one.
#[derive(Default)]
pub struct Lerper(Vec<Packet>);

impl Lerper {
    pub fn push(&mut self, packet: Packet) {
        self.0.insert(self.0.partition_point(|other| other.stamp < packet.stamp), packet);
    }

    /// Times must not go back.
    pub fn pose(&mut self, time: f64) -> Option<(DVec3, DQuat)> {
        self.0.drain(..self.0.partition_point(|packet| packet.stamp <= time).saturating_sub(1));
        let from = self.0.first()?;
        let Some(to) = self.0.get(1).filter(|_| time > from.stamp) else { return Some((from.position, from.rotation)) };
        let share = (time - from.stamp) / (to.stamp - from.stamp);
        Some((from.position.lerp(to.position, share), from.rotation.slerp(to.rotation, share)))
    }
}
