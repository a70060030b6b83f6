//! A file with fewer rows than its header counts.

use crate::TrackError;

/// A warning if the last line is whole, since people delete rows, and otherwise an error.
pub(crate) fn shortfall(text: &str, counts: String) -> Result<String, TrackError> {
    if text.ends_with('\n') {
        Ok(format!("{counts}; is the file cut off?"))
    } else {
        Err(TrackError::new(format!(
            "{counts}, and the last line is cut off; copy the file again, or remove that line"
        )))
    }
}
