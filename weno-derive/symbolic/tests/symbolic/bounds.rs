use weno_symbolic::bounds::global_bound;
use weno_symbolic::graph::{Expr, Graph, Var};

use crate::read;

/// The global bound on ∂H/∂φₓ, and whether it needed the range of the gradient.
pub fn alpha(hamiltonian: Expr<'_>, low: [f64; 2], high: [f64; 2]) -> (f64, bool) {
    let mut parts = Vec::new();
    let bound = global_bound(hamiltonian.derivative(Var::Gradient(0)), &mut parts);
    let corner = |[p, q]: [f64; 2]| [p, q, 0.0, 0.0, 0.0, 0.0];
    let ends: Vec<f64> = parts
        .iter()
        .flat_map(|part| <[f64; 2]>::from(part.range(&corner(low), &corner(high))))
        .collect();
    (
        bound
            .evaluate(|var| if let Var::Uniform(index) = var { ends[index as usize] } else { 0.7 }),
        !parts.is_empty(),
    )
}

#[test]
fn bounds_are_safe_and_within_two_percent() {
    // H, the half width of the box, the true bound, and whether it depends on the box.
    let cases = [
        ("3*phi_x - phi_y", 5.0, 3.0, false),
        ("sqrt(phi_x^2 + phi_y^2)", 0.0, 1.0, false),
        ("x*(phi_x*phi_x + phi_y**2)^0.5", 5.0, 0.7, false),
        ("sqrt(4*phi_x^2 + phi_y^2/x)", 5.0, 2.0, false),
        ("sqrt(phi_x^2 + phi_x*phi_y + phi_y^2)", 5.0, 1.0, false),
        ("(phi_x^4 + phi_y^4)^0.25", 5.0, 1.0, false),
        ("(sin(x) + sign(phi_x))*phi_x", 5.0, 0.7_f64.sin() + 1.0, false),
        ("abs(x*phi_x - phi_y) + max(phi_x, 0)", 5.0, 1.7, false),
        ("sqrt(1 + phi_x^2 + phi_y^2)", 0.75, 0.6, true),
        ("sqrt(1 + phi_x^2)", 1e6, 1.0, true),
        ("(phi_x + phi_y + 1)^2/2", 2.0, 5.0, true),
        ("-cos(phi_x + 1)", 3.0, 1.0, true),
        ("-cos(phi_x + 1)", 0.25, 1.25_f64.sin(), true),
        ("(phi_x^2 - 1)*(phi_x^2 - 4)/4", 2.0, 3.0, true),
        ("x*(phi_x^2 - 1)*(phi_x^2 - 4)/4", 1.5, 0.7 * 5.0 / 3.0 * (2.5_f64 / 3.0).sqrt(), true),
        ("phi_x/(1 + phi_x^2)", 10.0, 1.0, true),
    ];
    for (text, size, exact, needs_range) in cases {
        let (bound, needed) = alpha(read(&Graph::default(), text), [-size; 2], [size; 2]);
        assert!(
            bound >= exact * (1.0 - 1e-12) && bound <= 1.02 * exact,
            "{text}: {bound} for {exact}"
        );
        assert_eq!(needed, needs_range, "{text}");
    }
}

#[test]
fn singular_hamiltonians_have_no_finite_bound() {
    for text in
        ["sqrt(abs(phi_x))", "1/phi_x", "log(phi_x^2 + phi_y^2)", "phi_x/sqrt(phi_x^2 + phi_y^2)"]
    {
        assert!(!alpha(read(&Graph::default(), text), [-1.0; 2], [1.0; 2]).0.is_finite(), "{text}");
    }
}

#[test]
fn monotone_hamiltonians_are_recognised() {
    let cases = [
        ("sqrt(phi_x^2 + phi_y^2 + 1)", Some(true)),
        ("(x - 1)*sqrt(phi_x^2 + phi_y^2) + phi", Some(false)),
        ("phi_y^2 - 2*abs(phi_x)", Some(false)),
        ("1/(1 + phi_x^2)", Some(false)),
        ("max(abs(phi_x), abs(phi_y))^3", Some(true)),
        ("phi_x", None),
        ("(phi_x + 1)^2", None),
        ("phi_x^2 - phi_x^4", None),
        ("cos(abs(phi_x))", None),
        ("abs(phi_x^2 - 1)", None),
    ];
    for (text, rising) in cases {
        let graph = Graph::default();
        assert_eq!(
            read(&graph, text).trend_in_magnitude(0).map(|trend| trend.evaluate(|_| 0.7) > 0.0),
            rising,
            "{text}"
        );
    }
}
