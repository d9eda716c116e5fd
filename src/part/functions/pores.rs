//! Pores whose sizes and places are drawn at random (Ameta and Witherell, 2019, Table 3).
//!
//! A *random variable* is a placeholder in the graph until `pores` gives it a value for each pore. The value is a hash
//! of the seed, the variable and the pore, so it is the same for everyone. Links rely on that, so the hash can never
//! change.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use super::{Call, Evaluated, Function, Value, function};
use crate::base::error::ErrorKind;
use crate::field::{Binary, Leaf, Node, Unary, Vec3};
use crate::geometry::rods::{self, MAX_RODS, Rod};

pub(super) const FUNCTIONS: &[Function] = &[
    function("pores(count, diameter, centre, seed?)", pores),
    function("uniform(low, high)", |call| {
        let low = call.number(0)?;
        let high = call.number(1)?;
        let share = random_variable(call);
        let width = call.graph().sub(high, low);
        let rise = call.graph().mul(width, share);
        Ok(call.graph().add(low, rise).into())
    }),
    function("gaussian(mean, sigma)", gaussian),
    function("either(a, b)", |call| {
        let first = call.number(0)?;
        let second = call.number(1)?;
        let share = random_variable(call);
        let coin = call.graph().with_constant(Binary::Sub, share, 0.5);
        Ok(call.graph().select(coin, first, second).into())
    }),
];

const MAX_PORES: usize = 1_000_000;
/// The limit on the number of pores times the operations that place each.
const MAX_WORK: usize = 500_000_000;
const FARTHEST: f64 = 1e9;

/// A uniform number between 0 and 1 for each pore, whose index is passed as x. It is NaN until `pores` gives it a seed.
struct RandomVariable(Option<u64>);

/// One step of SplitMix64 (Steele, Lea and Flood, 2014), used as a hash.
fn splitmix64(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

impl Leaf for RandomVariable {
    fn at(&self, point: Vec3) -> f64 {
        let share =
            |stream: u64| ((splitmix64(stream ^ splitmix64(point.x as u64)) >> 12) as f64 + 0.5) / (1_u64 << 52) as f64;
        self.0.map_or(f64::NAN, share)
    }

    fn step(&self) -> f64 {
        1.0
    }
}

fn random_variable(call: &mut Call) -> Node {
    let zero = call.graph().constant(0.0);
    let node = call.graph().leaf(Arc::new(RandomVariable(None)), [zero; 3]);
    call.scope.random_variables.push(node);
    node
}

/// mean + σ √(−2 ln u) cos(2πv), from two uniform numbers u and v (Box and Muller, 1958).
fn gaussian(call: &mut Call) -> Evaluated<Value> {
    let mean = call.number(0)?;
    let sigma = call.number(1)?;
    let [size, turn] = [random_variable(call), random_variable(call)];
    let graph = call.graph();
    let logarithm = graph.unary(Unary::Ln, size);
    let square = graph.with_constant(Binary::Mul, logarithm, -2.0);
    let angle = graph.with_constant(Binary::Mul, turn, TAU);
    let factors = [sigma, graph.sqrt(square), graph.unary(Unary::Cos, angle)];
    let spread = graph.reduce(Binary::Mul, &factors);
    Ok(graph.add(mean, spread).into())
}

fn pores(call: &mut Call) -> Evaluated<Value> {
    let count = call.constant(0)?;
    let diameter = call.number(1)?;
    let is_count = (0.0..=MAX_PORES as f64).contains(&count) && count.fract() == 0.0;
    call.require(is_count, 0, &format!("must be a whole number from 0 to {MAX_PORES}"))?;
    let centre: [Node; 3] = call.number_list(2)?.try_into().map_err(|_| call.mismatch(2, "a vector of 3 numbers"))?;
    let seed = if call.count() > 3 { call.constant(3)? } else { 0.0 };
    if call.count() > 3 {
        call.require(seed.fract() == 0.0 && seed.abs() < 1e15, 3, "must be a whole number of at most 15 digits")?;
    }
    call.scope.rod_count += count as usize;
    call.require(call.scope.rod_count <= MAX_RODS, 0, &format!("takes the model past {MAX_RODS} struts and pores"))
        .map_err(|error| error.with_kind(ErrorKind::TooLarge))?;

    let axes = call.graph().position();
    for (axis, &coordinate) in centre.iter().enumerate() {
        let uses_later_axis = !call.scope.graph.used_among(&[coordinate], &axes[axis..]).is_empty();
        call.require(!uses_later_axis, 2, "is drawn in order: its y may use x, and its z may use x and y")?;
    }
    // The tape's x is the pore's number.
    let random_variables =
        call.scope.graph.used_among(&[centre[0], centre[1], centre[2], diameter], &call.scope.random_variables);
    let graph = call.graph();
    let stream = |index: u64| Arc::new(RandomVariable(Some(splitmix64(splitmix64(seed as i64 as u64) ^ index))));
    let mut swaps: HashMap<Node, Node> = random_variables
        .into_iter()
        .zip(0..)
        .map(|(random_variable, at)| (random_variable, graph.leaf(stream(at), axes)))
        .collect();
    let mut outputs = Vec::new();
    for (index, root) in centre.into_iter().chain([diameter]).enumerate() {
        let [drawn] = graph.replace([root], swaps.clone());
        swaps.extend(axes.get(index).map(|&axis| (axis, drawn)));
        outputs.push(drawn);
    }
    let tape = graph.tape(&outputs);
    call.require(tape.step_count() as f64 * count <= MAX_WORK as f64, 0, "is too many for formulas this long")
        .map_err(|error| error.with_kind(ErrorKind::TooLarge))?;

    let mut balls = Vec::with_capacity(count as usize);
    for pore in 0..count as u32 {
        let drawn = tape.at(Vec3::new(pore.into(), 0.0, 0.0));
        if let Some(bad) = drawn.iter().position(|value| value.is_nan() || value.abs() > FARTHEST) {
            return Err(
                call.error(if bad == 3 { 1 } else { 2 }, &format!("is undefined or enormous for pore {}", pore + 1))
            );
        }
        balls.extend((drawn[3] > 0.0).then(|| Rod::ball(Vec3::from_column_slice(&drawn[..3]), drawn[3] / 2.0)));
    }
    if balls.len() < count as usize {
        call.scope.warn(format!(
            "{} of {count} pores have no diameter above zero, and are left out",
            count as usize - balls.len()
        ));
    }
    rods::check_overlap(&balls)
        .map_err(|cause| call.error(1, &format!("is out of range: {}", cause.message())).with_kind(cause.kind()))?;
    Ok(rods::union(call.graph(), balls).into())
}
