//! A named value as degree-7 pieces over the time of its keys.
//!
//! They are `f64`, since a value may be a counter or a date, and one lane costs no more than in `f32`.

use super::timeline::Timeline;
use crate::space::Euclidean;
use crate::space::jet::Jet;
use crate::spline::Span;
use crate::spline::numeric::hermite::Hermite;
use crate::track::exact::{Motion, Scalar};
use std::array::from_fn;
use std::sync::LazyLock;

/// As a share of the change between two keys.
const TOLERANCE: f64 = 1e-7;
const PROBES: [f64; 5] = [0.2, 0.35, 0.5, 0.65, 0.8];
const MOST_HALVINGS: u32 = 6;

/// The degree-7 Hermite basis, by end and Taylor coefficient, in powers of a parameter from 0 to 1.
static BASIS: LazyLock<[[[f64; 8]; 4]; 2]> =
    LazyLock::new(|| Hermite::basis_series(Jet::line(0.0, 1.0)).map(|end| end.map(|basis| basis.0)));

pub(crate) struct BakedValue {
    pub name: String,
    /// The last holds only the final value.
    pieces: Box<[ValuePiece]>,
    timeline: Timeline,
}

struct ValuePiece {
    start: f64,
    rate: f64,
    coefficients: [f64; 8],
    /// A value that does not overshoot its keys must not do so by the tolerance either.
    low: f64,
    high: f64,
}

impl BakedValue {
    pub fn new(motion: &Motion, name: &str, curve: &Scalar) -> Self {
        let breaks = motion.merge([curve.breaks()].into_iter());
        let mut pieces = Vec::with_capacity(breaks.len());
        for (&from, &to) in breaks.iter().zip(&breaks[1..]) {
            let span = curve.span(from.midpoint(to).min(to.next_down()), None);
            let [first, last] = [from, to].map(|time| span.at(time)[0]);
            let rounding = 64.0 * f64::EPSILON * first.abs().max(last.abs());
            fill(&span, from, to, TOLERANCE * (last - first).abs() + rounding, MOST_HALVINGS, &mut pieces);
        }
        let end = motion.key_range.end;
        pieces.push(ValuePiece::still(end, motion.value(name, motion.range.end).unwrap_or_default()));
        let ends = pieces[1..].iter().map(|piece| piece.start).chain([end.next_up()]).collect();
        Self { name: name.into(), timeline: Timeline::new(pieces[0].start, ends), pieces: pieces.into() }
    }

    /// At a time that [`Motion::key_time`] gave.
    #[inline]
    pub fn sample(&self, key_time: f64) -> f64 {
        self.pieces[self.timeline.find(key_time)].sample(key_time)
    }
}

fn fill(span: &Span<Euclidean<f64>>, from: f64, to: f64, allowed: f64, halvings: u32, pieces: &mut Vec<ValuePiece>) {
    let mut piece = ValuePiece::hermite(span, from, to);
    let probes = PROBES.map(|share| from + share * (to - from)).map(|time| (time, span.at(time)[0]));
    if probes.iter().any(|&(_, exact)| exact < piece.low - allowed || exact > piece.high + allowed) {
        (piece.low, piece.high) = (f64::MIN, f64::MAX);
    }
    let middle = from.midpoint(to);
    let is_close = probes.iter().all(|&(time, exact)| (piece.sample(time) - exact).abs() <= allowed);
    if is_close || halvings == 0 || middle <= from || middle >= to {
        pieces.push(piece);
    } else {
        fill(span, from, middle, allowed, halvings - 1, pieces);
        fill(span, middle, to, allowed, halvings - 1, pieces);
    }
}

impl ValuePiece {
    fn still(start: f64, value: f64) -> Self {
        Self { start, rate: 0.0, coefficients: [0.0; 8], low: value, high: value }
    }

    fn hermite(span: &Span<Euclidean<f64>>, from: f64, to: f64) -> Self {
        let [leaving, arriving] = [from, to].map(|time| span.at(Jet::<4>::line(time, to - from))[0].0);
        // Measured from the start, so that a key and a hold are exact.
        let mut coefficients: [f64; 8] = from_fn(|power| {
            let rates = (1..4).map(|j| BASIS[0][j][power] * leaving[j] + BASIS[1][j][power] * arriving[j]);
            BASIS[1][0][power] * (arriving[0] - leaving[0]) + rates.sum::<f64>()
        });
        coefficients[0] = leaving[0];
        let (low, high) = (leaving[0].min(arriving[0]), leaving[0].max(arriving[0]));
        Self { start: from, rate: (to - from).recip(), coefficients, low, high }
    }

    #[inline]
    fn sample(&self, time: f64) -> f64 {
        let x = (time - self.start) * self.rate;
        let square = x * x;
        let [a, b, c, d, e, f, g, h] = self.coefficients;
        let sum = (a + b * x) + (c + d * x) * square + ((e + f * x) + (g + h * x) * square) * (square * square);
        sum.max(self.low).min(self.high)
    }
}
