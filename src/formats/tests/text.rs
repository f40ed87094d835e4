use super::super::{decode_text, read_text};
use super::{assert_refused, seeded};
use proptest::prelude::*;

#[test]
fn every_unicode_encoding_gives_the_same_text() {
    let plain = "φ = 1 # 𝜋\r\nb = 2\rc = 3\n\x1a";
    let marked = format!("\u{feff}{plain}");
    let mut files: Vec<Vec<u8>> = Vec::new();
    for text in [plain, &marked] {
        files.push(text.into());
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    files.push(marked.chars().map(u32::from).flat_map(u32::to_le_bytes).collect());
    files.push(marked.chars().map(u32::from).flat_map(u32::to_be_bytes).collect());
    for bytes in files {
        assert_eq!(decode_text(&bytes).unwrap(), "φ = 1 # 𝜋\nb = 2\nc = 3\n");
    }
}

#[test]
fn legacy_bytes_are_accepted_only_in_comments() {
    assert_eq!(decode_text(b"1 # \xb5m\n2").unwrap(), "1 # \u{fffd}m\n2");
    assert_refused(decode_text(b"# ok\r\n1\r\xb5m # no"), &["line 3", "0xb5", "UTF-8"]);
}

#[test]
fn binary_and_cut_files_are_refused() {
    assert_refused(decode_text(b"one\ntwo\0"), &["line 2", "binary"]);
    assert_refused(decode_text(b"a\x1ab"), &["line 1", "binary"]);
    assert_refused(decode_text(b"PK\x03\x04"), &["workbook"]);
    assert_refused(decode_text(b"\xff\xfea\0b"), &["damaged"]);
}

#[test]
fn reading_checks_the_path_and_the_size() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.txt");
    assert_refused(read_text(&path, 4), &["no such file"]);
    assert_refused(read_text(folder.path(), 4), &["folder"]);
    std::fs::write(&path, "1234").unwrap();
    assert_eq!(read_text(&path, 4).unwrap(), "1234");
    assert_refused(read_text(&path, 3), &["limit of 3 bytes"]);
}

#[cfg(unix)]
#[test]
fn an_endless_device_is_refused() {
    assert_refused(read_text("/dev/zero".as_ref(), 1000), &["limit"]);
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn no_bytes_panic(
        mark in prop::sample::select(vec![&b""[..], b"#", b"\xff\xfe", b"\xfe\xff", b"\xff\xfe\0\0"]),
        body in prop::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(b'\r')], 0..24),
    ) {
        if let Ok(text) = decode_text(&[mark, &body].concat()) {
            prop_assert!(!text.contains(['\r', '\0']));
        }
    }
}
