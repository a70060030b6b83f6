//! How a command ends early.

use bevy_manifold_track::TrackError;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

pub enum Failure {
    BadInput(String),
    BadCall(String),
    /// Bad input that has been described already.
    Reported,
    ClosedPipe,
}

impl Failure {
    pub fn report(self) -> ExitCode {
        match self {
            Self::BadInput(message) => tell("error", &message),
            Self::BadCall(message) => {
                tell("error", &message);
                return ExitCode::from(2);
            }
            Self::Reported => {}
            Self::ClosedPipe => return ExitCode::SUCCESS,
        }
        ExitCode::FAILURE
    }
}

/// Writes to standard error. Unlike `eprintln!` it does not panic if that is closed.
pub fn tell(label: &str, message: &str) {
    let _ = writeln!(std::io::stderr(), "{label}: {message}");
}

impl From<TrackError> for Failure {
    fn from(error: TrackError) -> Self {
        Self::BadInput(error.to_string())
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::BadInput(format!("cannot write the output: {error}")),
        }
    }
}
