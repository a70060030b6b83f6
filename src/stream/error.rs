//! Why a pose was not taken.

/// Why a pushed pose was not taken. The motion goes on without it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PushError {
    /// The playhead has passed it. A few are usual on a bad link.
    #[error("the pose is {seconds:.3} s behind the playhead; a longer delay would have waited for it")]
    Late {
        /// How far behind it is.
        seconds: f64,
    },
    /// Too many poses are waiting to be shown.
    #[error("too many poses are waiting to be shown; send fewer, or shorten the delay")]
    Flood,
    /// Many stamps in a row have not kept pace with real time.
    #[error("the stamps do not advance by a second each second; give them in seconds, and never as `f32`")]
    OffPace,
    /// The key holds a number that is not finite, or a field that a stream cannot play. The text says which.
    #[error("{0}")]
    Invalid(String),
}
