//! The `manifold-track` program.

mod check;
mod convert;
mod failure;
mod figure;
mod input;
mod plot;
mod sample;
mod view;

use clap::{Parser, Subcommand};
use failure::Failure;
use std::process::ExitCode;

/// Smooth rotation and position tracks.
///
/// Exit status: 0 on success, 1 for bad input, 2 for a bad call.
#[derive(Parser)]
#[command(name = "manifold-track", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print poses as CSV, in seconds and radians
    Sample(sample::Arguments),
    /// Print each track's length, continuity, peak rates and warnings
    Check(check::Arguments),
    /// Write a track in another format, with fewer keys if asked
    Convert(convert::Arguments),
    /// Draw the path, speeds and accelerations as SVG or PNG
    Plot(plot::Arguments),
    /// Play and edit a track in a window
    View(view::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Sample(arguments) => sample::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Plot(arguments) => plot::run(&arguments),
        Command::View(arguments) => view::run(&arguments),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
