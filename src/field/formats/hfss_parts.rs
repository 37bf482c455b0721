//! Combines two HFSS exports (.fld), of a field's real part and of its imaginary part, into one complex field.

use super::hfss_fld::{self, FldContent};
use super::refusals::malformed;
use super::rows::LineCursor;
use super::text::{head, plain_text};
use crate::field::export::{Export, FieldBlock, FieldValues};
use crate::field::export_format::ExportFormat;
use crate::field::grid::SAME_PLACE_MM;
use crate::problem::{Problem, Result};

/// Parses and combines the two files. A problem names no file, but its cause says which of the two is at fault.
pub(crate) fn parse_parts(real: &mut Vec<u8>, imaginary: &mut Vec<u8>) -> Result<Export> {
    let real =
        read_part(&std::mem::take(real), FldContent::RealPart).map_err(|problem| in_part_file("real", problem))?;
    let imaginary = read_part(&std::mem::take(imaginary), FldContent::ImaginaryPart)
        .map_err(|problem| in_part_file("imaginary", problem))?;
    check_same_field(&real, &imaginary)?;
    check_same_points(&real, &imaginary)?;
    let values = combine_parts(&real, &imaginary)?;
    check_parts_differ(&values)?;
    let quantity = real.quantity.or(imaginary.quantity);
    let block = FieldBlock { quantity, values: FieldValues::ByPoint(values).into(), ..real };
    Ok(Export { format: ExportFormat::HfssFld, blocks: vec![block] })
}

/// Says in a problem's cause which file it is about. The line number moves there too, since the caller may attach the
/// name of the other file.
fn in_part_file(part: &str, problem: Problem) -> Problem {
    let cause = match problem.line {
        Some(line) => format!("in the file of {part} parts, line {line}: {}", problem.cause),
        None => format!("in the file of {part} parts: {}", problem.cause),
    };
    Problem::new(cause, problem.remedy)
}

/// Reads the file of real parts, or that of imaginary parts.
fn read_part(bytes: &[u8], content: FldContent) -> Result<FieldBlock> {
    let text = plain_text(bytes)?;
    if !hfss_fld::recognises(&head(&text)) {
        let remedy = "use {part} only for HFSS .fld files; other formats hold both parts";
        return Err(Problem::new("this is not an export of the HFSS Field Calculator", remedy));
    }
    let block = hfss_fld::read(LineCursor::new(&text), content)?.blocks.pop();
    block.filter(|block| block.points.len() > 0).ok_or_else(|| malformed("there is a header but no values"))
}

fn check_same_field(real: &FieldBlock, imaginary: &FieldBlock) -> Result<()> {
    if let Some(first) = real.quantity
        && let Some(second) = imaginary.quantity
        && first != second
    {
        let cause = format!("the real parts are of {}, the imaginary parts of {}", first.letter(), second.letter());
        return Err(Problem::new(cause, "give the two parts of one field"));
    }
    if real.frame != imaginary.frame {
        let cause = "the real and imaginary parts are in different coordinate systems";
        return Err(Problem::new(cause, "export both in one"));
    }
    Ok(())
}

/// Checks that the files agree row by row, as they must, since HFSS always writes a grid's points in the same order.
fn check_same_points(real: &FieldBlock, imaginary: &FieldBlock) -> Result<()> {
    let differ = |how: String| {
        Problem::new(format!("the real and imaginary parts are on different grids: {how}"), "export both on one grid")
    };
    if real.points.len() != imaginary.points.len() {
        return Err(differ(format!("{} and {} points", real.points.len(), imaginary.points.len())));
    }
    for index in 0..real.points.len() {
        let first_mm = real.points.position_mm(index);
        let second_mm = imaginary.points.position_mm(index);
        if first_mm.iter().zip(second_mm).any(|(a, b)| (a - b).abs() > SAME_PLACE_MM) {
            return Err(differ(format!("point {} is at {first_mm:?} mm and at {second_mm:?} mm", index + 1)));
        }
    }
    Ok(())
}

fn combine_parts(real: &FieldBlock, imaginary: &FieldBlock) -> Result<Vec<[f32; 6]>> {
    let real_values = real.values.get()?;
    let imaginary_values = imaginary.values.get()?;
    let at = |index| {
        let [x_re, _, y_re, _, z_re, _] = real_values.parts(index);
        let [_, x_im, _, y_im, _, z_im] = imaginary_values.parts(index);
        [x_re, x_im, y_re, y_im, z_re, z_im]
    };
    Ok((0..real.points.len()).map(at).collect())
}

/// Refuses two files with the same values. A field of zeros passes here, since a later check has a better message.
fn check_parts_differ(values: &[[f32; 6]]) -> Result<()> {
    let numbers = values.as_flattened();
    let are_equal = numbers.chunks(2).all(|pair| pair[0].to_bits() == pair[1].to_bits());
    if are_equal && numbers.iter().any(|&number| number != 0.0) {
        let cause = "the files of real and imaginary parts hold the same values";
        return Err(Problem::new(cause, "export Real(...) to one and Imag(...) to the other"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::field::e_and_h::FieldKind;
    use crate::field::formats::parse;

    const GRID: &str = "Grid Output Min: [0mm 0mm 5mm] Max: [0mm 2mm 5mm] Grid Size: [2mm 2mm 0mm]";

    fn real() -> String {
        format!("{GRID}\nX, Y, Z, Vector data \"Real(<Ex,Ey,Ez>)\"\n0 0 0.005 1 2 3\n0 0.002 0.005 4 5 6\n")
    }

    /// Returns a file of imaginary parts, whose rows have no coordinates.
    fn imaginary() -> String {
        format!("{GRID}\nVector data \"Imag(<Ex,Ey,Ez>)\"\n-1 -2 -3\n7 8 9\n")
    }

    #[test]
    fn two_parts_make_one_complex_vector() {
        let export = parse_parts(&mut real().into_bytes(), &mut imaginary().into_bytes()).unwrap();
        let block = &export.blocks[0];
        assert_eq!(block.quantity, Some(FieldKind::E));
        assert_eq!(block.points.position_mm(1), [0.0, 2.0, 5.0]);
        let values = block.values.get().unwrap();
        assert_eq!(values.at(1), [Complex64::new(4.0, 7.0), Complex64::new(5.0, 8.0), Complex64::new(6.0, 9.0)]);
    }

    #[test]
    fn parts_that_do_not_belong_together_are_refused() {
        let cases = [
            (imaginary().replace("5mm", "6mm"), "different grids: point 1"),
            (imaginary().replace("[0mm 2mm", "[0mm 4mm") + "1 1 1\n", "2 and 3 points"),
            (imaginary().replace("Ex,Ey,Ez", "Hx,Hy,Hz"), "the imaginary parts of H"),
            (imaginary().replace("Imag", "CmplxMag"), "not the real or imaginary part"),
            (imaginary().replace("Vector", "Complex Vector"), "complex already"),
            (imaginary().replace("7 8 9\n", ""), "imaginary parts, line 3: the file is cut off"),
            (real(), "names the other part"),
            (real().replace("Real", "Imag"), "the same values"),
        ];
        for (second, expected) in cases {
            let problem = parse_parts(&mut real().into_bytes(), &mut second.into_bytes()).err().unwrap();
            assert!(problem.cause.contains(expected), "{expected}: {problem}");
        }
    }

    #[test]
    fn one_part_alone_is_refused_with_the_way_to_give_both() {
        let problem = parse(&mut real().into_bytes()).err().unwrap();
        assert!(problem.remedy.contains("{part}"), "{problem}");
    }
}
