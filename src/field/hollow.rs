//! Points on the faces of a box, as HFSS exports a near-field box.

use std::collections::HashSet;

/// Whether the mesh has an inside, and no point is there.
pub(super) fn is_box(lines_mm: &[Vec<f64>; 3], lines_of_point: &[[u16; 3]]) -> bool {
    let counts = lines_mm.each_ref().map(Vec::len);
    let is_on_face =
        |lines: &[u16; 3]| (0..3).any(|axis| lines[axis] == 0 || usize::from(lines[axis]) + 1 == counts[axis]);
    counts.iter().all(|&count| count > 2) && lines_of_point.iter().all(is_on_face)
}

/// Whether a box has every crossing of its six faces. Edges are often listed once per face.
pub(super) fn is_closed(lines_mm: &[Vec<f64>; 3], lines_of_point: &[[u16; 3]]) -> bool {
    let crossings: usize = lines_mm.iter().map(Vec::len).product();
    let inside: usize = lines_mm.iter().map(|lines| lines.len() - 2).product();
    let distinct: HashSet<&[u16; 3]> = lines_of_point.iter().collect();
    distinct.len() == crossings - inside
}
