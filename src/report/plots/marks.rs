//! Powers in dBm per beam or band. They have no natural zero, so they are marks and not bars.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, INK, MARGIN, RULE, SERIES, TITLE_HEIGHT, anchored, font, tick};
use crate::codebook::Section;
use crate::limits::{Device, Limit};
use crate::sar::Characterization;

const WIDTH: u32 = 1100;
const LABEL_PIXELS: u32 = 17;

struct Series {
    name: String,
    /// By category.
    points: Vec<(usize, f64)>,
    /// Drawn as a rule across the category.
    is_ceiling: bool,
}

pub(crate) struct Marks {
    title: String,
    value_title: &'static str,
    categories: Vec<String>,
    series: Vec<Series>,
    /// Several series share a category, and stand side by side in it.
    side_by_side: bool,
}

impl Marks {
    pub fn of_limits(device: &Device, section: &Section, limits: &[Limit]) -> Self {
        let limits = &limits[section.entries.clone()];
        let mut series = indexmap::IndexMap::<String, Vec<(usize, f64)>>::new();
        for (index, limit) in limits.iter().enumerate() {
            let name = if device.codebook.ids(limit.entry).1.is_some() {
                "pairs".to_owned()
            } else {
                format!("{} beams", device.beam(limit.entry).group)
            };
            series.entry(name.trim().to_owned()).or_default().push((index, limit.rounded.0));
        }
        let provisional = if limits.iter().any(|limit| limit.provisional) { " (provisional)" } else { "" };
        Self {
            title: format!("{}{provisional}", device.section_name(section)),
            value_title: "input.power.limit (dBm)",
            categories: limits
                .iter()
                .map(|limit| {
                    device.codebook.label(limit.entry).trim_start_matches(|c: char| !c.is_ascii_digit()).to_owned()
                })
                .collect(),
            series: series.into_iter().map(|(name, points)| Series { name, points, is_ceiling: false }).collect(),
            side_by_side: false,
        }
    }

    pub fn of_sar(sar: &Characterization) -> Self {
        let transmitters = || sar.limits.chunks(sar.rules.dsis.len()).enumerate();
        let per_dsi = sar.rules.dsis.iter().enumerate().map(|(index, dsi)| Series {
            name: format!("DSI {}", dsi.name),
            points: transmitters().map(|(category, cells)| (category, cells[index].rounded.0)).collect(),
            is_ceiling: false,
        });
        let pmax: Vec<_> = transmitters()
            .flat_map(|(category, cells)| cells.iter().filter_map(move |cell| Some((category, cell.pmax?.0))))
            .collect();
        Self {
            title: "SAR Char".to_owned(),
            value_title: "Plimit (dBm)",
            categories: transmitters().map(|(_, cells)| cells[0].transmitter()).collect(),
            series: per_dsi
                .chain((!pmax.is_empty()).then(|| Series { name: "Pmax".to_owned(), points: pmax, is_ceiling: true }))
                .collect(),
            side_by_side: true,
        }
    }

    fn label_height(&self) -> u32 {
        20 + 9 * self.categories.iter().map(|name| name.chars().count().min(30) as u32).max().unwrap_or(0)
    }

    pub(super) fn size(&self) -> (u32, u32) {
        (
            WIDTH.max(100 + LABEL_PIXELS * self.categories.len() as u32).min(4000),
            TITLE_HEIGHT + 290 + self.label_height(),
        )
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> Drawn<B> {
        canvas.titles(&self.title, "")?;
        let values = || self.series.iter().flat_map(|series| &series.points).map(|(_, value)| *value);
        let (low, high) =
            ((values().fold(f64::MAX, f64::min) - 0.3).floor(), (values().fold(f64::MIN, f64::max) + 0.3).ceil());
        let mut builder = ChartBuilder::on(&canvas.root);
        builder
            .margin_top(TITLE_HEIGHT)
            .margin_left(MARGIN)
            .margin_right(20)
            .x_label_area_size(self.label_height())
            .y_label_area_size(58);
        let mut chart = builder.build_cartesian_2d(0.0..self.categories.len() as f64, low..high)?;
        let mut mesh = chart.configure_mesh();
        mesh.disable_x_mesh()
            .max_light_lines(0)
            .bold_line_style(RULE)
            .x_labels(0)
            .y_labels(9)
            .y_label_formatter(&tick)
            .label_style(font(17))
            .y_desc(self.value_title)
            .draw()?;

        let every = (LABEL_PIXELS as usize * self.categories.len()).div_ceil(self.size().0 as usize - 100);
        for (index, name) in self.categories.iter().enumerate().step_by(every) {
            let rule = index as f64 + if self.side_by_side { 1.0 } else { 0.5 };
            chart.draw_series([PathElement::new([(rule, low), (rule, high)], RULE)])?;
            let (x, y) = chart.backend_coord(&(index as f64 + 0.5, low));
            canvas.root.draw_text(name, &anchored(16, HPos::Right).transform(FontTransform::Rotate270), (x, y + 8))?;
        }
        let (mut legend_x, places) = (76, self.series.iter().filter(|series| !series.is_ceiling).count() as f64);
        for (order, series) in self.series.iter().enumerate() {
            let style = SERIES[order % SERIES.len()].filled();
            if series.is_ceiling {
                chart.draw_series(series.points.iter().map(|&(at, value)| {
                    PathElement::new([(at as f64 + 0.08, value), (at as f64 + 0.92, value)], INK.stroke_width(2))
                }))?;
                canvas.root.draw(&PathElement::new([(legend_x - 9, 48), (legend_x + 7, 48)], INK.stroke_width(2)))?;
            } else {
                let offset = if self.side_by_side { (order as f64 + 1.0) / (places + 1.0) } else { 0.5 };
                chart.draw_series(series.points.iter().map(|&(at, value)| {
                    Circle::new((at as f64 + offset, value), if self.side_by_side { 4 } else { 5 }, style)
                }))?;
                canvas.root.draw(&Circle::new((legend_x, 48), 5, style))?;
            }
            canvas.root.draw_text(&series.name, &anchored(17, HPos::Left), (legend_x + 12, 48))?;
            legend_x += 44 + canvas.root.estimate_text_size(&series.name, &font(17))?.0 as i32;
        }
        Ok(())
    }
}
