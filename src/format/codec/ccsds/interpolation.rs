//! How a segment asks to be interpolated.

use super::message::Segment;
use super::polynomial::{Sample, window};
use crate::TrackError;
use smallvec::SmallVec;

/// What the standards' own examples ask for.
const USUAL_DEGREE: usize = 7;
const HIGHEST_DEGREE: usize = 31;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Interpolation {
    Linear,
    Lagrange { degree: usize },
    Hermite { degree: usize },
}

impl Interpolation {
    pub const USUAL: Self = Self::Hermite { degree: USUAL_DEGREE };

    /// `None` if the segment names no method that is known.
    pub fn of(segment: &Segment, warnings: &mut Vec<String>) -> Result<Option<Self>, TrackError> {
        let Some(key) = ["INTERPOLATION", "INTERPOLATION_METHOD"].into_iter().find(|key| segment.get(key).is_some())
        else {
            return Ok(None);
        };
        let degree = || {
            let Some(text) = segment.get("INTERPOLATION_DEGREE") else { return Ok(USUAL_DEGREE) };
            let is_valid = |degree: &f64| degree.fract() == 0.0 && (0.0..=HIGHEST_DEGREE as f64).contains(degree);
            let degree = text.parse().ok().filter(is_valid).map(|degree| degree as usize);
            degree.ok_or_else(|| {
                segment.unknown("INTERPOLATION_DEGREE", &format!("a whole number up to {HIGHEST_DEGREE}"))
            })
        };
        Ok(Some(match segment.require(key)? {
            "LINEAR" => Self::Linear,
            "LAGRANGE" | "LAGRANGIAN" if degree()? <= 1 => Self::Linear,
            "LAGRANGE" | "LAGRANGIAN" => Self::Lagrange { degree: degree()? },
            "HERMITE" | "HERMITIAN" => Self::Hermite { degree: degree()? },
            _ => {
                warnings.push(segment.unknown(key, "HERMITE, LAGRANGE or LINEAR to be followed").to_string());
                return Ok(None);
            }
        }))
    }

    pub fn degree(self) -> usize {
        match self {
            Self::Linear => 1,
            Self::Lagrange { degree } | Self::Hermite { degree } => degree,
        }
    }

    /// What the polynomial for the interval that leaves `first` must meet. The interval's ends come first.
    ///
    /// The rows are an even number, so that neither side is favoured.
    pub fn conditions(self, samples: &[Sample], first: usize) -> SmallVec<[Sample; 8]> {
        let has_rates = samples[first].rate.is_some();
        let values = (self.degree() + 1).next_multiple_of(2);
        if !has_rates || matches!(self, Self::Lagrange { .. }) {
            let mut chosen = window(samples, first, values);
            // Where the rows are too few for the degree, their rates make it up.
            if !has_rates || chosen.len() == values {
                chosen.iter_mut().for_each(|sample| sample.rate = None);
                return chosen;
            }
        }
        let mut chosen = window(samples, first, (values / 2).next_multiple_of(2));
        // From degree 7 on, accelerations add more rounding than knowledge.
        if chosen.len() >= 4 {
            chosen.iter_mut().for_each(|sample| sample.acceleration = None);
        }
        chosen
    }
}
