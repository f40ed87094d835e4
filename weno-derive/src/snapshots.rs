//! Pins the generated code. `cargo xtask regen` rewrites the snapshots.

use proc_macro2::TokenStream;
use syn::{DeriveInput, parse_quote};

use crate::expand;

fn check(name: &str, derive: fn(&DeriveInput, &str) -> TokenStream, input: &DeriveInput) {
    let code = prettyplease::unparse(&syn::parse2(derive(input, "weno_core")).unwrap());
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(name, code);
    });
}

#[test]
fn schemes() {
    let cases = [
        (
            "order5_arc_length",
            parse_quote!(
                #[weno(order = 5, indicator = "arc-length")]
                struct WenoL;
            ),
        ),
        (
            "order5_jiang_shu",
            parse_quote!(
                #[weno(order = 5, indicator = "jiang-shu")]
                struct WenoJp;
            ),
        ),
        (
            "order3_z",
            parse_quote!(
                #[weno(order = 3, indicator = "jiang-shu", weights = "z")]
                struct Z3;
            ),
        ),
        (
            "order7_linear",
            parse_quote!(
                #[weno(order = 7, weights = "linear")]
                struct Upwind7;
            ),
        ),
    ];
    for (name, input) in &cases {
        check(name, expand::scheme, input);
    }
}

#[test]
fn hamiltonian() {
    let input = parse_quote! {
        #[hamiltonian(formula = "c * (2 + sin(x)) * sqrt(phi_x^2 + phi_y^2)", axes = "x, y")]
        struct NormalMotion { c: f64 }
    };
    check("normal_motion", expand::hamiltonian, &input);
}
