//! What a frame samples: degree-7 polynomials in `f32`, and how the right one is found.

use super::timeline::Timeline;
use glam::{Quat, Vec3, Vec4, Vec4Swizzles};
#[cfg(feature = "bevy")]
use prefetch_index::prefetch_index;

/// Where a player last was on a track, so that the next sample needs no search.
///
/// It is only a hint: any cursor gives the right pose on any track.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TrackCursor(u32);

#[cfg(feature = "bevy")]
impl TrackCursor {
    /// Its low half, which is still a good hint on all but the longest tracks.
    #[inline(always)]
    pub(crate) fn shortened(self) -> u16 {
        self.0 as u16
    }

    #[inline(always)]
    pub(crate) fn from_short(short: u16) -> Self {
        Self(short.into())
    }
}

/// A position and a quaternion, as polynomials in a parameter from -1 to 1. Four cache lines.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(crate) struct Piece {
    start: f64,
    end: f64,
    /// When the parameter is 0, and its rate per second.
    middle: f64,
    rate: f64,
    /// Powers 0 to 2, with power 3 spread over their fourth lanes, and then powers 4 to 7 likewise.
    position: [Vec4; 6],
    rotation: [Vec4; 8],
}

/// The quaternion, then the position, then a spare.
pub(super) type Lanes = [f64; 8];

impl Piece {
    pub(super) fn new(start: f64, end: f64, coefficients: &[Lanes; 8]) -> Self {
        // Subnormal numbers are slow.
        let round = |x: f64| if x.abs() < 1e-30 { 0.0 } else { x as f32 };
        let (middle, rate) = (start.midpoint(end), (2.0 / (end - start)).min(f64::MAX));
        // Far from time 0 the middle is rounded, so the polynomial is moved to where it really is.
        let (shift, mut coefficients) = ((middle - start) * rate - 1.0, *coefficients);
        for power in 1..8 {
            let higher = coefficients[power];
            coefficients[power - 1].iter_mut().zip(higher).for_each(|(own, x)| *own += x * shift * power as f64);
        }
        Self {
            start,
            end,
            middle,
            rate,
            position: std::array::from_fn(|i| {
                let (own, spread) = (&coefficients[i / 3 * 4 + i % 3][4..], coefficients[i / 3 * 4 + 3][4 + i % 3]);
                Vec4::from_array([own[0], own[1], own[2], spread].map(round))
            }),
            rotation: coefficients.map(|lanes| Vec4::from_array(std::array::from_fn(|i| round(lanes[i])))),
        }
    }

    pub(super) fn reachable_by_cursor(self, is_reachable: bool) -> Self {
        Self { end: if is_reachable { self.end } else { self.start }, ..self }
    }

    #[inline]
    pub fn holds(&self, time: f64) -> bool {
        self.start <= time && time < self.end
    }

    #[inline(always)]
    pub fn sample(&self, time: f64) -> (Vec3, Quat) {
        let x = Vec4::splat(((time - self.middle) * self.rate) as f32);
        let square = x * x;
        let fourth = square * square;
        // Estrin's scheme: three steps deep, where Horner's is seven.
        let cubic = |[a, b, c, d]: [Vec4; 4]| (a + b * x) + (c + d * x) * square;
        let (p, q) = (&self.position, &self.rotation);
        let (a, b, c) = (p[0] + p[3] * fourth, p[1] + p[4] * fourth, p[2] + p[5] * fourth);
        let position = cubic([a, b, c, Vec4::new(a.w, b.w, c.w, c.w)]);
        let rotation = cubic([q[0], q[1], q[2], q[3]]) + cubic([q[4], q[5], q[6], q[7]]) * fourth;
        // Baking keeps the length so near 1 that one Newton step normalises it, with no square root.
        let squares = rotation * rotation;
        let pairs = squares + squares.zwxy();
        (position.truncate(), Quat::from_vec4(rotation * 1.5 - rotation * 0.5 * (pairs + pairs.yxwz())))
    }
}

/// Pieces that cover a track's time without a gap. The last holds only its final instant.
#[derive(Debug)]
#[repr(C)]
pub(crate) struct Pieces {
    pieces: Box<[Piece]>,
    timeline: Timeline,
}

impl Pieces {
    pub(super) fn new(pieces: Vec<Piece>) -> Self {
        let timeline = Timeline::new(pieces[0].start, pieces.iter().map(|piece| piece.end).collect());
        Self { pieces: pieces.into(), timeline }
    }

    pub fn len(&self) -> usize {
        self.pieces.len()
    }

    /// Asks memory for the position of the piece under the cursor, without waiting for it.
    #[cfg(feature = "bevy")]
    #[inline(always)]
    pub fn prefetch_position(&self, cursor: TrackCursor) {
        if let Some(piece) = self.pieces.get(cursor.0 as usize) {
            prefetch_index(piece.position.as_slice(), 0);
            prefetch_index(piece.position.as_slice(), 2);
        }
    }

    /// Likewise for its rotation.
    #[cfg(feature = "bevy")]
    #[inline(always)]
    pub fn prefetch_rotation(&self, cursor: TrackCursor) {
        if let Some(piece) = self.pieces.get(cursor.0 as usize) {
            prefetch_index(piece.rotation.as_slice(), 0);
            prefetch_index(piece.rotation.as_slice(), 4);
        }
    }

    /// The piece under the cursor, if it holds `time`.
    #[inline]
    pub fn current(&self, time: f64, cursor: TrackCursor) -> Option<&Piece> {
        self.pieces.get(cursor.0 as usize).filter(|piece| piece.holds(time))
    }

    /// The piece that holds `time`, which must lie within the track, by the cursor if it can.
    #[cfg(feature = "bevy")]
    #[inline(always)]
    pub fn follow(&self, time: f64, cursor: &mut TrackCursor) -> &Piece {
        #[cold]
        fn find<'a>(pieces: &'a Pieces, time: f64, cursor: &mut TrackCursor) -> &'a Piece {
            // Nearly always it is the next, which spares the timeline's two waits for memory.
            *cursor = TrackCursor(cursor.0.wrapping_add(1));
            pieces.current(time, *cursor).unwrap_or_else(|| pieces.find(time, cursor))
        }
        self.current(time, *cursor).unwrap_or_else(|| find(self, time, cursor))
    }

    /// The piece that holds `time`, which must lie within the track.
    #[inline]
    pub fn find(&self, time: f64, cursor: &mut TrackCursor) -> &Piece {
        let index = self.timeline.find(time);
        *cursor = TrackCursor(index as u32);
        &self.pieces[index]
    }
}

const _: () = assert!(size_of::<Piece>() == 256);
