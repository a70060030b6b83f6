//! Ordinary keys that follow an orbit's polynomials.
//!
//! Between keys that give a velocity and an acceleration, `Natural` is the one quintic that meets them.
//! Where that is not close enough to the polynomial, the interval is halved.

use super::arcs::Arc;
use crate::format::codec::ccsds::interpolation::Interpolation;
use crate::format::codec::ccsds::polynomial::{Polynomial, Sample, State};
use crate::{Key, Method, TrackSource};
use glam::{DVec3, DVec4};

/// Kilometres.
const TOLERANCE: f64 = 1e-6;
/// Kilometres. A looser fit brings a warning.
const NOTABLE_TOLERANCE: f64 = 5e-5;
const MOST_HALVINGS: u32 = 10;
/// Seconds.
const SHORTEST_HALVED: f64 = 1e-3;

/// The motion from one row to the next.
struct Span {
    from: Sample,
    to: Sample,
    /// `None` across a gap that is crossed from rest to rest.
    curve: Option<Polynomial>,
}

/// A row, as one of the spans beside it has it.
#[derive(Clone, Copy)]
struct Side {
    row: Sample,
    state: State,
    duration: f64,
    is_known: bool,
}

/// At most `most_keys`, which is no fewer than the rows.
pub(super) fn following(
    arcs: &[Arc],
    interpolation: Interpolation,
    most_keys: usize,
    warnings: &mut Vec<String>,
) -> TrackSource {
    let is_cubic = interpolation.degree() <= 3
        && arcs.iter().flat_map(|arc| &arc.samples).all(|sample| sample.acceleration.is_none());
    let mut fit = Fit { is_cubic, tolerance: TOLERANCE, keys: Vec::new() };
    while !fit.follow(spans(arcs, interpolation), most_keys) {
        // Squaring the ratio gets past even a wild file's errors in a few rounds.
        fit.tolerance *= (fit.tolerance / NOTABLE_TOLERANCE).max(4.0);
    }
    if fit.tolerance > NOTABLE_TOLERANCE {
        warnings.push(format!(
            "the rows are too rough or too many to follow their interpolation closer than {:.1e} m",
            fit.tolerance * 1e3
        ));
    }
    TrackSource::new(if is_cubic { Method::Bezier } else { Method::Natural }, fit.keys)
}

fn spans(arcs: &[Arc], interpolation: Interpolation) -> impl Iterator<Item = Span> {
    arcs.iter().flat_map(move |arc| {
        (0..arc.samples.len() - 1).map(move |first| {
            let conditions = interpolation.conditions(&arc.samples, first);
            let curve = (!arc.is_unknown).then(|| Polynomial::through(&conditions));
            Span { from: conditions[0], to: conditions[1], curve }
        })
    })
}

impl Span {
    fn side(&self, row: Sample) -> Side {
        let state = self.curve.as_ref().map(|curve| {
            let state = curve.at(row.time);
            State { rate: row.rate.unwrap_or(state.rate), ..state }
        });
        let duration = self.to.time - self.from.time;
        Side { row, state: state.unwrap_or_default(), duration, is_known: state.is_some() }
    }
}

struct Fit {
    /// `Bezier` is exact, with no accelerations and no added keys.
    is_cubic: bool,
    tolerance: f64,
    keys: Vec<Key>,
}

impl Fit {
    /// False if it takes too many keys.
    fn follow(&mut self, spans: impl Iterator<Item = Span>, most_keys: usize) -> bool {
        self.keys.clear();
        let mut spans = spans.peekable();
        let Some(first) = spans.peek().map(|span| span.side(span.from)) else { return true };
        self.keys.push(self.row_key(first, first));
        while let Some(span) = spans.next() {
            let before = span.side(span.to);
            let after = spans.peek().map_or(before, |next| next.side(next.from));
            let end = Key { gap: !before.is_known, ..self.row_key(before, after) };
            match span.curve.filter(|_| !self.is_cubic) {
                Some(curve) => self.reach(end, &curve, MOST_HALVINGS),
                None => self.keys.push(end),
            }
            if self.keys.len() > most_keys {
                return false;
            }
        }
        true
    }

    /// Neighbouring polynomials differ a little in their rates. The longer span has more to lose, so it counts for more.
    fn row_key(&self, before: Side, after: Side) -> Key {
        let mean = |part: fn(State) -> DVec4, power: i32| {
            let share = 1.0 / (1.0 + (before.duration / after.duration).powi(power));
            (part(before.state) + (part(after.state) - part(before.state)) * share).truncate()
        };
        let is_known = before.is_known && after.is_known;
        let jump = before.state.rate.distance(after.state.rate);
        // A burn is a corner however small. A smoothed one would move the path by a tenth of this product.
        let is_corner = before.row.rate.zip(after.row.rate).is_some_and(|(arriving, leaving)| arriving != leaving)
            || jump * before.duration.min(after.duration) > 5.0 * self.tolerance
            || (!is_known && jump > 0.0);
        let mut key = Key::at(after.row.time).with_position(after.row.value.truncate());
        key.velocity = Some(if is_corner { after.state.rate.truncate() } else { mean(|state| state.rate, 1) });
        key.velocity_in = is_corner.then(|| before.state.rate.truncate());
        key.acceleration = (is_known && !self.is_cubic).then(|| mean(|state| state.acceleration, 2));
        key
    }

    /// Adds `end`, after as many keys as it takes to get there along `curve`.
    fn reach(&mut self, end: Key, curve: &Polynomial, halvings: u32) {
        let start = &self.keys[self.keys.len() - 1];
        let (from, duration) = (start.time, end.time - start.time);
        let sample = |key: &Key, velocity: Option<DVec3>| Sample {
            time: key.time,
            value: key.position.unwrap_or_default().extend(0.0),
            rate: velocity.map(|velocity| velocity.extend(0.0)),
            acceleration: key.acceleration.map(|acceleration| acceleration.extend(0.0)),
        };
        let ends = [sample(start, start.velocity), sample(&end, end.velocity_in.or(end.velocity))];
        let quintic = Polynomial::through(&ends);
        let tolerance = self.tolerance.max(1e-14 * ends[0].value.length());
        let strays = |time: f64| quintic.at(time).value.distance(curve.at(time).value) > tolerance;
        let probes = [0.3, 0.5, 0.7].map(|share| from + duration * share);
        if halvings == 0 || duration < SHORTEST_HALVED.max(1e-12 * from) || !probes.into_iter().any(strays) {
            self.keys.push(end);
            return;
        }
        let state = curve.at(probes[1]);
        let middle = Key::at(probes[1])
            .with_position(state.value.truncate())
            .with_velocity(state.rate.truncate())
            .with_acceleration(state.acceleration.truncate());
        self.reach(middle, curve, halvings - 1);
        self.reach(end, curve, halvings - 1);
    }
}
