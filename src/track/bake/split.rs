//! From the exact curve to pieces: Hermite polynomials, split until they are within tolerance.

use super::pieces::{Lanes, Piece, Pieces};
use crate::space::Real;
use crate::space::jet::Jet;
use crate::spline::LARGEST_NUMBER;
use crate::spline::numeric::hermite::Hermite;
use crate::spline::numeric::threads;
use crate::track::error::TrackError;
use crate::track::exact::{Motion, Stretch};
use crate::track::limits::{MOST_TURNS, too_many_turns};
use crate::track::pose::Channels;
use crate::track::source::Tolerance;
use std::array::from_fn;
use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::LazyLock;

/// 1 GiB.
const MOST_PIECES: usize = (1 << 30) / size_of::<Piece>();
/// A chunk of stretches that needs more is baked in its turn, so that threads add little to the memory in use.
const MOST_PIECES_AHEAD: usize = 1 << 14;
/// Radians, and a share of a segment's extent.
const DEFAULT_TOLERANCE: f64 = 1e-5;
/// Where a piece is compared with the curve. Its error vanishes to fourth order at -1 and 1.
const PROBES: [f64; 5] = [0.0, -0.3, 0.3, -0.6, 0.6];
/// The share of the tolerance allowed at the probes. The rest is for what lies between, and rounding.
const MARGIN: f64 = 0.7;
/// How far a quaternion may be from unit length, for one Newton step to correct it to rounding.
const LENGTH_ERROR: f64 = 2e-4;
const MOST_SPLITS: u32 = 14;

/// The degree-7 Hermite basis, by end and Taylor coefficient, in a parameter from -1 to 1.
static CENTRED: LazyLock<[[[f64; 8]; 4]; 2]> =
    LazyLock::new(|| Hermite::basis_series(Jet::line(0.5, 0.5)).map(|end| end.map(|basis| basis.0)));

/// A time, and the curve's Taylor coefficients there by a parameter that spans the stretch.
#[derive(Clone, Copy)]
struct End {
    time: f64,
    taylor: [Lanes; 4],
}

struct Baker<'a> {
    stretch: Stretch<'a>,
    /// The scale is baked like a position.
    is_scale: bool,
    duration: f64,
    angle: f64,
    /// `None` until the stretch's extent is known.
    distance: Option<f64>,
    /// A distance that the curve's own rounding can reach.
    noise: f64,
    pieces: &'a mut Vec<Piece>,
    most_pieces: usize,
}

/// Bakes the position and rotation, or the scale alone, from `start` to `end` seconds.
pub(crate) fn bake(
    motion: &Motion,
    channels: Channels,
    (start, end): (f64, f64),
    tolerance: Tolerance,
) -> Result<Pieces, TrackError> {
    let breaks = motion.breaks(channels);
    let angle = tolerance.degrees.map_or(DEFAULT_TOLERANCE, f64::to_radians).clamp(1e-7, 0.1);
    let is_scale = channels == Channels::SCALE;
    let still = |time: f64, from: f64, to: f64| {
        let value = lanes(&motion.stretch(time, channels), is_scale, time);
        Piece::new(from, to, &from_fn(|power| if power == 0 { value } else { [0.0; 8] }))
    };
    let within =
        |from: f64, to: f64| move |cause: String| TrackError::new(cause).within(format!("from time {from} to {to}"));
    if channels.rotation {
        check_turning(motion, &breaks).map_err(|(i, cause)| within(breaks[i], breaks[i + 1])(cause))?;
    }
    // A clock's rounding moves the whole pose, however little the stretch itself covers.
    let reach = |&time: &f64| distance(&lanes(&motion.stretch(time, channels), is_scale, time)[4..], &[0.0; 3]);
    let noise = motion.clock.as_ref().map_or(0.0, |_| 1e-10 * breaks.iter().map(reach).fold(0.0, f64::max)).max(1e-30);
    let fill = |stretches: Range<usize>, pieces: &mut Vec<Piece>, most_pieces: usize| {
        for index in stretches {
            let (from, to) = (breaks[index], breaks[index + 1]);
            let stretch = motion.stretch(from.midpoint(to).min(to.next_down()), channels);
            let distance = tolerance.distance.filter(|_| !is_scale);
            let duration = to - from;
            let mut baker = Baker { stretch, is_scale, duration, angle, distance, noise, pieces, most_pieces };
            baker.fill(&baker.end(from), &baker.end(to), MOST_SPLITS).map_err(within(from, to))?;
        }
        Ok::<(), TrackError>(())
    };
    let lead_in = (start < breaks[0]).then(|| still(start, start, breaks[0]));
    let mut pieces = fill_all(lead_in, breaks.len() - 1, fill)?;
    let last = breaks[breaks.len() - 1];
    // A loop's last instant wraps, so no cursor may take this piece for its own. A player that
    // finishes there finds it by searching.
    pieces.push(still(last, last, end.next_up()).reachable_by_cursor(motion.period.is_none()));
    Ok(Pieces::new(pieces))
}

/// `lead_in` and the pieces of all stretches, with room for one more.
///
/// `fill` appends the pieces of some stretches, and fails if that makes more than the given number.
fn fill_all(
    lead_in: Option<Piece>,
    stretches: usize,
    fill: impl Fn(Range<usize>, &mut Vec<Piece>, usize) -> Result<(), TrackError> + Sync,
) -> Result<Vec<Piece>, TrackError> {
    if !threads::would_share(stretches) {
        let mut pieces = Vec::with_capacity(2 * stretches + 2);
        pieces.extend(lead_in);
        return fill(0..stretches, &mut pieces, MOST_PIECES).map(|()| pieces);
    }
    let ahead = |chunk: Range<usize>| {
        let mut own = Vec::with_capacity(3 * chunk.len());
        let is_whole = fill(chunk.clone(), &mut own, MOST_PIECES_AHEAD).is_ok();
        (chunk, is_whole.then_some(own))
    };
    let mut chunks = vec![Vec::from_iter(lead_in)];
    let mut count = chunks[0].len();
    threads::try_in_chunks(stretches, ahead, |(chunk, own)| {
        let own = match own.filter(|own| count + own.len() <= MOST_PIECES) {
            Some(own) => own,
            None => {
                let mut own = Vec::new();
                fill(chunk, &mut own, MOST_PIECES - count)?;
                own
            }
        };
        count += own.len();
        chunks.push(own);
        Ok::<(), TrackError>(())
    })?;
    // Memory this aligned is copied whenever it grows or shrinks, so it is asked for once.
    let mut pieces = Vec::with_capacity(count + 1);
    for mut chunk in chunks {
        pieces.append(&mut chunk);
    }
    Ok(pieces)
}

/// Refuses what is sure to pass a limit, before any time is spent on it.
fn check_turning(motion: &Motion, breaks: &[f64]) -> Result<(), (usize, String)> {
    let turns = threads::map(breaks.len() - 1, |i| {
        let (from, to) = (breaks[i], breaks[i + 1]);
        let time = from + 0.2 * (to - from);
        let rate = motion.stretch(time, Channels::ROTATION).at(Jet::<2>::line(time, to - from)).rotation;
        2.0 * rate.iter().map(|x| x.0[1] * x.0[1]).sum::<f64>().sqrt() / TAU
    });
    let mut total = 0.0;
    for (i, turns) in turns.into_iter().enumerate() {
        total += turns;
        if turns > 2.0 * MOST_TURNS {
            return Err((i, too_many_turns()));
        } else if total > MOST_PIECES as f64 / 1.5 {
            return Err((i, too_many_pieces()));
        }
    }
    Ok(())
}

fn too_many_pieces() -> String {
    "the track needs over 1 GiB of pieces; raise `tolerance`, or split the track".into()
}

#[inline]
fn lanes<S: Real>(stretch: &Stretch, is_scale: bool, time: S) -> [S; 8] {
    let placement = stretch.at(time);
    let ([a, b, c, d], [x, y, z]) = (placement.rotation, if is_scale { placement.scale } else { placement.position });
    [a, b, c, d, x, y, z, S::from(0.0)]
}

#[inline]
fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

impl Baker<'_> {
    fn end(&self, time: f64) -> End {
        let series = lanes(&self.stretch, self.is_scale, Jet::<4>::line(time, self.duration));
        End { time, taylor: from_fn(|j| series.map(|lane| lane.0[j])) }
    }

    fn hermite(&self, from: &End, to: &End) -> [Lanes; 8] {
        let share = (to.time - from.time) / self.duration;
        // Measured from the start, so that a hold has exactly one term.
        let mut coefficients = [[0.0; 8]; 8];
        coefficients[0] = from.taylor[0];
        let mut add = |basis: &[f64; 8], data: Lanes| {
            for (coefficient, weight) in coefficients.iter_mut().zip(basis) {
                coefficient.iter_mut().zip(data).for_each(|(sum, x)| *sum += weight * x);
            }
        };
        add(&CENTRED[1][0], from_fn(|lane| to.taylor[0][lane] - from.taylor[0][lane]));
        for (basis, end) in CENTRED.iter().zip([from, to]) {
            (1..4).for_each(|j| add(&basis[j], end.taylor[j].map(|x| x * share.powi(j as i32))));
        }
        coefficients
    }

    /// The worst error at the probes, as a multiple of what is allowed.
    fn excess(&mut self, from: &End, to: &End, coefficients: &[Lanes; 8]) -> f64 {
        let (origin, width) = (&from.taylor[0][4..], to.time - from.time);
        let (mut turning, mut offset, mut extent) = (0f64, 0f64, distance(origin, &to.taylor[0][4..]));
        for probe in PROBES {
            let time = from.time + width * (probe + 1.0) / 2.0;
            let x = (time - from.time) / width * 2.0 - 1.0;
            let exact = lanes(&self.stretch, self.is_scale, time);
            let mut baked = coefficients[7];
            for coefficient in coefficients[..7].iter().rev() {
                baked.iter_mut().zip(coefficient).for_each(|(sum, c)| *sum = *sum * x + c);
            }
            let length = distance(&baked[..4], &[0.0; 4]);
            baked[..4].iter_mut().for_each(|lane| *lane /= length);
            turning = turning
                .max(2.0 * distance(&baked[..4], &exact[..4]) / self.angle)
                .max((length - 1.0).abs() / LENGTH_ERROR);
            offset = offset.max(distance(&baked[4..], &exact[4..]));
            extent = extent.max(distance(origin, &exact[4..]));
            if turning > 1.0 {
                // It will be split anyway.
                break;
            }
        }
        let rounding = f64::from(f32::EPSILON) / 4.0 * (distance(origin, &[0.0; 3]) + extent);
        let allowed = self.distance.get_or_insert(DEFAULT_TOLERANCE * extent).max(rounding).max(self.noise);
        turning.max(offset / allowed) / MARGIN
    }

    fn fill(&mut self, from: &End, to: &End, splits: u32) -> Result<(), String> {
        let mut coefficients = self.hermite(from, to);
        let is_sane = coefficients.as_flattened().iter().all(|x| x.abs() < LARGEST_NUMBER * LARGEST_NUMBER);
        let excess = if is_sane { self.excess(from, to, &coefficients) } else { f64::INFINITY };
        if excess > 1.0 {
            let width = to.time - from.time;
            if !is_sane && splits == MOST_SPLITS {
                return Err("the motion is too large for f32; check the rates and key times".into());
            } else if splits > 0 && width > 64.0 * f64::EPSILON * from.time.abs().max(to.time.abs()) {
                // The error falls with the eighth power of the width.
                let parts = excess.sqrt().sqrt().sqrt().ceil().clamp(2.0, 8.0) as u32;
                let mut start = *from;
                for part in 1..parts {
                    let end = self.end(from.time + width * f64::from(part) / f64::from(parts));
                    self.fill(&start, &end, splits - 1)?;
                    start = end;
                }
                return self.fill(&start, to, splits - 1);
            }
            // Too brief to resolve, so the rotation holds and the position takes a line.
            if distance(&from.taylor[0][..4], &to.taylor[0][..4]) > 0.5 {
                return Err("the rotation is too fast for these times to resolve; start the times nearer 0".into());
            }
            coefficients = [[0.0; 8]; 8];
            coefficients[0] = from.taylor[0];
            (4..7).for_each(|lane| {
                coefficients[1][lane] = (to.taylor[0][lane] - from.taylor[0][lane]) / 2.0;
                coefficients[0][lane] += coefficients[1][lane];
            });
        }
        if self.pieces.len() == self.most_pieces {
            return Err(too_many_pieces());
        }
        self.pieces.push(Piece::new(from.time, to.time, &coefficients));
        Ok(())
    }
}
