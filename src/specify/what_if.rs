//! What the part becomes if its materials stray within their tolerances (Ameta and Witherell, 2019, figure 9).

use serde::{Deserialize, Serialize};

use crate::base::error::Result;
use crate::field::{Binary, Graph, Node, Unary};
use crate::part::{Part, Region};
use crate::sample::section::Frame;
use crate::sample::{Sampler, Ties, shade};

/// Pixels from one line of the grid that marks a change to the next.
const GRID_PITCH: usize = 8;

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct WhatIf {
    pub frame: Frame,
    /// By material: −1 is its lower limit, 0 nominal and 1 its upper limit.
    pub shifts: Vec<f64>,
    /// A place is marked if any fraction moves by more than this.
    pub threshold: f64,
    pub hidden: Vec<usize>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Shifted {
    /// The toleranced regions in their shifted shades, with a grid where they moved.
    #[serde(with = "serde_bytes")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint8Array<ArrayBuffer>"))]
    pub rgba: Vec<u8>,
    /// The share of their area that is marked.
    pub marked: f64,
    /// The most that any fraction moved.
    pub greatest: f64,
}

/// fᵢ′ = gᵢ / Σg, where gᵢ is fᵢ + shiftᵢ × its tolerance, cut to 0…1. The last node is max |fᵢ′ − fᵢ|.
fn shifted(graph: &mut Graph, region: &Region, components: &[usize], shifts: &[f64]) -> Vec<Node> {
    let zero = graph.constant(0.0);
    let nominal = |&component: &usize| {
        region.components.iter().position(|&own| own == component).map_or(zero, |it| region.fractions[it])
    };
    let nominals: Vec<Node> = components.iter().map(nominal).collect();
    let mut moved = nominals.clone();
    for (fraction, &component) in moved.iter_mut().zip(components) {
        let Some(tolerance) = region.tolerances.iter().find(|tolerance| tolerance.component == component) else {
            continue;
        };
        let share = shifts.get(component).map_or(0.0, |share| share.clamp(-1.0, 1.0));
        let shift = graph.with_constant(Binary::Mul, if share < 0.0 { tolerance.minus } else { tolerance.plus }, share);
        let shift = if tolerance.is_relative { graph.mul(shift, *fraction) } else { shift };
        let sum = graph.add(*fraction, shift);
        *fraction = graph.clamp(sum, 0.0, 1.0);
    }
    let whole = graph.reduce(Binary::Add, &moved);
    let mut moves = Vec::new();
    for (fraction, nominal) in moved.iter_mut().zip(nominals) {
        *fraction = graph.div(*fraction, whole);
        let change = graph.sub(*fraction, nominal);
        moves.push(graph.unary(Unary::Abs, change));
    }
    moved.push(graph.reduce(Binary::Max, &moves));
    moved
}

pub(crate) fn draw(part: &Part, WhatIf { frame, shifts, threshold, hidden }: &WhatIf) -> Result<Shifted> {
    let grid = frame.grid_through(part)?;
    let mentioned = |region: &Region| (0..=part.void()).filter(|&it| region.mentions(it)).collect::<Vec<_>>();
    let components: Vec<Vec<usize>> = part.regions.iter().map(mentioned).collect();
    let mut graph = part.graph.clone();
    let functions: Vec<_> =
        part.regions.iter().zip(&components).map(|(region, own)| shifted(&mut graph, region, own, shifts)).collect();
    let mut functions = functions.into_iter();
    let color = |component: usize| shade::color(part, component);
    let mut pixels = vec![([0; 4], f32::NAN); frame.width * frame.height];
    let sampler = Sampler::in_graph(part, &graph, Ties::Loose, |_| functions.next().unwrap_or_default());
    sampler.fill(&grid, frame.width, &mut pixels, |span, pixels| {
        let values: Vec<&[f32]> = span.functions().collect();
        let own = &components[span.region];
        if hidden.contains(&span.region) || part.regions[span.region].tolerances.is_empty() {
            return;
        }
        for ((index, pixel), column) in pixels.iter_mut().enumerate().zip(span.columns.clone()) {
            let moved = values[own.len()][index];
            let is_line = f64::from(moved) > *threshold && (column % GRID_PITCH == 0 || span.row % GRID_PITCH == 0);
            let shade = shade::mixed(
                own.iter().zip(&values).map(|(&component, fractions)| (fractions[index], color(component))),
            );
            *pixel = (if is_line { [17, 22, 28, 255] } else { shade }, moved);
        }
    });
    let moves = pixels.iter().map(|&(_, moved)| f64::from(moved)).filter(|moved| !moved.is_nan());
    Ok(Shifted {
        marked: moves.clone().filter(|moved| moved > threshold).count() as f64 / moves.clone().count().max(1) as f64,
        greatest: moves.fold(0.0, f64::max),
        rgba: pixels.iter().flat_map(|&(color, _)| color).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// At x = 20 and r = 3 of the paper's part the weights are 3, 10 and 0.
    #[test]
    fn the_three_extremes_of_figure_9_move_the_fractions_as_worked_by_hand() {
        let model = crate::Model::from_text(include_str!("../../models/three-materials.toml")).unwrap();
        let (a, b) = (3.0 / 13.0, 10.0 / 13.0);
        for (shifts, expected) in [
            ([-1.0, 1.0, -1.0], a - (a - 0.1) / 1.05),
            ([1.0, -1.0, 1.0], b - (b - 0.15) / 1.025),
            ([1.0, 0.0, 1.0], b - b / 1.175),
        ] {
            let frame = Frame {
                centre: [20.0, 0.0, 3.0],
                right: [1.0, 0.0, 0.0],
                up: [0.0, 0.0, 1.0],
                pixel: 1.0,
                width: 1,
                height: 1,
            };
            for (threshold, marked) in [(0.04, 1.0), (0.2, 0.0)] {
                let picture =
                    draw(&model.part, &WhatIf { frame, shifts: shifts.into(), threshold, hidden: Vec::new() }).unwrap();
                assert!((picture.greatest - expected).abs() < 1e-5, "{shifts:?}: {}", picture.greatest);
                assert_eq!(picture.marked, marked);
            }
        }
    }
}
