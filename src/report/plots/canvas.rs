//! What all plots share: the font, the colours, titles, rasters and the colour bar.

use std::ops::Range;
use std::sync::{LazyLock, Once};

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::coord::Shift;
use plotters::coord::ranged1d::ValueFormatter;
use plotters::coord::types::RangedCoordf64;
use plotters::element::BitMapElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use serde::{Deserialize, Serialize};

use crate::problem::Problem;

use crate::table::significant;

pub(super) const INK: RGBColor = RGBColor(0x1C, 0x24, 0x30);
pub(super) const RULE: RGBColor = RGBColor(0xE2, 0xE6, 0xEB);
pub(super) const DEAD_BAND: RGBColor = RGBColor(0xDD, 0xEA, 0xDF);
pub(super) const ALERT: RGBColor = RGBColor(0xB3, 0x26, 0x1E);

/// Okabe and Ito's colours, which stay distinct with colour blindness.
const SERIES: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

pub(super) fn series_colour(order: usize) -> RGBColor {
    SERIES[order % SERIES.len()]
}

/// Room for the titles above, and for the colour bar beside, in pixels.
pub(super) const TITLE_HEIGHT: u32 = 64;
pub(super) const BAR_WIDTH: u32 = 125;

/// Without it, plotters clips the title of the vertical axis.
pub(super) const MARGIN: u32 = 12;

pub(super) type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

/// Axes with a number on each.
pub(super) type Chart<'a, B> = ChartContext<'a, B, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// In pixels.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub width: u32,
    pub height: u32,
}

pub(super) fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK)
}

pub(super) fn anchored(size: u32, horizontal: HPos) -> TextStyle<'static> {
    font(size).pos(Pos::new(horizontal, VPos::Center))
}

/// Reads from the bottom up.
pub(super) fn upright(size: u32, horizontal: HPos) -> TextStyle<'static> {
    anchored(size, horizontal).transform(FontTransform::Rotate270)
}

/// Both axes with their numbers and titles, and a rule at each number.
pub(super) fn draw_ruled_axes<B: DrawingBackend, Axis: Ranged<ValueType = f64> + ValueFormatter<f64>>(
    chart: &mut ChartContext<B, Cartesian2d<Axis, Axis>>,
    font_size: u32,
    [x_title, y_title]: [&str; 2],
) -> Drawn<B> {
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RULE)
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .label_style(font(font_size))
        .x_desc(x_title)
        .y_desc(y_title)
        .draw()
}

/// Viridis at a share of its range; grey where there is no value.
pub(crate) fn colour(share: f64) -> [u8; 3] {
    const GREY: [u8; 3] = [0xE8; 3];
    static SCALE: LazyLock<[[u8; 3]; 256]> =
        LazyLock::new(|| std::array::from_fn(|level| colorous::VIRIDIS.eval_rational(level, 256).into_array()));
    if share.is_nan() {
        return GREY;
    }
    // The cast holds a share outside the range to the nearer end.
    let level = (255.0 * share + 0.5) as u8;
    SCALE[usize::from(level)]
}

/// A tick's label, without the noise of floats.
pub(super) fn tick(value: &f64) -> String {
    let value = if value.abs() < 1e-200 { 0.0 } else { *value };
    let digits = significant(value, 4);
    let mut label = digits.as_str();
    if label.contains('.') && !label.contains('e') {
        label = label.trim_end_matches('0').trim_end_matches('.');
    }
    match label.strip_prefix('-') {
        Some(magnitude) => format!("−{magnitude}"),
        None => label.to_owned(),
    }
}

/// From the lowest value to the highest, with a margin at each end.
pub(super) fn span(values: impl Iterator<Item = f64>, margin: f64) -> Range<f64> {
    let mut low = f64::MAX;
    let mut high = f64::MIN;
    for value in values {
        low = low.min(value);
        high = high.max(value);
    }
    low - margin..high + margin
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Image {
    /// In Base64, as the page and the cache hold it.
    pub png: String,
    pub width: u32,
    pub height: u32,
}

impl Image {
    pub(super) fn encode(rgb: &[u8], Size { width, height }: Size) -> Result<Self, png::EncodingError> {
        let mut png = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_deflate_compression(png::DeflateCompression::Level(2));
        encoder.set_filter(png::Filter::Up);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(rgb)?;
        writer.finish()?;
        Ok(Self { png: BASE64_STANDARD.encode(png), width, height })
    }

    pub fn bytes(&self) -> Result<Vec<u8>, Problem> {
        BASE64_STANDARD.decode(&self.png).map_err(|error| Problem::internal("write a plot", error))
    }
}

/// What a legend shows beside a name.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Dot(RGBColor),
    Rule(RGBColor),
    Bar(RGBColor),
    Area(RGBColor),
}

/// A block of pixels, and its place in the picture.
pub(super) struct Raster {
    pub left: i32,
    pub top: i32,
    pub size: Size,
    pub rgb: Vec<u8>,
}

pub(super) struct Canvas<'a, B: DrawingBackend> {
    pub root: DrawingArea<B, Shift>,
    /// Collects the rasters of an SVG, which plotters would draw as a rectangle per pixel.
    svg_rasters: Option<&'a mut Vec<Raster>>,
}

impl<'a, B: DrawingBackend> Canvas<'a, B> {
    pub fn new(root: DrawingArea<B, Shift>, svg_rasters: Option<&'a mut Vec<Raster>>) -> Self {
        static FONT: Once = Once::new();
        FONT.call_once(|| {
            // An SVG's text is measured in it. Without the font, the first text fails to draw and reports it.
            let _ = plotters::style::register_font("sans-serif", FontStyle::Normal, dejavu::sans::regular());
        });
        Self { root, svg_rasters }
    }

    pub fn titles(&self, title: &str, subtitle: &str) -> Drawn<B> {
        self.root.draw_text(title, &anchored(24, HPos::Left), (16, 20))?;
        self.root.draw_text(subtitle, &anchored(17, HPos::Left), (16, 46))
    }

    /// A closed one, dark on white, to show on any colour.
    pub fn outline(&self, mut corners: Vec<(i32, i32)>) -> Drawn<B> {
        corners.extend_from_within(..1);
        self.root.draw(&PathElement::new(corners.clone(), WHITE.stroke_width(3)))?;
        self.root.draw(&PathElement::new(corners, INK))
    }

    /// In one row under the title, from `left` on.
    pub fn legend<'b>(&self, mut left: i32, entries: impl IntoIterator<Item = (Symbol, &'b str)>) -> Drawn<B> {
        const Y: i32 = 48;
        for (symbol, name) in entries {
            match symbol {
                Symbol::Dot(colour) => self.root.draw(&Circle::new((left, Y), 5, colour.filled()))?,
                Symbol::Rule(colour) => {
                    self.root.draw(&PathElement::new([(left - 9, Y), (left + 6, Y)], colour.stroke_width(3)))?;
                }
                Symbol::Bar(colour) => {
                    self.root.draw(&PathElement::new([(left, Y - 8), (left, Y + 8)], colour.stroke_width(3)))?;
                }
                Symbol::Area(colour) => {
                    self.root.draw(&Rectangle::new([(left - 9, Y - 8), (left + 7, Y + 8)], colour.filled()))?;
                }
            }
            self.root.draw_text(name, &anchored(17, HPos::Left), (left + 13, Y))?;
            left += 44 + self.text_width(name, 17)?;
        }
        Ok(())
    }

    pub fn text_width(&self, text: &str, size: u32) -> Result<i32, DrawingAreaErrorKind<B::ErrorType>> {
        let (width, _) = self.root.estimate_text_size(text, &font(size))?;
        Ok(width as i32)
    }

    /// `fill` is given each row of pixels, with its number from the top.
    pub fn raster(&mut self, x: Range<i32>, y: Range<i32>, mut fill: impl FnMut(usize, &mut [[u8; 3]])) -> Drawn<B> {
        let mut pixels = vec![[0; 3]; x.len() * y.len()];
        for (index, row) in pixels.chunks_mut(x.len().max(1)).enumerate() {
            fill(index, row);
        }
        let size = Size { width: x.len() as u32, height: y.len() as u32 };
        let rgb = pixels.into_flattened();
        if let Some(rasters) = &mut self.svg_rasters {
            rasters.push(Raster { left: x.start, top: y.start, size, rgb });
            return Ok(());
        }
        let element: BitMapElement<_> =
            BitMapElement::with_owned_buffer((x.start, y.start), (size.width, size.height), rgb)
                .ok_or(DrawingAreaErrorKind::LayoutError)?;
        self.root.draw(&element)
    }

    /// At the right edge, over these rows of pixels.
    pub fn colour_bar(&mut self, rows: Range<u32>, values: Range<f64>, title: &str) -> Drawn<B> {
        const PIXELS_PER_TICK: usize = 32;
        let (picture_width, _) = self.root.dim_in_pixel();
        let left = (picture_width - BAR_WIDTH + 6) as i32;
        let right = left + 20;
        let top = rows.start as i32;
        let bottom = rows.end as i32;
        self.raster(left..right, top..bottom, |row, pixels| {
            let share_from_top = (row as f64 + 0.5) / rows.len() as f64;
            pixels.fill(colour(1.0 - share_from_top));
        })?;

        let scale = RangedCoordf64::from(values);
        let ticks = (rows.len() / PIXELS_PER_TICK).clamp(4, 10);
        let mut widest_label = 0;
        for value in scale.key_points(ticks) {
            let y = scale.map(&value, (bottom - 1, top));
            let label = tick(&value);
            self.root.draw(&PathElement::new([(right, y), (right + 4, y)], INK))?;
            self.root.draw_text(&label, &anchored(17, HPos::Left), (right + 8, y))?;
            widest_label = widest_label.max(self.text_width(&label, 17)?);
        }
        let title_x = right + 26 + widest_label.min(62);
        self.root.draw_text(title, &upright(17, HPos::Center), (title_x, top.midpoint(bottom)))
    }
}
