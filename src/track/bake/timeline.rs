//! Finds which of many intervals holds a time, without a search where they are about even.

/// Intervals that follow one another without a gap.
#[derive(Debug)]
pub(crate) struct Timeline {
    ends: Box<[f64]>,
    /// For each equal slice of the time, the first interval that ends in it or later.
    slices: Box<[u32]>,
    start: f64,
    slices_per_second: f64,
}

impl Timeline {
    /// There must be at least one end.
    pub fn new(start: f64, ends: Box<[f64]>) -> Self {
        let count = 2 * ends.len();
        let slices_per_second = (count as f64 / (ends[ends.len() - 1] - start)).min(f64::MAX);
        let mut interval = 0;
        let first_interval = |slice: usize| {
            while interval + 1 < ends.len() && (((ends[interval] - start) * slices_per_second) as usize) < slice {
                interval += 1;
            }
            interval as u32
        };
        let slices = (0..count + 2).map(first_interval).collect();
        Self { ends, slices, start, slices_per_second }
    }

    /// The index of the interval that holds `time`, which must lie within them all.
    #[inline(always)]
    pub fn find(&self, time: f64) -> usize {
        let slice = (((time - self.start) * self.slices_per_second) as u32 as usize).min(self.slices.len() - 2);
        let (first, last) = (self.slices[slice] as usize, self.slices[slice + 1] as usize);
        if last - first <= 1 {
            (first + usize::from(self.ends[first] <= time)).min(last)
        } else {
            first + self.ends[first..last].partition_point(|&end| end <= time)
        }
    }
}
