//! A picture for a document: one of the plots, or a user's file.

use std::io::Cursor;
use std::sync::Arc;

use image::codecs::jpeg::JpegEncoder;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, ImageResult};

use crate::problem::{Problem, Result, damaged, decoding};

/// A photograph that has to be rotated is encoded again with this quality. The value is our choice.
const JPEG_QUALITY: u8 = 92;

const END_OF_JPEG: [u8; 2] = [0xFF, 0xD9];
const START_OF_SCAN: [u8; 2] = [0xFF, 0xDA];

#[derive(Clone, Debug)]
pub(crate) struct Picture {
    pub(super) bytes: Arc<[u8]>,
    pub(super) format: ImageFormat,
    pub(super) width: u32,
    pub(super) height: u32,
}

impl Picture {
    /// Wraps a PNG file that pdchar has drawn, and that needs no check.
    pub fn from_png(png: Vec<u8>, width: u32, height: u32) -> Self {
        Self { bytes: png.into(), format: ImageFormat::Png, width, height }
    }

    /// Checks a user's file by decoding all of it, since Word would show a damaged one as an empty frame.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let (format, name) = match image::guess_format(bytes) {
            Ok(ImageFormat::Png) => (ImageFormat::Png, "PNG"),
            Ok(ImageFormat::Jpeg) => (ImageFormat::Jpeg, "JPEG"),
            _ => return Err(Problem::new("this is neither a PNG nor a JPEG picture", "save it as one of them")),
        };
        if format == ImageFormat::Jpeg && is_truncated(bytes) {
            return Err(damaged(name, "it ends inside the picture"));
        }
        decoding(name, || Self::upright(bytes, format).map_err(|error| damaged(name, error)))
    }

    /// Applies the EXIF orientation to the pixels, since not every word processor does.
    fn upright(bytes: &[u8], format: ImageFormat) -> ImageResult<Self> {
        let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder()?;
        image::Limits::default().reserve(decoder.total_bytes())?;
        let orientation = decoder.orientation()?;
        let mut image = DynamicImage::from_decoder(decoder)?;
        let mut bytes = bytes.to_vec();
        if orientation != Orientation::NoTransforms {
            image.apply_orientation(orientation);
            bytes.clear();
            match format {
                ImageFormat::Jpeg => {
                    image.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY))?
                }
                _ => image.write_to(Cursor::new(&mut bytes), format)?,
            }
        }
        Ok(Self { bytes: bytes.into(), format, width: image.width(), height: image.height() })
    }
}

/// Whether a JPEG file lacks an end marker after its last scan. The decoder would fill in the rest with grey.
/// An earlier end marker does not count, as it belongs to a thumbnail.
fn is_truncated(jpeg: &[u8]) -> bool {
    let last_end = memchr::memmem::rfind(jpeg, &END_OF_JPEG);
    let last_scan = memchr::memmem::rfind(jpeg, &START_OF_SCAN);
    last_end < last_scan
}
