//! The warnings of a fit, and where on the track each applies.

use super::error::Repeated;
use super::time_range::TimeRange;

/// How many places are kept for one warning.
const MOST_PLACES: usize = 256;

#[derive(Clone, Copy)]
#[cfg_attr(not(any(test, feature = "editor")), expect(dead_code))]
pub(crate) enum Place {
    /// In the time of the keys that were fitted. Across the seam of a loop, the end may be the earlier.
    Keys(TimeRange),
    /// A time of playback.
    Played(f64),
}

impl Place {
    pub fn at_key(time: f64) -> Self {
        Self::between_keys(time, time)
    }

    pub fn between_keys(start: f64, end: f64) -> Self {
        Self::Keys(TimeRange { start, end })
    }
}

/// The places of one warning.
#[cfg_attr(not(any(test, feature = "editor")), expect(dead_code))]
pub(crate) struct Placed {
    /// Its index among the texts.
    pub warning: usize,
    /// Each with the warning as it applies there.
    pub places: Vec<(Place, String)>,
    /// There are more than were kept.
    pub has_more: bool,
}

#[derive(Default)]
pub(crate) struct Warnings {
    pub texts: Vec<String>,
    pub placed: Vec<Placed>,
}

impl Warnings {
    /// Adds one that concerns the whole track.
    pub fn push(&mut self, text: String) {
        self.texts.push(text);
    }

    pub fn push_at(&mut self, places: impl IntoIterator<Item = Place>, text: String) {
        let places = places.into_iter().map(|place| (place, text.clone())).collect();
        self.placed.push(Placed { warning: self.texts.len(), places, has_more: false });
        self.push(text);
    }
}

/// Collects warnings of one kind into one, and keeps their places.
#[derive(Default)]
pub(crate) struct Recurring {
    summary: Repeated,
    places: Vec<(Place, String)>,
    has_more: bool,
}

impl Recurring {
    pub fn note(&mut self, place: Place, warning: impl FnOnce() -> String) {
        if self.places.len() < MOST_PLACES {
            self.places.push((place, warning()));
        } else {
            self.has_more = true;
        }
        self.summary.note(|| self.places[0].1.clone());
    }

    pub fn report(self, warnings: &mut Warnings) {
        let Self { summary, places, has_more } = self;
        if !places.is_empty() {
            warnings.placed.push(Placed { warning: warnings.texts.len(), places, has_more });
        }
        summary.report(&mut warnings.texts);
    }
}
