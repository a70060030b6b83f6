//! The stretches of a path between its cuts.

use super::sight::{Sample, Sight};
use super::steady::Guide;
use crate::space::So3;
use crate::spline::{Method, SplineKey};
use crate::track::exact::Path;
use crate::track::source::{Key, TrackSource};
use crate::track::time_range::TimeRange;
use glam::DQuat;

/// A stretch between cuts, sampled in order.
pub(super) struct Shot {
    pub start: f64,
    pub end: f64,
    pub samples: Vec<Sample>,
    pub guide: Option<Guide>,
}

/// The shots, and whether the only one is a loop without a cut.
pub(super) fn shots(sight: &Sight, source: &TrackSource, path: &Path) -> Result<(Vec<Shot>, bool), String> {
    let is_cut = |key: &&Key| key.cut && key.position.is_some();
    let at_seam = |time: f64| path.period().is_some() && time >= path.end();
    let mut bounds: Vec<f64> =
        source.keys.iter().filter(is_cut).map(|key| if at_seam(key.time) { path.start() } else { key.time }).collect();
    let is_closed = path.period().is_some() && bounds.is_empty();
    bounds.extend((path.period().is_none() || is_closed).then_some(path.start()));
    bounds.sort_by(f64::total_cmp);
    bounds.dedup();
    bounds.push(path.period().map_or(path.end(), |period| bounds[0] + period));
    let shot = |TimeRange { start, end }| {
        let guide = source.steady.map(|distance| Guide::new(path, &sight.breaks(start, end), distance, is_closed));
        let guide = guide.transpose()?;
        let samples = Sight { guide: guide.as_ref(), ..*sight }.samples(start, end, is_closed);
        Ok(Shot { start, end, samples, guide })
    };
    Ok((TimeRange::between(&bounds).map(shot).collect::<Result<_, String>>()?, is_closed))
}

impl Shot {
    /// `time`, or just before it if that is where the next shot starts.
    pub fn inside(&self, time: f64) -> f64 {
        if time > self.start && time == self.end { time.next_down() } else { time }
    }

    pub fn keys(&self, rotations: Vec<DQuat>, is_closed: bool) -> Vec<SplineKey<So3>> {
        let mut keys = Vec::with_capacity(rotations.len() + 1);
        if self.samples.first().is_none_or(|first| first.time > self.start && !is_closed) {
            // Until there is a direction, face the first one to come.
            let first = rotations.first().copied().unwrap_or(DQuat::IDENTITY);
            keys.push(SplineKey::new(self.start, first).with_method(Method::Step));
        }
        for (i, (sample, rotation)) in self.samples.iter().zip(rotations).enumerate() {
            let is_last = i + 1 == self.samples.len() && !is_closed;
            let key =
                SplineKey::new(sample.time, rotation).with_method(if is_last { Method::Step } else { Method::Natural });
            let key = if sample.rests { key.with_stop() } else { key };
            let previous = &self.samples[i.checked_sub(1).unwrap_or(self.samples.len() - 1)];
            keys.push(if sample.rests && previous.rests { key.with_gap() } else { key });
        }
        if !is_closed {
            keys[0] = keys[0].clone().with_cut();
        }
        keys
    }
}
