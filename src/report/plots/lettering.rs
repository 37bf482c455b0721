//! Text in pictures. plotters puts each letter on a whole pixel and knows one font, so letters are set here.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use ab_glyph::{Font, FontArc, FontVec, Glyph, PxScale, ScaleFont, point};

/// Sans-serif families for Korean, Chinese and Japanese on Windows, macOS and Linux. Any other font comes after them.
const PREFERRED: &[&str] = &[
    "Malgun Gothic",
    "Microsoft YaHei",
    "Yu Gothic",
    "Apple SD Gothic Neo",
    "PingFang SC",
    "Noto Sans CJK KR",
    "Noto Sans CJK SC",
];

static BUILT_IN: LazyLock<Option<FontArc>> = LazyLock::new(|| FontArc::try_from_slice(dejavu::sans::regular()).ok());

/// The system's fonts, which are looked at only for a letter that the built-in font lacks.
struct SystemFonts {
    database: fontdb::Database,
    /// The best first.
    faces: Vec<fontdb::ID>,
    loaded: HashMap<fontdb::ID, FontArc>,
    by_letter: HashMap<char, Option<fontdb::ID>>,
}

static SYSTEM: LazyLock<Mutex<SystemFonts>> = LazyLock::new(|| Mutex::new(SystemFonts::find()));

fn has_outline(font: &impl Font, letter: char) -> bool {
    let glyph = font.glyph_id(letter);
    glyph.0 != 0 && (letter.is_whitespace() || font.outline(glyph).is_some())
}

impl SystemFonts {
    fn find() -> Self {
        let mut database = fontdb::Database::new();
        database.load_system_fonts();
        let rank = |face: &fontdb::FaceInfo| {
            let preferred = PREFERRED.iter().position(|name| face.families.iter().any(|(own, _)| own == name));
            let is_plain = face.style == fontdb::Style::Normal && face.weight == fontdb::Weight::NORMAL;
            (!is_plain, preferred.unwrap_or(PREFERRED.len()), face.post_script_name.clone())
        };
        let mut faces: Vec<&fontdb::FaceInfo> = database.faces().collect();
        faces.sort_by_cached_key(|face| rank(face));
        let faces = faces.iter().map(|face| face.id).collect();
        Self { database, faces, loaded: HashMap::new(), by_letter: HashMap::new() }
    }

    fn face_with(&mut self, letter: char) -> Option<fontdb::ID> {
        let has_letter = |data: &[u8], index: u32| {
            ab_glyph::FontRef::try_from_slice_and_index(data, index).is_ok_and(|font| has_outline(&font, letter))
        };
        let search =
            || self.faces.iter().copied().find(|&id| self.database.with_face_data(id, has_letter) == Some(true));
        *self.by_letter.entry(letter).or_insert_with(search)
    }

    fn font_with(&mut self, letter: char) -> Option<FontArc> {
        let id = self.face_with(letter)?;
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

fn is_built_in(letter: char) -> bool {
    BUILT_IN.as_ref().is_some_and(|font| font.glyph_id(letter).0 != 0)
}

/// The system's fonts that a text would be set in, so that a kept picture is drawn again when they change.
pub(super) fn borrowed_fonts(text: &str) -> Vec<String> {
    let name = |letter: char| {
        let mut system = system_fonts();
        let id = system.face_with(letter)?;
        Some(system.database.face(id)?.post_script_name.clone())
    };
    text.chars().filter(|&letter| !is_built_in(letter)).filter_map(name).collect()
}

/// One line of text, with the top left corner of its box at the origin.
pub(super) struct Line {
    glyphs: Vec<(FontArc, Glyph)>,
    pub width: f32,
}

impl Line {
    /// `height` is that of the box, in pixels. A letter that no font has becomes an empty frame.
    pub fn set(text: &str, height: f32) -> Self {
        let mut line = Self { glyphs: Vec::new(), width: 0.0 };
        let Some(built_in) = BUILT_IN.as_ref() else { return line };
        let baseline = built_in.as_scaled(height).ascent().round();
        let em_per_height = |font: &FontArc| font.units_per_em().map_or(1.0, |em| em / font.height_unscaled());
        let mut previous = None;
        for letter in text.chars() {
            let borrowed = if is_built_in(letter) { None } else { system_fonts().font_with(letter) };
            let font = borrowed.as_ref().unwrap_or(built_in);
            // Every font gets the same em, whatever room it leaves between its lines.
            let scale = PxScale::from(height * em_per_height(built_in) / em_per_height(font));
            let scaled = font.as_scaled(scale);
            let id = font.glyph_id(letter);
            let kernable = borrowed.is_none().then_some(id);
            if let Some((first, second)) = previous.zip(kernable) {
                line.width += scaled.kern(first, second);
            }
            previous = kernable;
            line.glyphs.push((font.clone(), id.with_scale_and_position(scale, point(line.width, baseline))));
            line.width += scaled.h_advance(id);
        }
        line
    }

    /// `ink` is given each pixel that the text touches, and the share of it that is covered.
    pub fn draw(self, mut ink: impl FnMut(i32, i32, f32)) {
        for (font, glyph) in self.glyphs {
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, cover| ink(corner.x as i32 + x as i32, corner.y as i32 + y as i32, cover.min(1.0)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_stand_at_their_true_distances() {
        // DejaVu Sans has 2384 units between ascent and descent, and its n is 1298 wide.
        let advance = 17.0 * 1298.0 / 2384.0;
        let line = Line::set("nnnnnnnnnn", 17.0);
        for (count, (_, glyph)) in line.glyphs.iter().enumerate() {
            assert!((glyph.position.x - count as f32 * advance).abs() < 1e-3);
        }
    }

    #[test]
    #[ignore = "needs a system font with Korean and Chinese characters"]
    fn korean_and_chinese_are_no_boxes() {
        let inked = |letter: &str| {
            let mut pixels = Vec::new();
            Line::set(letter, 24.0).draw(|x, y, cover| pixels.push((x, y, cover)));
            pixels
        };
        // No font has this noncharacter.
        let shapes = ["안", "테", "天", "线", "\u{10FFFF}"].map(inked);
        for (count, shape) in shapes.iter().enumerate() {
            assert!(!shape.is_empty() && !shapes[..count].contains(shape));
        }
    }
}
