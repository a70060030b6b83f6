//! From a recording to a small track with few keys.

mod b_spline;
mod breaks;
mod knots;
mod reduction;
mod refit;
mod shots;

use super::rows::{Channel, detach_markers, detach_rotations, plain_motion};
use crate::spline::Method;
use crate::spline::numeric::threads;
use crate::track::error::TrackError;
use crate::track::pose::Channels;
use crate::track::source::{Key, Pace, Tolerance, TrackSource};
use reduction::Reduction;
use shots::Footage;

/// Of a bound. The rest is for baking.
const MARGIN: f64 = 0.995;

impl TrackSource {
    /// A `Natural` track with few keys that passes within `bounds` of every key of this one.
    ///
    /// Position and rotation are reduced on their own, each only if it has a bound and ends up with
    /// fewer keys. The new keys are a fit, and need not be among the old. `progress` is told the share done.
    ///
    /// Where the keys are frames, a jump from one to the next becomes a `cut`, and repeats of a pose a hold.
    ///
    /// # Errors
    /// If this source makes no track, has an `aim`, `pivot`, `horizon`, `braking` or `pace: Fastest`, or a bound is
    /// not positive.
    pub fn reduced(&self, bounds: Tolerance, mut progress: impl FnMut(f64)) -> Result<Self, TrackError> {
        let bounds = bounds.check()?;
        if self.braking.is_some() {
            return Err(TrackError::new(
                "`braking` needs the stops and holds that reducing removes; convert the track to CSV first",
            ));
        }
        let motion = plain_motion(self)?;
        if self.pace == Some(Pace::Fastest) {
            return Err(TrackError::new(
                "`pace: Fastest` needs the stops and holds that reducing removes; reduce the track without it, or \
                 convert it to CSV first",
            ));
        }
        let mut result = self.clone();
        detach_rotations(&mut result);
        detach_markers(&mut result)?;
        // Quaternions a small angle apart are half that far apart as vectors.
        let angle = bounds.degrees.map(|degrees| 2.0 * (degrees.min(45.0).to_radians() / 4.0).sin());
        let is_smooth = [
            motion.position.as_ref().is_some_and(|spline| spline.continuity().is_some()),
            motion.rotation.as_ref().is_some_and(|spline| spline.continuity().is_some()),
        ];
        let channels = [Channel::Position, Channel::Rotation];
        let bounds = [bounds.distance, angle];
        let reductions = [0, 1].map(|i| {
            let channel = channels[i];
            let bound = bounds[i].filter(|_| is_smooth[i])? * MARGIN;
            let footage = Footage::new(self, &motion, channel, bound);
            Some(Reduction { channel, motion: &motion, footage, bound, period: self.period })
        });
        let mut cut_times: Vec<f64> = reductions.iter().flatten().flat_map(|each| each.footage.cut_times()).collect();
        cut_times.sort_by(f64::total_cmp);
        let reduce = |i: usize, progress: &mut dyn FnMut(f64)| reductions[i].as_ref()?.keys(&cut_times, progress);
        // The channels may be reduced side by side, so one of them speaks for both.
        let told = usize::from(reductions[1].is_some());
        let (first, second) = threads::both(
            self.keys.len(),
            || reduce(told, &mut |share| progress(0.9 * share)),
            || reduce(1 - told, &mut |_| {}),
        );
        let reduced = if told == 0 { [first, second] } else { [second, first] };
        for (channel, keys) in channels.into_iter().zip(reduced) {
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
        cut_other_channels(&mut result.keys[..self.keys.len()], &cut_times);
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

/// Makes the scale, roll and values jump with the pose, where they too are keyed on the frame before.
fn cut_other_channels(keys: &mut [Key], cut_times: &[f64]) {
    for i in 1..keys.len() {
        let key = &keys[i];
        let is_rest = key.position.is_none() && key.rotation.is_none();
        if !is_rest || cut_times.binary_search_by(|time| time.total_cmp(&key.time)).is_err() {
            continue;
        }
        let before = &keys[i - 1];
        let is_frame = before.time < key.time && key.time - before.time <= breaks::LONGEST_FRAME;
        let is_alike = before.scale.is_some() == key.scale.is_some()
            && before.roll.is_some() == key.roll.is_some()
            && before.values.keys().eq(key.values.keys());
        keys[i].cut |= is_frame && is_alike;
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
