//! What all charts share: the frame, the key, the colours and the marks.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Axis, RAISE};
use crate::escape::{markup, printable};

/// `plotters` rounds to whole units, so a pixel is this many of them.
pub(super) const PIXEL: i32 = 10;

/// In pixels. A phone shows a chart at nearly this width.
pub(super) const WIDTH: i32 = 400;
pub(super) const LINE: i32 = 16;
const FONT: f64 = 12.5;

/// The width of a digit, which few letters exceed.
pub(super) const CHARACTER: i32 = 7;

const TOP: i32 = 10;
const BOTTOM: i32 = 48;
const KEY_CHARACTERS: usize = 56;

/// From Okabe and Ito's palette, whose colours stay apart in colour blindness.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0x00, 0x72, 0xB2),
    RGBColor(0xD5, 0x5E, 0x00),
    RGBColor(0x00, 0x9E, 0x73),
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0x56, 0xB4, 0xE9),
];

/// The most series that one chart can tell apart.
pub(crate) const SERIES: usize = COLOURS.len();

const INK: RGBColor = RGBColor(0x22, 0x26, 0x2B);

/// The corners of each series' marker, in tenths of a pixel. The first has none, and is a disc.
const MARKERS: [&[Spot]; SERIES] = [
    &[],
    &[(-29, -29), (29, -29), (29, 29), (-29, 29)],
    &[(0, -44), (40, 28), (-40, 28)],
    &[(0, -44), (38, 0), (0, 44), (-38, 0)],
    &[(0, 44), (40, -28), (-40, -28)],
    &[(0, -46), (13, -13), (46, 0), (13, 13), (0, 46), (-13, 13), (-46, 0), (-13, -13)],
];

/// A position in the drawing's units.
pub(super) type Spot = (i32, i32);

/// How a line is drawn.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pen {
    /// In the colour of the series of this index.
    Series(usize),
    /// Dark and dashed, for what the series are compared with.
    Guide,
    /// In the background.
    Faint,
    /// A broad band of the first colour, of this opacity.
    Bar(f64),
}

pub(super) struct Frame<'a> {
    pub(super) x: (Axis, &'a str),
    pub(super) y: (Axis, &'a str),
    /// Of the plot itself, in pixels.
    pub(super) height: i32,
    pub(super) has_vertical_rules: bool,
    pub(super) key: Vec<(Pen, &'a str)>,
}

/// The pixels to the left of a plot that has this vertical axis.
pub(super) fn left_margin(y: &Axis) -> i32 {
    match y.longest_label() as i32 {
        0 => 22,
        length => 36 + CHARACTER * length,
    }
}

impl Frame<'_> {
    /// The chart as an `<svg>` element that can also stand alone as a file.
    pub(super) fn draw(self, description: &str, paint: impl FnOnce(&Canvas)) -> String {
        let Self { x: (x, x_title), y: (y, y_title), height, has_vertical_rules, key } = self;
        let key: Vec<_> = key.into_iter().map(|(pen, text)| (pen, key_lines(text))).collect();
        let key_height = LINE * key.iter().map(|(_, lines)| lines.len() as i32).sum::<i32>();
        let total = TOP + height + BOTTOM + key_height + 8;
        let (left, right) = (left_margin(&y), 6 + CHARACTER * x.longest_label().max(2) as i32 / 2);

        let mut svg = String::new();
        {
            let size = ((WIDTH * PIXEL) as u32, (total * PIXEL) as u32);
            let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            // Here and below: drawing into a string cannot fail.
            _ = area.fill(&WHITE);
            let mut chart = ChartBuilder::on(&area)
                .margin_top(TOP * PIXEL)
                .margin_left(4 * PIXEL)
                .margin_right(right * PIXEL)
                .margin_bottom((key_height + 12) * PIXEL)
                .x_label_area_size((BOTTOM - 4) * PIXEL)
                .y_label_area_size((left - 4) * PIXEL)
                .build_cartesian_2d(x, y.clone())
                .expect("building a chart draws nothing");
            let mut mesh = chart.configure_mesh();
            if !has_vertical_rules {
                mesh.disable_x_mesh();
            }
            if y.longest_label() == 0 {
                mesh.disable_y_axis();
            }
            _ = (mesh.x_desc(x_title).y_desc(y_title))
                .label_style(font())
                .axis_desc_style(font())
                .set_all_tick_mark_size(4 * PIXEL)
                .axis_style(RGBColor(0x70, 0x76, 0x7D).stroke_width(8))
                .bold_line_style(RGBColor(0xDD, 0xE0, 0xE4).stroke_width(7))
                .light_line_style(RGBColor(0xF1, 0xF2, 0xF4).stroke_width(6))
                .draw();
            let canvas = Canvas { area: &area, spot: &|place| chart.backend_coord(&place) };
            paint(&canvas);
            canvas.key(&key, TOP + height + BOTTOM + LINE / 2 + 2);
        }
        // The backend knows neither a size in other units, nor a description, nor superscripts.
        let body = svg.split_once('\n').map_or("", |(_, body)| body);
        let body: String = body.lines().map(raised).collect();
        // Room for those between the horizontal axis and its labels.
        let body = body.replace(" dy=\"0.76em\"", " dy=\"1em\"");
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{total}\" \
             viewBox=\"0 0 {} {}\" stroke-linejoin=\"round\" role=\"img\" aria-label=\"{}\">{body}",
            WIDTH * PIXEL,
            total * PIXEL,
            markup(description),
        )
    }
}

fn raised(line: &str) -> String {
    match line.split_once(RAISE) {
        Some((base, power)) => {
            format!("{base}<tspan dy=\"-0.55em\" font-size=\"80%\">{power}</tspan>")
        }
        None => line.to_owned(),
    }
}

fn font() -> TextStyle<'static> {
    // The backend divides a size by 1.24.
    ("Helvetica, Arial, sans-serif", 1.24 * FONT * f64::from(PIXEL)).into_font().color(&INK)
}

/// Text from a study, cut to a number of characters.
pub(super) fn shortened(text: &str, most: usize) -> String {
    let text = printable(text);
    match text.chars().count() <= most {
        true => text,
        false => text.chars().take(most - 1).chain(['…']).collect(),
    }
}

/// An entry of the key, on one line or two.
fn key_lines(text: &str) -> Vec<String> {
    let overflow = text.char_indices().nth(KEY_CHARACTERS);
    let gap = |start: &str| start.rfind(" (").max(start.rfind(", ").map(|comma| comma + 1));
    let lines = match overflow.and_then(|(end, _)| gap(&text[..end])) {
        Some(space) => vec![&text[..space], &text[space + 1..]],
        None => vec![text],
    };
    lines.into_iter().map(|line| shortened(line, KEY_CHARACTERS)).collect()
}

pub(super) struct Canvas<'a, 'svg> {
    area: &'a DrawingArea<SVGBackend<'svg>, Shift>,
    /// From places on the two axes.
    pub(super) spot: &'a dyn Fn((f64, f64)) -> Spot,
}

impl Canvas<'_, '_> {
    pub(super) fn line(&self, pen: Pen, spots: Vec<Spot>) {
        let style = match pen {
            Pen::Series(index) => COLOURS[index % SERIES].stroke_width(15),
            Pen::Faint => RGBColor(0xB4, 0xBA, 0xC1).mix(0.6).stroke_width(7),
            Pen::Bar(opacity) => COLOURS[0].mix(opacity).stroke_width(100),
            Pen::Guide => {
                _ = self.area.draw(&DashedPathElement::new(spots, 60, 40, INK.stroke_width(11)));
                return;
            }
        };
        _ = self.area.draw(&PathElement::new(spots, style));
    }

    pub(super) fn marker(&self, pen: Pen, (x, y): Spot) {
        let Pen::Series(index) = pen else { return };
        let style = COLOURS[index % SERIES].filled();
        _ = match MARKERS[index % SERIES] {
            [] => self.area.draw(&Circle::new((x, y), 32, style)),
            corners => {
                let corners: Vec<Spot> = corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
                self.area.draw(&Polygon::new(corners, style))
            }
        };
    }

    pub(super) fn bar(&self, opacity: f64, corners: [Spot; 2]) {
        _ = self.area.draw(&Rectangle::new(corners, COLOURS[0].mix(opacity).filled()));
    }

    /// A bar with a cap at each end, which is level or upright.
    pub(super) fn whisker(&self, pen: Option<Pen>, ends: [Spot; 2], (dx, dy): Spot) {
        let cap = |(x, y): Spot| [(x, y), (x - dx, y - dy), (x + dx, y + dy), (x, y)];
        let spots = ends.map(cap).concat();
        match pen {
            Some(pen) => self.line(pen, spots),
            None => _ = self.area.draw(&PathElement::new(spots, INK.stroke_width(7))),
        }
    }

    /// Hides the rules behind a line of text.
    pub(super) fn clear_line(&self, y: i32) {
        let half = LINE * PIXEL / 2;
        let corners = [(0, y - half), (WIDTH * PIXEL, y + half)];
        _ = self.area.draw(&Rectangle::new(corners, WHITE.mix(0.8).filled()));
    }

    pub(super) fn text(&self, text: &str, spot: Spot, side: HPos) {
        _ = self.area.draw_text(text, &font().pos(Pos::new(side, VPos::Center)), spot);
    }

    fn key(&self, entries: &[(Pen, Vec<String>)], mut y: i32) {
        for (pen, lines) in entries {
            self.line(*pen, vec![(8 * PIXEL, y * PIXEL), (34 * PIXEL, y * PIXEL)]);
            self.marker(*pen, (21 * PIXEL, y * PIXEL));
            for line in lines {
                self.text(line, (40 * PIXEL, y * PIXEL), HPos::Left);
                y += LINE;
            }
        }
    }
}
