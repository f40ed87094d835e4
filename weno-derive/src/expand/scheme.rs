//! Emits a `WenoScheme`.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::{DeriveInput, Path};
use weno_symbolic::graph::Var;

use super::code::{number, wrapped_statements};
use super::scheme_input::Checked;

pub fn emit(input: &DeriveInput, core: &Path, checked: &Checked) -> TokenStream {
    let kernel = checked.design.derive();
    let variable = |var| match var {
        Var::Average(cell) => {
            let cell = Literal::u8_unsuffixed(cell);
            quote!(cell.average(#cell))
        }
        Var::Spacing => quote!(cell.constants().spacing),
        Var::Epsilon => quote!(cell.constants().epsilon),
        Var::Gain => quote!(cell.constants().gain),
        _ => quote!(cell.constants().output_scale),
    };
    let carried = kernel.carried();
    let (steps, results) = wrapped_statements(&kernel.program, variable, |step, value| {
        let Some(&stage) = carried.get(&step) else { return value };
        let [stage, slot] = [stage, carried.range(..step).count()].map(Literal::usize_unsuffixed);
        quote!(cell.carry(#stage, #slot, #value))
    });
    let body = match &results[..] {
        [total, quick_right, quick_left, right, left] => {
            let (quick, careful) = steps.split_at(kernel.quick_steps());
            quote! {
                #(#quick)*
                let in_range = #total.is_moderate();
                if !CAREFUL {
                    return ([#quick_right, #quick_left], ::core::option::Option::Some(in_range));
                }
                #(#careful)*
                ([V::blend(in_range, #quick_right, #right), V::blend(in_range, #quick_left, #left)], ::core::option::Option::None)
            }
        }
        faces => quote!(#(#steps)* ([#(#faces),*], ::core::option::Option::None)),
    };
    let (has_quick_form, has_stages) = (results.len() > 2, !carried.is_empty());
    let uses_constants = kernel
        .program
        .steps
        .iter()
        .any(|step| matches!(step, weno_symbolic::graph::Node::Constant(_)));
    let lanes = uses_constants.then(|| quote!(let lanes = cell.constants().gain;));
    let summary = format!(" {}", checked.summary);
    let cost = format!(" Operations per node, for both sides: {}.", kernel.cost);
    let order = Literal::usize_unsuffixed(checked.design.coefficients.order());
    let weights = kernel.linear_weights.iter().map(|&weight| number(weight));
    let (epsilon, ignores_sign) = (number(checked.epsilon), kernel.ignores_sign);
    let flops = Literal::usize_unsuffixed(kernel.cost.flops());
    let name = &input.ident;
    let (generics, arguments, bounds) = input.generics.split_for_impl();
    // In a module of its own, the kernel's variables cannot meet a name of the user's.
    quote! {
        const _: () = {
            #[allow(clippy::approx_constant)]
            mod __weno {
                #[inline(always)]
                pub(super) fn faces<V: #core::__private::Lanes, const CAREFUL: bool>(
                    cell: &impl #core::__private::Cell<V>,
                ) -> #core::__private::Faces<V> {
                    #lanes
                    #body
                }
            }
            #[doc = #summary]
            ///
            #[doc = #cost]
            #[automatically_derived]
            impl #generics #core::WenoScheme for #name #arguments #bounds {
                const ORDER: ::core::primitive::usize = #order;
                const LINEAR_WEIGHTS: &'static [::core::primitive::f64] = &[#(#weights),*];
                const EPSILON: ::core::primitive::f64 = #epsilon;
            }
            #[automatically_derived]
            impl #generics #core::__private::Kernel for #name #arguments #bounds {
                const IGNORES_SIGN: ::core::primitive::bool = #ignores_sign;
                const HAS_QUICK_FORM: ::core::primitive::bool = #has_quick_form;
                const HAS_STAGES: ::core::primitive::bool = #has_stages;
                const FLOPS: ::core::primitive::usize = #flops;
                #[inline(always)]
                fn faces<__V: #core::__private::Lanes, const __CAREFUL: ::core::primitive::bool>(
                    __cell: &impl #core::__private::Cell<__V>,
                ) -> #core::__private::Faces<__V> {
                    __weno::faces::<__V, __CAREFUL>(__cell)
                }
            }
        };
    }
}

/// Stands in after an error, so that uses of the scheme do not add errors of their own.
pub fn placeholder(input: &DeriveInput, core: &Path) -> TokenStream {
    let name = &input.ident;
    let (generics, arguments, bounds) = input.generics.split_for_impl();
    quote! {
        impl #generics #core::WenoScheme for #name #arguments #bounds {
            const ORDER: ::core::primitive::usize = 1;
            const LINEAR_WEIGHTS: &'static [::core::primitive::f64] = &[];
            const EPSILON: ::core::primitive::f64 = 1.0;
        }
        impl #generics #core::__private::Kernel for #name #arguments #bounds {
            const IGNORES_SIGN: ::core::primitive::bool = true;
            const HAS_QUICK_FORM: ::core::primitive::bool = false;
            const HAS_STAGES: ::core::primitive::bool = false;
            const FLOPS: ::core::primitive::usize = 0;
            fn faces<__V: #core::__private::Lanes, const __CAREFUL: ::core::primitive::bool>(
                _: &impl #core::__private::Cell<__V>,
            ) -> #core::__private::Faces<__V> {
                ::core::unreachable!()
            }
        }
    }
}
