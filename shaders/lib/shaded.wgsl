// A surface's response to light, made into a fragment's colour.

import package::filter::grid::unlike_cell;
import package::host::{MATERIAL_BENDS, MATERIAL_CATCHER, MATERIAL_TRANSMITS, MATERIAL_UNLIT, ROLE_BASE};
import package::lib::bend::Bend;
import package::lib::edge_id::is_edge;
import package::lib::light::Arrived;
import package::lib::math::largest;
import package::lib::paint::{map_footprint, material_has};
import package::lib::respond::Response;
import package::lib::seen::Seen;
import package::lib::surface::Surface;
import package::lib::texture::map_size;
import package::lib::tone::tone_map;
import package::lib::triangle::{is_wide, weights_at};
import package::lib::work::look;
import package::variant::{EDGE_LINES, LAYERED, LIT};

// What shading a fragment once has shown of it.
struct Unevenness {
    // The square of the normal's change along each side of its shape.
    turns: vec2f,
    // The square of the alpha of its sharpest lobe.
    alpha2: f32,
    // Its reflection, and all its light.
    shine: f32,
    light: f32,
}

// A fragment's colour, and what of the light behind it shows through.
struct Shaded {
    color: vec3f,
    through: vec3f,
    response: Response,
    bend: Bend,
    // Its largest channel before the tone map.
    brightness: f32,
    uneven: Unevenness,
}

// `lit` is its response to `light`, which counts if it is lit at all.
fn shaded_with(seen: Seen, surface: Surface, lit: Response, light: Arrived, alpha: f32) -> Shaded {
    var response = Response(vec3f(1 - surface.transmission), vec3f(0), vec3f(1));
    if LIT {
        response.gain = select(response.gain, lit.gain, seen.is_lit);
        // A line or a point without normals shows its base colour and its glow.
        let glows = is_wide(seen.triangle) && !material_has(seen.material, MATERIAL_UNLIT);
        response.offset = select(select(vec3f(0), surface.emissive, glows), lit.offset, seen.is_lit);
        response.passing = select(response.passing, lit.passing, seen.is_lit);
    }
    response.gain *= surface.vertex_color;
    let radiance = max(response.offset + response.gain * surface.base, vec3f(0));
    var color = select(radiance, tone_map(radiance), seen.is_lit);

    var through = vec3f(0);
    if LAYERED {
        let passing = response.passing * surface.transmission * (1 - surface.metallic);
        through = (1 - alpha) * seen.material.tint + alpha * passing * saturate(surface.base * surface.vertex_color);
        if material_has(seen.material, MATERIAL_CATCHER) {
            color = vec3f(0);
            through = vec3f((1 - 0.75 * light.lost / max(light.offered, 1e-20)) * (0.1 + 0.9 * light.open));
        }
    }
    return Shaded(color, through, response, Bend(), largest(radiance), Unevenness());
}

// In the colour of edge lines, if the fragment is of one.
fn with_edge_line(shaded: Shaded, id: u32) -> Shaded {
    var lined = shaded;
    lined.color = select(shaded.color, look.edge_color, EDGE_LINES && is_edge(id));
    lined.through = select(shaded.through, vec3f(0), EDGE_LINES && is_edge(id));
    return lined;
}

// As `keep_color` takes them.
fn glass_flags(seen: Seen) -> u32 {
    let kinds = MATERIAL_TRANSMITS | select(MATERIAL_BENDS, 0, is_wide(seen.triangle));
    return select(0, seen.material.flags & kinds, seen.is_lit);
}

// Whether the base colour map is shown at exactly its own size. It must then come out as it is, even in the pixels that
// two polygons share, so their fragments all read it at the centre.
fn is_cell_for_pixel(seen: Seen) -> bool {
    let map = seen.material.base_map;
    let pixel = map_footprint(seen.material, map, ROLE_BASE, seen.paint, weights_at(seen.edges, vec2f(0)));
    return unlike_cell(vec2f(vec2i(map_size(map))), pixel) < 1e-6;
}
