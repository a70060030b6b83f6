//! Reading a file as the flags say.

use crate::failure::{Failure, tell};
use bevy_manifold_track::format::{Format, ReadSettings};
use bevy_manifold_track::{Track, file};
use indicatif::{ProgressBar, ProgressFinish};
use std::path::Path;
use std::time::Duration;

/// On the command line a companion is named from the working folder, like any other file.
pub fn settings(flags: &ReadSettings) -> ReadSettings {
    let mut settings = flags.clone();
    settings.companion =
        settings.companion.map(|name| std::path::absolute(&name).map_or(name, |path| path.to_string_lossy().into()));
    settings
}

/// Shows on a terminal that work goes on, until it is dropped.
pub fn spinner(message: String) -> ProgressBar {
    let spinner = ProgressBar::new_spinner().with_message(message).with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(Duration::from_millis(120));
    spinner
}

/// Loads the file's one track, and tells its warnings.
pub fn load(path: &Path, flags: &ReadSettings) -> Result<(Track, Format), Failure> {
    let spinner = spinner(format!("reading {}", path.display()));
    let import = file::read(path, &settings(flags))?;
    let format = import.format;
    let track = import.build().map_err(|error| error.within(path.display()))?;
    drop(spinner);
    warn(path, track.warnings());
    Ok((track, format))
}

pub fn warn(path: &Path, warnings: &[String]) {
    warnings.iter().for_each(|warning| tell("warning", &format!("{}: {warning}", path.display())));
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|x: &f64| x.is_finite() && *x > 0.0).ok_or("it must be a positive number")
}
