//! A kernel without the solver: derivatives of point values, and face values of cell averages.

use weno_core::WenoScheme;

#[derive(WenoScheme)]
#[weno(order = 5, indicator = "jiang-shu", weights = "z")]
struct WenoZ;

fn main() -> weno_core::Result<()> {
    // |x| at x = -3, …, 3: one node, with three ghosts on each side.
    let (mut minus, mut plus) = ([0.0_f64], [0.0]);
    WenoZ::derivatives(&[3.0, 2.0, 1.0, 0.0, 1.0, 2.0, 3.0], 1.0, &mut minus, &mut plus)?;
    println!("slopes at the kink: {minus:?} {plus:?}");
    assert!((minus[0] + 1.0).abs() < 1e-9 && (plus[0] - 1.0).abs() < 1e-9);

    // A step in f32: two cells, with two ghosts on each side.
    let (mut left, mut right) = ([0.0_f32; 2], [0.0; 2]);
    WenoZ::face_values(&[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], 0.1, &mut left, &mut right)?;
    println!("values on either side of the step: {} {}", right[0], left[1]);
    assert!(right[0].abs() < 1e-6 && (left[1] - 1.0).abs() < 1e-6);
    Ok(())
}
