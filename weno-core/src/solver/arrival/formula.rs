//! A formula in position and fields, evaluated on the grid.

use weno_symbolic::MAX_AXES;
use weno_symbolic::graph::{Graph, Program, Uses, Var, Vertex, lower};

use super::lattice::{Index, Lattice, Point};
use super::wave::{filled, reserved};
use crate::error::{Error, Result};
use crate::model::context::Context;
use crate::problem::Problem;
use crate::problem::field::NamedField;
use crate::problem::grid::Grid;
use crate::simd::{Buffer, CHUNK, InstructionSet};
use crate::solver::fields::SEAM_TOLERANCE;
use crate::tape::Tape;

pub(super) struct Formula<'a> {
    problem: &'a Problem,
    program: Program,
}

/// A formula with the values of the fields that it reads.
pub(super) struct Loaded<'a> {
    formula: &'a Formula<'a>,
    /// By the field's number. Those that are not read are empty.
    fields: Vec<Array>,
}

#[derive(Default)]
struct Array {
    values: Vec<f64>,
    /// Zero along the axes that it is constant on.
    strides: Index,
}

impl<'a> Formula<'a> {
    pub fn new(problem: &'a Problem, key: &str, text: &str) -> Result<Self> {
        let graph = &Graph::default();
        let banned = Uses::TIME | Uses::VALUE | Uses::GRADIENT | Uses::HESSIAN | Uses::INPUT;
        let root = Context::new(problem, graph)?.parse(key, text, banned)?.root;
        Ok(Self { problem, program: Program::new(graph, &[root]) })
    }

    pub fn reads_field(&self, number: usize) -> bool {
        self.program.variables().any(|var| var.field() == Some(number))
    }

    /// Whether it is known between the nodes, and could be zero there alone.
    pub fn could_hide_zeros(&self) -> bool {
        let graph = &Graph::default();
        let root = self.program.import(graph)[0];
        let switches = graph.reachable(&[root]).iter().any(|part| part.switch().is_some());
        switches && !root.depends_on(Uses::FIELD)
    }

    pub fn with_fields(&self) -> Result<Loaded<'_>> {
        let fields = self.problem.fields.iter().enumerate().map(|(number, field)| {
            if self.reads_field(number) {
                Array::read(field, &self.problem.grid)
            } else {
                Ok(Array::default())
            }
        });
        Ok(Loaded { formula: self, fields: fields.collect::<Result<_>>()? })
    }
}

impl Loaded<'_> {
    /// The values in C order: at the nodes, or with `shift` that part of a cell along one axis.
    pub fn at_nodes(&self, lattice: &Lattice, shift: Option<(usize, f64)>) -> Result<Vec<f64>> {
        let (graph, grid) = (&Graph::default(), &self.formula.problem.grid);
        let roots = lower(graph, &self.formula.program.import(graph));
        let (tape, leaves) = Tape::compile(&roots, &[], &[], |_| false);
        let coordinates = grid.axes().iter().enumerate().map(|(number, axis)| {
            let cells = shift.filter(|shift| shift.0 == number).map_or(0.0, |shift| shift.1);
            let values = (0..axis.points()).map(|at| axis.coordinate(at) + cells * axis.spacing());
            Array {
                values: values.collect(),
                strides: std::array::from_fn(|other| (other == number).into()),
            }
        });
        let coordinates: Vec<_> = coordinates.collect();
        let arrays: Vec<_> = (leaves.iter())
            .map(|leaf| match leaf.vertex() {
                Vertex::Var(Var::Coordinate(axis)) => Some(&coordinates[usize::from(axis)]),
                Vertex::Var(var) => var.field().map(|number| &self.fields[number]),
                Vertex::Constant(_)
                | Vertex::Unary(..)
                | Vertex::Binary(..)
                | Vertex::Ternary(..) => None,
            })
            .collect();
        let mut chunks: Vec<Buffer<f64>> = leaves.iter().map(|_| Buffer::new(CHUNK)).collect();
        for (chunk, leaf) in chunks.iter_mut().zip(&leaves) {
            chunk.fill(leaf.value().unwrap_or(0.0));
        }

        let (mut values, mut registers) = (reserved(lattice.nodes)?, Buffer::default());
        let (last, set, mut results) = (lattice.axes - 1, InstructionSet::best(), Vec::new());
        while values.len() < lattice.nodes {
            let (count, mut done) = (CHUNK.min(lattice.nodes - values.len()), 0);
            while done < count {
                let index = lattice.index::<MAX_AXES>(values.len() + done);
                let len = (count - done).min(lattice.points[last] - index[last]);
                for (chunk, array) in chunks.iter_mut().zip(&arrays) {
                    let Some(array) = array else { continue };
                    let (row, from) =
                        (&mut chunk[done..done + len], &array.values[array.offset(&index)..]);
                    if array.strides[last] == 0 {
                        row.fill(from[0])
                    } else {
                        row.copy_from_slice(&from[..len])
                    }
                }
                done += len;
            }
            let inputs: Vec<_> = chunks.iter().map(|chunk| (&chunk[..], true)).collect();
            tape.run_into(set, &inputs, &mut registers, count, &mut results);
            values.extend_from_slice(&results[0][..count]);
        }
        Ok(values)
    }

    /// The value at a point, which lies at `place` in cells. Fields are interpolated linearly.
    pub fn at(&self, lattice: &Lattice, point: &[f64], place: &Point) -> f64 {
        let interpolated = |array: &Array| {
            let corners = lattice.corners(place).into_iter();
            corners.map(|corner| corner.weight * array.values[array.offset(&corner.index)]).sum()
        };
        self.formula.program.evaluate(|var| match (var, var.field()) {
            (Var::Coordinate(axis), _) => point[usize::from(axis)],
            (_, number) => number.map_or(f64::NAN, |number| interpolated(&self.fields[number])),
        })[0]
    }
}

impl Array {
    fn read(field: &NamedField, grid: &Grid) -> Result<Self> {
        let (placement, shape) = (field.placement()?, grid.shape());
        let stored = placement.stored_shape(&shape);
        let mut values = filled(stored.iter().product(), f64::NAN)?;
        let put = |offset: usize, value| values[offset] = value;
        let seams = placement
            .sample(0, &vec![0; shape.len()], &shape, put)
            .map_err(|why| field.fault(why))?;
        let stride = |axis: usize| match stored.get(axis) {
            None | Some(1) => 0,
            Some(_) => stored[axis + 1..].iter().product(),
        };
        let array = Self { values, strides: std::array::from_fn(stride) };
        if !array.values.iter().all(|value| value.is_finite()) {
            for (node, index) in Lattice::of(grid).walk() {
                check_finite(
                    &format!("fields.{}", field.name),
                    grid,
                    node,
                    array.values[array.offset(&index)],
                )?;
            }
        }
        let size = array.values.iter().fold(0.0, |size: f64, value| size.max(value.abs()));
        match grid.axes().iter().zip(seams).find(|(_, gap)| *gap > SEAM_TOLERANCE * size) {
            None => Ok(array),
            Some((axis, gap)) => Err(field.fault(format!(
                "its values at the two ends of the periodic axis `{}` differ by up to {gap:.3e}; make them agree, or leave out the last",
                axis.name()
            ))),
        }
    }

    fn offset(&self, index: &Index) -> usize {
        index.iter().zip(&self.strides).map(|(at, stride)| at * stride).sum()
    }
}

/// Reads a field that no formula uses, so that a faulty one is still reported.
pub(super) fn check_field(field: &NamedField, grid: &Grid) -> Result<()> {
    Array::read(field, grid).map(drop)
}

pub(super) fn check_finite(key: &str, grid: &Grid, node: usize, value: f64) -> Result<()> {
    if value.is_finite() {
        return Ok(());
    }
    Err(Error::invalid(
        key,
        format!("it is not finite at {}, where it is {value}", grid.position(node)),
    ))
}
