//! The encoded files and the errors.

use std::io::Cursor;
use std::time::Duration;

use super::super::{Animation, Panel, png};
use super::{contours, line, plane};

fn size(bytes: &[u8]) -> (u32, u32) {
    png::Decoder::new(Cursor::new(bytes)).read_info().unwrap().info().size()
}

#[test]
fn png_files_are_small_and_sized_by_their_grid() {
    let single = png(&[contours(plane(41, f64::hypot))], 3).unwrap();
    assert_eq!(size(&single), (800, 640));
    assert!(single.len() < 80_000);
    let panels = vec![Panel::Curves(line(Vec::new())); 3];
    assert_eq!(size(&png(&panels, 2).unwrap()), (1080, 880));
}

#[test]
fn errors_name_their_cause() {
    let message = |panels: &[Panel], columns| png(panels, columns).unwrap_err().to_string();
    let (mut short, mut reversed) = (plane(3, f64::hypot), plane(3, f64::hypot));
    short.values.pop();
    reversed.y.coordinates.reverse();
    assert!(message(&[], 1).contains("panels"));
    assert!(message(&[contours(short.clone())], 0).contains("column"));
    assert!(message(&[contours(short)], 1).contains("3 by 3 points was given 8 values"));
    assert!(message(&[contours(reversed)], 1).contains("axis 'y'"));
}

#[test]
fn an_animation_loops_over_its_frames() {
    let mut animation = Animation::new(Vec::new(), Duration::from_millis(80)).unwrap();
    for height in [1.0, 2.0] {
        animation.add(&Panel::Curves(line(vec![(0.0, 0.0), (1.0, height)]))).unwrap();
    }
    let bytes = animation.finish().unwrap();
    let decoder = gif::Decoder::new(bytes.as_slice()).unwrap();
    assert_eq!(decoder.repeat(), gif::Repeat::Infinite);
    let delays: Vec<u16> = decoder.into_iter().map(|frame| frame.unwrap().delay).collect();
    assert_eq!(delays, [8, 8]);
}

#[test]
fn an_animation_reports_a_full_writer_and_missing_frames() {
    let mut space = [0; 100];
    let mut animation = Animation::new(space.as_mut_slice(), Duration::ZERO).unwrap();
    let error = animation.add(&Panel::Curves(line(Vec::new()))).unwrap_err();
    assert!(error.to_string().contains("writing the GIF failed"));
    assert!(animation.finish().unwrap_err().to_string().contains("frame"));
}
