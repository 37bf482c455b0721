//! What all plots share: the font, the colours, titles, rasters and the colour bar.

use std::ops::Range;
use std::sync::{LazyLock, Once};

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::element::BitMapElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use serde::{Deserialize, Serialize};

use crate::table::significant;

pub(super) const INK: RGBColor = RGBColor(0x1C, 0x24, 0x30);
pub(super) const RULE: RGBColor = RGBColor(0xE2, 0xE6, 0xEB);
pub(super) const ALERT: RGBColor = RGBColor(0xB3, 0x26, 0x1E);

/// Okabe and Ito's colours, which stay distinct with colour blindness.
pub(super) const SERIES: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// Room for the titles above, and for the colour bar beside, in pixels.
pub(super) const TITLE_HEIGHT: u32 = 64;
pub(super) const BAR_WIDTH: u32 = 125;

/// Without it, plotters clips the title of the vertical axis.
pub(super) const MARGIN: u32 = 12;

pub(super) type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

pub(super) fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK)
}

pub(super) fn anchored(size: u32, horizontal: HPos) -> TextStyle<'static> {
    font(size).pos(Pos::new(horizontal, VPos::Center))
}

/// Viridis at a share of its range; grey where there is no value.
pub(crate) fn colour(share: f64) -> [u8; 3] {
    static SCALE: LazyLock<[[u8; 3]; 256]> =
        LazyLock::new(|| std::array::from_fn(|level| colorous::VIRIDIS.eval_rational(level, 256).into_array()));
    if share.is_nan() { [0xE8; 3] } else { SCALE[usize::from((255.0 * share + 0.5) as u8)] }
}

/// A tick's label, without the noise of floats.
pub(super) fn tick(value: &f64) -> String {
    let text = significant(if value.abs() < 1e-200 { 0.0 } else { *value }, 4);
    let text = if text.contains('.') && !text.contains('e') {
        text.trim_end_matches('0').trim_end_matches('.')
    } else {
        &text
    };
    text.replacen('-', "−", usize::from(text.starts_with('-')))
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Image {
    /// In Base64, as the page and the cache hold it.
    pub png: String,
    pub width: u32,
    pub height: u32,
}

impl Image {
    pub(super) fn encode(rgb: &[u8], width: u32, height: u32) -> Result<Self, png::EncodingError> {
        let mut png = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::Filter::Up);
        encoder.write_header().and_then(|mut writer| writer.write_image_data(rgb).and_then(|()| writer.finish()))?;
        Ok(Self { png: BASE64_STANDARD.encode(png), width, height })
    }

    pub fn bytes(&self) -> Vec<u8> {
        BASE64_STANDARD.decode(&self.png).unwrap_or_default()
    }
}

pub(super) struct Canvas<'a, B: DrawingBackend> {
    pub root: DrawingArea<B, Shift>,
    /// Collects rasters as SVG elements, which plotters would draw a rectangle per pixel.
    svg_images: Option<&'a mut Vec<String>>,
}

impl<'a, B: DrawingBackend> Canvas<'a, B> {
    pub fn new(root: DrawingArea<B, Shift>, svg_images: Option<&'a mut Vec<String>>) -> Self {
        static FONT: Once = Once::new();
        FONT.call_once(|| {
            drop(plotters::style::register_font("sans-serif", FontStyle::Normal, dejavu::sans::regular()))
        });
        Self { root, svg_images }
    }

    pub fn titles(&self, title: &str, subtitle: &str) -> Drawn<B> {
        self.root.draw_text(title, &anchored(24, HPos::Left), (16, 20))?;
        self.root.draw_text(subtitle, &anchored(17, HPos::Left), (16, 46))
    }

    /// `row` is given a row of pixels to fill, counted from the top.
    pub fn raster(&mut self, (x, y): (Range<i32>, Range<i32>), mut row: impl FnMut(usize, &mut [[u8; 3]])) -> Drawn<B> {
        let (width, height) = (x.len(), y.len());
        let mut pixels = vec![[0; 3]; width * height];
        pixels.chunks_mut(width.max(1)).enumerate().for_each(|(index, pixels)| row(index, pixels));
        let (pixels, size) = (pixels.into_flattened(), (width as u32, height as u32));
        if let Some(images) = &mut self.svg_images {
            let encoded = Image::encode(&pixels, size.0, size.1).map(|image| image.png).unwrap_or_default();
            images.push(format!("<image x=\"{}\" y=\"{}\" width=\"{width}\" height=\"{height}\" href=\"data:image/png;base64,{encoded}\"/>\n", x.start, y.start));
            return Ok(());
        }
        let element: Option<BitMapElement<_>> = BitMapElement::with_owned_buffer((x.start, y.start), size, pixels);
        element.map_or(Ok(()), |element| self.root.draw(&element))
    }

    /// At the right edge, over these rows of pixels.
    pub fn colour_bar(&mut self, rows: Range<u32>, values: Range<f64>, title: &str) -> Drawn<B> {
        let (left, top, bottom) =
            ((self.root.dim_in_pixel().0 - BAR_WIDTH + 6) as i32, rows.start as i32, rows.end as i32);
        self.raster((left..left + 20, top..bottom), |row, pixels| {
            pixels.fill(colour(1.0 - (row as f64 + 0.5) / rows.len() as f64))
        })?;
        let (scale, mut widest) = (RangedCoordf64::from(values), 0);
        for value in scale.key_points((rows.len() / 32).clamp(4, 10)) {
            let y = scale.map(&value, (bottom - 1, top));
            self.root.draw(&PathElement::new([(left + 20, y), (left + 24, y)], INK))?;
            self.root.draw_text(&tick(&value), &anchored(17, HPos::Left), (left + 28, y))?;
            widest = widest.max(self.root.estimate_text_size(&tick(&value), &font(17))?.0 as i32);
        }
        self.root.draw_text(
            title,
            &anchored(17, HPos::Center).transform(FontTransform::Rotate270),
            (left + 46 + widest.min(62), top.midpoint(bottom)),
        )
    }
}
