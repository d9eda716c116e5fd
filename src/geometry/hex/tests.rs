//! The half-face queries against searching the whole mesh.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use super::*;
use crate::field::Vec3;

const EDGES: [[usize; 2]; 12] =
    [[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]];

pub(crate) fn assert_agrees_with_brute_force(mesh: &HexMesh) {
    let elements = mesh.elements();
    let pair = |a: u32, b: u32| [a.min(b), a.max(b)];
    let edges_of = |element: &[u32; 8]| EDGES.map(|[a, b]| pair(element[a], element[b]));
    let edges: BTreeSet<[u32; 2]> = elements.iter().flat_map(edges_of).collect();
    let those =
        |has: &dyn Fn(&[u32; 8]) -> bool| (0..elements.len()).filter(|&it| has(&elements[it])).collect::<Vec<_>>();
    for node in 0..mesh.nodes().len() as u32 {
        assert_eq!(mesh.elements_at_node(node), those(&|element| element.contains(&node)));
    }
    for &edge in edges.iter().step_by(1 + edges.len() / 300) {
        assert_eq!(mesh.elements_at_edge([edge[1], edge[0]]), those(&|element| edges_of(element).contains(&edge)));
        let adjacent =
            edges.iter().filter(|&&other| other != edge && (other.contains(&edge[0]) || other.contains(&edge[1])));
        assert_eq!(mesh.adjacent_edges(edge), adjacent.copied().collect::<Vec<_>>());
    }

    let face = |half: HalfFace| {
        let ring = mesh.nodes_of(half);
        let mut nodes = ring;
        nodes.sort_unstable();
        (half, nodes, [0, 1, 2, 3].map(|side| pair(ring[side], ring[(side + 1) % 4])))
    };
    let faces: Vec<_> = mesh.half_faces().map(face).collect();
    let twins: Vec<Option<HalfFace>> = faces
        .iter()
        .map(|own| faces.iter().find(|other| other.0 != own.0 && other.1 == own.1).map(|it| it.0))
        .collect();
    assert_eq!(mesh.half_faces().map(|half| mesh.twin(half)).collect::<Vec<_>>(), twins);
    assert_eq!(mesh.skin().count(), twins.iter().filter(|twin| twin.is_none()).count());
    for (element, twins) in twins.chunks(6).enumerate() {
        let beyond: BTreeSet<usize> = twins.iter().flatten().map(|twin| twin.element()).collect();
        assert_eq!(mesh.neighbours(element), Vec::from_iter(beyond));
    }
    for (half, nodes, sides) in faces.iter().step_by(1 + faces.len() / 200) {
        let wholes = faces.iter().zip(&twins).filter(|(face, twin)| twin.is_none_or(|twin| face.0 < twin));
        let adjacent = wholes.filter(|(face, _)| face.1 != *nodes && face.2.iter().any(|side| sides.contains(side)));
        assert_eq!(mesh.adjacent_faces(*half), adjacent.map(|(face, _)| face.0).collect::<Vec<_>>());
    }
}

/// Part of a grid, so that elements often meet only at an edge or a node, with everything renumbered and turned.
fn ragged(random: &mut fastrand::Rng, share: f64) -> HexMesh {
    let whole = HexGrid { divisions: [5, 4, 4] }.mesh(|point| point).unwrap();
    let mut order: Vec<u32> = (0..whole.nodes().len() as u32).collect();
    random.shuffle(&mut order);
    let mut nodes = whole.nodes().to_vec();
    order.iter().zip(whole.nodes()).for_each(|(&new, &node)| nodes[new as usize] = node);
    let mut elements: Vec<[u32; 8]> = whole.elements().iter().copied().filter(|_| random.f64() < share).collect();
    random.shuffle(&mut elements);
    for element in &mut elements {
        for _ in 0..6 {
            let turn =
                [[1, 2, 3, 0, 5, 6, 7, 4], [3, 2, 6, 7, 0, 1, 5, 4], [4, 5, 6, 7, 0, 1, 2, 3]][random.usize(..3)];
            *element = turn.map(|corner| element[corner]);
        }
        *element = element.map(|node| order[node as usize]);
    }
    HexMesh::new(nodes, elements).unwrap()
}

#[test]
fn queries_agree_with_brute_force_on_random_meshes() {
    let mut random = fastrand::Rng::with_seed(5);
    for share in [0.1, 0.25, 0.4, 0.5, 0.7, 1.0].repeat(3) {
        let mesh = ragged(&mut random, share);
        assert_agrees_with_brute_force(&mesh);
        assert!(
            (0..mesh.elements().len()).all(|element| (mesh.hexahedron(element).volume() - 1.0 / 80.0).abs() < 1e-12)
        );
    }
}

#[test]
fn a_grid_has_its_skin_interfaces_and_neighbours() {
    let mesh = HexGrid { divisions: [3, 4, 5] }.mesh(|point| point).unwrap();
    assert_eq!(size_of::<Option<HalfFace>>(), 4);
    assert_eq!(mesh.skin().count(), 2 * (12 + 15 + 20));
    assert_eq!(mesh.interfaces(|element| element < 24).count(), 12);
    assert_eq!(mesh.touching(16).map(|elements| elements.len()), [6, 12, 8]);
}

#[test]
fn a_ring_closes_whether_mapped_or_swept() {
    let grid = HexGrid { divisions: [2, 1, 8] };
    let mapped = |p: Vec3| Vec3::new((2.0 + p.x) * (TAU * p.z).cos(), p.y, (2.0 + p.x) * (TAU * p.z).sin());
    let square = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0], [0.0, 0.0]].map(|[x, y]| Vec3::new(x, y, 0.0));
    let swept = grid.mesh(sweep(&square).unwrap()).unwrap();
    let volume: f64 = (0..16).map(|element| swept.hexahedron(element).volume()).sum();
    assert!((volume - 12.0).abs() < 1e-12);
    for mesh in [grid.mesh(mapped).unwrap(), swept] {
        assert_eq!((mesh.nodes().len(), mesh.skin().count(), mesh.inverted().len()), (48, 48, 0));
        assert_agrees_with_brute_force(&mesh);
    }
}

#[test]
fn a_point_is_found_in_a_distorted_element() {
    let mut random = fastrand::Rng::with_seed(6);
    let mut vector = || Vec3::from_fn(|_, _| random.f64());
    for _ in 0..200 {
        let element = Hexahedron(Hexahedron::unit().0.map(|corner| corner + vector() * 0.3));
        let local = vector();
        assert!((element.local(element.at(local)).unwrap() - local).amax() < 1e-9);
        assert_eq!(element.local(element.at(Vec3::new(1.05, local.y, local.z))), None);
    }
}

#[test]
fn wedges_written_as_collapsed_hexahedra_are_neighbours() {
    let nodes = (0..8).map(|corner| Hexahedron::unit().0[corner].into()).collect();
    let mesh = HexMesh::new(nodes, vec![[0, 1, 2, 2, 4, 5, 6, 6], [0, 2, 3, 3, 4, 6, 7, 7]]).unwrap();
    assert_eq!((mesh.neighbours(0), mesh.skin().count(), mesh.elements_at_node(6)), (vec![1], 8, vec![0, 1]));
}
