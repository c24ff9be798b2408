//! `Edges::All` on dense meshes, whose small polygons draw their own edges.

use subline::glam::{Vec2, Vec3, vec2, vec3};
use subline::*;

use crate::judge::*;
use crate::stage::*;

const SIDE: u32 = 96;

/// A sheet of uneven, twisted cells that fills the view: wider from left to right, from under a pixel to twenty.
fn sheet(has_quads: bool) -> (Mesh, Vec<[Vec2; 2]>) {
    let (columns, rows) = (24, 16);
    let point = |x: u32, y: u32| {
        let (s, t, odd) = (x as f32 / columns as f32, y as f32 / rows as f32, ((x * 7 + y * 3) % 5) as f32 - 2.0);
        vec3(2.4 * s.powi(3) + 0.02 * odd * s * s - 1.1, 2.4 * t + 0.1 * s + 0.01 * odd - 1.3, s * s + 0.02 * odd)
    };
    let positions: Vec<Vec3> = (0..=rows).flat_map(|y| (0..=columns).map(move |x| point(x, y))).collect();
    let (mut mesh, mut lines) = (Mesh::new(positions.iter().map(Vec3::to_array).collect(), Vec::new(), 0), Vec::new());
    for first in (0..rows).flat_map(|y| (0..columns).map(move |x| y * (columns + 1) + x)) {
        let [a, b, c, d] = [first, first + 1, first + columns + 2, first + columns + 1];
        let polygons = if has_quads { vec![vec![a, b, c, d]] } else { vec![vec![a, b, c], vec![a, c, d]] };
        for polygon in polygons {
            mesh.push_polygon(&polygon);
            let pixel =
                |at: usize| (positions[polygon[at % polygon.len()] as usize].truncate() * vec2(1.0, -1.0) + 1.0) * 48.0;
            lines.extend((0..polygon.len()).map(|at| [pixel(at), pixel(at + 1)]));
        }
    }
    (mesh, lines)
}

fn inked(width: f32) -> View {
    flat_view([SIDE; 2]).with(|view| {
        let settings = &mut view.settings;
        (settings.edges, settings.edge_color, settings.line_width) = (Edges::All, WHITE, width);
        (settings.samples, settings.precision) = (Samples::Grid4x4, Precision::Linear);
    })
}

#[test]
fn a_sample_is_inked_where_it_is_within_half_a_width_of_an_edge() {
    for (has_quads, width, is_layered) in
        [(false, 1.5, false), (true, 1.5, false), (true, 0.5, false), (true, 3.0, true)]
    {
        let (mesh, lines) = sheet(has_quads);
        let view = inked(width)
            .with(|view| view.settings.overflow = if is_layered { Overflow::Drop } else { Overflow::Merge });
        let picture = draw(&scene_of([(mesh, Material::unlit([0.0; 3]))]), &view);
        let (mut wrong, mut worst) = (0.0, 0.0_f32);
        for (x, y) in (0..SIDE * SIDE).map(|at| (at % SIDE, at / SIDE)) {
            let corner = vec2(x as f32, y as f32);
            let distance = |&[a, b]: &[Vec2; 2], p: Vec2| {
                p.distance(a.lerp(b, ((p - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0)))
            };
            let near: Vec<_> = lines.iter().filter(|line| distance(line, corner) < width + 2.0).collect();
            let is_inked =
                |at: &[f32; 2]| near.iter().any(|line| distance(line, corner + Vec2::from(*at)) < width / 2.0);
            let expected = Samples::Grid4x4.positions().iter().filter(|at| is_inked(at)).count() as f32 / 16.0;
            let error = (picture.linear_at(x, y)[0] - expected).abs();
            (wrong, worst) = (wrong + error / (SIDE * SIDE) as f32, worst.max(error));
        }
        // Snapping moves a few samples across, and the ends of lines are square.
        let holds = wrong < 0.002 && worst < 0.2;
        require(holds, "sheet", &picture, &picture, format!("{wrong}, at most {worst}: {has_quads}, {width}"));
    }
}

#[test]
fn small_polygons_keep_their_colours_and_take_few_spans() {
    let mut ball = builtin::sphere(0.9, 48, 0);
    ball.colors = ball.positions.iter().map(|&[x, y, _]| [(x + 1.0) / 2.0, (y + 1.0) / 2.0, 0.0, 1.0]).collect();
    let mut renderer = renderer();
    let uploaded = renderer.upload(&scene_of([(ball, Material::unlit(WHITE))])).unwrap();
    let mut draw = |view: &View| (renderer.render_image(&uploaded, view).unwrap(), renderer.stats().spans);
    let view = inked(1.5).with(|view| view.settings.edge_color = BLUE);
    let (plain, plain_spans) = draw(&view.clone().with(|view| view.settings.edges = Edges::Off));
    let (whole, spans) = draw(&view);
    for (x, y) in (0..48 * 48).map(|at| (24 + at % 48, 24 + at / 48)) {
        // Colours change by a hundredth over a pixel.
        let (color, ink) = (plain.linear_at(x, y), whole.linear_at(x, y)[2]);
        assert_near("colour", &whole.linear_at(x, y)[..2], &[0, 1].map(|i| color[i] * (1.0 - ink)), 0.01);
    }
    assert!(mean(&whole, 0) > 0.05 && mean(&whole, 2) > 0.2);
    // Each polygon twice at most, and the outline. Two triangles for each edge would make four times as many.
    assert!(spans < plain_spans * 5 / 2, "{spans} for {plain_spans}");
    let (part, _) = draw(&view.with(|view| view.region = Some(Region { origin: [37, 41], size: [20, 15] })));
    assert!((0..300).all(|i| part.linear_at(i % 20, i / 20) == whole.linear_at(37 + i % 20, 41 + i / 20)));
}
