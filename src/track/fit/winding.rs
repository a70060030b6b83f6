//! Channels of angles, which a loop may bring back whole turns from where they began.
//!
//! Such a loop is fitted as the middle one of many laps. That lap is then kept alone, with a cut at its seam
//! that the rotation does not show, and the derivatives that it had there.

use super::channels::{self, spline_key};
use super::orientation::playing_order;
use crate::space::Manifold;
use crate::spline::{Method, Side, Spline, SplineKey};
use crate::track::error::TrackError;
use crate::track::source::{Key, TrackSource};

/// A key's pull on the curve is below rounding this many keys away.
const REACH: usize = 48;

/// One passing of a key.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    /// The source's key.
    pub index: usize,
    pub time: f64,
    /// 0 for the lap that is written.
    pub lap: i32,
}

/// A channel's value at a visit, and its rates in the order of [`Key::linear_rates`].
pub(super) struct Reading<M: Manifold> {
    pub point: M::Point,
    pub rates: [Option<M::Tangent>; 3],
}

/// The order in which a channel's keys are passed.
pub(super) struct Tour<'a> {
    source: &'a TrackSource,
    pub visits: Vec<Visit>,
    /// The written lap of a loop that has no cut at its seam.
    pub lap: Option<Lap>,
}

#[derive(Clone, Copy)]
pub(super) struct Lap {
    /// The source's earliest and latest keys.
    pub first: usize,
    pub last: usize,
    /// The latest key is one period after the earliest.
    pub is_closed_by_key: bool,
    start: f64,
    period: f64,
}

impl<'a> Tour<'a> {
    /// `None` if no key sets the channel.
    pub fn new(source: &'a TrackSource, sets: impl Fn(&Key) -> bool) -> Option<Self> {
        let keys = &source.keys;
        let mut order: Vec<usize> = (0..keys.len()).filter(|&index| sets(&keys[index])).collect();
        order.sort_by(|&a, &b| playing_order(&keys[a], &keys[b]));
        let first = *order.first()?;
        let last = *order.last()?;
        let start = keys[first].time;
        let period = source.period.unwrap_or(0.0);
        let rounding = 4.0 * f64::EPSILON * (start + period).abs().max(period);
        let closes = |index: usize| keys[index].time >= start + period - rounding;
        let cuts_seam = |&index: &usize| keys[index].cut && (keys[index].time == start || closes(index));
        // A period that cannot hold the keys is left for the spline to refuse.
        let holds_keys = period.is_finite() && !closes(first) && keys[last].time <= start + period + rounding;
        if !holds_keys || order.iter().any(cuts_seam) {
            let visits = order.iter().map(|&index| Visit { index, time: keys[index].time, lap: 0 }).collect();
            return Some(Self { source, visits, lap: None });
        }
        let visit = |index: usize, lap: i32| {
            let (time, laps) = if closes(index) { (start, lap + 1) } else { (keys[index].time, lap) };
            Visit { index, time: time + f64::from(laps) * period, lap }
        };
        let laps = REACH.div_ceil(order.len().div_ceil(2)) as i32;
        let visits = (-laps..=laps).flat_map(|lap| order.iter().map(move |&index| visit(index, lap))).collect();
        Some(Self { source, visits, lap: Some(Lap { first, last, is_closed_by_key: closes(last), start, period }) })
    }

    /// Fits a reading for each visit. `adapt` gives the channel's method for one that the source names.
    pub fn fit<M: Manifold + Clone>(
        &self,
        channel: &str,
        space: M,
        adapt: impl Fn(Method) -> Method,
        reading: impl Fn(usize) -> Reading<M>,
    ) -> Result<Spline<M>, TrackError> {
        let source = self.source;
        let method = adapt(source.rotation_method.unwrap_or(source.method));
        let builder = Spline::builder(space, method);
        let method_at = |i: usize| {
            let Visit { index, time, .. } = self.visits[i];
            let own = source.keys[index].method.map(&adapt);
            match self.lap {
                Some(lap) if index == lap.first => own.or(Some(method)),
                Some(_)
                    if self
                        .visits
                        .get(i + 1)
                        .is_some_and(|next| next.time == time && next.lap > self.visits[i].lap) =>
                {
                    None
                }
                _ => own,
            }
        };
        let key = |i: usize| {
            let Visit { index, time, .. } = self.visits[i];
            let Reading { point, rates } = reading(i);
            let Key { stop, cut, gap, .. } = source.keys[index];
            (index, spline_key(&Key { stop, cut, gap, method: method_at(i), ..Key::at(time) }, point, rates))
        };
        let all = 0..self.visits.len();
        let Some(Lap { first, start, period, .. }) = self.lap else {
            return channels::fit_keys(source, channel, builder, source.period, all.map(key));
        };
        let laps = channels::fit_keys(source, channel, builder.clone(), None, all.map(key))?;

        let end = start + period;
        let opening = self.visits.partition_point(|visit| visit.lap < 0);
        let inner = self.visits.partition_point(|visit| visit.time <= start);
        let closing = self.visits.partition_point(|visit| visit.time < end);
        let leaving = method_at(opening).unwrap_or(method);
        let arriving = (opening..closing).rev().find_map(method_at).unwrap_or(method);
        let seam_key = |i: usize, time: f64, side: Side, method: Method| {
            let orders = method.continuity().unwrap_or(0).min(if method == Method::MinJerk { 4 } else { 2 });
            SplineKey::new(time, reading(i).point).with_derivatives(laps.derivatives(time, side, orders as usize))
        };
        let head = seam_key(opening, start, Side::After, leaving).with_method(leaving).with_cut();
        let tail = seam_key(closing, end, Side::Before, arriving);
        let mut at_end = self.visits[closing..].iter().take_while(|visit| visit.time == end);
        let tail = if at_end.any(|visit| source.keys[visit.index].gap) { tail.with_gap() } else { tail };
        let keys = [(first, head)].into_iter().chain((inner..closing).map(key)).chain([(first, tail)]);
        channels::fit_keys(source, channel, builder, Some(period), keys)
    }
}
