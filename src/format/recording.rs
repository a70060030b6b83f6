//! What every recording needs: order, one row a stamp, a start at 0, and gaps marked.

use super::Import;
use super::stamp::Stamp;
use crate::track::Repeated;
use crate::{Key, Method, TrackError, TrackSource};

/// An interval this many times a neighbouring one is a gap: a spline would fling itself across it.
const GAP_RATIO: f64 = 8.0;

#[derive(Default)]
pub(super) struct Recording {
    /// Each with its line.
    rows: Vec<(Stamp, usize, Key)>,
}

impl Recording {
    /// Adds a row. The key's own time is ignored.
    pub fn push(&mut self, line: usize, stamp: Stamp, key: Key) -> Result<(), TrackError> {
        if self.rows.len() == TrackSource::MAX_KEYS {
            return Err(TrackError::at_line(line, TrackSource::too_many_keys()));
        }
        self.rows.push((stamp, line, key));
        Ok(())
    }

    /// The track, and the stamp of its time 0.
    pub fn finish(mut self) -> Result<(Import, Stamp), TrackError> {
        let mut warnings = Vec::new();
        if let Some(pair) = self.rows.windows(2).find(|pair| pair[1].0 < pair[0].0) {
            warnings.push(format!("line {}: time runs backwards, so the rows were sorted", pair[1].1));
            self.rows.sort_by_key(|row| row.0);
        }
        let start = self.rows.first().ok_or_else(|| TrackError::new("there are no rows of data"))?.0;
        let (mut keys, mut repeated): (Vec<Key>, _) = (Vec::with_capacity(self.rows.len()), Repeated::default());
        for (stamp, line, key) in self.rows {
            let key = Key { time: stamp.seconds_since(start), ..key };
            match keys.last_mut().filter(|last| key.time - last.time < crate::spline::SHORTEST_INTERVAL) {
                Some(last) => {
                    repeated.note(|| format!("line {line}: its time repeats an earlier row's, which was dropped"));
                    *last = Key { time: last.time, ..key };
                }
                None => keys.push(key),
            }
        }
        repeated.report(&mut warnings);
        mark_gaps(&mut keys);
        let mut source = TrackSource::new(Method::Natural, keys);
        source.epoch = start.to_epoch();
        Ok((Import { name: String::new(), source, warnings }, start))
    }
}

fn mark_gaps(keys: &mut [Key]) {
    for i in 1..keys.len() {
        let interval = |i: usize| Some(keys.get(i)?.time - keys.get(i.checked_sub(1)?)?.time);
        let shortest = [interval(i - 1), interval(i + 1)].into_iter().flatten().fold(f64::INFINITY, f64::min);
        // Given velocities bridge a gap better than any guess.
        let has_rates = keys[i].velocity.is_some() || keys[i].angular_velocity.is_some();
        keys[i].gap = !has_rates && keys[i].time - keys[i - 1].time > GAP_RATIO * shortest;
    }
}
