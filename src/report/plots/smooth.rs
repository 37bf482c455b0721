//! plotters' bitmap backend, with even letters and smooth, symmetric strokes.

use plotters::prelude::BitMapBackend;
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind};

use super::lettering::Line;

pub(super) struct Smooth<'a>(pub BitMapBackend<'a>);

type Failure = <BitMapBackend<'static> as DrawingBackend>::ErrorType;
type Done<T = ()> = Result<T, DrawingErrorKind<Failure>>;

impl Smooth<'_> {
    /// Covers a share of one pixel, if that lies in the picture.
    fn tint(&mut self, (x, y): BackendCoord, colour: BackendColor, cover: f64) -> Done {
        let (width, height) = self.0.get_size();
        if cover <= 0.0 || x < 0 || y < 0 || x >= width as i32 || y >= height as i32 {
            return Ok(());
        }
        self.0.draw_pixel((x, y), BackendColor { alpha: colour.alpha * cover.min(1.0), ..colour })
    }

    /// Inks all that lies within `radius` of the segment.
    fn capsule(&mut self, from: BackendCoord, to: BackendCoord, radius: f64, colour: BackendColor) -> Done {
        let reach = radius.ceil() as i32 + 1;
        let (width, height) = self.0.get_size();
        let columns = (from.0.min(to.0) - reach).max(0)..=(from.0.max(to.0) + reach).min(width as i32);
        let rows = (from.1.min(to.1) - reach).max(0)..=(from.1.max(to.1) + reach).min(height as i32);
        let along_x = f64::from(to.0 - from.0);
        let along_y = f64::from(to.1 - from.1);
        let length_squared = (along_x * along_x + along_y * along_y).max(f64::MIN_POSITIVE);
        for y in rows {
            for x in columns.clone() {
                let off_x = f64::from(x - from.0);
                let off_y = f64::from(y - from.1);
                let share = ((off_x * along_x + off_y * along_y) / length_squared).clamp(0.0, 1.0);
                let distance = ((off_x - share * along_x).powi(2) + (off_y - share * along_y).powi(2)).sqrt();
                self.tint((x, y), colour, radius + 0.5 - distance)?;
            }
        }
        Ok(())
    }
}

impl DrawingBackend for Smooth<'_> {
    type ErrorType = Failure;

    fn get_size(&self) -> (u32, u32) {
        self.0.get_size()
    }

    fn ensure_prepared(&mut self) -> Done {
        self.0.ensure_prepared()
    }

    fn present(&mut self) -> Done {
        self.0.present()
    }

    fn draw_pixel(&mut self, point: BackendCoord, colour: BackendColor) -> Done {
        self.0.draw_pixel(point, colour)
    }

    fn draw_rect<S: BackendStyle>(&mut self, first: BackendCoord, last: BackendCoord, style: &S, fill: bool) -> Done {
        if fill {
            return self.0.draw_rect(first, last, style, fill);
        }
        self.draw_path([first, (last.0, first.1), last, (first.0, last.1), first], style)
    }

    fn blit_bitmap(&mut self, corner: BackendCoord, size: (u32, u32), rgb: &[u8]) -> Done {
        self.0.blit_bitmap(corner, size, rgb)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S) -> Done {
        let is_along_an_axis = from.0 == to.0 || from.1 == to.1;
        if is_along_an_axis && style.stroke_width() == 1 {
            return self.0.draw_line(from, to, style);
        }
        self.capsule(from, to, f64::from(style.stroke_width()) / 2.0, style.color())
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, path: I, style: &S) -> Done {
        let points: Vec<BackendCoord> = path.into_iter().collect();
        points.windows(2).try_for_each(|ends| self.draw_line(ends[0], ends[1], style))
    }

    fn draw_circle<S: BackendStyle>(&mut self, centre: BackendCoord, radius: u32, style: &S, fill: bool) -> Done {
        if fill {
            return self.capsule(centre, centre, f64::from(radius), style.color());
        }
        self.0.draw_circle(centre, radius, style, fill)
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, anchor: BackendCoord) -> Done {
        let line = Line::set(text, style.size() as f32);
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
        line.draw(|x, y, cover| {
            let (x, y) = style.transform().transform(x + left.round() as i32, y + top.round() as i32);
            if outcome.is_ok() {
                outcome = self.tint((anchor.0 + x, anchor.1 + y), style.color(), cover.into());
            }
        });
        outcome
    }

    fn estimate_text_size<S: BackendTextStyle>(&self, text: &str, style: &S) -> Done<(u32, u32)> {
        Ok((Line::set(text, style.size() as f32).width.ceil() as u32, style.size() as u32))
    }
}

#[cfg(test)]
mod tests {
    use plotters::prelude::{BLACK, Color};

    use super::*;

    #[test]
    fn an_outline_is_as_thick_on_every_side() {
        const SIDE: usize = 21;
        let mut rgb = vec![255; 3 * SIDE * SIDE];
        let mut backend = Smooth(BitMapBackend::with_buffer(&mut rgb, (SIDE as u32, SIDE as u32)));
        backend.draw_rect((4, 4), (16, 16), &Color::stroke_width(&BLACK, 3), false).unwrap();
        drop(backend);
        let is_dark = |x: usize, y: usize| rgb[3 * (y * SIDE + x)] < 128;
        let across: Vec<usize> = (0..SIDE).filter(|&x| is_dark(x, 10)).collect();
        let down: Vec<usize> = (0..SIDE).filter(|&y| is_dark(10, y)).collect();
        assert_eq!(across, [3, 4, 5, 15, 16, 17]);
        assert_eq!(down, across);
    }
}
