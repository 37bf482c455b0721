//! Lays out and rasterizes the text of PNG plots. plotters is not used for this, since it rounds each glyph's position
//! to a whole pixel and has no fallback fonts.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use ab_glyph::{Font, FontArc, FontVec, Glyph, Point, PxScale, ScaleFont, point};

/// Sans-serif families for Korean, Chinese and Japanese on Windows, macOS and Linux, which are tried before other
/// fonts.
const PREFERRED_FAMILIES: &[&str] = &[
    "Malgun Gothic",
    "Microsoft YaHei",
    "Yu Gothic",
    "Apple SD Gothic Neo",
    "PingFang SC",
    "Noto Sans CJK KR",
    "Noto Sans CJK SC",
];

static BUILT_IN: LazyLock<Option<FontArc>> = LazyLock::new(|| FontArc::try_from_slice(dejavu::sans::regular()).ok());

/// The system's fonts. They are loaded only when the built-in font lacks a character.
struct SystemFonts {
    database: fontdb::Database,
    /// All font faces, in order of preference.
    faces: Vec<fontdb::ID>,
    loaded: HashMap<fontdb::ID, FontArc>,
    by_character: HashMap<char, Option<fontdb::ID>>,
}

static SYSTEM: LazyLock<Mutex<SystemFonts>> = LazyLock::new(|| Mutex::new(SystemFonts::find()));

fn has_outline(font: &impl Font, character: char) -> bool {
    let glyph = font.glyph_id(character);
    glyph.0 != 0 && (character.is_whitespace() || font.outline(glyph).is_some())
}

impl SystemFonts {
    fn find() -> Self {
        let mut database = fontdb::Database::new();
        database.load_system_fonts();
        let rank = |face: &fontdb::FaceInfo| {
            let preferred =
                PREFERRED_FAMILIES.iter().position(|name| face.families.iter().any(|(family, _)| family == name));
            let is_plain = face.style == fontdb::Style::Normal && face.weight == fontdb::Weight::NORMAL;
            (!is_plain, preferred.unwrap_or(PREFERRED_FAMILIES.len()), face.post_script_name.clone())
        };
        let mut faces: Vec<&fontdb::FaceInfo> = database.faces().collect();
        faces.sort_by_cached_key(|face| rank(face));
        let faces = faces.iter().map(|face| face.id).collect();
        Self { database, faces, loaded: HashMap::new(), by_character: HashMap::new() }
    }

    fn face_with(&mut self, character: char) -> Option<fontdb::ID> {
        let has_glyph = |data: &[u8], index: u32| {
            ab_glyph::FontRef::try_from_slice_and_index(data, index).is_ok_and(|font| has_outline(&font, character))
        };
        let fits = |id: &fontdb::ID| self.database.with_face_data(*id, has_glyph) == Some(true);
        *self.by_character.entry(character).or_insert_with(|| self.faces.iter().copied().find(fits))
    }

    fn font_with(&mut self, character: char) -> Option<FontArc> {
        let id = self.face_with(character)?;
        if !self.loaded.contains_key(&id) {
            let load = |data: &[u8], index: u32| FontVec::try_from_vec_and_index(data.to_vec(), index);
            self.loaded.insert(id, self.database.with_face_data(id, load)?.ok()?.into());
        }
        self.loaded.get(&id).cloned()
    }
}

fn system_fonts() -> std::sync::MutexGuard<'static, SystemFonts> {
    SYSTEM.lock().unwrap_or_else(PoisonError::into_inner)
}

fn is_built_in(character: char) -> bool {
    BUILT_IN.as_ref().is_some_and(|font| font.glyph_id(character).0 != 0)
}

/// Names the system fonts that a text needs, so that a cached picture can be redrawn when they change.
pub(super) fn fallback_fonts(text: &str) -> Vec<String> {
    let name = |character: char| {
        let mut system = system_fonts();
        let id = system.face_with(character)?;
        Some(system.database.face(id)?.post_script_name.clone())
    };
    text.chars().filter(|&character| !is_built_in(character)).filter_map(name).collect()
}

/// One line of text, with the top left corner of its box at the origin.
pub(super) struct TextLine {
    glyphs: Vec<(FontArc, Glyph)>,
    pub width: f32,
}

impl TextLine {
    /// Lays out the text in a box that is `height` pixels high. A character that no font has becomes an empty
    /// rectangle.
    pub fn lay_out(text: &str, height: f32) -> Self {
        let mut line = Self { glyphs: Vec::new(), width: 0.0 };
        let Some(built_in) = BUILT_IN.as_ref() else { return line };
        let baseline = built_in.as_scaled(height).ascent().round();
        let em_per_height = |font: &FontArc| font.units_per_em().map_or(1.0, |em| em / font.height_unscaled());
        let mut previous = None;
        for character in text.chars() {
            let fallback = if is_built_in(character) { None } else { system_fonts().font_with(character) };
            let font = fallback.as_ref().unwrap_or(built_in);
            // Every font is scaled to the same em size, whatever its line spacing.
            let scale = PxScale::from(height * em_per_height(built_in) / em_per_height(font));
            let scaled = font.as_scaled(scale);
            let id = font.glyph_id(character);
            let kernable = fallback.is_none().then_some(id);
            if let Some((first, second)) = previous.zip(kernable) {
                line.width += scaled.kern(first, second);
            }
            previous = kernable;
            line.glyphs.push((font.clone(), id.with_scale_and_position(scale, point(line.width, baseline))));
            line.width += scaled.h_advance(id);
        }
        line
    }

    /// Calls `paint` with the x and y of each pixel that the text touches, and the fraction of the pixel that it
    /// covers.
    pub fn draw(self, mut paint: impl FnMut(i32, i32, f32)) {
        for (font, glyph) in self.glyphs {
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let Point { x: left, y: top } = outline.px_bounds().min;
            outline.draw(|x, y, coverage| paint(left as i32 + x as i32, top as i32 + y as i32, coverage.min(1.0)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn glyph_positions_are_not_rounded_to_pixels() {
        // DejaVu Sans has 2384 units between ascent and descent, and its n is 1298 wide.
        let advance = 17.0 * 1298.0 / 2384.0;
        let line = TextLine::lay_out("nnnnnnnnnn", 17.0);
        for (index, (_, glyph)) in line.glyphs.iter().enumerate() {
            assert!((glyph.position.x - index as f32 * advance).abs() < 1e-3);
        }
    }

    #[test]
    #[ignore = "needs a system font with Korean and Chinese characters"]
    fn korean_and_chinese_characters_have_distinct_glyphs() {
        let rasterize = |character: &str| {
            let mut pixels = Vec::new();
            TextLine::lay_out(character, 24.0).draw(|x, y, coverage| pixels.push((x, y, coverage)));
            pixels
        };
        // No font has this noncharacter.
        let shapes = ["안", "테", "天", "线", "\u{10FFFF}"].map(rasterize);
        for (index, shape) in shapes.iter().enumerate() {
            assert!(!shape.is_empty() && !shapes[..index].contains(shape));
        }
    }
}
