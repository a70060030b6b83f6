//! An AEM's rows, to keys that turn as the segment's own interpolation does.

use super::interpolation::Interpolation;
use super::message::{Row, recorded};
use super::polynomial::{Polynomial, Sample};
use crate::format::settings::setting;
use crate::format::{Import, ReadSettings};
use crate::track::geometry::spin;
use crate::{Degrees, Key, Method, Rotation, TrackError};
use glam::{DQuat, DVec3, DVec4};

/// Radians from row to row, beyond which polynomials in a quaternion's components do worse than `Natural`.
const LARGEST_TURN: f64 = 0.8;

/// The track, with time 0 at the earliest row.
pub(super) fn track(
    mut rows: Vec<Row>,
    interpolation: Option<Interpolation>,
    settings: &ReadSettings,
) -> Result<Import, TrackError> {
    let are_blank = settings.velocities.is_none()
        && rows.iter().all(|row| row.key.angular_velocity.is_some_and(|rate| rate.0 == DVec3::ZERO))
        && rows.windows(2).any(|pair| pair[0].key.rotation != pair[1].key.rotation);
    if are_blank {
        for Row { key, .. } in &mut rows {
            key.angular_velocity = None;
            key.angular_acceleration = None;
        }
    }
    let mut import = recorded(rows)?;
    if are_blank {
        let cure = setting("velocities");
        import
            .warnings
            .push(format!("the body turns but its rates are zero, so they were not used; {cure} overrules this"));
    }
    let keys = &mut import.source.keys;
    match interpolation.filter(|_| settings.method.is_none()) {
        Some(Interpolation::Linear) if keys[0].angular_velocity.is_none() => import.source.method = Method::Linear,
        None | Some(Interpolation::Linear) => {}
        Some(interpolation) => {
            let mut runs = keys.chunk_by_mut(|_, next| !next.gap).peekable();
            while let Some(run) = runs.next() {
                give_rates(run, interpolation, runs.peek().is_some());
            }
        }
    }
    Ok(import)
}

/// Gives each key the rates that it lacks, from the polynomial of the longer interval beside it.
fn give_rates(keys: &mut [Key], interpolation: Interpolation, ends_in_gap: bool) {
    let samples = quaternions(keys);
    if samples.len() < 4 || interpolation.degree() <= 3 {
        return;
    }
    let last = samples.len() - 1;
    let duration = |first: usize| samples[first + 1].time - samples[first].time;
    // Given rates are met, whatever the method.
    let hermite = Interpolation::Hermite { degree: interpolation.degree() };
    for (i, key) in keys.iter_mut().enumerate() {
        // A gap is bridged without overshoot only if its ends are free.
        if key.gap || (i == last && ends_in_gap) {
            continue;
        }
        let first = if i == last || (i > 0 && duration(i - 1) > duration(i)) { i - 1 } else { i };
        let mut conditions = hermite.conditions(&samples, first);
        conditions.sort_by(|a, b| a.time.total_cmp(&b.time));
        let is_gentle = |pair: &[Sample]| {
            let implied = pair[0].rate.unwrap_or_default().length() * (pair[1].time - pair[0].time);
            2.0 * pair[0].value.distance(pair[1].value).max(implied) < LARGEST_TURN
        };
        if conditions.windows(2).all(is_gentle) {
            let state = Polynomial::through(&conditions).at(key.time);
            let velocity = spin(state.value, state.rate);
            let growth = state.value.dot(state.rate) / state.value.length_squared();
            let acceleration = spin(state.value, state.acceleration) - velocity * (2.0 * growth);
            key.angular_velocity.get_or_insert(Degrees::from_radians(velocity));
            key.angular_acceleration.get_or_insert(Degrees::from_radians(acceleration));
        }
    }
}

/// Each with the sign that is nearest the one before.
fn quaternions(keys: &[Key]) -> Vec<Sample> {
    let mut value = DVec4::W;
    let sample = |key: &Key| {
        if let Some(Rotation::Quat(x, y, z, w)) = key.rotation {
            let written = DVec4::new(x, y, z, w);
            value = written * written.dot(value).signum();
        }
        let rate = key
            .angular_velocity
            .map(|rate| DVec4::from(DQuat::from_vec4((rate.radians() / 2.0).extend(0.0)) * DQuat::from_vec4(value)));
        Sample { time: key.time, value, rate, acceleration: None }
    };
    keys.iter().map(sample).collect()
}
