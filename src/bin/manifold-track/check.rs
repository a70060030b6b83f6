//! `manifold-track check`

use crate::failure::Failure;
use crate::figure::figure;
use crate::input;
use bevy_manifold_track::format::ReadSettings;
use bevy_manifold_track::{ChannelMeasures, Key, Track, file};
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Tracks in any supported format
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Fail if a track has a warning, such as for a limit that it passes
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    reading: ReadSettings,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut outcome = Ok(());
    let mut fail = |failure: Failure| {
        failure.report();
        outcome = Err(Failure::Reported);
    };
    for path in &arguments.files {
        let imports = file::read_all(path, &input::settings(&arguments.reading));
        for import in imports.map_err(|error| fail(error.into())).unwrap_or_default() {
            let name = match import.name.as_str() {
                "" => path.display().to_string(),
                name => format!("{}: {}", path.display(), name.escape_debug()),
            };
            match import.build() {
                Ok(track) => {
                    let described = describe(&name, &track, &mut std::io::stdout().lock());
                    if !arguments.strict {
                        described?;
                        continue;
                    }
                    // The verdict must not depend on whether anyone reads the report.
                    described
                        .or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?;
                    if !track.warnings().is_empty() {
                        fail(Failure::BadInput(format!("{name}: --strict allows no warning")));
                    }
                }
                Err(error) => fail(error.within(path.display()).into()),
            }
        }
    }
    outcome
}

fn describe(name: &str, track: &Track, out: &mut impl Write) -> std::io::Result<()> {
    let (source, measures) = (track.source(), track.measures());
    let count = |wanted: fn(&Key) -> bool| source.keys.iter().filter(|key| wanted(key)).count();
    let corners = count(|key| key.velocity_in.is_some() || key.angular_velocity_in.is_some());
    let exceptions = [(corners, "corner"), (count(|key| key.cut), "cut")].map(|(count, what)| match count {
        0 => String::new(),
        1 => format!(", but for 1 {what}"),
        _ => format!(", but for {count} {what}s"),
    });
    let continuity = track.continuity().map_or("none (steps)".into(), |order| format!("C{order}"));
    let closed = if track.period().is_some() { ", a closed loop" } else { "" };
    writeln!(out, "{name}")?;
    writeln!(
        out,
        "  duration    {} s, from {} to {}{closed}",
        figure(track.duration()),
        figure(track.start()),
        figure(track.end())
    )?;
    let kind = if source.has_waypoints() { " waypoints" } else { "" };
    writeln!(out, "  keys        {}{kind}, baked into {} pieces", source.keys.len(), track.piece_count())?;
    writeln!(out, "  method      {}", source.method)?;
    writeln!(out, "  continuity  {continuity}{}", exceptions.concat())?;
    if let Some(epoch) = &source.epoch {
        writeln!(out, "  epoch       {}", epoch.escape_debug())?;
    }
    if track.channels().position {
        writeln!(out, "  position    {}", rates(measures.linear, "units"))?;
    }
    if track.channels().rotation {
        writeln!(out, "  rotation    {}", rates(measures.angular, "rad"))?;
    }
    track.warnings().iter().try_for_each(|warning| writeln!(out, "  warning     {warning}"))
}

fn rates(measures: ChannelMeasures, unit: &str) -> String {
    let [length, speed, acceleration, energy] =
        [measures.length, measures.peak_speed, measures.peak_acceleration, measures.energy].map(figure);
    format!(
        "length {length} {unit}, peak speed {speed} {unit}/s, peak acceleration {acceleration} {unit}/s², \
         energy {energy} {unit}²/s³"
    )
}
