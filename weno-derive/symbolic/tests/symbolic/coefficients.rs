use serde_json::{Value, json};
use weno_symbolic::{Coefficients, Rational, round};

fn text(row: &[Rational]) -> Vec<String> {
    row.iter().map(ToString::to_string).collect()
}

fn table(rows: &[Vec<Rational>]) -> Vec<Vec<String>> {
    rows.iter().map(|row| text(row)).collect()
}

/// The file holds the tables of Jiang and Shu (1996), Balsara and Shu (2000) and Gerolymos,
/// Sénéchal and Vallet (2009), as collected by the WenOOF authors.
#[test]
fn orders_3_to_17_equal_the_published_tables() {
    let published: Value =
        serde_json::from_str(include_str!("published-coefficients.json")).unwrap();
    for order in (3..=17).step_by(2) {
        let derived = Coefficients::new(order).unwrap();
        let matrices: Vec<_> = derived.jiang_shu().iter().map(|matrix| table(matrix)).collect();
        let derived = json!({ "linear_weights": text(derived.linear_weights()), "stencils": table(derived.stencils()), "jiang_shu": matrices });
        assert_eq!(derived, published["orders"][order.to_string()], "order {order}");
    }
}

/// Steps 1 to 3 of Rathan and Biswas, with the sign of 9/20 corrected.
#[test]
fn order_5_equals_the_paper() {
    let derived = Coefficients::new(5).unwrap();
    assert_eq!(text(derived.full_stencil()), ["1/30", "-13/60", "47/60", "9/20", "-1/20"]);
    assert_eq!(
        table(derived.stencils()),
        [["1/3", "-7/6", "11/6"], ["-1/6", "5/6", "1/3"], ["1/3", "5/6", "-1/6"]]
    );
    assert_eq!(text(derived.linear_weights()), ["1/10", "3/5", "3/10"]);
}

/// Step 4 of Rathan and Biswas prints 6Δx³·b and 6Δx³·c for p = a + bx + cx².
#[test]
fn order_5_polynomials_give_the_papers_b_and_c() {
    let b_of_spacing = [[-6.0, 24.0, -30.0, 12.0], [0.0, 6.0, -12.0, 6.0], [6.0, -12.0, 6.0, 0.0]];
    let b_of_position = [6.0, -18.0, 18.0, -6.0];
    let c_printed = [-3.0, 9.0, -9.0, 3.0];
    // Powers of two keep the arithmetic exact.
    let (h, x): (f64, f64) = (0.25, 2.0);
    for (k, polynomial) in Coefficients::new(5).unwrap().polynomials().iter().enumerate() {
        for node in 0..4 {
            let slope = |cell: usize| (f64::from(cell + 1 == node) - f64::from(cell == node)) / h;
            let in_xi = |power: usize| {
                (0..3).map(|cell| round(&polynomial[power][cell]) * slope(cell)).sum::<f64>()
            };
            // ξ = (x − xᵢ)/h + 1/2.
            let c = in_xi(2) / (h * h);
            let b = in_xi(1) / h + 2.0 * c * (h / 2.0 - x);
            assert_eq!(6.0 * h.powi(3) * c, c_printed[node], "c of stencil {k}, node {node}");
            assert_eq!(
                6.0 * h.powi(3) * b,
                b_of_spacing[k][node] * h + b_of_position[node] * x,
                "b of stencil {k}, node {node}"
            );
        }
    }
}

#[test]
fn linear_weights_rebuild_the_whole_full_stencil() {
    for order in [1, 7, 19, 25] {
        let derived = Coefficients::new(order).unwrap();
        let mut combined = vec![Rational::default(); order];
        for (k, (weight, stencil)) in
            derived.linear_weights().iter().zip(derived.stencils()).enumerate()
        {
            combined[k..].iter_mut().zip(stencil).for_each(|(sum, term)| *sum += weight * term);
        }
        assert_eq!(combined, derived.full_stencil());
        assert_eq!(combined.iter().sum::<Rational>().to_string(), "1");
    }
}

#[test]
fn even_and_huge_orders_are_refused() {
    for order in [0, 4, 1001] {
        assert!(
            Coefficients::new(order).unwrap_err().to_string().contains(&format!("not {order}"))
        );
    }
}
