//! Text files as people save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::{Diagnostic, Span};

/// Decoded text, with `\n` as its only line end.
pub struct Text {
    pub content: String,
    /// A warning that the file names no encoding, and so was read in a guessed one.
    pub doubt: Option<Diagnostic>,
}

/// The bytes of a file of at most `most_mebibytes`.
pub fn load(path: &Path, most_mebibytes: u64) -> Result<Vec<u8>, Diagnostic> {
    let most = most_mebibytes << 20;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(most + 1).read_to_end(&mut bytes))
        .map_err(|error| Diagnostic::new(format!("cannot be read: {error}")).in_file(path))?;
    if bytes.len() as u64 > most {
        let message = format!("the file is larger than the limit of {most_mebibytes} MiB");
        return Err(Diagnostic::new(message).in_file(path));
    }
    Ok(bytes)
}

/// Reads and decodes a file of at most `most_mebibytes`.
pub fn read(path: &Path, most_mebibytes: u64) -> Result<Text, Diagnostic> {
    let mut text = decode(&load(path, most_mebibytes)?).map_err(|error| error.in_file(path))?;
    text.doubt = text.doubt.map(|doubt| doubt.in_file(path));
    Ok(text)
}

/// Decodes UTF-8, UTF-16 and UTF-32, and takes anything else for Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<Text, Diagnostic> {
    decode_or(bytes, WINDOWS_1252)
}

/// The same, but it guesses the code page of a text that has whole words beyond ASCII, as a machine in Russia or Japan
/// saves them. A lone µ or ° is too little to guess from.
pub fn decode_any_script(bytes: &[u8]) -> Result<Text, Diagnostic> {
    let start = &bytes[..bytes.len().min(1 << 16)];
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(start, false);
    let has_words = start
        .windows(3)
        .any(|letters| letters.iter().all(|byte| !byte.is_ascii()));
    decode_or(
        bytes,
        if has_words {
            detector.guess(None, chardetng::Utf8Detection::Deny)
        } else {
            WINDOWS_1252
        },
    )
}

fn decode_or(bytes: &[u8], code_page: &'static Encoding) -> Result<Text, Diagnostic> {
    let marked = |encoding: &'static Encoding, bytes| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        text.map(|text| text.into_owned()).ok_or(encoding.name())
    };
    let mut guessed_from = None;
    // Without a mark, the zero bytes of the first character give a wide encoding away.
    let decoded = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf_32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => utf_32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => marked(UTF_16LE, bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => marked(UTF_16BE, bytes),
        [0xef, 0xbb, 0xbf, ..] => marked(UTF_8, bytes),
        _ => Ok(match str::from_utf8(bytes) {
            Ok(text) => text.to_owned(),
            Err(error) => {
                guessed_from = Some(error.valid_up_to());
                code_page.decode_without_bom_handling(bytes).0.into_owned()
            }
        }),
    };
    let decoded = decoded.map_err(|encoding| {
        Diagnostic::new(format!(
            "the file starts as {encoding} text, but does not go on as such"
        ))
        .with_hint("save it again as UTF-8")
    })?;
    let content = tidy(&decoded);
    if content.contains('\0') {
        return Err(Diagnostic::new("this is not a text file"));
    }
    let doubt = guessed_from.map(|valid| {
        let at = tidy(&code_page.decode_without_bom_handling(&bytes[..valid]).0).len();
        let width = content.get(at..).and_then(|rest| rest.chars().next());
        Diagnostic::new(format!(
            "the file is not UTF-8, and was read as {}",
            code_page.name().replace("windows", "Windows")
        ))
        .at(Span::new(
            &content,
            at..at + width.map_or(0, char::len_utf8),
        ))
        .with_hint("if this line looks wrong, save the file as UTF-8")
        .into_warning("encoding")
    });
    Ok(Text { content, doubt })
}

/// Where the encoding was guessed, that guess is the likely cause of a fault in a line beyond ASCII.
pub fn blame_encoding(fault: Diagnostic, doubt: Option<&Diagnostic>) -> Diagnostic {
    match (doubt, &fault.span) {
        (Some(doubt), Some(span)) if !span.text.is_ascii() => {
            fault.with_hint(format!("{}; save it as UTF-8", doubt.message))
        }
        _ => fault,
    }
}

/// Drops byte-order marks and the end-of-file mark of DOS, and unifies line ends.
pub fn tidy(text: &str) -> String {
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\u{1a}', '\0']);
    text.replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

fn utf_32(bytes: &[u8], word: fn([u8; 4]) -> u32) -> Result<String, &'static str> {
    let (words, rest) = bytes.as_chunks();
    let text: Option<String> = words
        .iter()
        .map(|&bytes| char::from_u32(word(bytes)))
        .collect();
    text.filter(|_| rest.is_empty()).ok_or("UTF-32")
}
