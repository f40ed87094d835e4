//! Prints the functions of a scheme's kernel.

use std::collections::BTreeMap;

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::Path;
use weno_symbolic::graph::{Id, Listing, Var, Vertex};
use weno_symbolic::kernel::{CONVERTED, Faces, IN_SINGLE, Kernel, MixedKernel, Quick};

use super::code::{named_statements, number};

/// The function `faces`.
pub fn faces(kernel: &Kernel, core: &Path) -> TokenStream {
    let body = body(kernel);
    quote! {
        #[inline(always)]
        pub(super) fn faces<V: #core::__private::Lanes, const CAREFUL: bool>(
            cell: &impl #core::__private::Cell<V>,
        ) -> #core::__private::Faces<V> {
            #body
        }
    }
}

/// The type `Mixed`, which has the three parts of the kernel in mixed precision.
pub fn mixed(kernel: &MixedKernel, core: &Path) -> TokenStream {
    let Code { lanes, steps, values } = Code::new(&kernel.scale, &BTreeMap::new(), in_mixed);
    let scale = &values[kernel.scale.program.outputs[0].index()];
    let scale = quote!(#lanes #(#steps)* #scale);
    let Code { lanes, steps, values } = Code::new(&kernel.shares, &kernel.carried, in_mixed);
    let mut shares: Vec<_> =
        kernel.shares.program.outputs.iter().map(|id| &values[id.index()]).collect();
    let size = shares.pop();
    let shares = quote!(#lanes #(#steps)* ([#(#shares),*], #size));
    let Code { lanes, steps, values } = Code::new(&kernel.faces, &BTreeMap::new(), in_mixed);
    let faces = kernel.faces.program.outputs.iter().map(|id| &values[id.index()]);
    let count = Literal::usize_unsuffixed(CONVERTED);
    quote! {
        pub(super) struct Mixed;
        impl #core::__private::MixedKernel for Mixed {
            #[inline(always)]
            fn scale<V: #core::__private::Lanes>(cell: &impl #core::__private::Context<V>) -> V {
                #scale
            }
            #[inline(always)]
            fn shares<V: #core::__private::Lanes>(
                cell: &impl #core::__private::Context<V>,
                bends: [V; #count],
            ) -> ([V; #count], V) {
                #shares
            }
            #[inline(always)]
            fn faces<V: #core::__private::Lanes>(
                cell: &impl #core::__private::Context<V>,
                average: V,
                bends: [V; #count],
                shares: [V; #count],
            ) -> [V; 2] {
                #lanes #(#steps)* [#(#faces),*]
            }
        }
    }
}

fn body(kernel: &Kernel) -> TokenStream {
    let Code { lanes, steps, values } = Code::new(&kernel.listing, &kernel.carried(), variable);
    let both = |faces: Faces<Id>| (&values[faces.right.index()], &values[faces.left.index()]);
    let (right, left) = both(kernel.outputs.faces);
    let Some(Quick { total, limit, faces }) = kernel.outputs.quick else {
        return quote!(#lanes #(#steps)* ([#right, #left], ::core::option::Option::None));
    };
    let (total, (quick_right, quick_left)) = (&values[total.index()], both(faces));
    let ((quick, careful), limit) = (steps.split_at(kernel.usual_steps()), number(limit));
    quote! {
        #lanes
        #(#quick)*
        let in_range = #total.is_moderate(#limit);
        if !CAREFUL {
            return ([#quick_right, #quick_left], ::core::option::Option::Some(in_range));
        }
        #(#careful)*
        ([V::blend(in_range, #quick_right, #right), V::blend(in_range, #quick_left, #left)], ::core::option::Option::None)
    }
}

/// A listing as Rust.
struct Code {
    /// Names the vector that constants take their width from, if there are any.
    lanes: Option<TokenStream>,
    steps: Vec<TokenStream>,
    /// An expression for each step.
    values: Vec<TokenStream>,
}

impl Code {
    /// `carried` has the phase of each step that a later phase needs.
    fn new(
        listing: &Listing,
        carried: &BTreeMap<usize, usize>,
        variable: fn(Var) -> TokenStream,
    ) -> Self {
        let lines = listing.lines(|step| carried.contains_key(&step));
        let (steps, values) =
            named_statements(&listing.program, &lines, variable, |step, value| {
                let Some(&phase) = carried.get(&step) else { return value };
                let [phase, slot] =
                    [phase, carried.range(..step).count()].map(Literal::usize_unsuffixed);
                quote!(cell.carry(#phase, #slot, #value))
            });
        let has_constants =
            listing.program.steps.iter().any(|step| matches!(step, Vertex::Constant(_)));
        let lanes = has_constants.then(|| quote!(let lanes = cell.constants().gain;));
        Self { lanes, steps, values }
    }
}

fn variable(var: Var) -> TokenStream {
    match var {
        Var::Average(cell) => {
            let cell = Literal::u8_unsuffixed(cell);
            quote!(cell.average(#cell))
        }
        Var::Spacing => quote!(cell.constants().spacing),
        Var::Epsilon => quote!(cell.constants().epsilon),
        Var::Gain => quote!(cell.constants().gain),
        IN_SINGLE => quote!(cell.constants().in_single()),
        Var::OutputScale => quote!(cell.constants().output_scale),
        other => unreachable!("a kernel has no {other:?}"),
    }
}

/// The same in a kernel in mixed precision, whose data are arguments.
fn in_mixed(var: Var) -> TokenStream {
    match var {
        Var::Average(_) => quote!(average),
        Var::External(index) => {
            let place = Literal::usize_unsuffixed(index as usize % CONVERTED);
            if (index as usize) < CONVERTED {
                quote!(bends[#place])
            } else {
                quote!(shares[#place])
            }
        }
        other => variable(other),
    }
}
