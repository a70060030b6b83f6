//! What a track asks of the machine that its `limits` describe.

use super::compiled::Track;
use super::exact::Rates;
use super::pose::Channels;
use super::source::{Bound, Bounded, Degrees, Limits};
use crate::space::jet::Jet;

impl Track {
    /// What the exact curve asks at `time` seconds of each limit that the track has, in that limit's units.
    /// The other limits stay `None`. At a corner the rates are the leaving ones.
    ///
    /// ```
    /// use bevy_manifold_track::prelude::*;
    ///
    /// let path = TrackSource::waypoints([[0.0, 0.0, 0.0], [12.0, 0.0, 0.0]], 3.0);
    /// let track = Track::new(path.with_limits(Limits::default().with_speed(5.0)))?;
    /// assert!(track.demands(1.0).speed.is_some_and(|speed| (speed - 3.0).abs() < 1e-6));
    /// # Ok::<(), TrackError>(())
    /// ```
    pub fn demands(&self, time: f64) -> Limits {
        let limits = self.source().limits;
        let is_still = self.period().is_none() && (time < self.start() || time > self.end());
        let time = self.fold(time);
        let stretch = self.0.motion.stretch(time, Channels::POSITION | Channels::ROTATION);
        let rates = Rates::from(stretch.at(Jet::<4>::line(time, if is_still { 0.0 } else { 1.0 })));
        let linear = |order: usize| rates.linear[order].length();
        let angular = |order: usize| Degrees::from_radians(rates.angular[order].length());
        let torque = |(most, inertia)| Bound { name: "torque", rate: Bounded::Torque { inertia }, order: 2, most };
        Limits {
            speed: limits.speed.map(|_| linear(0)),
            acceleration: limits.acceleration.map(|_| linear(1)),
            jerk: limits.jerk.map(|_| linear(2)),
            angular_speed: limits.angular_speed.map(|_| angular(0)),
            angular_acceleration: limits.angular_acceleration.map(|_| angular(1)),
            angular_jerk: limits.angular_jerk.map(|_| angular(2)),
            torque: limits.torque.zip(limits.inertia).map(|given| rates.demand(&torque(given)).length()),
            inertia: limits.inertia,
        }
    }
}
