use super::super::{FormatError, NpyFile, npy_header};
use super::{assert_refused, seeded};
use proptest::prelude::*;
use tempfile::NamedTempFile;

fn with_header(version: u8, header: &str, data: &[u8]) -> Vec<u8> {
    let length = (header.len() as u32).to_le_bytes();
    let length = &length[..if version == 1 { 2 } else { 4 }];
    [b"\x93NUMPY", &[version, 0][..], length, header.as_bytes(), data].concat()
}

fn array(descr: &str, fortran_order: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran_order { "True" } else { "False" };
    let header =
        format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    with_header(1, &header, data)
}

fn save(bytes: &[u8]) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    file
}

fn read_all(bytes: &[u8]) -> Result<Vec<f64>, FormatError> {
    let saved = save(bytes);
    let file = NpyFile::open(saved.path())?;
    file.read_block(&vec![0; file.shape().len()], file.shape())
}

#[test]
fn every_type_reads_in_both_byte_orders() {
    let cases: [(&str, &[u8], f64); 14] = [
        ("f8", &(-0.1f64).to_le_bytes(), -0.1),
        ("f4", &1.5f32.to_le_bytes(), 1.5),
        ("f2", &[0x00, 0xc1], -2.5),
        ("f2", &[0x01, 0x00], 1.0 / 16_777_216.0),
        ("f2", &[0x00, 0x7c], f64::INFINITY),
        ("i1", &[0xfe], -2.0),
        ("i2", &(-300i16).to_le_bytes(), -300.0),
        ("i4", &(-70_000i32).to_le_bytes(), -70_000.0),
        ("i8", &(-5_000_000_000i64).to_le_bytes(), -5e9),
        ("u1", &[0xfe], 254.0),
        ("u2", &65_000u16.to_le_bytes(), 65_000.0),
        ("u4", &4_000_000_000u32.to_le_bytes(), 4e9),
        ("u8", &10u64.pow(19).to_le_bytes(), 1e19),
        ("b1", &[1], 1.0),
    ];
    for (code, little, value) in cases {
        let big: Vec<u8> = little.iter().rev().copied().collect();
        for (order, data) in [('<', little), ('>', &big)] {
            let descr = format!("{order}{code}");
            assert_eq!(read_all(&array(&descr, false, "1,", data)).unwrap(), [value], "{descr}");
        }
    }
}

#[test]
fn every_version_and_header_spelling_reads() {
    let header = r#"{"shape":(1L,2L),"fortran_order":False,"descr":"|u1"}"#;
    for version in 1..=3 {
        assert_eq!(read_all(&with_header(version, header, &[7, 8])).unwrap(), [7.0, 8.0]);
    }
    assert_eq!(read_all(&array("|u1", false, "", &[7])).unwrap(), [7.0]);
    assert!(read_all(&array("<f8", false, "0, 3", &[])).unwrap().is_empty());
}

/// Checks blocks of an array whose every element is its own C-order index.
fn check_blocks([n0, n1, n2]: [usize; 3], blocks: &[([usize; 3], [usize; 3])]) {
    for fortran_order in [false, true] {
        let c_index = |at: usize| {
            if fortran_order { (at % n0 * n1 + at / n0 % n1) * n2 + at / (n0 * n1) } else { at }
        };
        let data: Vec<u8> =
            (0..n0 * n1 * n2).flat_map(|at| (c_index(at) as f64).to_le_bytes()).collect();
        let saved = save(&array("<f8", fortran_order, &format!("{n0}, {n1}, {n2}"), &data));
        let file = NpyFile::open(saved.path()).unwrap();
        for (start, shape) in blocks {
            let range = |k: usize| start[k]..start[k] + shape[k];
            let rows = range(0).flat_map(|i| range(1).map(move |j| (i * n1 + j) * n2));
            let expected = rows.flat_map(|row| range(2).map(move |k| (row + k) as f64));
            assert!(file.read_block(start, shape).unwrap().into_iter().eq(expected));
        }
        assert_eq!(file.read_at(17).unwrap(), 17.0);
        assert_refused(file.read_at(n0 * n1 * n2), &["outside"]);
        assert_refused(file.read_block(&[usize::MAX, 0, 0], &[2, 1, 1]), &["outside"]);
        assert_refused(file.read_block(&[0], &[1]), &["outside"]);
    }
}

#[test]
fn blocks_come_back_in_c_order() {
    check_blocks([3, 4, 5], &[([0; 3], [3, 4, 5]), ([1, 1, 2], [2, 3, 2]), ([0, 0, 4], [3, 4, 1])]);
}

#[test]
fn blocks_may_span_many_reads() {
    check_blocks([1, 2, 140_000], &[([0; 3], [1, 2, 140_000]), ([0, 0, 9], [1, 2, 3])]);
    check_blocks([140_000, 1, 2], &[([1, 0, 0], [139_999, 1, 2])]);
}

#[test]
fn written_headers_are_aligned_and_read_back() {
    let header = npy_header(&[2], true);
    assert_eq!((header.len() % 64, header.last()), (0, Some(&b'\n')));
    assert!(String::from_utf8_lossy(&header).contains("'shape': (2,)"));
    let saved = save(&[&header[..], &1.5f32.to_le_bytes(), &f32::NAN.to_le_bytes()].concat());
    let file = NpyFile::open(saved.path()).unwrap();
    assert!(file.is_single_precision());
    assert_eq!(file.read_at(0).unwrap(), 1.5);
    assert!(file.read_at(1).unwrap().is_nan());
}

#[test]
fn unusable_files_say_why() {
    let huge = "4294967295, 4294967295, 4294967295";
    let cases = [
        (array("<c16", false, "1,", &[0; 16]), "complex"),
        (array("|O", false, "1,", &[]), "objects"),
        (array("<U3", false, "1,", &[]), "strings"),
        (array("<f8", false, "2,", &[0; 15]), "truncated"),
        (array("<f8", false, huge, &[]), "impossibly large"),
        (array("<f8", false, "-1,", &[]), "damaged"),
        (array("<f8", false, &"(".repeat(9000), &[]), "damaged"),
        (with_header(1, "{'descr': [('a', '<f8')]}", &[]), "structured"),
        (with_header(4, "{}", &[]), "version 4.0"),
        (npy_header(&[1], false)[..30].to_vec(), "truncated"),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff".to_vec(), "damaged"),
        (b"PK\x03\x04".to_vec(), ".npz"),
        (b"1,2,3".to_vec(), "not a .npy"),
        (Vec::new(), "empty"),
    ];
    for (bytes, phrase) in cases {
        assert_refused(read_all(&bytes), &[phrase]);
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn no_damage_panics(
        shape in "((0|1|2|3|4294967296|18446744073709551615),){0,4}",
        fortran_order: bool,
        edits in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 0..3),
    ) {
        let mut bytes = array("<i2", fortran_order, &shape, &[1; 54]);
        for (index, byte) in edits {
            *index.get_mut(&mut bytes) = byte;
        }
        let _ = read_all(&bytes);
    }
}
