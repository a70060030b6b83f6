//! A track's `limits`, as flags of the command line.

use super::settings::parse_positive;
use crate::{Degrees, Limits};
use clap::{ArgMatches, Args, Command, FromArgMatches};
use glam::DVec3;

#[derive(Args)]
#[command(about = None, long_about = None, next_help_heading = "Limits, which are checked, or kept by --fastest")]
struct Flags {
    /// The most speed, in the track's units
    #[arg(long, value_name = "UNITS/S", value_parser = parse_positive)]
    max_speed: Option<f64>,
    /// The most acceleration
    #[arg(long, value_name = "UNITS/S²", value_parser = parse_positive)]
    max_acceleration: Option<f64>,
    /// The most jerk
    #[arg(long, value_name = "UNITS/S³", value_parser = parse_positive)]
    max_jerk: Option<f64>,
    /// The most angular speed
    #[arg(long, value_name = "DEGREES/S", value_parser = parse_positive)]
    max_angular_speed: Option<f64>,
    /// The most angular acceleration
    #[arg(long, value_name = "DEGREES/S²", value_parser = parse_positive)]
    max_angular_acceleration: Option<f64>,
    /// The most angular jerk
    #[arg(long, value_name = "DEGREES/S³", value_parser = parse_positive)]
    max_angular_jerk: Option<f64>,
    /// The most torque, which needs an inertia: N m for one in kg m²
    #[arg(long, value_name = "TORQUE", value_parser = parse_positive)]
    max_torque: Option<f64>,
    /// The moments of inertia about the body's axes, as they are after --body
    #[arg(long, value_name = "X,Y,Z", value_parser = parse_moments)]
    inertia: Option<DVec3>,
}

fn parse_moments(text: &str) -> Result<DVec3, &'static str> {
    let cells = text.trim_matches(['(', ')', '[', ']']).split(',');
    let moments: Option<Vec<f64>> = cells.map(|cell| parse_positive(cell.trim()).ok()).collect();
    match moments.as_deref() {
        Some(&[x, y, z]) => Ok(DVec3::new(x, y, z)),
        _ => Err("it must be three positive numbers, such as 10,20,28"),
    }
}

impl FromArgMatches for Limits {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let flags = Flags::from_arg_matches(matches)?;
        Ok(Self {
            speed: flags.max_speed,
            acceleration: flags.max_acceleration,
            jerk: flags.max_jerk,
            angular_speed: flags.max_angular_speed.map(Degrees),
            angular_acceleration: flags.max_angular_acceleration.map(Degrees),
            angular_jerk: flags.max_angular_jerk.map(Degrees),
            torque: flags.max_torque,
            inertia: flags.inertia,
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = super::settings::overridden(*self, Self::from_arg_matches(matches)?);
        Ok(())
    }
}

impl Args for Limits {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}
