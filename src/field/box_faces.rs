//! Recognises points that lie on the faces of a box, which is how HFSS exports a near-field box.

use std::collections::HashSet;

/// Returns whether the mesh has interior nodes, and none of the points is at one.
pub(super) fn is_box(lines_mm: &[Vec<f64>; 3], lines_of_point: &[[u16; 3]]) -> bool {
    let counts = lines_mm.each_ref().map(Vec::len);
    let is_on_face =
        |lines: &[u16; 3]| (0..3).any(|axis| lines[axis] == 0 || usize::from(lines[axis]) + 1 == counts[axis]);
    counts.iter().all(|&count| count > 2) && lines_of_point.iter().all(is_on_face)
}

/// Returns whether the points cover every node on the six faces. A file often lists an edge once for each face.
pub(super) fn is_closed(lines_mm: &[Vec<f64>; 3], lines_of_point: &[[u16; 3]]) -> bool {
    let nodes: usize = lines_mm.iter().map(Vec::len).product();
    let interior_nodes: usize = lines_mm.iter().map(|lines| lines.len() - 2).product();
    let distinct: HashSet<&[u16; 3]> = lines_of_point.iter().collect();
    distinct.len() == nodes - interior_nodes
}
