//! Fits each channel through its own keys.

use super::orientation::{self, Orientation};
use crate::space::{Euclidean, Manifold, So3};
use crate::spline::{Method, Spline, SplineBuilder, SplineKey};
use crate::track::error::{TrackError, key_name};
use crate::track::exact::{Path, Scalar};
use crate::track::pose::Channels;
use crate::track::source::{Key, TrackSource};
use crate::track::warnings::Warnings;
use glam::{DQuat, DVec3};
use std::collections::BTreeMap;

/// What no single channel would notice.
pub(super) fn check_keys(source: &TrackSource) -> Result<(), TrackError> {
    if source.keys.is_empty() {
        return Err(TrackError::new("there are no keys; add one such as `keys: [(time: 0, position: (0, 0, 0))]`"));
    }
    if source.keys.len() > TrackSource::MAX_KEYS {
        return Err(TrackError::new(TrackSource::too_many_keys()));
    }
    let overrides = [source.position_method, source.rotation_method, source.scale_method, source.values_method];
    for method in overrides.into_iter().flatten().chain([source.method]) {
        method.check().map_err(TrackError::new)?;
    }
    for (index, key) in source.keys.iter().enumerate() {
        let has_any = |rates: [Option<DVec3>; 3]| rates.iter().any(Option::is_some);
        let cause = if key.position.is_none() && has_any(key.linear_rates()) {
            "it gives a velocity or acceleration but no `position`; add one"
        } else if key.rotation.is_none() && has_any(key.angular_rates()) {
            "it gives an angular velocity or acceleration but no `rotation`; add one"
        } else if key.channels() == Channels::NONE && key.roll.is_none() && key.values.is_empty() {
            "it sets nothing; give it a `position`, `rotation`, `roll`, `scale` or `values`"
        } else if !key.time.is_finite() {
            "its time is not finite"
        } else {
            key.method.map(Method::check).transpose().map_err(|cause| TrackError::at_key(index, key.time, cause))?;
            continue;
        };
        return Err(TrackError::at_key(index, key.time, cause));
    }
    Ok(())
}

pub(super) fn spline_key<M: Manifold>(key: &Key, point: M::Point, rates: [Option<M::Tangent>; 3]) -> SplineKey<M> {
    let [velocity_in, velocity, acceleration] = rates;
    let mut result = SplineKey::new(key.time, point);
    if let Some(velocity_in) = velocity_in {
        result = result.with_velocity_in(velocity_in);
    }
    if let Some(velocity) = velocity {
        result = result.with_velocity(velocity);
    }
    if let Some(acceleration) = acceleration {
        result = result.with_acceleration(acceleration);
    }
    if let Some(method) = key.method {
        result = result.with_method(method);
    }
    if key.stop {
        result = result.with_stop();
    }
    if key.cut {
        result = result.with_cut();
    }
    if key.gap {
        result = result.with_gap();
    }
    result
}

/// `None` if there are no keys.
fn fit<M: Manifold>(
    source: &TrackSource,
    channel: &str,
    builder: SplineBuilder<M>,
    keys: impl Iterator<Item = (usize, SplineKey<M>)>,
) -> Result<Option<Spline<M>>, TrackError> {
    let mut keys = keys.peekable();
    keys.peek().is_some().then(|| fit_keys(source, channel, builder, source.period, keys)).transpose()
}

/// Fits `keys`, each with its place in the source, and names those places in an error.
pub(super) fn fit_keys<M: Manifold>(
    source: &TrackSource,
    channel: &str,
    builder: SplineBuilder<M>,
    period: Option<f64>,
    keys: impl Iterator<Item = (usize, SplineKey<M>)>,
) -> Result<Spline<M>, TrackError> {
    let mut indices = Vec::new();
    let mut builder = builder.keys(keys.map(|(index, key)| {
        indices.push(index);
        key
    }));
    if let Some(period) = period {
        builder = builder.period(period);
    }
    builder.fit().map_err(|error| {
        let names = error.keys().iter().map(|&key| key_name(indices[key], source.keys[indices[key]].time));
        let place = match names.collect::<Vec<_>>().join(" and ") {
            names if names.is_empty() => channel.to_string(),
            names => format!("the {channel} of {names}"),
        };
        TrackError::new(error.cause()).within(place)
    })
}

/// What to add to a key, so that another point's path is fitted.
#[derive(Default)]
pub(super) struct Offset {
    pub position: DVec3,
    /// In the order of [`Key::linear_rates`].
    pub rates: [DVec3; 3],
}

pub(super) fn position(source: &TrackSource, offset: impl Fn(&Key) -> Offset) -> Result<Option<Path>, TrackError> {
    let keys = source.keys.iter().enumerate().filter_map(|(index, key)| {
        let position = key.position?;
        let offset = offset(key);
        let given = key.linear_rates();
        let rates = std::array::from_fn(|i| Some(given[i]? + offset.rates[i]));
        Some((index, spline_key(key, position + offset.position, rates)))
    });
    fit(source, "position", Spline::builder(Euclidean::new(), source.position_method.unwrap_or(source.method)), keys)
}

pub(super) fn rotation(source: &TrackSource, warnings: &mut Warnings) -> Result<Option<Spline<So3>>, TrackError> {
    let mut builder = Spline::builder(So3, source.rotation_method.unwrap_or(source.method));
    if let Some(spin) = source.geodesic {
        let start =
            spin.rotation.resolve(DQuat::IDENTITY, None).map_err(|cause| TrackError::new(cause).within("geodesic"))?;
        builder = builder.geodesic(start, spin.angular_velocity.radians());
    }
    let keys = orientation::resolve(source, warnings)?.into_iter().flat_map(|orientation| {
        let index = orientation.index;
        rotation_keys(&source.keys[index], orientation).map(move |key| (index, key))
    });
    let spline = fit(source, "rotation", builder, keys)?;
    if spline.as_ref().is_some_and(Spline::stopped_short) {
        let advice = "the track is smooth, but `method: Taut`, or closer or more even keys, would make it calmer";
        warnings.push(format!("the rotation solver stopped short of the least energy; {advice}"));
    }
    Ok(spline)
}

/// The key's waypoint, if it has one, and then the key.
fn rotation_keys(key: &Key, orientation: Orientation) -> impl Iterator<Item = SplineKey<So3>> {
    let waypoint = orientation.waypoint.map(|point| SplineKey::new(point.time, point.rotation).with_route(point.route));
    let mut own = spline_key(key, orientation.rotation, key.angular_rates());
    if let Some(route) = orientation.route {
        own = own.with_route(route);
    }
    waypoint.into_iter().chain([own])
}

fn scalar(
    source: &TrackSource,
    channel: &str,
    method: Option<Method>,
    values: impl Iterator<Item = (usize, f64)>,
) -> Result<Option<Scalar>, TrackError> {
    let keys = values.map(|(index, value)| {
        let key = &source.keys[index];
        let mut result = spline_key(key, value, [None; 3]);
        if let Some(method) = key.method {
            result = result.with_method(method.without_overshoot());
        }
        (index, result)
    });
    fit(source, channel, Spline::builder(Euclidean::new(), method.unwrap_or(source.method).without_overshoot()), keys)
}

/// Axis by axis, since only a one-dimensional curve is sure not to overshoot.
pub(super) fn scale(source: &TrackSource) -> Result<Option<[Scalar; 3]>, TrackError> {
    let [x, y, z] = [0, 1, 2].map(|axis| {
        let values = source.keys.iter().enumerate().filter_map(|(index, key)| Some((index, key.scale?[axis])));
        scalar(source, "scale", source.scale_method, values)
    });
    Ok(x?.zip(y?).zip(z?).map(|((x, y), z)| [x, y, z]))
}

pub(super) fn values(source: &TrackSource) -> Result<BTreeMap<String, Scalar>, TrackError> {
    let mut by_name: BTreeMap<&str, Vec<(usize, f64)>> = BTreeMap::new();
    for (index, key) in source.keys.iter().enumerate() {
        for (name, &value) in &key.values {
            by_name.entry(name).or_default().push((index, value));
        }
    }
    let mut splines = BTreeMap::new();
    for (name, values) in by_name {
        let spline = scalar(source, &format!("value {name:?}"), source.values_method, values.into_iter())?;
        splines.extend(spline.map(|spline| (name.to_string(), spline)));
    }
    Ok(splines)
}
