//! Seeded random formulas, against the same arithmetic in Rust. On small integers both are exact.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use weno_core::{Axis, Scheme, Settings, Solver};

use crate::on;

/// Operands are written A, B and C.
type Operation = (&'static str, fn(f64, f64, f64) -> f64);

const OPERATIONS: [Operation; 17] = [
    ("-A", |a, _, _| -a),
    ("abs(A)", |a, _, _| a.abs()),
    ("sign(A)", |a, _, _| f64::from(a > 0.0) - f64::from(a < 0.0)),
    ("floor(A/4)", |a, _, _| (a / 4.0).floor()),
    ("A + B", |a, b, _| a + b),
    ("A - B", |a, b, _| a - b),
    ("min(A, B)", |a, b, _| a.min(b)),
    ("max(A, B)", |a, b, _| a.max(b)),
    ("A < B", |a, b, _| f64::from(a < b)),
    ("A <= B", |a, b, _| f64::from(a <= b)),
    ("A == B", |a, b, _| f64::from(a == b)),
    ("A / (1 + (B > 0))", |a, b, _| a / (1.0 + f64::from(b > 0.0))),
    ("A^2 + B", |a, b, _| a * a + b),
    ("A*B + C", |a, b, c| a * b + c),
    ("A*B - C", |a, b, c| a * b - c),
    ("C - A*B", |a, b, c| c - a * b),
    ("if(A > 1, B, C)", |a, b, c| if a > 1.0 { b } else { c }),
];
const ROWS: usize = 19;
const COLUMNS: usize = 17;

/// Formulas in φ = xy − 3, each with its value at every node.
fn leaves() -> Vec<(String, Vec<f64>)> {
    let leaf = |name: &str, value: fn(f64, f64) -> f64| {
        let at = |node: usize| value((node / COLUMNS) as f64 - 9.0, (node % COLUMNS) as f64 - 8.0);
        (name.to_owned(), (0..ROWS * COLUMNS).map(at).collect())
    };
    vec![
        leaf("3", |_, _| 3.0),
        leaf("x", |x, _| x),
        leaf("y", |_, y| y),
        leaf("phi", |x, y| x * y - 3.0),
        leaf("phi_x", |_, y| y),
        leaf("phi_y", |x, _| x),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_formula_has_its_value_whatever_the_order_of_its_parts(
        steps in prop::collection::vec((0..OPERATIONS.len(), [0..6_usize, 0..6, 0..6]), 1..7),
    ) {
        let mut parts = leaves();
        for (operation, back) in steps {
            let ((text, apply), [a, b, c]) =
                (OPERATIONS[operation], back.map(|back| &parts[parts.len() - 1 - back]));
            let text = text.replace('A', &a.0).replace('B', &b.0).replace('C', &c.0);
            let values: Vec<_> =
                (0..ROWS * COLUMNS).map(|node| apply(a.1[node], b.1[node], c.1[node])).collect();
            prop_assume!(values.iter().all(|value| value.abs() < 1e9));
            parts.push((format!("({text})"), values));
        }
        let problem = on([Axis::new("x", -9.0, 9.0, ROWS), Axis::new("y", -8.0, 8.0, COLUMNS)])
            .hamiltonian("0")
            .initial("x*y - 3")
            .time(0.0, 1.0);
        let settings = Settings::default().scheme(Scheme::named(1, "jiang-shu", "linear").unwrap());
        let mut solver = Solver::<f64>::new(&problem, &settings).unwrap();
        let (formula, expected) = &parts[parts.len() - 1];
        prop_assert_eq!(solver.evaluate(formula).unwrap(), &expected[..], "{}", formula);
    }
}
