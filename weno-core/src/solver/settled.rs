//! Skips the parts of a tube that cannot change.
//!
//! If a brick and its neighbours came through more than a whole step's stages unchanged, the next stage would
//! give it the very same bits again. So skipping it changes no result, and needs no checkpoint.

use super::arrays::{Arrays, CURRENT, stage_input};
use crate::simd::Real;
use crate::sweep::{Bricks, Moment};

/// Below this share of the grid, skipping saves less than smaller blocks cost.
const LEAST_SHARE: f64 = 0.15;
/// Comparing arrays has a cost too. Where it finds too little, it pauses for this many stages.
const PAUSE: usize = 32;

pub(super) struct Settled {
    bricks: Bricks,
    /// The stages in a row that have left each brick as it was.
    still: Vec<usize>,
    /// The stages in a row that have been compared, and those that are left of a pause.
    compared: usize,
    paused: usize,
    /// The range of this rank's part of each brick that is skipped.
    skipped: Vec<Option<(f64, f64)>>,
    /// The range of all that is skipped.
    range: (f64, f64),
    /// The step, the unit of φ and the guard that the last stage had.
    last: (f64, f64, bool),
}

const NO_RANGE: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);

fn hull(a: (f64, f64), b: (f64, f64)) -> (f64, f64) {
    (a.0.min(b.0), a.1.max(b.1))
}

impl Settled {
    pub fn new<T: Real>(arrays: &Arrays<T>) -> Self {
        let bricks = Bricks::long(&arrays.engine.setup.layout);
        let count = bricks.count();
        Self {
            bricks,
            still: vec![0; count],
            compared: 0,
            paused: 0,
            skipped: vec![None; count],
            range: NO_RANGE,
            last: (0.0, 0.0, false),
        }
    }

    /// For when φ may have changed anywhere.
    pub fn forget(&mut self) {
        self.still.fill(0);
        self.compared = 0;
    }

    /// Chooses the bricks for a stage of a step that has so many.
    pub fn before_stage<T: Real>(
        &mut self,
        arrays: &mut Arrays<T>,
        moment: &Moment<'_>,
        stages: usize,
    ) {
        // A change that rounded to nothing may not do so in a longer step.
        let last = std::mem::replace(&mut self.last, (moment.step, moment.height, moment.guarded));
        if moment.step > last.0 || (moment.height, moment.guarded) != (last.1, last.2) {
            self.forget();
        }
        let is_still = |brick: usize| self.still[brick] > stages;
        let is_needed =
            |brick| !(is_still(brick) && self.bricks.neighbours(brick, u16::MAX).all(is_still));
        let mut needed: Vec<bool> = (0..self.still.len()).map(is_needed).collect();
        let is_dense = (needed.iter().filter(|needed| !**needed).count() as f64)
            < LEAST_SHARE * needed.len() as f64;
        if is_dense {
            needed.fill(true);
        }
        if std::mem::take(&mut arrays.spares_overwritten) {
            (0..needed.len())
                .filter(|&brick| is_still(brick))
                .for_each(|brick| arrays.copy_to_spares(&self.bricks, brick));
        }
        if is_dense && self.compared > stages {
            self.forget();
            self.paused = PAUSE;
        }
        if needed.iter().zip(&self.skipped).all(|(needed, skipped)| *needed == skipped.is_none()) {
            return;
        }
        for (brick, skipped) in self.skipped.iter_mut().enumerate() {
            *skipped = (!needed[brick]).then(|| {
                skipped.unwrap_or_else(|| range_of(&self.bricks, brick, arrays.get(CURRENT)))
            });
        }
        let (low, high) = self.skipped.iter().flatten().copied().fold(NO_RANGE, hull);
        let mut extremes = [-low, high];
        arrays.engine.ranks.maximum(&mut extremes);
        self.range = (0.0 - extremes[0], extremes[1] + 0.0);
        arrays.engine.choose((!is_dense).then_some((&self.bricks, &needed)));
    }

    /// Notes which bricks the numbered stage changed, and widens its `range` to those that it skipped.
    pub fn after_stage<T: Real>(
        &mut self,
        arrays: &mut Arrays<T>,
        number: usize,
        range: (f64, f64),
    ) -> (f64, f64) {
        if self.paused > 0 {
            self.paused -= 1;
            return range;
        }
        self.compared += 1;
        let (start, output) = (&arrays.stored[CURRENT], &arrays.stored[stage_input(number + 1)]);
        let bricks: Vec<usize> = (0..self.still.len()).collect();
        let mut moved = arrays.engine.map(&bricks, |&brick| {
            self.skipped[brick].is_none()
                && !self.bricks.all_rows(brick, |row| start[row.nodes.clone()] == output[row.nodes])
        });
        arrays.engine.unite(&mut moved);
        for (still, moved) in self.still.iter_mut().zip(moved) {
            *still = if moved { 0 } else { *still + 1 };
        }
        hull(range, self.range)
    }
}

fn range_of<T: Real>(bricks: &Bricks, brick: usize, values: &[T]) -> (f64, f64) {
    let mut range = NO_RANGE;
    bricks.all_rows(brick, |row| {
        range = values[row.nodes]
            .iter()
            .fold(range, |range, &value| hull(range, (value.into(), value.into())));
        true
    });
    range
}
