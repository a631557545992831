//! Problem files as people save them.

use crackel::Problem;

use crate::fixture::{BAR, Desk, assert_contains};

fn sample() -> String {
    BAR.replace("\"Bar\"", "\"Träger\"")
        .replace("100 N/m", "100 J/m²")
}

#[test]
fn every_encoding_and_line_end_gives_the_same_problem() {
    let (desk, clean) = (Desk::new(), sample());
    let encoders: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| {
            text.chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect()
        },
        |text| {
            text.chars()
                .flat_map(|c| u32::from(c).to_be_bytes())
                .collect()
        },
    ];
    for encode in encoders {
        for (mark, line_end, file_end) in [
            ("", "\n", ""),
            ("\u{feff}", "\r\n", ""),
            ("", "\r", "\u{1a}"),
        ] {
            let text = format!("{mark}{}{file_end}", clean.replace('\n', line_end));
            let problem = Problem::load(desk.write("saved.toml", encode(&text))).unwrap();
            assert_eq!(problem.to_toml(), clean);
        }
    }
}

#[test]
fn what_is_not_text_is_refused() {
    let desk = Desk::new();
    let refusal = |bytes: &[u8]| Problem::load(desk.write("saved.toml", bytes)).unwrap_err();
    assert_contains(refusal(b"PK\x03\x04\x14\0\0\0\x08"), "not a text file");
    assert_contains(refusal(b"\xff\xfea\0b"), "starts as UTF-16LE");
    assert_contains(refusal(&vec![b' '; 17 << 20]), "limit of 16 MiB");
}

#[test]
fn a_fault_that_another_code_page_causes_names_the_encoding() {
    // The superscript two of the Western code page of DOS.
    let saved: Vec<u8> = BAR
        .replace("N/m", "J/m~")
        .bytes()
        .map(|byte| if byte == b'~' { 0xfd } else { byte })
        .collect();
    let desk = Desk::new();
    let error = Problem::load(desk.write("bar.toml", saved))
        .unwrap()
        .model()
        .unwrap_err();
    assert_contains(&error, "line 17");
    assert_contains(&error, "not UTF-8");
}
