//! Reduces a picture to 256 colours, which GIF requires and which keeps PNG small.
//!
//! Palette entries are colours of the picture itself, so flat areas keep their exact
//! colour. A quantiser that averages would tint white and flicker between frames.

use std::collections::BTreeMap;

use super::colour::Rgb;

const MAX_COLOURS: usize = 256;

pub(super) struct Indexed {
    /// Red, green and blue of each entry.
    pub palette: Vec<u8>,
    pub indices: Vec<u8>,
}

struct Candidate {
    colour: Rgb,
    pixels: u64,
    nearest_entry: u8,
    squared_error: u64,
}

pub(super) fn reduce(pixels: &[Rgb]) -> Indexed {
    let runs = || pixels.chunk_by(|a, b| a == b);
    let mut counts = BTreeMap::new();
    for run in runs() {
        *counts.entry(run[0]).or_insert(0) += run.len() as u64;
    }
    let mut candidates: Vec<Candidate> = counts
        .into_iter()
        .map(|(colour, pixels)| Candidate {
            colour,
            pixels,
            nearest_entry: 0,
            squared_error: 1 << 20,
        })
        .collect();

    // Each entry is the colour that the entries so far serve worst.
    let mut palette = Vec::new();
    for entry in 0..MAX_COLOURS.min(candidates.len()) {
        let worst =
            candidates.iter().max_by_key(|candidate| candidate.pixels * candidate.squared_error);
        let Some(&Candidate { colour, .. }) = worst else {
            break;
        };
        palette.extend(colour);
        for candidate in &mut candidates {
            let difference = |c: usize| u64::from(colour[c].abs_diff(candidate.colour[c])).pow(2);
            let squared_error = difference(0) + difference(1) + difference(2);
            if squared_error < candidate.squared_error {
                candidate.squared_error = squared_error;
                candidate.nearest_entry = entry as u8;
            }
        }
    }

    let mut indices = Vec::with_capacity(pixels.len());
    for run in runs() {
        let found = candidates.partition_point(|candidate| candidate.colour < run[0]);
        indices.extend(std::iter::repeat_n(candidates[found].nearest_entry, run.len()));
    }
    Indexed { palette, indices }
}
