//! Keeps track of the bricks that a narrow band lies in.
//!
//! They follow from φ alone, so a checkpoint need not hold them. Everywhere else φ is ± the band's
//! width in all three arrays, and passes leave it so.

use super::Solver;
use super::arrays::{Arrays, CURRENT};
use super::settled::Settled;
use crate::problem::Problem;
use crate::simd::Real;
use crate::sweep::{Bricks, Moment};

/// Above this share of the grid, one dense pass is quicker than many small blocks.
const MOST_SHARE: f64 = 0.6;

pub(super) struct BandBricks<T> {
    bricks: Bricks,
    chosen: Vec<bool>,
    width: T,
}

impl<T: Real> BandBricks<T> {
    pub fn new(arrays: &Arrays<T>, width: f64, problem: &Problem) -> Self {
        // A target seldom depends on the last state, so a game's sets are drawn out along that axis.
        let tile = if problem.is_reach() { [4, 16] } else { [8, 8] };
        let bricks = Bricks::small(&arrays.engine.setup.layout, tile);
        Self { chosen: vec![true; bricks.count()], bricks, width: T::round_from(width) }
    }

    /// For when φ may have changed anywhere.
    pub fn forget(&mut self) {
        self.chosen.fill(true);
    }

    /// Chooses the bricks that hold a node of the band or a neighbour of one.
    pub fn follow(&mut self, arrays: &mut Arrays<T>) {
        let chosen: Vec<usize> =
            (0..self.chosen.len()).filter(|&brick| self.chosen[brick]).collect();
        let values = &arrays.stored[CURRENT];
        let touched = arrays.engine.map(&chosen, |&brick| self.faces_touched(brick, values));
        let mut wanted = vec![false; self.chosen.len()];
        for (brick, faces) in chosen.into_iter().zip(touched) {
            let Some(faces) = faces else { continue };
            wanted[brick] = true;
            self.bricks.neighbours(brick, faces).for_each(|neighbour| wanted[neighbour] = true);
        }
        arrays.engine.unite(&mut wanted);
        let is_dense = wanted.iter().filter(|wanted| **wanted).count() as f64
            > MOST_SHARE * wanted.len() as f64;
        if is_dense {
            wanted.fill(true);
        }
        if is_dense || wanted != self.chosen {
            arrays.engine.choose((!is_dense).then_some((&self.bricks, &wanted)));
        }
        // Other passes may have used the spare arrays, and so have the stages in bricks that are now left.
        let everywhere = std::mem::take(&mut arrays.spares_overwritten);
        for brick in
            (0..wanted.len()).filter(|&brick| !wanted[brick] && (everywhere || self.chosen[brick]))
        {
            arrays.copy_to_spares(&self.bricks, brick);
        }
        self.chosen = wanted;
    }

    /// The brick's faces that hold a node of the band, if the brick holds any.
    fn faces_touched(&self, brick: usize, values: &[T]) -> Option<u16> {
        let is_inside = |value: &T| (*value < self.width) & (*value > -self.width);
        let mut touched: Option<u16> = None;
        self.bricks.all_rows(brick, |row| {
            let (values, could_add) = (&values[row.nodes], row.faces | row.ends[0] | row.ends[1]);
            if touched.is_some_and(|faces| faces & could_add == could_add) {
                return true;
            }
            let [first, last] = [0, values.len() - 1].map(|end| is_inside(&values[end]));
            if first || last || values.iter().fold(false, |any, value| any | is_inside(value)) {
                let ends = (u16::from(first) * row.ends[0]) | (u16::from(last) * row.ends[1]);
                *touched.get_or_insert(0) |= row.faces | ends;
            }
            true
        });
        touched
    }
}

impl<T: Real> Solver<T> {
    /// The numbers for a pass that, with a band, visits only that.
    pub(super) fn moment_in_band(&self) -> Moment<'static> {
        Moment { sparse: self.band_bricks.is_some(), ..self.moment() }
    }

    pub(super) fn follow_band(&mut self) {
        self.band_bricks.iter_mut().for_each(|bricks| bricks.follow(&mut self.arrays));
    }

    /// For when φ may have changed anywhere.
    pub(super) fn forget_what_was_seen(&mut self) {
        self.first_survey = None;
        self.band_bricks.iter_mut().for_each(BandBricks::forget);
        self.settled.iter_mut().for_each(Settled::forget);
    }
}
