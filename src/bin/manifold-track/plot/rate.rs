//! The rates that can have a graph over time.

use bevy_manifold_track::{Channels, Degrees, Kinematics, Limits};

pub struct Rate {
    pub caption: &'static str,
    pub channel: Channels,
    /// Picks it from limits or demands, with angles in radians.
    pub among: fn(&Limits) -> Option<f64>,
    /// For one that has its graph even without a limit.
    pub usual: Option<fn(&Kinematics) -> f64>,
}

pub const RATES: [Rate; 7] = [
    Rate {
        caption: "speed (units/s)",
        channel: Channels::POSITION,
        among: |limits| limits.speed,
        usual: Some(|rates| rates.velocity.length()),
    },
    Rate {
        caption: "acceleration (units/s²)",
        channel: Channels::POSITION,
        among: |limits| limits.acceleration,
        usual: Some(|rates| rates.acceleration.length()),
    },
    Rate { caption: "jerk (units/s³)", channel: Channels::POSITION, among: |limits| limits.jerk, usual: None },
    Rate {
        caption: "angular speed (rad/s)",
        channel: Channels::ROTATION,
        among: |limits| limits.angular_speed.map(Degrees::radians),
        usual: Some(|rates| rates.angular_velocity.length()),
    },
    Rate {
        caption: "angular acceleration (rad/s²)",
        channel: Channels::ROTATION,
        among: |limits| limits.angular_acceleration.map(Degrees::radians),
        usual: Some(|rates| rates.angular_acceleration.length()),
    },
    Rate {
        caption: "angular jerk (rad/s³)",
        channel: Channels::ROTATION,
        among: |limits| limits.angular_jerk.map(Degrees::radians),
        usual: None,
    },
    Rate { caption: "torque", channel: Channels::ROTATION, among: |limits| limits.torque, usual: None },
];

/// The places in [`RATES`] of those that get a graph.
pub fn shown(limits: &Limits) -> Vec<usize> {
    (0..RATES.len()).filter(|&index| RATES[index].usual.is_some() || (RATES[index].among)(limits).is_some()).collect()
}
