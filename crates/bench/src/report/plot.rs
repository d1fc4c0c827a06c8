//! The plots, as SVG. They have no background and use only middle tones, so one picture suits both a light
//! and a dark page.

use anyhow::{Result, anyhow};
use plotters::chart::MeshStyle;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::markup::escape;
use crate::console::printable;
use crate::run::{Answer, Run};
use crate::score::Scores;

/// Plotters rounds to whole units, so it draws at this multiple of the size shown, for smooth curves.
const ZOOM: u32 = 3;
const INK: RGBColor = RGBColor(0x76, 0x7e, 0x88);
/// Hues that colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0xe0, 0x60, 0x10),
    RGBColor(0x2b, 0x87, 0xd8),
    RGBColor(0x10, 0x9e, 0x78),
    RGBColor(0xc0, 0x68, 0xa8),
    RGBColor(0xb0, 0x90, 0x10),
    RGBColor(0x88, 0x78, 0xe0),
];

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

fn draw(width: u32, height: u32, title: &str, paint: impl FnOnce(&Canvas) -> Drawn) -> Result<String> {
    let mut svg = String::new();
    let (inner_width, inner_height) = (width * ZOOM, height * ZOOM);
    {
        let canvas = SVGBackend::with_string(&mut svg, (inner_width, inner_height)).into_drawing_area();
        paint(&canvas)
            .and_then(|()| canvas.present())
            .map_err(|error| anyhow!("cannot draw a plot: {error}"))?;
    }
    let body = svg.split_once('>').map_or("", |(_, body)| body);
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" aria-label=\"{}\" width=\"{width}\" \
         height=\"{height}\" viewBox=\"0 0 {inner_width} {inner_height}\">{body}",
        escape(title)
    ))
}

fn font() -> TextStyle<'static> {
    ("sans-serif", 16 * ZOOM).into_font().color(&INK)
}

fn frame<'a, 'b>(canvas: &'a Canvas<'b>) -> ChartBuilder<'a, 'static, SVGBackend<'b>> {
    let mut builder = ChartBuilder::on(canvas);
    builder.margin(10 * ZOOM).margin_right(20 * ZOOM);
    builder.x_label_area_size(40 * ZOOM).y_label_area_size(68 * ZOOM);
    builder
}

/// The look that all axes share. Every plot has time going up.
fn styled<'m, 'a, 'b, X, Y, B>(mesh: &'m mut MeshStyle<'a, 'b, X, Y, B>) -> &'m mut MeshStyle<'a, 'b, X, Y, B>
where
    X: Ranged,
    Y: Ranged<ValueType = f64>,
    B: DrawingBackend,
{
    mesh.y_label_formatter(&time_label)
        .label_style(font())
        .set_all_tick_mark_size(4 * ZOOM)
        .axis_style(INK.stroke_width(ZOOM))
        .bold_line_style(INK.mix(0.2).stroke_width(ZOOM))
        .light_line_style(TRANSPARENT)
}

fn time_label(seconds: &f64) -> String {
    let (value, unit) = if *seconds < 0.9999 { (seconds * 1e3, "ms") } else { (*seconds, "s") };
    format!("{} {unit}", (value * 1e3).round() / 1e3)
}

/// Where a time axis starts: below the shortest run, and a hair under a power of ten, so that it has a label.
fn shortest(scores: &Scores) -> f64 {
    let times = scores.rows.iter().flat_map(|row| row.seconds.iter().flatten().copied());
    0.999 * 10f64.powf(times.fold(scores.penalty / 20.0, f64::min).max(1e-4).log10().floor())
}

/// For each solver, its times in rising order: lower and further right is better.
pub fn cactus(run: &Run, scores: &Scores) -> Result<String> {
    let (floor, files) = (shortest(scores), scores.rows.len().max(1));
    draw(640, 360, "Cactus plot: files solved against the time allowed for each", |canvas| {
        let times = (floor..run.manifest.limits.wall_seconds * 1.001).log_scale();
        let mut chart = frame(canvas).build_cartesian_2d(0..files, times)?;
        styled(&mut chart.configure_mesh())
            .x_desc(format!("files solved, of {}", scores.rows.len()))
            .y_desc("time for each file")
            .draw()?;
        for (column, solver) in run.manifest.solvers.iter().enumerate() {
            let mut times: Vec<f64> = scores.rows.iter().filter_map(|row| row.seconds[column]).collect();
            times.sort_by(f64::total_cmp);
            let solved = times.len();
            // More points than the picture has room for would only make the file large.
            let step = solved.div_ceil(600).max(1);
            let points: Vec<_> = (1..)
                .zip(times)
                .filter(|(rank, _)| (solved - rank).is_multiple_of(step))
                .map(|(rank, time)| (rank, time.max(floor)))
                .collect();
            let colour = COLOURS[column % COLOURS.len()];
            let line = colour.stroke_width(if column == 0 { 3 * ZOOM } else { 2 * ZOOM });
            chart.draw_series(points.last().map(|&end| Circle::new(end, 4 * ZOOM, colour.filled())))?;
            chart
                .draw_series(LineSeries::new(points, line))?
                .label(format!("{} ({solved})", printable(&solver.name)))
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20 * ZOOM as i32, y)], line));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperLeft)
            .margin(12 * ZOOM)
            .legend_area_size(26 * ZOOM)
            .label_font(font())
            .draw()
    })
}

/// The solver under test against one column, a dot for each file. Unsolved files lie on the far edges.
pub fn scatter(run: &Run, scores: &Scores, column: usize) -> Result<String> {
    let (floor, limit, edge) = (shortest(scores), run.manifest.limits.wall_seconds, scores.penalty);
    let (own, peer) = (&scores.columns[0], &scores.columns[column]);
    let svg = draw(440, 410, &format!("Scatter plot: {own} against {peer}"), |canvas| {
        let axis = || (floor..edge * 1.3).log_scale();
        let mut chart = frame(canvas).build_cartesian_2d(axis(), axis())?;
        styled(&mut chart.configure_mesh()).x_desc(peer).y_desc(own).x_label_formatter(&time_label).draw()?;
        let guides =
            [vec![(floor, floor), (edge, edge)], vec![(floor, limit), (limit, limit), (limit, floor)]];
        chart.draw_series(guides.map(|path| PathElement::new(path, INK.stroke_width(ZOOM))))?;
        chart.draw_series(scores.rows.iter().map(|row| {
            let mut claims = run.records[row.file].iter().flatten().map(|record| record.measured.claims());
            let colour =
                match claims.find(|claims| matches!(claims, [Answer::Sat | Answer::Unsat] | [_, _, ..])) {
                    Some([Answer::Sat]) => COLOURS[1],
                    Some([Answer::Unsat]) => COLOURS[0],
                    _ => INK,
                };
            let place = (scores.cost(row, column).max(floor), scores.cost(row, 0).max(floor));
            Circle::new(place, 3 * ZOOM, colour.mix(0.65).filled())
        }))?;
        Ok(())
    })?;
    Ok(with_tooltips(&svg, scores.rows.iter().map(|row| run.manifest.files[row.file].name.as_str())))
}

/// Gives the circles their titles, in the order drawn. Plotters has no way to say this.
fn with_tooltips<'a>(svg: &str, mut titles: impl Iterator<Item = &'a str>) -> String {
    let mut titled = String::new();
    for line in svg.lines() {
        match line.strip_suffix("/>").filter(|_| line.starts_with("<circle")) {
            Some(open) => {
                titled += &format!(
                    "{open}><title>{}</title></circle>\n",
                    escape(titles.next().unwrap_or_default())
                );
            }
            None => titled += &format!("{line}\n"),
        }
    }
    titled
}
