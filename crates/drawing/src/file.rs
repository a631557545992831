//! A DXF file, of any version, as text or binary.

use std::collections::BTreeMap;

use dxf::enums::Units;
use encoding_rs::{Encoding, WINDOWS_1252};

use crate::entities::{Gathered, Map, Walk, has_shape};
use crate::layer::Layer;

/// The plan of a whole building takes a fifth of this.
pub const MOST_MEBIBYTES: u64 = 256;

pub struct Drawing {
    dxf: dxf::Drawing,
    /// The name of each layer that has lines or points, by the library's spelling of it.
    layers: BTreeMap<String, String>,
}

/// Files before 2007 name their code page in the header.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_lowercase();
    let number = start.split_once("ansi_").map_or("", |(_, rest)| {
        rest.split(|it: char| !it.is_ascii_digit())
            .next()
            .unwrap_or_default()
    });
    let eastern = [
        ("932", "shift_jis"),
        ("936", "gbk"),
        ("949", "euc-kr"),
        ("950", "big5"),
    ];
    let label = eastern
        .iter()
        .find(|it| it.0 == number)
        .map_or(format!("windows-{number}"), |it| it.1.to_owned());
    Encoding::for_label(label.as_bytes()).unwrap_or(WINDOWS_1252)
}

/// In a binary file the library takes each byte for a letter.
fn decoded(name: &str, code_page: &'static Encoding) -> String {
    let bytes: Option<Vec<u8>> = name
        .chars()
        .map(|letter| u8::try_from(letter).ok())
        .collect();
    bytes.map_or(name.to_owned(), |bytes| {
        String::from_utf8(bytes)
            .unwrap_or_else(|error| code_page.decode(error.as_bytes()).0.into_owned())
    })
}

/// A text file as the library expects it, which some editors and mail programs do not leave it.
fn tidied(bytes: &[u8]) -> Vec<u8> {
    let text = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling(&bytes[mark..])
            .0
            .into_owned()
            .into_bytes(),
        None => bytes.to_vec(),
    };
    let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines = text
        .trim_ascii_start()
        .split(|&byte| byte == line_end)
        .map(<[u8]>::trim_ascii);
    lines
        .flat_map(|line| [line, b"\n"])
        .flatten()
        .copied()
        .collect()
}

impl Drawing {
    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        if bytes.starts_with(b"AC1") {
            return Err("this is a DWG file; save the drawing as DXF".into());
        }
        let is_binary = bytes.starts_with(b"AutoCAD Binary DXF");
        let content = if is_binary {
            bytes.to_vec()
        } else {
            tidied(bytes)
        };
        // The library takes a file that stops between two entities for a whole one.
        if !content[content.len().saturating_sub(64)..]
            .windows(3)
            .any(|end| end == b"EOF")
        {
            return Err(
                "this is no DXF file, or it is cut short, as it does not end in EOF".into(),
            );
        }
        let dxf = dxf::Drawing::load_with_encoding(&mut content.as_slice(), code_page(&content));
        let (dxf, mut layers) = (
            dxf.map_err(|cause| format!("this cannot be read as DXF: {cause}"))?,
            BTreeMap::new(),
        );
        Walk::through(&dxf, Map::scaling(1.0), &mut |entity, layer, _| {
            if has_shape(entity) && !layers.contains_key(layer) {
                let name = if is_binary {
                    decoded(layer, code_page(&content))
                } else {
                    layer.to_owned()
                };
                layers.insert(layer.to_owned(), name);
            }
            Ok(())
        })?;
        Ok(Self { dxf, layers })
    }

    /// The unit of length that it names, if that is one for structures.
    pub fn unit(&self) -> Option<&'static str> {
        Some(match self.dxf.header.default_drawing_units {
            Units::Microns => "µm",
            Units::Millimeters => "mm",
            Units::Centimeters => "cm",
            Units::Decimeters => "dm",
            Units::Meters => "m",
            Units::Kilometers => "km",
            Units::Inches | Units::USSurveyInch => "in",
            Units::Feet | Units::USSurveyFeet => "ft",
            _ => return None,
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.layers.values().map(String::as_str)
    }

    /// Letter case does not matter in the names of layers.
    pub fn has_layer(&self, name: &str) -> bool {
        self.names()
            .any(|layer| layer.to_lowercase() == name.to_lowercase())
    }

    /// A layer with its coordinates times `scale`, and with gaps of at most `gap` closed.
    pub fn layer(&self, name: &str, scale: f64, gap: Option<f64>) -> Result<Layer, String> {
        let (name, mut gathered) = (name.to_lowercase(), Gathered::default());
        Walk::through(&self.dxf, Map::scaling(scale), &mut |entity, layer, map| {
            if self
                .layers
                .get(layer)
                .map_or(layer, String::as_str)
                .to_lowercase()
                == name
            {
                gathered.add(entity, map)
            } else {
                Ok(())
            }
        })?;
        Layer::new(gathered, gap)
    }
}
