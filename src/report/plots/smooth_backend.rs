//! Wraps plotters' bitmap backend to draw antialiased, symmetric strokes and evenly spaced text.

use plotters::prelude::BitMapBackend;
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord as Pixel, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};

use super::text::TextLine;

pub(super) struct SmoothBackend<'a>(pub BitMapBackend<'a>);

type BitmapError = <BitMapBackend<'static> as DrawingBackend>::ErrorType;
type BitmapResult<T = ()> = Result<T, DrawingErrorKind<BitmapError>>;

impl SmoothBackend<'_> {
    /// Alpha-blends a colour into a pixel, of which it covers the fraction `coverage`. Pixels outside the picture are
    /// skipped.
    fn blend_pixel(&mut self, (x, y): Pixel, colour: BackendColor, coverage: f64) -> BitmapResult {
        let (width, height) = self.0.get_size();
        if coverage <= 0.0 || x < 0 || y < 0 || x >= width as i32 || y >= height as i32 {
            return Ok(());
        }
        self.0.draw_pixel((x, y), BackendColor { alpha: colour.alpha * coverage.min(1.0), ..colour })
    }

    /// Fills everything within `radius` of the segment, with an antialiased edge.
    fn draw_capsule(&mut self, from: Pixel, to: Pixel, radius: f64, colour: BackendColor) -> BitmapResult {
        let margin = radius.ceil() as i32 + 1;
        let (width, height) = self.0.get_size();
        let columns = (from.0.min(to.0) - margin).max(0)..=(from.0.max(to.0) + margin).min(width as i32);
        let rows = (from.1.min(to.1) - margin).max(0)..=(from.1.max(to.1) + margin).min(height as i32);
        let along_x = f64::from(to.0 - from.0);
        let along_y = f64::from(to.1 - from.1);
        let length_squared = (along_x * along_x + along_y * along_y).max(f64::MIN_POSITIVE);
        for y in rows {
            for x in columns.clone() {
                let dx = f64::from(x - from.0);
                let dy = f64::from(y - from.1);
                // The segment's nearest point lies at this fraction of its length.
                let fraction = ((dx * along_x + dy * along_y) / length_squared).clamp(0.0, 1.0);
                let distance = ((dx - fraction * along_x).powi(2) + (dy - fraction * along_y).powi(2)).sqrt();
                self.blend_pixel((x, y), colour, radius + 0.5 - distance)?;
            }
        }
        Ok(())
    }
}

impl DrawingBackend for SmoothBackend<'_> {
    type ErrorType = BitmapError;

    fn get_size(&self) -> (u32, u32) {
        self.0.get_size()
    }

    fn ensure_prepared(&mut self) -> BitmapResult {
        self.0.ensure_prepared()
    }

    fn present(&mut self) -> BitmapResult {
        self.0.present()
    }

    fn draw_pixel(&mut self, point: Pixel, colour: BackendColor) -> BitmapResult {
        self.0.draw_pixel(point, colour)
    }

    fn draw_rect<S: BackendStyle>(&mut self, first: Pixel, last: Pixel, style: &S, fill: bool) -> BitmapResult {
        if fill {
            return self.0.draw_rect(first, last, style, fill);
        }
        self.draw_path([first, (last.0, first.1), last, (first.0, last.1), first], style)
    }

    fn blit_bitmap(&mut self, corner: Pixel, size: (u32, u32), rgb: &[u8]) -> BitmapResult {
        self.0.blit_bitmap(corner, size, rgb)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: Pixel, to: Pixel, style: &S) -> BitmapResult {
        let is_along_an_axis = from.0 == to.0 || from.1 == to.1;
        if is_along_an_axis && style.stroke_width() == 1 {
            return self.0.draw_line(from, to, style);
        }
        self.draw_capsule(from, to, f64::from(style.stroke_width()) / 2.0, style.color())
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = Pixel>>(&mut self, path: I, style: &S) -> BitmapResult {
        let points: Vec<Pixel> = path.into_iter().collect();
        points.windows(2).try_for_each(|ends| self.draw_line(ends[0], ends[1], style))
    }

    fn draw_circle<S: BackendStyle>(&mut self, centre: Pixel, radius: u32, style: &S, fill: bool) -> BitmapResult {
        if fill {
            return self.draw_capsule(centre, centre, f64::from(radius), style.color());
        }
        self.0.draw_circle(centre, radius, style, fill)
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, anchor: Pixel) -> BitmapResult {
        let line = TextLine::lay_out(text, style.size() as f32);
        let left = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => -line.width / 2.0,
            HPos::Right => -line.width,
        };
        let top = match style.anchor().v_pos {
            VPos::Top => 0.0,
            VPos::Center => -style.size() / 2.0,
            VPos::Bottom => -style.size(),
        };
        let mut outcome = Ok(());
        line.draw(|x, y, coverage| {
            let (x, y) = style.transform().transform(x + left.round() as i32, y + top.round() as i32);
            if outcome.is_ok() {
                outcome = self.blend_pixel((anchor.0 + x, anchor.1 + y), style.color(), coverage.into());
            }
        });
        outcome
    }

    fn estimate_text_size<S: BackendTextStyle>(&self, text: &str, style: &S) -> BitmapResult<(u32, u32)> {
        Ok((TextLine::lay_out(text, style.size() as f32).width.ceil() as u32, style.size() as u32))
    }
}

#[cfg(test)]
mod tests {
    use plotters::prelude::{BLACK, Color};

    use super::*;

    #[test]
    fn an_outline_is_equally_thick_on_every_side() {
        const SIDE: usize = 21;
        let mut rgb = vec![255; 3 * SIDE * SIDE];
        let mut backend = SmoothBackend(BitMapBackend::with_buffer(&mut rgb, (SIDE as u32, SIDE as u32)));
        backend.draw_rect((4, 4), (16, 16), &Color::stroke_width(&BLACK, 3), false).unwrap();
        drop(backend);
        let is_dark = |x: usize, y: usize| rgb[3 * (y * SIDE + x)] < 128;
        let across: Vec<usize> = (0..SIDE).filter(|&x| is_dark(x, 10)).collect();
        let down: Vec<usize> = (0..SIDE).filter(|&y| is_dark(10, y)).collect();
        assert_eq!(across, [3, 4, 5, 15, 16, 17]);
        assert_eq!(down, across);
    }
}
