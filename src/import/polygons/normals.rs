//! Normals for the faces that come without.

use glam::{DVec3, Vec3};

use super::{NONE, Polygons, Smoothing};
use crate::Topology;
use crate::import::error::Result;
use crate::import::job::Job;

/// Faces that meet at a wider angle keep their edge. It is just short of a chamfer's 45 degrees.
const CREASE: f32 = 44.0_f32.to_radians();

/// Faces whose normals have a cosine beyond this, either way, lie in one plane.
const FLAT: f32 = 0.999;

/// How many of the other faces at an edge one is compared with: enough for two faces that are each stored twice.
const AT_EDGE: usize = 3;

/// One face at the vertex in hand.
struct Wedge {
    corner: usize,
    /// The positions before and after the corner.
    neighbours: [u32; 2],
    normal: Vec3,
    /// The face's angle at the vertex: as a weight, it makes the result the same however a face is cut up.
    angle: f32,
    smoothing: Smoothing,
    /// Another wedge that shares its normal, or itself for the one that stands for them all.
    leader: usize,
    /// Whether its front is that one's back.
    is_turned: bool,
}

impl Polygons {
    pub(super) fn fill_in_normals(&mut self, job: &Job) -> Result<()> {
        let mut faces = Vec::new();
        for (style, stretch) in &self.stretches {
            if style.topology == Topology::Triangles && style.smoothing != Smoothing::Flat {
                for face in stretch.clone().filter(|&face| self.lacks_normals(face)) {
                    if faces.is_empty() {
                        faces = job.filled(Vec3::ZERO, self.ends.len())?;
                    }
                    faces[face] = self.face_normal(face);
                }
            }
        }
        if faces.is_empty() {
            return Ok(());
        }
        let (starts, around) = self.corners_by_position(&faces, job)?;
        let face_of = self.faces_by_corner(job)?;
        let unassigned = self.corners.len() - self.normals.indices.len();
        job.reserve(&mut self.normals.indices, unassigned)?;
        self.normals.indices.resize(self.corners.len(), NONE);

        let (mut wedges, mut links, mut sums) = (Vec::new(), Vec::new(), Vec::new());
        for range in starts.windows(2) {
            wedges.clear();
            for (leader, &corner) in around[range[0] as usize..range[1] as usize].iter().enumerate() {
                let face = face_of.get(corner as usize).map_or(corner / 3, |&face| face) as usize;
                wedges.push(self.wedge(corner as usize, face, faces[face], leader));
            }
            join(&mut wedges, &mut links);
            sums.clear();
            sums.resize(wedges.len(), (Vec3::ZERO, [NONE; 2]));
            for wedge in 0..wedges.len() {
                let (leader, is_turned) = leader(&mut wedges, wedge);
                sums[leader].0 += turned(wedges[wedge].normal, is_turned) * wedges[wedge].angle;
            }
            for wedge in 0..wedges.len() {
                let (leader, is_turned) = leader(&mut wedges, wedge);
                let (sum, indices) = &mut sums[leader];
                let index = &mut indices[usize::from(is_turned)];
                if *index == NONE {
                    *index = self.normals.values.len() as u32;
                    let normal = turned(*sum, is_turned).normalize_or(wedges[wedge].normal);
                    job.push(&mut self.normals.values, normal.into())?;
                }
                self.normals.indices[wedges[wedge].corner] = *index;
            }
        }
        Ok(())
    }

    /// Zero if the corner has none.
    pub(super) fn given_normal(&self, corner: usize) -> Vec3 {
        self.normals.get(corner, self.corners[corner]).map_or(Vec3::ZERO, |&normal| normal.into())
    }

    pub(super) fn lacks_normals(&self, face: usize) -> bool {
        self.face(face).any(|corner| !self.given_normal(corner).length_squared().is_normal())
    }

    /// Zero for a face with no area.
    pub(super) fn face_normal(&self, face: usize) -> Vec3 {
        let corners = self.face(face);
        let spoke = |corner| self.position(corner) - self.position(corners.start);
        let area: DVec3 = (corners.start + 2..corners.end).map(|corner| spoke(corner - 1).cross(spoke(corner))).sum();
        area.normalize_or_zero().as_vec3()
    }

    /// The corners of the faces that have a normal in `faces`, sorted by position, and where each position's start.
    fn corners_by_position(&self, faces: &[Vec3], job: &Job) -> Result<(Vec<u32>, Vec<u32>)> {
        let corners = || (0..faces.len()).filter(|&face| faces[face] != Vec3::ZERO).flat_map(|face| self.face(face));
        let mut starts = job.filled(0u32, self.positions.len() + 1)?;
        corners().for_each(|corner| starts[self.corners[corner] as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut around = job.filled(0, total as usize)?;
        corners().for_each(|corner| {
            let start = &mut starts[self.corners[corner] as usize];
            *start -= 1;
            around[*start as usize] = corner as u32;
        });
        Ok((starts, around))
    }

    /// Empty where all faces are triangles, as in the largest files.
    fn faces_by_corner(&self, job: &Job) -> Result<Vec<u32>> {
        let faces = 0..self.ends.len();
        if faces.clone().all(|face| self.face(face).len() == 3) {
            return Ok(Vec::new());
        }
        let mut list = job.list(self.corners.len())?;
        list.extend(faces.flat_map(|face| self.face(face).map(move |_| face as u32)));
        Ok(list)
    }

    fn wedge(&self, corner: usize, face: usize, normal: Vec3, leader: usize) -> Wedge {
        let corners = self.face(face);
        let before = if corner == corners.start { corners.end } else { corner } - 1;
        let after = if corner + 1 == corners.end { corners.start } else { corner + 1 };
        let [a, b] = [before, after].map(|other| self.position(other) - self.position(corner));
        let cosine = a.dot(b) / (a.length_squared() * b.length_squared()).sqrt();
        let angle = if cosine.is_finite() { (cosine as f32).clamp(-1.0, 1.0).acos() } else { 0.0 };
        let smoothing = self.stretches[self.stretches.partition_point(|(_, stretch)| stretch.end <= face)].0.smoothing;
        let neighbours = [self.corners[before], self.corners[after]];
        Wedge { corner, neighbours, normal, angle, smoothing, leader, is_turned: false }
    }
}

/// Joins the wedges that share a normal. Sorting finds them, so that a vertex of many faces takes no square time.
///
/// Neighbours may be wound differently, and a face may be stored once for each side. Each then gets the common
/// normal on its own front, which looks as if all were wound alike.
fn join(wedges: &mut [Wedge], links: &mut Vec<(u32, usize, bool)>) {
    let mean = wedges.iter().map(|wedge| wedge.normal).sum::<Vec3>().normalize_or_zero();
    if wedges
        .iter()
        .all(|wedge| wedge.smoothing == wedges[0].smoothing && wedge.normal.dot(mean) > (CREASE / 2.0).cos())
    {
        return wedges.iter_mut().for_each(|wedge| wedge.leader = 0);
    }
    links.clear();
    for (index, &Wedge { neighbours: [before, after], .. }) in wedges.iter().enumerate() {
        links.extend([(before, index, false), (after, index, true)]);
    }
    links.sort_unstable();
    for (at, &(edge, a, a_leaves)) in links.iter().enumerate() {
        for &(_, b, b_leaves) in links[at + 1..].iter().take(AT_EDGE).filter(|link| link.0 == edge) {
            let cosine = wedges[a].normal.dot(wedges[b].normal);
            // Faces that are wound alike run along their edge in opposite directions.
            let differ = if cosine.abs() > FLAT { cosine < 0.0 } else { a_leaves == b_leaves };
            let is_smooth =
                wedges[a].smoothing != Smoothing::ByAngle || (if differ { -cosine } else { cosine }) > CREASE.cos();
            if is_smooth && wedges[a].smoothing == wedges[b].smoothing {
                unite(wedges, [a, b], differ);
            }
        }
    }
    // A group holds together without a common edge, too.
    links.clear();
    for (index, wedge) in wedges.iter().enumerate() {
        if let Smoothing::Group(group) = wedge.smoothing {
            links.push((group, index, false));
        }
    }
    links.sort_unstable();
    for pair in links.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let [a, b] = [pair[0].1, pair[1].1];
        unite(wedges, [a, b], wedges[a].normal.dot(wedges[b].normal) < -CREASE.cos());
    }
}

/// Does nothing to wedges that are joined already.
fn unite(wedges: &mut [Wedge], pair: [usize; 2], differ: bool) {
    let [(a, a_turned), (b, b_turned)] = pair.map(|wedge| leader(wedges, wedge));
    if a != b {
        let follower = &mut wedges[a.max(b)];
        (follower.leader, follower.is_turned) = (a.min(b), a_turned ^ b_turned ^ differ);
    }
}

/// The wedge that stands for this one, and whether the two face opposite ways.
fn leader(wedges: &mut [Wedge], mut wedge: usize) -> (usize, bool) {
    let mut is_turned = false;
    while wedges[wedge].leader != wedge {
        let Wedge { leader: above, is_turned: also, .. } = wedges[wedges[wedge].leader];
        wedges[wedge].leader = above;
        wedges[wedge].is_turned ^= also;
        is_turned ^= wedges[wedge].is_turned;
        wedge = above;
    }
    (wedge, is_turned)
}

fn turned(normal: Vec3, is_turned: bool) -> Vec3 {
    if is_turned { -normal } else { normal }
}
