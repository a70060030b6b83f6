//! What a frame samples: degree-7 polynomials in `f32`, and how the right one is found.

use glam::{Quat, Vec3, Vec4};

/// Where a player last was on a track, so that the next sample needs no search.
///
/// It is only a hint: any cursor gives the right pose on any track.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TrackCursor(u32);

/// A position and a quaternion, as polynomials in a parameter from -1 to 1. Four cache lines.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(crate) struct Piece {
    start: f64,
    end: f64,
    /// The parameter's rate, per second.
    rate: f64,
    /// Eight triples, and a spare so that the last can be loaded as four.
    position: [f32; 25],
    rotation: [Vec4; 8],
}

/// The quaternion, then the position, then a spare.
pub(super) type Lanes = [f64; 8];

impl Piece {
    pub(super) fn new(start: f64, end: f64, coefficients: &[Lanes; 8]) -> Self {
        // Subnormal numbers are slow.
        let round = |x: f64| if x.abs() < 1e-30 { 0.0 } else { x as f32 };
        Self {
            start,
            end,
            rate: (2.0 / (end - start)).min(f64::MAX),
            position: std::array::from_fn(|i| if i < 24 { round(coefficients[i / 3][4 + i % 3]) } else { 0.0 }),
            rotation: coefficients.map(|lanes| Vec4::from_array(std::array::from_fn(|i| round(lanes[i])))),
        }
    }

    #[inline]
    pub fn holds(&self, time: f64) -> bool {
        self.start <= time && time < self.end
    }

    #[inline(always)]
    pub fn sample(&self, time: f64) -> (Vec3, Quat) {
        let x = Vec4::splat(((time - self.start) * self.rate - 1.0) as f32);
        let square = x * x;
        let fourth = square * square;
        // Estrin's scheme: three steps deep, where Horner's is seven.
        let evaluate = |c: [Vec4; 8]| {
            let low = (c[0] + c[1] * x) + (c[2] + c[3] * x) * square;
            let high = (c[4] + c[5] * x) + (c[6] + c[7] * x) * square;
            low + high * fourth
        };
        let triple = |i: usize| Vec4::from_slice(&self.position[3 * i..3 * i + 4]);
        let position = evaluate([triple(0), triple(1), triple(2), triple(3), triple(4), triple(5), triple(6), triple(7)]);
        // Baking keeps the length so near 1 that one Newton step normalises it, with no square root.
        let rotation = evaluate(self.rotation);
        (position.truncate(), Quat::from_vec4(rotation * (Vec4::splat(1.5) - rotation.dot_into_vec(rotation * 0.5))))
    }

    /// Reads a little of each cache line, so that a batch of pieces is fetched at once.
    #[cfg(feature = "bevy")]
    #[inline]
    pub fn touch(&self) -> u32 {
        self.position[0].to_bits() ^ self.position[16].to_bits() ^ self.rotation[0].x.to_bits() ^ self.rotation[4].x.to_bits()
    }
}

/// Pieces that cover a track's time without a gap. The last holds only its final instant.
#[derive(Debug)]
#[repr(C)]
pub(crate) struct Pieces {
    pieces: Box<[Piece]>,
    /// Each piece's end again, packed for searching.
    ends: Box<[f64]>,
    /// For each equal slice of the time, the first piece that ends in it or later.
    slices: Box<[u32]>,
    start: f64,
    slices_per_second: f64,
}

impl Pieces {
    pub(super) fn new(pieces: Vec<Piece>) -> Self {
        let ends: Box<[f64]> = pieces.iter().map(|piece| piece.end).collect();
        let (start, count) = (pieces[0].start, 2 * pieces.len());
        let slices_per_second = (count as f64 / (ends[ends.len() - 1] - start)).min(f64::MAX);
        let mut piece = 0;
        let first_piece = |slice: usize| {
            while piece + 1 < ends.len() && (((ends[piece] - start) * slices_per_second) as usize) < slice {
                piece += 1;
            }
            piece as u32
        };
        let slices = (0..count + 2).map(first_piece).collect();
        Self { pieces: pieces.into(), ends, slices, start, slices_per_second }
    }

    pub fn len(&self) -> usize {
        self.pieces.len()
    }

    /// The piece under the cursor, if it holds `time`.
    #[inline]
    pub fn current(&self, time: f64, cursor: TrackCursor) -> Option<&Piece> {
        self.under(cursor).filter(|piece| piece.holds(time))
    }

    #[inline]
    pub fn under(&self, cursor: TrackCursor) -> Option<&Piece> {
        self.pieces.get(cursor.0 as usize)
    }

    /// The piece that holds `time`, which must lie within the track.
    #[inline]
    pub fn find(&self, time: f64, cursor: &mut TrackCursor) -> &Piece {
        let slice = (((time - self.start) * self.slices_per_second) as u32 as usize).min(self.slices.len() - 2);
        let (first, last) = (self.slices[slice] as usize, self.slices[slice + 1] as usize);
        let index = if last - first <= 1 {
            (first + usize::from(self.ends[first] <= time)).min(last)
        } else {
            first + self.ends[first..last].partition_point(|&end| end <= time)
        };
        *cursor = TrackCursor(index as u32);
        &self.pieces[index]
    }
}

const _: () = assert!(size_of::<Piece>() == 256);
