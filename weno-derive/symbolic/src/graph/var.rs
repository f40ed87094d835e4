//! The free variables of the graph, and their kinds.

use std::ops::BitOr;

use crate::MAX_AXES;

/// A free variable. A `u8` names an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Var {
    Time,
    Coordinate(u8),
    /// φ.
    Value,
    Gradient(u8),
    /// A second derivative, with the lower axis first.
    Hessian(u8, u8),
    Field(u32),
    /// A field that changes in time: now, and at the time that a stage's result belongs to.
    TimedField(u32),
    NextTimedField(u32),
    /// A control or disturbance.
    Input(u32),
    /// A number that is the same at every node, but not known when the graph is built.
    Uniform(u32),
    /// The ends of a range of gradients.
    Low(u8),
    High(u8),
    /// The node's number along an axis.
    Index(u8),
    /// Half of φ⁻ and of φ⁺: their sum is the mean and their difference the half jump.
    HalfMinus(u8),
    HalfPlus(u8),
    /// φ at a nearby node.
    Neighbour([i8; MAX_AXES]),
    /// What a Runge-Kutta stage combines its Euler step with.
    Base,
    /// A result of code outside the graph.
    External(u32),
    /// An indicator's `p1`, `p2`, …
    Derivative(u8),
    /// One of the cell averages that a kernel reads.
    Average(u8),
    /// A kernel's constants; see [`crate::kernel::Kernel`].
    Spacing,
    Epsilon,
    Gain,
    OutputScale,
}

/// A set of kinds of variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uses(u32);

impl Uses {
    pub const NONE: Self = Self(0);
    pub const COORDINATES: Self = Self(0x3f);
    pub const GRADIENT: Self = Self(0x3f << 8);
    pub const TIME: Self = Self(1 << 16);
    pub const VALUE: Self = Self(1 << 17);
    pub const HESSIAN: Self = Self(1 << 18);
    pub const FIELD: Self = Self(1 << 19);
    pub const INPUT: Self = Self(1 << 20);
    pub const UNIFORM: Self = Self(1 << 21);
    pub const POLYNOMIAL: Self = Self(1 << 22);
    /// Anything else that differs from node to node.
    pub const NODE: Self = Self(1 << 23);

    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn within(self, other: Self) -> bool {
        self.without(other) == Self::NONE
    }
}

impl BitOr for Uses {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Var {
    /// The number of the field that it reads.
    pub fn field(self) -> Option<usize> {
        if let Self::Field(index) | Self::TimedField(index) | Self::NextTimedField(index) = self {
            Some(index as usize)
        } else {
            None
        }
    }

    pub fn uses(self) -> Uses {
        match self {
            Self::Time => Uses::TIME,
            Self::Coordinate(axis) | Self::Index(axis) => Uses(1 << axis),
            Self::Value => Uses::VALUE,
            Self::Gradient(axis) => Uses(1 << (8 + axis)),
            Self::Hessian(..) => Uses::HESSIAN,
            Self::Field(_) => Uses::FIELD,
            Self::TimedField(_) | Self::NextTimedField(_) => Uses::FIELD | Uses::TIME,
            Self::Input(_) => Uses::INPUT,
            Self::Uniform(_) | Self::Spacing | Self::Epsilon | Self::Gain | Self::OutputScale => {
                Uses::UNIFORM
            }
            Self::Derivative(_) => Uses::POLYNOMIAL,
            Self::Low(_)
            | Self::High(_)
            | Self::HalfMinus(_)
            | Self::HalfPlus(_)
            | Self::Neighbour(_)
            | Self::Base
            | Self::External(_)
            | Self::Average(_) => Uses::NODE,
        }
    }
}
