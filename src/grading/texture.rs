//! Volumetric multi-texturing (Pratap and Crawford, 2003): gradients from faces and from blobs.

use indexmap::{IndexMap, IndexSet};

use super::Mixture;
use super::blends::{TINY, blend, difference, shepard_weights, weighted};
use super::curves::mix;
use crate::field::{Binary, Graph, Node};

/// One face with a prescribed composition.
pub(crate) struct FaceGradient {
    pub distance: Node,
    pub fractions: Mixture,
    /// For each of those components: 1 on the face, and 0 from its depth on.
    pub densities: IndexMap<usize, Node>,
}

/// The blending factor of the edge or the vertex where some graded faces meet.
pub(crate) struct Join {
    pub gradients: Vec<usize>,
    pub factor: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BlobOperation {
    Union,
    Intersection,
    Difference,
}

pub(crate) struct Blob {
    pub operation: BlobOperation,
    /// The density for each component that the blob acts on.
    pub densities: Mixture,
}

pub(crate) struct MultiTexture {
    pub gradients: Vec<FaceGradient>,
    pub joins: Vec<Join>,
    pub blobs: Vec<Blob>,
    /// The blending factor where no join gives one, and for unions of blobs.
    pub factor: f64,
    /// The power of the inverse distance weights.
    pub exponent: f64,
}

impl MultiTexture {
    /// A weight for each component. On a graded face they are exactly that face's fractions.
    pub fn weights(&self, graph: &mut Graph) -> Mixture {
        let mut weights = self.surface_gradient(graph);
        let strongest = |face: &FaceGradient| {
            Some(graph.reduce(Binary::Max, &face.densities.values().copied().collect::<Vec<_>>()))
        };
        let strengths: Vec<Option<Node>> = self.gradients.iter().map(strongest).collect();
        let covered = self.blended(graph, &strengths);
        for (component, density) in self.global_gradient(graph).0 {
            let own = weights.share(graph, component);
            let trimmed = difference(graph, density, covered);
            weights.0.insert(component, graph.add(own, trimmed));
        }
        weights
    }

    /// Equation 7: each component's blended density, times the faces' fractions of it weighted by inverse distance.
    fn surface_gradient(&self, graph: &mut Graph) -> Mixture {
        let distances: Vec<Node> = self.gradients.iter().map(|face| face.distance).collect();
        let exponent = graph.constant(self.exponent);
        let zero = graph.constant(0.0);
        let nearness = shepard_weights(graph, exponent, &distances);
        let components: IndexSet<usize> =
            self.gradients.iter().flat_map(|face| face.fractions.0.keys().copied()).collect();
        let weight = |component: usize| {
            let shares: Vec<Node> = self.gradients.iter().map(|face| face.fractions.share(graph, component)).collect();
            let density = |(face, &share): (&FaceGradient, &Node)| {
                face.densities.get(&component).copied().filter(|_| share != zero)
            };
            let densities: Vec<Option<Node>> = self.gradients.iter().zip(&shares).map(density).collect();
            let blended = self.blended(graph, &densities);
            let prescribed = weighted(graph, &nearness, &shares);
            let product = graph.mul(blended, prescribed);
            // Past every depth no distance is needed, and a tape drops them all.
            (component, if product == blended { product } else { graph.select(blended, zero, product) })
        };
        components.into_iter().map(weight).collect()
    }

    /// The smooth union (equation 5) of the densities of those faces that have one.
    fn blended(&self, graph: &mut Graph, densities: &[Option<Node>]) -> Node {
        let present: Vec<Node> = densities.iter().flatten().copied().collect();
        let factor = self.factor_at(graph, densities, &present);
        blend(graph, factor, &present)
    }

    /// Where only the two faces of an edge act, the factor is that edge's. Among more it is the mean
    /// over the pairs, weighted by their strength, and it passes to a vertex's own at the vertex.
    fn factor_at(&self, graph: &mut Graph, densities: &[Option<Node>], present: &[Node]) -> Node {
        let acting = |join: &Join| join.gradients.iter().map(|&face| densities[face]).collect::<Option<Vec<Node>>>();
        let joins = self.joins.iter().filter_map(|join| Some((acting(join)?, join.factor)));
        let (edges, vertices): (Vec<_>, Vec<_>) = joins.partition(|(densities, _)| densities.len() == 2);
        let mut factor = graph.constant(self.factor);
        if !edges.is_empty() {
            let mut earlier = graph.constant(0.0);
            let mut all_pairs = graph.constant(TINY);
            for &density in present {
                let pairs = graph.mul(earlier, density);
                (earlier, all_pairs) = (graph.add(earlier, density), graph.add(all_pairs, pairs));
            }
            let (mut least, mut most) = (self.factor, self.factor);
            for (pair, own) in edges {
                let strength = graph.reduce(Binary::Mul, &pair);
                let share = graph.div(strength, all_pairs);
                let change = graph.with_constant(Binary::Mul, share, own - self.factor);
                (factor, least, most) = (graph.add(factor, change), least.min(own), most.max(own));
            }
            factor = graph.clamp(factor, least, most);
        }
        for (densities, own) in vertices {
            let own = graph.constant(own);
            let weakest = graph.reduce(Binary::Min, &densities);
            let (least, most) = (graph.min(factor, own), graph.max(factor, own));
            let mixed = mix(graph, factor, own, weakest);
            let raised = graph.max(mixed, least);
            factor = graph.min(raised, most);
        }
        factor
    }

    /// The blobs' densities, joined by their operations (equation 13) from the first blob to the last.
    fn global_gradient(&self, graph: &mut Graph) -> Mixture {
        let mut gradient = Mixture::default();
        let factor = graph.constant(self.factor);
        for Blob { operation, densities } in &self.blobs {
            for (&component, &density) in &densities.0 {
                let joined = match (gradient.0.get(&component), operation) {
                    (None, BlobOperation::Union) => density,
                    (None, _) => continue,
                    (Some(&earlier), BlobOperation::Union) => blend(graph, factor, &[earlier, density]),
                    (Some(&earlier), BlobOperation::Intersection) => graph.mul(earlier, density),
                    (Some(&earlier), BlobOperation::Difference) => difference(graph, earlier, density),
                };
                gradient.0.insert(component, joined);
            }
        }
        gradient
    }
}
