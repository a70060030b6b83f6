//! What a method makes of a run.

use crate::spline::segment::Segment;

pub(crate) struct Fitted {
    /// One for each leg.
    pub segments: Vec<Segment>,
    /// Whether a search ran out of work before it reached the minimum.
    pub stopped_short: bool,
    /// The legs whose curve swings far wide of the chord.
    pub strays: Vec<usize>,
}

impl Fitted {
    /// From a construction that needs no search.
    pub fn exact(segments: Vec<Segment>) -> Self {
        Self { segments, stopped_short: false, strays: Vec::new() }
    }
}
