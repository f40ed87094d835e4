//! What may come in over an edge, and what a held node may not do.

use weno_core::{Axis, Boundary, Flux, Front, Goal, Input, Reach, Scheme, Settings, Warning};

use crate::{arrival_at, assert_below, distance, least, on, plane, quiet_linf, solve, warnings};

fn unit(boundary: Boundary) -> Axis {
    Axis::new("x", 0.0, 1.0, 101).boundary(boundary)
}

#[test]
fn no_front_comes_in_over_a_default_edge() {
    let (speed, seed) =
        ("(1 + 0.5*sin(6*pi*x)*sin(6*pi*y))", "(sqrt((x - 0.2)^2 + (y - 0.1)^2) - 0.05)");
    let grid = plane(0.0, 1.0, 101).time(0.0, 0.8);
    let growing = grid.clone().initial(seed).front(Front::default().normal_speed(speed));
    let mut solver = solve(&growing, &Settings::default().arrival_times(true));
    // By fast marching on 1,601 points an axis.
    assert_below((arrival_at(&mut solver, &[1.0, 0.0]) - 0.762).abs(), 4e-3);
    assert_eq!(solver.warnings(), []);

    let inside_out = grid
        .clone()
        .initial(format!("-{seed}"))
        .front(Front::default().normal_speed(format!("-{speed}")));
    let mut other = solve(&inside_out, &Settings::default());
    assert_below((solver.volume().unwrap() + other.volume().unwrap() - 1.0).abs(), 1e-3);

    let equation = grid.initial(seed).hamiltonian(format!("{speed}*sqrt(phi_x^2 + phi_y^2)"));
    assert!(matches!(warnings(&equation, &Settings::default())[..], [Warning::Inflow { .. }, ..]));
}

#[test]
fn an_open_edge_lets_everything_out_and_nothing_in() {
    for flux in [Flux::LaxFriedrichs, Flux::LocalLaxFriedrichs, Flux::Upwind] {
        let settings = Settings::default().flux(flux);
        let fan = on([Axis::new("x", -1.0, 2.0, 301).boundary(Boundary::Open)])
            .hamiltonian("phi_x^2/2")
            .initial("x^2/2")
            .exact("x^2/(2 + 2*t)");
        assert_below(quiet_linf(&fan.time(0.0, 1.0), &settings), 1e-4);
        for (hamiltonian, exact) in
            [("phi_x", "max(x - t, 0) - 0.2"), ("-phi_x", "min(x + t, 1) - 0.2")]
        {
            let ramp =
                on([unit(Boundary::Open)]).hamiltonian(hamiltonian).initial("x - 0.2").exact(exact);
            assert_below(quiet_linf(&ramp.time(0.0, 0.5), &settings), 0.01);
        }
    }
}

#[test]
fn away_from_zero_turns_only_the_slopes_that_lead_to_zero() {
    let carried = |boundary, initial: &str| {
        solve(
            &on([unit(boundary)]).hamiltonian("phi_x").initial(initial).time(0.0, 0.5),
            &Settings::default(),
        )
    };
    for (initial, at_edge) in [("x - 0.2", -0.7), ("0.2 - x", 0.7)] {
        assert_below((carried(Boundary::AwayFromZero, initial).values()[0] - at_edge).abs(), 1e-12);
    }
    assert_below((least(&carried(Boundary::Extrapolate, "x + 0.2")) + 0.3).abs(), 1e-12);
    assert!(least(&carried(Boundary::AwayFromZero, "x + 0.2")) >= 0.2);
    assert!(
        carried(Boundary::AwayFromZero, "-x - 0.2").values().iter().all(|&value| value <= -0.2)
    );
}

#[test]
fn made_up_inflow_is_named_unless_it_is_exact_or_asked_for() {
    let line = |axis: Axis, initial: &str| {
        on([axis]).hamiltonian("-phi_x").initial(initial).time(0.0, 0.5)
    };
    let (bare, settings) = (Axis::new("x", 0.0, 1.0, 101), Settings::default());
    assert!(
        matches!(&warnings(&line(bare.clone(), "sin(4*x)"), &settings)[..], [Warning::Inflow { axis, edge: 1.0, .. }] if axis == "x")
    );
    assert_eq!(warnings(&line(bare, "3*x"), &settings), []);
    assert_eq!(warnings(&line(unit(Boundary::Extrapolate), "sin(4*x)"), &settings), []);
    let slanted = plane(0.0, 1.0, 41)
        .initial("x + y - 0.5")
        .front(Front::default().velocity(["1", "0"]))
        .time(0.0, 0.4);
    assert!(matches!(warnings(&slanted, &settings)[..], [Warning::Inflow { edge: 0.0, .. }]));
}

#[test]
fn a_shape_that_is_carried_in_is_named_unless_it_goes_on_straight() {
    let carried = |initial: &str, end: f64| {
        let front = Front::default().velocity(["-1", "0"]);
        let problem = plane(-1.0, 1.0, 81).initial(initial).front(front).time(0.0, end);
        warnings(&problem, &Settings::default())
    };
    // Continued straight, each of these circles would end over two cells out.
    for (centre, end) in [(0.8, 0.14), (0.97, 0.26), (1.0, 0.28)] {
        let found = carried(&format!("hypot(x - {centre}, y) - 0.6"), end);
        assert!(matches!(found[..], [Warning::Inflow { edge: 1.0, .. }]), "{centre}: {found:?}");
    }
    assert_eq!(carried("abs(y) - 0.4", 3.0), []);
    assert_eq!(carried("hypot(x - 0.3, y) - 0.6", 0.5), []);
}

#[test]
fn inflow_is_named_at_either_end_of_the_shortest_axes() {
    let settings = Settings::default().scheme(Scheme::named(3, "jiang-shu", "classic").unwrap());
    for (points, (hamiltonian, end)) in [3, 4, 5]
        .into_iter()
        .flat_map(|points| [(points, ("phi_x", 0.0)), (points, ("-phi_x", 1.0))])
    {
        let problem =
            on([Axis::new("x", 0.0, 1.0, points)]).hamiltonian(hamiltonian).initial("exp(2*x)");
        let found = warnings(&problem.time(0.0, 0.5), &settings);
        assert!(
            matches!(found[..], [Warning::Inflow { edge, .. }, ..] if edge == end),
            "{found:?}"
        );
    }
}

#[test]
fn a_tube_that_needs_states_beyond_the_grid_says_so_and_stays_bounded() {
    let tube = |most_speed: f64, end: f64| {
        let reach = Reach::new("sqrt(x^2 + v^2) - 0.3")
            .rate("x", "v")
            .rate("v", "u")
            .input(Input::range("u", -1.0, 1.0, Goal::Reach));
        let axes = [Axis::new("x", -3.0, 3.0, 61), Axis::new("v", -most_speed, most_speed, 41)];
        solve(&on(axes).reach(reach).time(0.0, end), &Settings::default())
    };
    let narrow = tube(1.0, 4.0);
    assert!(matches!(narrow.warnings(), [Warning::LeavesGrid { axis, .. }] if axis == "v"));
    // From (−3, −1) even a mass that may leave the grid ends 0.44 short.
    assert!(narrow.values()[0] > 0.4);
    assert_below(-least(&tube(1.0, 30.0)), 0.305);
    assert_eq!(tube(2.5, 1.5).warnings(), []);
}

#[test]
fn data_on_an_outflow_side_is_lost_without_a_trace() {
    for flux in [Flux::LaxFriedrichs, Flux::LocalLaxFriedrichs, Flux::Godunov] {
        let sides = [Boundary::DirichletFormula("-t/2".into()), Boundary::Dirichlet];
        for (initial, [low, high], free) in
            [("x", sides.clone(), 0..100), ("1 - x", [sides[1].clone(), sides[0].clone()], 1..101)]
        {
            let axis = Axis::new("x", 0.0, 1.0, 101).boundaries(low, high);
            let problem = on([axis]).hamiltonian("phi_x^2/2").initial(initial).time(0.0, 2.0);
            let mut solver = solve(&problem, &Settings::default().flux(flux));
            assert!(solver.steps() <= 336, "{}", solver.steps());
            let errors = solver.evaluate(&format!("phi - ({initial} - t/2)")).unwrap();
            assert_below(distance(errors[free].to_vec(), std::iter::repeat(0.0)), 1e-6);
        }
    }
    // A wall of high values holds nothing back, and a low one is an exit.
    let room = |right: &str, exact: &str| {
        let axis = Axis::new("x", 0.0, 1.0, 101)
            .boundaries(Boundary::Dirichlet, Boundary::DirichletFormula(right.into()));
        let problem =
            on([axis]).hamiltonian("abs(phi_x) - 1").initial("0").exact(exact).time(0.0, 3.0);
        quiet_linf(&problem, &Settings::default())
    };
    assert_below(room("50", "if(x > 0.999, 50, x)"), 1e-3);
    assert_below(room("0.5", "min(x, 1.5 - x)"), 0.01);
}

#[test]
fn a_formula_may_be_singular_at_a_held_node() {
    // Radial heat flow in a ball's shell, with 1/x at the held centre. x² + 6t solves it.
    let axis =
        Axis::new("x", 0.0, 1.0, 41).boundary(Boundary::DirichletFormula("x^2 + 6*t".into()));
    let problem = on([axis])
        .hamiltonian("-phi_xx - 2*phi_x/x")
        .initial("x^2")
        .exact("x^2 + 6*t")
        .time(0.0, 0.1);
    assert_below(quiet_linf(&problem, &Settings::default()), 1e-3);
}

#[test]
fn an_edge_that_decides_the_answer_gets_a_warning() {
    let (square, line) = (crate::plane(-1.0, 1.0, 21), on([Axis::new("x", -3.0, 3.0, 121)]));
    let continued =
        ["x", "y"].map(|name| Axis::new(name, -1.0, 1.0, 21).boundary(Boundary::Extrapolate));
    let (bent, carried) = (
        weno_core::Front::default().curvature("1"),
        weno_core::Front::default().velocity(["1", "0.5"]),
    );
    let noisy = Reach::new("x^2 - 7").rate("x", "0").mode(weno_core::Mode::Set).noise(["1"]);
    let (dense, banded) = (Settings::default(), Settings::default().band(6.0));
    for (number, (problem, settings)) in [
        (square.clone().front(bent.clone()).initial("y + log(cos(x))"), &dense),
        (square.front(bent).initial("x/2 - y + 0.2"), &banded),
        (on(continued).front(carried).initial("x/2 - y + 0.2"), &banded),
        (line.clone().reach(noisy), &dense),
        (line.hamiltonian("if(x < 0, 1.9, 2)*abs(phi_x)").initial("x"), &dense),
    ]
    .into_iter()
    .enumerate()
    {
        let is_of_edge = |warning: &Warning| {
            matches!(warning, Warning::Inflow { .. } | Warning::LeavesGrid { .. })
        };
        assert!(
            crate::warnings(&problem.time(0.0, 1.0), settings).iter().any(is_of_edge),
            "{number}"
        );
    }
}
