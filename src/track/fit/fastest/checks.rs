//! What `Fastest` refuses, and the words for it.

use crate::track::error::{TrackError, key_name};
use crate::track::source::{Key, TrackSource};

pub(super) fn check(source: &TrackSource) -> Result<(), TrackError> {
    let rivals = [
        ("speed", source.speed.is_some()),
        ("duration", source.duration.is_some()),
        ("ease", source.ease.is_some()),
        ("braking", source.braking.is_some()),
    ];
    if let Some((name, _)) = rivals.into_iter().find(|&(_, is_given)| is_given) {
        let cause = format!("`{name}` and `pace: Fastest` both set the speed; remove it, and use `limits`");
        return Err(TrackError::new(cause));
    }
    match source.keys.iter().position(|key| key.ease.is_some()) {
        Some(index) => {
            let cause = "its `ease` and `pace: Fastest` both set the speed; write `stop: true` to rest there";
            Err(TrackError::new(cause).within(place(source, index)))
        }
        None => Ok(()),
    }
}

pub(super) fn check_duration(seconds: f64) -> Result<(), TrackError> {
    match (1e-6..1e12).contains(&seconds) {
        true => Ok(()),
        false => Err(TrackError::new(format!("the motion would take {seconds:.1e} s; check the units of `limits`"))),
    }
}

/// A waypoint's time only shapes the path, and would mean nothing to its author.
fn place(source: &TrackSource, index: usize) -> String {
    if source.has_waypoints() { format!("keys[{index}]") } else { key_name(index, source.keys[index].time) }
}

pub(super) fn sets_pose(key: &Key) -> bool {
    key.position.is_some() || key.rotation.is_some() || key.roll.is_some()
}

/// The pose key that is nearest to a time of the keys.
pub(super) fn nearest_key(source: &TrackSource, time: f64) -> String {
    let poses = source.keys.iter().enumerate().filter(|(_, key)| sets_pose(key));
    let nearest = poses.min_by(|(_, a), (_, b)| (a.time - time).abs().total_cmp(&(b.time - time).abs()));
    place(source, nearest.map_or(0, |(index, _)| index))
}

/// Why a run has no timing. Times are those of the keys.
pub(super) enum Trouble {
    /// A given rate is more than a limit allows, there or on the way.
    TooFast {
        given_at: f64,
        limit: &'static str,
        limited_at: f64,
        share: f64,
    },
    /// A loop would meet no limit at any speed.
    Unbounded,
    TooRough {
        time: f64,
    },
}

impl Trouble {
    pub fn explained(self, source: &TrackSource) -> TrackError {
        match self {
            Self::TooFast { given_at, limit, limited_at, share } => {
                let near = nearest_key(source, limited_at);
                let percent = (1000.0 * share).floor() / 10.0;
                TrackError::new(format!(
                    "the limit `{limit}`, near {near}, allows only {percent}% of its given rate; lower the rate, or \
                     raise the limit"
                ))
                .within(nearest_key(source, given_at))
            }
            Self::Unbounded => TrackError::new(
                "this loop is so steady that no speed would reach a limit; give `speed` or `angular_speed`",
            )
            .within("limits"),
            Self::TooRough { time } => {
                TrackError::new("the path is too rough or too long for `pace: Fastest`; denoise it, or split it")
                    .within(format!("near {}", nearest_key(source, time)))
            }
        }
    }
}
