//! The slope guard, which keeps a reconstruction near the plain one-sided difference.
//!
//! Where a speed jumps, φ steepens without bound. In a valley a few nodes wide every sub-stencil
//! then crosses a cliff, and the reconstruction digs a new minimum, which feeds itself. So with D the
//! cell's own slope, each face value is clipped to
//!
//! ```text
//! D ± (θ|D| + m + M h²),
//! ```
//!
//! where m is the least of the four nearest differences of slopes if they share a sign and lie within
//! a factor of 2, and otherwise 0. On resolved data the true value is D ± m/2, well inside.

use crate::scheme::Scheme;
use crate::scheme::kernel::Rows;
use crate::simd::{Lanes, Real, Task, lane_numbers};

/// θ and M above. M is in the units that the indicators see.
const SLOPE_SHARE: f64 = 0.25;
const THIRD_DERIVATIVE: f64 = 10.0;

/// Reconstructs `rows`, and clips the results.
pub(super) fn reconstruct_guarded<T: Real>(scheme: &Scheme, rows: Rows<'_, T>) {
    let width = scheme.order() + 1;
    scheme.reconstruct(Rows { right: rows.right, left: rows.left, ..rows });
    let nearest = &rows.lines[width.saturating_sub(6) / 2..][..width.min(6)];
    let rows = Rows { lines: nearest, ..rows };
    match nearest.len() {
        4 => scheme.instruction_set().run(Clip::<T, 4>(rows)),
        6 => scheme.instruction_set().run(Clip::<T, 6>(rows)),
        // Order 1 gives D itself.
        _ => {}
    }
}

struct Clip<'a, T, const NODES: usize>(Rows<'a, T>);

impl<T: Real, const NODES: usize> Task<T> for Clip<'_, T, NODES> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes<Real = T>>(self, lanes: V) {
        let Rows { lines, count, len, input_pitch, output_pitch, right, left, constants, .. } =
            self.0;
        let scale = lanes.constant(constants.output_scale);
        let slack = lanes.constant(THIRD_DERIVATIVE * constants.spacing.powi(2) / constants.gain);
        let numbers = lane_numbers(lanes);
        let (shared, whole) = (usize::from(self.0.rows_overlap), len.next_multiple_of(V::LEN));
        for row in 0..count {
            let lines: [&[T]; NODES] =
                std::array::from_fn(|node| &lines[node][row * input_pitch..][..whole]);
            let [right, left] =
                [&mut *right, &mut *left].map(|side| &mut side[row * output_pitch..][..whole]);
            for at in (0..whole).step_by(V::LEN) {
                let [low, high] = bounds(lanes, &lines, at, scale, slack);
                for (side, own) in
                    [(&mut right[at..], 0..len - shared), (&mut left[at..], shared..len)]
                {
                    let face = lanes.load(side);
                    let mut clipped = high.fast_min(low.fast_max(face));
                    // A vector can reach into the faces of other rows, which must stay as they are.
                    if count > 1 {
                        let [start, end] = [own.start, own.end].map(|end| end as f64 - at as f64);
                        let (from, until) = (
                            lanes.constant(start).at_most(numbers),
                            numbers.below(lanes.constant(end)),
                        );
                        clipped = V::blend(V::both(from, until), clipped, face);
                    }
                    clipped.store(side);
                }
            }
        }
    }
}

/// The least and the greatest face value of a vector of cells.
#[inline(always)]
fn bounds<V: Lanes, const NODES: usize>(
    lanes: V,
    lines: &[&[V::Real]; NODES],
    at: usize,
    scale: V,
    slack: V,
) -> [V; 2] {
    let zero = lanes.constant(0.0);
    let mut rises = [zero; NODES];
    for cell in 0..NODES - 1 {
        rises[cell] = lanes.load(&lines[cell + 1][at..]) - lanes.load(&lines[cell][at..]);
    }
    let (mut least, mut most) = (rises[1] - rises[0], rises[1] - rises[0]);
    for node in 1..NODES - 2 {
        let bend = rises[node + 1] - rises[node];
        (least, most) = (least.fast_min(bend), most.fast_max(bend));
    }
    // Unless the bends share a sign, `smallest` is negative and fails the test.
    let (smallest, largest) = (least.fast_max(-most), most.fast_max(-least));
    let bend = V::blend(largest.at_most(smallest + smallest), smallest, zero);
    // The two bends that order 3 sees agree too often by chance.
    let bend = if NODES < 6 { zero } else { bend };
    let own = rises[NODES / 2 - 1];
    let radius = scale * own.abs().mul_add(lanes.constant(SLOPE_SHARE), bend + slack);
    [scale * own - radius, scale * own + radius]
}
