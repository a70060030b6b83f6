//! `manifold-track plot`

mod draw;
mod rate;
mod trace;

use crate::failure::Failure;
use crate::input;
use bevy_manifold_track::format::ReadSettings;
use bevy_manifold_track::{Method, file};
use plotters::prelude::*;
use std::path::PathBuf;
use trace::Trace;

#[derive(clap::Args)]
pub struct Arguments {
    /// A track in any supported format
    file: PathBuf,
    /// The picture to write: .svg or .png
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Overlay these methods, such as 'Linear,Smooth(2),Natural'
    #[arg(long, value_name = "M,M", value_parser = methods)]
    compare: Option<Methods>,
    #[command(flatten)]
    reading: ReadSettings,
}

#[derive(Clone)]
struct Methods(Vec<Method>);

/// Splits at the commas that are not inside a method's own brackets.
fn methods(list: &str) -> Result<Methods, String> {
    let mut depth = 0;
    let names = list.split(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    });
    names.map(|name| name.parse().map_err(|error| format!("{error}"))).collect::<Result<_, _>>().map(Methods)
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { file, output, compare, reading } = arguments;
    let extension = output.extension().unwrap_or_default().to_ascii_lowercase();
    if extension != "svg" && extension != "png" {
        return Err(Failure::BadCall(format!("{} must end in .svg or .png", output.display())));
    }
    let (track, _) = input::load(file, reading)?;
    let trace = |&method: &Method| {
        let track = track.with_method(method).map_err(|error| error.within(method).within(file.display()))?;
        input::warn(file, track.warnings());
        Ok(Trace::new(&track))
    };
    let traces: Vec<Trace> = match compare {
        Some(Methods(methods)) => methods.iter().map(trace).collect::<Result<_, Failure>>()?,
        None => vec![Trace::new(&track)],
    };
    // Markup is escaped by the backend, but XML has no way to write a control character.
    let title = file.file_name().unwrap_or_default().to_string_lossy().replace(char::is_control, " ");
    let picture = plotters::style::register_font(draw::FONT, FontStyle::Normal, epaint_default_fonts::UBUNTU_LIGHT)
        .map_err(|_| "the font is broken".into())
        .and_then(|()| if extension == "svg" { svg(&title, &traces) } else { png(&title, &traces) });
    Ok(file::write_atomically(
        output,
        &picture.map_err(|error| Failure::BadInput(format!("cannot draw the plot: {error}")))?,
    )?)
}

type Picture = Result<Vec<u8>, Box<dyn std::error::Error>>;

fn svg(title: &str, traces: &[Trace]) -> Picture {
    let (width, height) = draw::size(traces);
    let mut text = String::new();
    // The backend rounds to whole units, so they are made finer than the pixels.
    draw::sheet(&SVGBackend::with_string(&mut text, (4 * width, 4 * height)).into_drawing_area(), 4, title, traces)?;
    let size = |zoom: u32| format!("width=\"{}\" height=\"{}\"", zoom * width, zoom * height);
    Ok(text.replacen(&size(4), &size(1), 1).into_bytes())
}

fn png(title: &str, traces: &[Trace]) -> Picture {
    // Drawn large and averaged down, since the backend's thick lines are jagged.
    const ZOOM: usize = 3;
    let size = draw::size(traces);
    let (width, height) = (size.0 as usize, size.1 as usize);
    let mut large = vec![0; ZOOM * ZOOM * width * height * 3];
    draw::sheet(
        &BitMapBackend::with_buffer(&mut large, (ZOOM as u32 * size.0, ZOOM as u32 * size.1)).into_drawing_area(),
        ZOOM as u32,
        title,
        traces,
    )?;
    let average = |i: usize| {
        let (x, y, channel) = (i / 3 % width, i / 3 / width, i % 3);
        let block = (0..ZOOM * ZOOM)
            .map(|j| usize::from(large[((y * ZOOM + j / ZOOM) * width * ZOOM + x * ZOOM + j % ZOOM) * 3 + channel]));
        (block.sum::<usize>() / (ZOOM * ZOOM)) as u8
    };
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size.0, size.1);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header()?.write_image_data(&(0..width * height * 3).map(average).collect::<Vec<u8>>())?;
    Ok(bytes)
}
