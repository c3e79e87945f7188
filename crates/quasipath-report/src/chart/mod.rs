//! Charts as SVG: lines, intervals and bars. They know nothing of studies.
//!
//! A value that its scale cannot show is left out, and a chart with nothing to show is `None`.

mod axis;
mod canvas;

use plotters::style::text_anchor::HPos;

use axis::Axis;
pub(crate) use axis::Scale;
use canvas::{CHARACTER, Frame, LINE, PIXEL, Spot, WIDTH, left_margin, shortened};
pub(crate) use canvas::{Pen, SERIES};

/// Of a plot, in pixels.
const HEIGHT: i32 = 220;

/// A longer line is drawn by the extremes of its stretches.
const MAX_VERTICES: usize = 600;

/// An axis: its scale and its title.
pub(crate) type Titled<'a> = (Scale, &'a str);

#[derive(Clone)]
pub(crate) struct Line {
    pub(crate) pen: Pen,
    /// Its entry in the key.
    pub(crate) label: Option<String>,
    pub(crate) path: Vec<(f64, f64)>,
    pub(crate) markers: Vec<(f64, f64)>,
    /// The two ends of each upright interval.
    pub(crate) whiskers: Vec<[(f64, f64); 2]>,
}

impl Line {
    pub(crate) fn new(pen: Pen, path: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let path = path.into_iter().collect();
        Self { pen, label: None, path, markers: Vec::new(), whiskers: Vec::new() }
    }

    pub(crate) fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// Marks a few of its points, so that colour is not all that tells it from others.
    pub(crate) fn marked(self) -> Self {
        let stride = if self.path.len() <= 16 { 1 } else { self.path.len() / 8 };
        let offset = if let Pen::Series(index) = self.pen { index % SERIES } else { 0 };
        let markers = self.path.iter().skip(offset * stride / SERIES).step_by(stride).copied();
        Self { markers: markers.collect(), ..self }
    }
}

pub(crate) fn extent(places: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    places.into_iter().map(|at| [at, at]).reduce(|[a, b], [at, _]| [a.min(at), b.max(at)])
}

fn vertical(scale: Scale, extent: [f64; 2]) -> Axis {
    Axis::new(scale, extent, |count, _| count <= 8)
}

fn horizontal(scale: Scale, extent: [f64; 2], y: &Axis) -> Axis {
    let room = ((WIDTH - left_margin(y) - 30) / CHARACTER) as usize;
    Axis::new(scale, extent, |count, length| count * (length + 2) <= room)
}

/// One chart for each group of lines, all on the same axes.
pub(crate) fn lines(x: Titled, y: Titled, groups: &[Vec<Line>]) -> Vec<String> {
    let placed = |points: &[(f64, f64)]| -> Vec<(f64, f64)> {
        points.iter().filter_map(|point| x.0.place(point.0).zip(y.0.place(point.1))).collect()
    };
    let places = |line: &Line| {
        [&line.path, &line.markers, line.whiskers.as_flattened()].map(placed).concat()
    };
    let all = || groups.iter().flatten().flat_map(places);
    let Some((xs, ys)) = extent(all().map(|at| at.0)).zip(extent(all().map(|at| at.1))) else {
        return Vec::new();
    };
    let y_axis = vertical(y.0, ys);
    let chart = |group: &Vec<Line>| {
        let shown: Vec<&Line> = group.iter().filter(|line| !places(line).is_empty()).collect();
        shown.iter().find(|line| line.pen != Pen::Guide)?;
        let frame = Frame {
            x: (horizontal(x.0, xs, &y_axis), x.1),
            y: (y_axis.clone(), y.1),
            height: HEIGHT,
            has_vertical_rules: true,
            key: shown.iter().filter_map(|it| Some((it.pen, it.label.as_deref()?))).collect(),
        };
        Some(frame.draw(&format!("{} against {}", y.1, x.1), |canvas| {
            let spots = |points| placed(points).into_iter().map(canvas.spot).collect::<Vec<_>>();
            for line in &shown {
                canvas.line(line.pen, thinned(spots(&line.path)));
                for ends in line.whiskers.iter().filter_map(|ends| spots(ends).try_into().ok()) {
                    canvas.whisker(Some(line.pen), ends, (25, 0));
                }
                spots(&line.markers).into_iter().for_each(|spot| canvas.marker(line.pen, spot));
            }
        }))
    };
    groups.iter().filter_map(chart).collect()
}

/// Keeps the ends, and the lowest and highest spot of each stretch, so that no spike is lost.
fn thinned(spots: Vec<Spot>) -> Vec<Spot> {
    if spots.len() <= MAX_VERTICES {
        return spots;
    }
    let extremes = spots.chunks(spots.len().div_ceil(MAX_VERTICES / 2)).flat_map(|stretch| {
        let height = |&index: &usize| stretch[index].1;
        let low = (0..stretch.len()).min_by_key(height).unwrap_or(0);
        let high = (0..stretch.len()).max_by_key(height).unwrap_or(0);
        [stretch[low.min(high)], stretch[low.max(high)]]
    });
    [spots[0]].into_iter().chain(extremes).chain(spots.last().copied()).collect()
}

/// An estimate with its interval.
pub(crate) struct Interval {
    pub(crate) label: String,
    /// Shown at the right.
    pub(crate) text: String,
    /// `None` leaves the row with its words alone.
    pub(crate) values: Option<(f64, [f64; 2])>,
}

/// A row for each interval, with a guide at the value that means no difference.
pub(crate) fn intervals((scale, title): Titled, neutral: f64, rows: &[Interval]) -> Option<String> {
    const ROW: i32 = 2 * LINE + 9;
    let placed = |row: &Interval| {
        let (estimate, [low, high]) = row.values?;
        Some([scale.place(estimate)?, scale.place(low)?, scale.place(high)?])
    };
    let ([low, high], neutral) =
        extent(rows.iter().filter_map(placed).flatten()).zip(scale.place(neutral))?;
    let y = Axis::slots(rows.len(), Vec::new());
    let frame = Frame {
        x: (horizontal(scale, [low.min(neutral), high.max(neutral)], &y), title),
        y: (y, ""),
        height: ROW * rows.len() as i32 + ROW / 5,
        has_vertical_rules: true,
        key: Vec::new(),
    };
    Some(frame.draw(&format!("{title}, with an interval for each method"), |canvas| {
        for (index, row) in rows.iter().enumerate() {
            let level = (rows.len() - 1 - index) as f64 - 0.22;
            let spot = |place| (canvas.spot)((place, level));
            let (x, y) = spot(neutral);
            canvas.line(Pen::Guide, vec![(x, y - 8 * PIXEL), (x, y + 12 * PIXEL)]);
            let y = y - (LINE + 1) * PIXEL;
            let room = 62_usize.saturating_sub(row.text.chars().count()).max(8);
            canvas.clear_line(y);
            canvas.text(&shortened(&row.label, room), (8 * PIXEL, y), HPos::Left);
            canvas.text(&row.text, ((WIDTH - 8) * PIXEL, y), HPos::Right);
            if let Some([estimate, low, high]) = placed(row).map(|places| places.map(spot)) {
                canvas.whisker(Some(Pen::Series(index)), [low, high], (0, 4 * PIXEL));
                canvas.marker(Pen::Series(index), estimate);
            }
        }
    }))
}

/// A part of a whole, side by side with others.
pub(crate) struct Bar {
    pub(crate) label: Option<String>,
    /// Whether a guide sets it off from the bars before it.
    pub(crate) is_set_off: bool,
    pub(crate) part: f64,
    pub(crate) whole: f64,
    /// The interval of the whole.
    pub(crate) interval: [f64; 2],
}

/// `key` names the part and the whole. No value may be negative.
pub(crate) fn bars([x_title, y_title]: [&str; 2], key: [&str; 2], bars: &[Bar]) -> Option<String> {
    const OPACITIES: [f64; 2] = [1.0, 0.35];
    let values = bars.iter().flat_map(|bar| [bar.part, bar.whole, bar.interval[1]]);
    let [_, top] = extent(values.filter_map(|value| Scale::Linear.place(value)))?;
    let y = vertical(Scale::Linear, [0.0, top]);
    let slot = f64::from(WIDTH - left_margin(&y) - 30) / bars.len() as f64;
    // From the last, each label that has room.
    let mut ticks: Vec<(f64, String)> = Vec::new();
    for (index, bar) in bars.iter().enumerate().rev() {
        let Some(label) = &bar.label else { continue };
        let is_clear = ticks.last().is_none_or(|(next, its_label)| {
            let needed = (label.chars().count() + its_label.chars().count() + 2) as f64 / 2.0;
            (next - index as f64) * slot >= needed * f64::from(CHARACTER)
        });
        ticks.extend(is_clear.then(|| (index as f64, label.clone())));
    }
    let frame = Frame {
        x: (Axis::slots(bars.len(), ticks), x_title),
        y: (y, y_title),
        height: HEIGHT,
        has_vertical_rules: false,
        key: OPACITIES.map(Pen::Bar).into_iter().zip(key).collect(),
    };
    Some(frame.draw(&format!("{y_title} by {x_title}"), |canvas| {
        let half = (20.0 / slot).min(0.4);
        for (index, bar) in bars.iter().enumerate() {
            let spot = |shift: f64, value| (canvas.spot)((index as f64 + shift, value));
            for (opacity, value) in OPACITIES.into_iter().zip([bar.part, bar.whole]) {
                canvas.bar(opacity, [spot(-half, value), spot(half, 0.0)]);
            }
            if bar.is_set_off {
                canvas.line(Pen::Guide, vec![spot(-0.5, 0.0), spot(-0.5, top)]);
            }
            canvas.whisker(None, bar.interval.map(|end| spot(0.0, end)), (15, 0));
        }
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_the_ends_and_a_spike() {
        let spots: Vec<Spot> = (0..100_000).map(|x| (x, i32::from(x == 54_321) * 900)).collect();
        let kept = thinned(spots);
        assert!(kept.len() <= MAX_VERTICES + 2 && kept.is_sorted());
        assert!([(0, 0), (54_321, 900), (99_999, 0)].iter().all(|spot| kept.contains(spot)));
    }

    #[test]
    fn values_that_a_scale_lacks_are_left_out() {
        let chart = |ys: &[f64]| {
            let line = Line::new(Pen::Series(0), ys.iter().map(|&y| (y, y))).marked();
            lines((Scale::Linear, "x"), (Scale::Log, "y"), &[vec![line]]).pop()
        };
        assert_eq!(chart(&[0.0, -1.0, f64::NAN, f64::INFINITY]), None);
        assert_eq!(chart(&[1.0, 0.0, f64::NAN, 5.0]), chart(&[1.0, 5.0]));
        assert_eq!(chart(&[5e-324, f64::MAX]).unwrap().matches("<circle").count(), 2);
    }
}
