//! The operations of the graph, and what each means on plain numbers.

use std::ops::BitOr;

use crate::MAX_AXES;

/// The position of a node in its graph or program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u32);

impl Id {
    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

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
    pub fn uses(self) -> Uses {
        match self {
            Self::Time => Uses::TIME,
            Self::Coordinate(axis) | Self::Index(axis) => Uses(1 << axis),
            Self::Value => Uses::VALUE,
            Self::Gradient(axis) => Uses(1 << (8 + axis)),
            Self::Hessian(..) => Uses::HESSIAN,
            Self::Field(_) => Uses::FIELD,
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
            | Self::External(_)
            | Self::Average(_) => Uses::NODE,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Neg,
    Abs,
    Sign,
    Floor,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    /// A whole power, from 2 up.
    Power(u32),
    /// The square root of a number from 1 up.
    Root,
    /// 4·atanh(z)/z, with |z| held below 1.
    Atanhc,
    /// The integral over a cell. Kernels replace it, so it is never evaluated.
    Integral,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
    Atan2,
    /// Comparisons give 1 or 0.
    Less,
    LessEqual,
    Equal,
    /// a/√(a² + b), or 0 where that is 0/0: a component over its norm.
    Direction,
    /// a times some positive factor that depends on b alone and brings b near 1.
    Relative,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ternary {
    /// b where a is not zero, else c.
    Select,
    /// a·b + c, a·b − c and c − a·b.
    MulAdd,
    MulSub,
    NegMulAdd,
    /// The reciprocal of the numbered operand. All three can share one division.
    Reciprocal(u8),
    /// a/b. It can share one division with a/c.
    DivideBeside,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The bits of an `f64`.
    Constant(u64),
    Var(Var),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    Ternary(Ternary, Id, Id, Id),
}

impl Node {
    pub fn operands(self) -> impl Iterator<Item = Id> {
        let operands = match self {
            Self::Constant(_) | Self::Var(_) => [None; 3],
            Self::Unary(_, a) => [Some(a), None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::Ternary(_, a, b, c) => [Some(a), Some(b), Some(c)],
        };
        operands.into_iter().flatten()
    }

    pub(super) fn map(self, rename: impl Fn(Id) -> Id) -> Self {
        match self {
            Self::Constant(_) | Self::Var(_) => self,
            Self::Unary(op, a) => Self::Unary(op, rename(a)),
            Self::Binary(op, a, b) => Self::Binary(op, rename(a), rename(b)),
            Self::Ternary(op, a, b, c) => Self::Ternary(op, rename(a), rename(b), rename(c)),
        }
    }
}

impl Unary {
    /// The functions that a formula can call.
    pub const NAMED: [(&str, Self); 13] = [
        ("abs", Self::Abs),
        ("sign", Self::Sign),
        ("floor", Self::Floor),
        ("sqrt", Self::Sqrt),
        ("exp", Self::Exp),
        ("log", Self::Log),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
        ("tan", Self::Tan),
        ("atan", Self::Atan),
        ("sinh", Self::Sinh),
        ("cosh", Self::Cosh),
        ("tanh", Self::Tanh),
    ];

    /// The lower-case name, as formulas and SIMD lanes spell it.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn apply(self, a: f64) -> f64 {
        match self {
            Self::Neg => -a,
            Self::Abs => a.abs(),
            Self::Sign if a == 0.0 => 0.0,
            Self::Sign => a.signum(),
            Self::Floor => a.floor(),
            Self::Sqrt | Self::Root => a.sqrt(),
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Atan => a.atan(),
            Self::Sinh => a.sinh(),
            Self::Cosh => a.cosh(),
            Self::Tanh => a.tanh(),
            Self::Power(2) => a * a,
            Self::Power(n) => a.powi(n as i32),
            Self::Atanhc if a == 0.0 => 4.0,
            Self::Atanhc => {
                let z = a.abs().min(1.0 - f64::EPSILON);
                4.0 * z.atanh() / z
            }
            Self::Integral => f64::NAN,
        }
    }
}

impl Binary {
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div | Self::Relative => a / b,
            Self::Pow => a.powf(b),
            // Unlike `f64::min`, these pass a NaN on, so that it cannot go unnoticed.
            Self::Min | Self::Max if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Atan2 => a.atan2(b),
            Self::Less => f64::from(a < b),
            Self::LessEqual => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
            Self::Direction if a == 0.0 => 0.0,
            Self::Direction => a / (a * a + b).sqrt(),
        }
    }
}

impl Ternary {
    pub fn apply(self, a: f64, b: f64, c: f64) -> f64 {
        match self {
            Self::Select if a == 0.0 => c,
            Self::Select => b,
            Self::MulAdd => a * b + c,
            Self::MulSub => a * b - c,
            Self::NegMulAdd => c - a * b,
            Self::Reciprocal(which) => 1.0 / [a, b, c][usize::from(which)],
            Self::DivideBeside => a / b,
        }
    }
}
