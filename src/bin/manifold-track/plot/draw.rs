//! The sheet: a path on the left, and rates over time on the right.

use super::rate::{RATES, Rate, shown};
use super::trace::{Point, Trace};
use crate::figure::figure;
use bevy_manifold_track::Channels;
use plotters::coord::Shift;
use plotters::prelude::*;
use std::ops::Range;

pub const FONT: &str = "sans-serif";
/// Told apart with any colour vision.
const COLORS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(213, 94, 0),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const INK: RGBColor = RGBColor(20, 22, 28);
const LIMIT: RGBColor = RGBColor(170, 20, 40);
/// In pixels. The last graph has its label besides.
const GRAPH_HEIGHT: u32 = 162;
const PATH_HEIGHT: u32 = 676;

type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

/// What one chart shows.
struct Chart<'a> {
    ranges: [Range<f64>; 2],
    labels: [&'a str; 2],
    caption: &'a str,
    place: &'a dyn Fn(&Point) -> (f64, f64),
    /// Keys that set this channel are marked.
    channel: Channels,
    limit: Option<f64>,
}

/// The sheet's width and height in pixels.
pub fn size(traces: &[Trace]) -> (u32, u32) {
    (1280, 72 + GRAPH_HEIGHT * shown(&traces[0].limits).len() as u32)
}

/// The least and greatest, far enough apart to label.
fn bounds(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
    let least = 1e-9 * low.abs().max(high.abs());
    low..if high - low > least.max(1e-9) { high } else { low + least.max(1.0) }
}

/// `zoom` is the backend's units in a pixel.
pub fn sheet<B: DrawingBackend>(area: &DrawingArea<B, Shift>, zoom: u32, title: &str, traces: &[Trace]) -> Drawn<B> {
    area.fill(&WHITE)?;
    let (header, body) = area.split_vertically(44 * zoom);
    legend(&header, zoom, title, traces)?;
    let (left, right) = body.split_horizontally(540 * zoom);
    let (points, has_position) = (|| traces.iter().flat_map(|trace| &trace.points), traces[0].has_position);

    // The two axes along which the path is longest, to one scale.
    let ranges = [0, 1, 2].map(|axis| bounds(points().map(|point| point.place[axis])));
    let extent = |axis: usize| points().map(|point| (point.place[axis] - ranges[axis].start).abs()).fold(0.0, f64::max);
    let flattest = [2, 1, 0].into_iter().min_by(|&a, &b| extent(a).total_cmp(&extent(b))).unwrap_or(2);
    let (axes, caption) =
        [([2, 1], "path, seen along X"), ([0, 2], "path, seen along Y"), ([0, 1], "path, seen along Z")][flattest];
    let (shape, names) = ([458.0, 590.0], ["x (units)", "y (units)", "z (units)"]);
    let scale = Some(1.1 * (extent(axes[0]) / shape[0]).max(extent(axes[1]) / shape[1]))
        .filter(|&scale| scale > 0.0)
        .unwrap_or(0.01);
    let range = |i: usize| {
        let middle = ranges[axes[i]].start + extent(axes[i]) / 2.0;
        bounds([-0.5, 0.5].into_iter().map(|side| middle + side * scale * shape[i]))
    };
    let path = Chart {
        ranges: [range(0), range(1)],
        labels: if has_position { axes.map(|axis| names[axis]) } else { ["heading (degrees)", "elevation (degrees)"] },
        caption: if has_position { caption } else { "where -Z points" },
        place: &|point| (point.place[axes[0]], point.place[axes[1]]),
        channel: if has_position { Channels::POSITION } else { Channels::ROTATION },
        limit: None,
    };
    chart(&left.split_vertically(PATH_HEIGHT * zoom).0, zoom, &path, traces, true)?;

    let shown = shown(&traces[0].limits);
    let last = shown.len() - 1;
    let (upper, lower) = right.split_vertically(last as u32 * GRAPH_HEIGHT * zoom);
    for (&i, area) in shown.iter().zip(upper.split_evenly((last, 1)).iter().chain([&lower])) {
        let limit = (RATES[i].among)(&traces[0].limits);
        let caption = RATES[i].caption.to_owned() + &limit.map_or(String::new(), |most| limit_note(&RATES[i], most));
        let rate = Chart {
            ranges: [
                bounds(points().map(|point| point.time)),
                bounds(points().map(|point| point.rates[i]).chain(limit).chain([0.0]).map(|rate| 1.06 * rate)),
            ],
            labels: [if i == shown[last] { "time (s)" } else { "" }, ""],
            caption: &caption,
            place: &|point| (point.time, point.rates[i]),
            channel: RATES[i].channel,
            limit,
        };
        chart(area, zoom, &rate, traces, false)?;
    }
    area.present()
}

/// The graphs are in radians, but angular limits are written in degrees.
fn limit_note(rate: &Rate, most: f64) -> String {
    match rate.caption.split_once("(rad") {
        Some((_, per)) => format!(", limit {} ({} degrees{per}", figure(most), figure(most.to_degrees())),
        None => format!(", limit {}", figure(most)),
    }
}

fn font(zoom: u32, size: u32) -> TextStyle<'static> {
    (FONT, size * zoom).into_font().color(&INK)
}

fn legend<B: DrawingBackend>(area: &DrawingArea<B, Shift>, zoom: u32, title: &str, traces: &[Trace]) -> Drawn<B> {
    let (unit, mut x) = (zoom as i32, 20 * zoom as i32);
    let mut write = |text: &str, size: u32, indent: i32| {
        let start = x;
        area.draw_text(text, &font(zoom, size), (x + indent * unit, (24 - size as i32 / 2) * unit))?;
        x += area.estimate_text_size(text, &font(zoom, size))?.0 as i32 + (indent + 32) * unit;
        Ok(start)
    };
    write(title, 24, 0)?;
    for (trace, color) in traces.iter().zip(COLORS.iter().cycle()) {
        let start = write(&trace.label, 19, 34)?;
        area.draw(&PathElement::new(
            [(start, 24 * unit), (start + 26 * unit, 24 * unit)],
            color.stroke_width(3 * zoom),
        ))?;
    }
    let (marked, count) = (traces[0].keys.len(), traces[0].key_count);
    let start = write(&if marked == count { "keys".into() } else { format!("{marked} of {count} keys") }, 19, 14)?;
    area.draw(&Circle::new((start + 3 * unit, 24 * unit), 3 * zoom, INK.filled()))
}

fn chart<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    zoom: u32,
    plan: &Chart,
    traces: &[Trace],
    is_path: bool,
) -> Drawn<B> {
    let mut chart = ChartBuilder::on(area)
        .margin(4 * zoom)
        .margin_right(18 * zoom)
        .caption(plan.caption, font(zoom, 18))
        .x_label_area_size(if plan.labels[0].is_empty() { 22 } else { 48 } * zoom)
        .y_label_area_size(60 * zoom)
        .build_cartesian_2d(plan.ranges[0].clone(), plan.ranges[1].clone())?;
    let tick = |x: &f64| {
        if x.abs() >= 1e6 {
            format!("{:e}", figure(*x).parse().unwrap_or(*x))
        } else {
            figure(if x.abs() < 1e-14 { 0.0 } else { *x })
        }
    };
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_labels(if is_path { 7 } else { 13 })
        .y_labels(if is_path { 9 } else { 5 })
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .x_desc(plan.labels[0])
        .y_desc(plan.labels[1])
        .set_all_tick_mark_size(4 * zoom)
        .label_style(font(zoom, 16))
        .axis_desc_style(font(zoom, 18))
        .axis_style(INK.stroke_width(zoom))
        .bold_line_style(RGBColor(228, 230, 235).stroke_width(zoom))
        .draw()?;
    let width = if traces[0].points.len() > 2000 { zoom } else { 2 * zoom };
    for (trace, color) in traces.iter().zip(COLORS.iter().cycle()) {
        // The backend mitres its joints, which spike at sharp turns.
        for strip in trace.points.chunk_by(|_, next| !(is_path && next.follows_cut)).flat_map(without_spikes(plan)) {
            chart.draw_series(LineSeries::new(strip.iter().map(plan.place), color.stroke_width(width)))?;
        }
    }
    if let Some(limit) = plan.limit {
        let line = [plan.ranges[0].start, plan.ranges[0].end].map(|time| (time, limit));
        chart.draw_series(DashedLineSeries::new(line, 8 * zoom, 6 * zoom, LIMIT.stroke_width(2 * zoom)))?;
    }
    for (trace, color) in traces.iter().zip(COLORS.iter().cycle()) {
        let keys = trace.keys.iter().filter(|(_, channels)| *channels & plan.channel == plan.channel);
        let style = if is_path || traces.len() == 1 { INK.filled() } else { color.filled() };
        chart.draw_series(keys.map(|(point, _)| {
            Circle::new((plan.place)(point), if trace.keys.len() > 40 { 2 } else { 3 } * zoom, style)
        }))?;
    }
    Ok(())
}

/// Splits a strip, with an overlap of one point, wherever it doubles back on the page.
fn without_spikes<'a>(plan: &'a Chart) -> impl Fn(&'a [Point]) -> Vec<&'a [Point]> {
    move |strip| {
        let step = |i: usize| {
            let [from, to] = [i, i + 1].map(|i| (plan.place)(&strip[i]));
            (
                (to.0 - from.0) / (plan.ranges[0].end - plan.ranges[0].start),
                (to.1 - from.1) / (plan.ranges[1].end - plan.ranges[1].start),
            )
        };
        let turns = (1..strip.len() - 1)
            .filter(|&i| step(i - 1).0 * step(i).0 + step(i - 1).1 * step(i).1 <= 0.0 && step(i) != (0.0, 0.0));
        let ends: Vec<usize> = std::iter::once(0).chain(turns).chain([strip.len() - 1]).collect();
        ends.windows(2).map(|pair| &strip[pair[0]..=pair[1]]).collect()
    }
}
