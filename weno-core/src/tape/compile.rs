//! Orders lowered expressions into segments, and gives a register to each value that needs one.

use std::collections::{HashMap, HashSet};

use weno_symbolic::graph::{Binary, Expr, Id, Ternary, Unary, Var, Vertex};

use super::operation::{Function, Instruction, Operand, Operation, Segment};
use super::{External, Tape};

/// One instruction or function, before its values have places.
struct Step<'g> {
    /// What it gives, or for a [`Work::Sink`] hands on.
    value: Expr<'g>,
    load: Option<Expr<'g>>,
    /// What it reads besides the held value.
    operands: Vec<Expr<'g>>,
    work: Work,
}

/// Makes an operation, once its operands have places.
type Link = fn(&[Operand]) -> Operation;

enum Work {
    Link(Link),
    Sink(Operation),
    Apart(Function),
}

impl Tape {
    /// Compiles lowered expressions down to the parts that `is_input` picks, and returns those too.
    pub fn compile<'g>(
        outputs: &[Expr<'g>],
        watched: &[Expr<'g>],
        externals: &[External<'g>],
        is_input: impl Fn(Expr<'g>) -> bool,
    ) -> (Self, Vec<Expr<'g>>) {
        let (inputs, order) = depth_first(&[outputs, watched].concat(), externals, is_input);
        let mut sinks: HashMap<Id, Vec<Operation>> = HashMap::new();
        let writes = outputs.iter().zip((0..).map(Operation::Write));
        for (root, sink) in writes.chain(watched.iter().zip((0..).map(Operation::Watch))) {
            sinks.entry(root.id()).or_default().push(sink);
        }

        let (mut steps, mut held) = (Vec::new(), None);
        let computed = order.iter().map(|&value| (value, true));
        for (value, is_computed) in computed.chain(inputs.iter().map(|&value| (value, false))) {
            if is_computed {
                let step = Step::new(value, held, externals);
                held = matches!(step.work, Work::Link(_)).then_some(value);
                steps.push(step);
            }
            for sink in sinks.remove(&value.id()).unwrap_or_default() {
                let load = (held.replace(value) != Some(value)).then_some(value);
                steps.push(Step { value, load, operands: Vec::new(), work: Work::Sink(sink) });
            }
        }
        (Self { outputs: outputs.len(), ..Self::from_steps(steps, &inputs) }, inputs)
    }

    fn from_steps(steps: Vec<Step<'_>>, inputs: &[Expr<'_>]) -> Self {
        let mut readers: HashMap<Id, usize> = HashMap::new();
        steps.iter().flat_map(Step::reads).for_each(|read| *readers.entry(read).or_default() += 1);
        let mut places: HashMap<Id, Operand> =
            inputs.iter().map(|input| input.id()).zip((0..).map(Operand::Input)).collect();
        let (mut tape, mut free) = (Self::default(), Vec::new());
        for step in steps {
            let load = step.load.map(|value| places[&value.id()]);
            let operands: Vec<_> = step.operands.iter().map(|value| places[&value.id()]).collect();
            let is_kept =
                !matches!(step.work, Work::Sink(_)) && readers.contains_key(&step.value.id());
            let keep = is_kept.then(|| free.pop().unwrap_or(tape.registers as u32));
            if let Some(register) = keep {
                tape.registers = tape.registers.max(register as usize + 1);
                places.insert(step.value.id(), Operand::Register(register));
            }
            for read in step.reads() {
                let left = readers.entry(read).and_modify(|count| *count -= 1).or_default();
                if let (0, Operand::Register(register)) = (*left, places[&read]) {
                    free.push(register);
                }
            }
            let operation = match step.work {
                Work::Link(operation) => operation(&operands),
                Work::Sink(operation) => operation,
                Work::Apart(function) => {
                    let target = keep.expect("only a register can hand on a function's result");
                    tape.segments.push(Segment::Apart(function, operands, target));
                    continue;
                }
            };
            let instruction = Instruction { load, operation, keep };
            match tape.segments.last_mut() {
                Some(Segment::Chain(chain)) => chain.push(instruction),
                _ => tape.segments.push(Segment::Chain(vec![instruction])),
            }
        }
        tape
    }
}

fn external<'a, 'g>(expr: Expr<'g>, all: &'a [External<'g>]) -> Option<&'a External<'g>> {
    let Vertex::Var(Var::External(index)) = expr.vertex() else { return None };
    Some(&all[index as usize])
}

fn operands<'g>(expr: Expr<'g>, externals: &[External<'g>]) -> Vec<Expr<'g>> {
    match (external(expr, externals), term_in_sides(expr)) {
        (Some(call), _) => call.arguments.clone(),
        (None, Some((_, operands))) => operands.to_vec(),
        (None, None) => expr.operands().collect(),
    }
}

/// Recognises x ± a·(m ± p), where m and p are sides of a slope, and gives a, m, p and x.
fn term_in_sides(expr: Expr<'_>) -> Option<(Link, [Expr<'_>; 4])> {
    use Operation::{AddJump, AddSlope, SubSlope};
    fn sides(operands: &[Operand]) -> [u32; 2] {
        let [_, Operand::Input(m), Operand::Input(p)] = *operands else {
            unreachable!("variables are inputs")
        };
        [m, p]
    }
    let Vertex::Ternary(op @ (Ternary::MulAdd | Ternary::NegMulAdd), a, b, x) = expr.vertex()
    else {
        return None;
    };
    let [a, b, x] = [a, b, x].map(|id| expr.graph().expr(id));
    let is_side =
        |side: Expr<'_>| matches!(side.vertex(), Vertex::Var(Var::HalfMinus(_) | Var::HalfPlus(_)));
    [(a, b), (b, a)].into_iter().filter(|_| a != b).find_map(|(a, pair)| {
        let sum = pair.operands_of(Binary::Add);
        let (m, p) =
            sum.or(pair.operands_of(Binary::Sub)).filter(|&(m, p)| is_side(m) && is_side(p))?;
        let (link, m, p): (Link, _, _) = match (op == Ternary::MulAdd, sum.is_some()) {
            (true, true) => (|of| AddSlope(of[0], sides(of)), m, p),
            (false, true) => (|of| SubSlope(of[0], sides(of)), m, p),
            (true, false) => (|of| AddJump(of[0], sides(of)), m, p),
            (false, false) => (|of| AddJump(of[0], sides(of)), p, m),
        };
        Some((link, [a, m, p, x]))
    })
}

/// The inputs, and the other vertices in an order that mostly puts one just after an operand.
fn depth_first<'g>(
    roots: &[Expr<'g>],
    externals: &[External<'g>],
    is_input: impl Fn(Expr<'g>) -> bool,
) -> (Vec<Expr<'g>>, Vec<Expr<'g>>) {
    let (mut inputs, mut order, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let mut pending: Vec<_> = roots.iter().rev().map(|&root| (root, false)).collect();
    while let Some((expr, is_ready)) = pending.pop() {
        if is_ready {
            order.push(expr);
        } else if seen.insert(expr.id()) {
            let is_leaf = is_input(expr) || expr.operands().next().is_none();
            if is_leaf && external(expr, externals).is_none() {
                inputs.push(expr);
            } else {
                pending.push((expr, true));
                pending.extend(operands(expr, externals).into_iter().rev().map(|of| (of, false)));
            }
        }
    }
    (inputs, order)
}

impl<'g> Step<'g> {
    /// Computes `value`, from the one that is `held` if it can.
    fn new(value: Expr<'g>, held: Option<Expr<'g>>, externals: &[External<'g>]) -> Self {
        let mut operands = operands(value, externals);
        if let Some(call) = external(value, externals) {
            let work = Work::Apart(Function::External(call.routine.clone()));
            return Self { value, load: None, operands, work };
        }
        let mut place = operands.iter().position(|&operand| Some(operand) == held).unwrap_or(0);
        let mut work = work(value.vertex(), place);
        if let Some((link, _)) = term_in_sides(value) {
            (place, work) = (operands.len() - 1, Work::Link(link));
        } else if matches!(value.vertex(), Vertex::Ternary(Ternary::MulAdd, a, b, _) if a == b && place < 2)
        {
            (place, work) = (0, Work::Link(|of| Operation::SquareAdd(of[0])));
            operands.remove(0);
        }
        let start = matches!(work, Work::Link(_)).then(|| operands.remove(place));
        Self { value, load: start.filter(|&start| Some(start) != held), operands, work }
    }

    fn reads(&self) -> impl Iterator<Item = Id> {
        self.load.iter().chain(&self.operands).map(|value| value.id())
    }
}

/// How to compute a vertex whose operand in the given `place` is held.
fn work(vertex: Vertex, place: usize) -> Work {
    use Operation::*;
    Work::Link(match vertex {
        Vertex::Unary(op, _) => match op {
            Unary::Neg => |_| Neg,
            Unary::Abs => |_| Abs,
            Unary::Sign => |_| Sign,
            Unary::Power(2) => |_| Square,
            Unary::Sqrt => |_| Sqrt,
            Unary::Root => |_| Root,
            _ => return Work::Apart(Function::Unary(op)),
        },
        Vertex::Binary(op, ..) => match (op, place) {
            (Binary::Add, _) => |of| Add(of[0]),
            (Binary::Sub, 0) => |of| Sub(of[0]),
            (Binary::Sub, _) => |of| SubFrom(of[0]),
            (Binary::Mul, _) => |of| Mul(of[0]),
            (Binary::Div, 0) => |of| Div(of[0]),
            (Binary::Div, _) => |of| DivInto(of[0]),
            (Binary::Min, _) => |of| Min(of[0]),
            (Binary::Max, _) => |of| Max(of[0]),
            (Binary::Less, 0) => |of| Less(of[0]),
            (Binary::Less, _) => |of| Greater(of[0]),
            (Binary::LessEqual, 0) => |of| AtMost(of[0]),
            (Binary::LessEqual, _) => |of| AtLeast(of[0]),
            (Binary::Equal, _) => |of| Equal(of[0]),
            (Binary::Pow | Binary::Atan2 | Binary::Relative, _) => {
                return Work::Apart(Function::Binary(op));
            }
            (Binary::Direction, _) => unreachable!("lowering replaces it"),
        },
        Vertex::Ternary(op, ..) => match (op, place) {
            (Ternary::Select, 0) => |of| Select(of[0], of[1]),
            (Ternary::Select, 1) => |of| KeepIf(of[0], of[1]),
            (Ternary::Select, _) => |of| KeepUnless(of[0], of[1]),
            (Ternary::MulAdd, 2) => |of| AddProduct(of[0], of[1]),
            (Ternary::MulAdd, _) => |of| MulAdd(of[0], of[1]),
            (Ternary::MulSub, 2) => |of| SubFromProduct(of[0], of[1]),
            (Ternary::MulSub, _) => |of| MulSub(of[0], of[1]),
            (Ternary::NegMulAdd, 2) => |of| SubProduct(of[0], of[1]),
            (Ternary::NegMulAdd, _) => |of| NegMulAdd(of[0], of[1]),
            (Ternary::Reciprocal(_) | Ternary::DivideBeside, _) => {
                unreachable!("only derived kernels have {op:?}")
            }
        },
        Vertex::Constant(_) | Vertex::Var(_) => unreachable!("leaves are inputs"),
    })
}
