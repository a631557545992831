//! The encodings in which editors save text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Drops a byte-order mark and turns UTF-16 into UTF-8. All else passes unchanged, as it may be binary.
pub(super) fn without_wide_encoding(bytes: &[u8]) -> Cow<'_, [u8]> {
    // Both formats start with ASCII, so a zero among the first two bytes shows UTF-16.
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let body = &bytes[mark..];
    if encoding == UTF_8 {
        return Cow::Borrowed(body);
    }
    let (text, _) = encoding.decode_without_bom_handling(body);
    Cow::Owned(text.into_owned().into_bytes())
}

/// Decodes a name or a line. One that is not UTF-8 is taken as Windows-1252, and `notes` says so.
pub(super) fn name(bytes: &[u8], notes: &mut Vec<String>) -> String {
    if let Ok(name) = str::from_utf8(bytes) {
        return name.to_owned();
    }
    let name = WINDOWS_1252
        .decode_without_bom_handling(bytes)
        .0
        .into_owned();
    notes.push(format!(
        "{name:?} is not UTF-8 and was read as Windows-1252; save the file as UTF-8 if that is wrong"
    ));
    name
}

/// A piece of a file, short and safe to print.
pub(super) fn quote(bytes: &[u8]) -> String {
    const SHOWN: usize = 40;
    let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN)]);
    let rest = if bytes.len() > SHOWN { "…" } else { "" };
    format!("{shown:?}{rest}")
}

/// The line, counted from one, that holds a byte.
pub(super) fn line_of(bytes: &[u8], offset: usize) -> usize {
    let ends_line = |i: usize| match bytes[i] {
        b'\n' => true,
        b'\r' => bytes.get(i + 1) != Some(&b'\n'),
        _ => false,
    };
    1 + (0..offset.min(bytes.len()))
        .filter(|&i| ends_line(i))
        .count()
}
