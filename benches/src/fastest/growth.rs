//! What loading costs, as the keys grow.

use super::{load, load_times};
use crate::keys;
use crate::timing::{duration, header};
use bevy_manifold_track::prelude::*;

pub fn run() {
    header(&["fit and bake", "keys", "no pace", "`Fastest`", "with jerk limits", "which lengthen it by"]);
    let linear = Limits::default().with_speed(3.0).with_acceleration(2.5);
    let all = linear.with_angular_speed(2.0).with_angular_acceleration(3.0).with_torque(50.0, [10.0, 20.0, 28.0]);
    for (name, has_rotation) in [("position", false), ("position and rotation", true)] {
        for count in [10, 100, 1000] {
            let mut plain = keys::source(Method::Natural, &keys::usual(4, count));
            let (limits, with_jerks) = if has_rotation {
                (all, all.with_jerk(6.0).with_angular_jerk(10.0))
            } else {
                plain.keys.iter_mut().for_each(|key| key.rotation = None);
                (linear, linear.with_jerk(6.0))
            };
            let [fastest, smooth] =
                [limits, with_jerks].map(|limits| plain.clone().with_pace(Pace::Fastest).with_limits(limits));
            let times = load_times([&plain, &fastest, &smooth]).map(duration).join(" | ");
            let ratio = load(&smooth).duration() / load(&fastest).duration();
            println!("| {name} | {count} | {times} | {ratio:.2}x |");
        }
    }
}
