//! A mesh's morph targets and joints, as `pose.wgsl` reads them.
//!
//! Each vertex has a head, if the mesh has morph targets, and two entries for each set of joints. After those of all
//! vertices come the moves: the targets' offsets that are not zero, of which a face with hundreds of targets has few.
//! A head says where its vertex's moves start within the mesh's entries, and how many there are.

use crate::scene::Mesh;

pub(super) struct Deforms<'a> {
    mesh: &'a Mesh,
    /// The number of each vertex's moves; empty without morph targets.
    moves: Vec<u32>,
}

pub(super) fn finite_or_zero(value: f32) -> u32 {
    if value.is_finite() { value.to_bits() } else { 0 }
}

/// Each target's offsets of positions, of normals and of tangents.
fn lists(mesh: &Mesh) -> impl Iterator<Item = &Vec<[f32; 3]>> {
    mesh.morph_targets.iter().flat_map(|target| [&target.positions, &target.normals, &target.tangents])
}

impl<'a> Deforms<'a> {
    pub fn of(mesh: &'a Mesh) -> Self {
        let mut moves = vec![0; if mesh.morph_targets.is_empty() { 0 } else { mesh.positions.len() }];
        for list in lists(mesh) {
            moves.iter_mut().zip(list).for_each(|(count, offset)| *count += u32::from(*offset != [0.0; 3]));
        }
        Self { mesh, moves }
    }

    fn before_moves(&self) -> u64 {
        self.moves.len() as u64 + 2 * self.mesh.joints.len() as u64 * self.mesh.positions.len() as u64
    }

    pub fn count(&self) -> u64 {
        self.before_moves() + self.moves.iter().copied().map(u64::from).sum::<u64>()
    }

    /// Their count must fit a table.
    pub fn entries(&self) -> impl Iterator<Item = [u32; 4]> {
        let (mesh, mut next) = (self.mesh, self.before_moves() as u32);
        let of_vertex = move |vertex: usize| {
            let head = self.moves.get(vertex).map(|&count| [next, count, 0, 0]);
            next += head.map_or(0, |[_, count, ..]| count);
            head.into_iter().chain(mesh.joints.iter().zip(&mesh.weights).flat_map(move |(joints, weights)| {
                // A joint with no weight may have any number, and must not be looked up.
                let used = |i: usize| if weights[vertex][i] == 0.0 { 0 } else { u32::from(joints[vertex][i]) };
                [std::array::from_fn(used), weights[vertex].map(finite_or_zero)]
            }))
        };
        // An offset, and the number of its list.
        let moves_of = move |(vertex, &count): (usize, &u32)| {
            let offsets = lists(mesh).zip(0..).filter_map(move |(list, number)| Some((*list.get(vertex)?, number)));
            let entry = |(offset, number): ([f32; 3], u32)| {
                let [x, y, z] = offset.map(finite_or_zero);
                [x, y, z, number]
            };
            offsets.filter(|(offset, _)| *offset != [0.0; 3]).take(count as usize).map(entry)
        };
        (0..mesh.positions.len()).flat_map(of_vertex).chain(self.moves.iter().enumerate().flat_map(moves_of))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::MorphTarget;

    #[test]
    fn only_offsets_that_move_something_take_an_entry() {
        let mut mesh = Mesh::new(vec![[0.0; 3]; 3], Vec::new(), 0);
        mesh.morph_targets = vec![MorphTarget { positions: vec![[0.0; 3]; 3], ..MorphTarget::default() }; 350];
        mesh.morph_targets[349].positions[1][2] = 1.0;
        let deforms = Deforms::of(&mesh);
        let expected = [[3, 0, 0, 0], [3, 1, 0, 0], [4, 0, 0, 0], [0, 0, 1f32.to_bits(), 3 * 349]];
        assert_eq!((deforms.count(), deforms.entries().collect::<Vec<_>>()), (4, expected.into()));
    }
}
