// Fragments to colours: texture and light, once per pixel and visible polygon.
// One invocation for some fragments of one polygon, which share its set-up: a single one, a run, or a micro-area,
// whose fragments share their light too.

import package::host::{
    FRAGMENTS, GROUP_SIZE, MATERIAL_CATCHER, MATERIAL_GLOSS, MATERIAL_PHONG, NONE, SHOW_LEVEL, SHOW_MATTE, SLOT_BASE,
    TRIANGLE_MATERIAL, Live, Material, unpack_id,
};
import package::lib::allocate::capacity_of;
import package::lib::fragment::Fragment;
import package::lib::fragment_table::fragment_at;
import package::lib::heat::heat;
import package::lib::light::Arrived;
import package::lib::math::{fifth_power, largest, sum};
import package::lib::paint::{map_footprint, material_has};
import package::lib::pixel::pack_pixel;
import package::lib::placement::find_placement;
import package::lib::seen::{Seen, light_on, point_on, see};
import package::lib::surface::{Surface, surface_at};
import package::lib::taps::Footprint;
import package::lib::texture::plan_map_taps;
import package::lib::tone::tone_map;
import package::lib::triangle::{Weights, weights_at};
import package::lib::work::{Invocation, item_of, look, work};
import package::variant::{BAKE, GLOSS, LAYERED, LIT, MICRO_AREAS, PHONG, SHOW, job};
@if(LAYERED) import package::lib::layered_color::{alpha_of, keep_color};
@if(!LAYERED) import package::lib::opaque_color::{alpha_of, keep_color};
@if(MICRO_AREAS) import package::tables::load_members;
@if(BAKE) import package::tables::{load_live_sources, store_live_fragments};

struct Job {
    // In each invocation.
    fragments: u32,
}

// A lit colour is affine in the base colour, which is what lets an address map change that later.
struct Response {
    gain: vec3f,
    offset: vec3f,
}

fn respond(material: Material, surface: Surface, light: Arrived) -> Response {
    var diffuse = 1 - surface.metallic;
    var reflectance = vec3f(0.04 * diffuse);
    if GLOSS || PHONG {
        reflectance = select(reflectance, surface.specular, material_has(material, MATERIAL_GLOSS | MATERIAL_PHONG));
        diffuse = select(diffuse, 1 - largest(surface.specular), material_has(material, MATERIAL_GLOSS));
    }
    let gain = light.diffuse * (diffuse * (1 - surface.transmission)) + light.specular * surface.metallic;
    return Response(gain, light.specular * reflectance + light.grazing + surface.emissive * look.emission);
}

// A fragment's colour, and what of the light behind it shows through.
struct Shaded {
    color: vec3f,
    through: vec3f,
    response: Response,
}

fn shade(seen: Seen, weights: Weights, index: u32, alpha: f32, area_light: Arrived) -> Shaded {
    let surface = surface_at(seen.material, seen.paint, weights);
    var response = Response(vec3f(1 - surface.transmission), vec3f(0));
    var passing = surface.transmission * (1 - surface.metallic);
    var light = area_light;
    if LIT {
        if !MICRO_AREAS {
            let point = point_on(seen, weights);
            light = light_on(seen, surface, weights, point, index, 0.0);
            let edge = fifth_power(1 - min(abs(dot(point.normal, point.to_eye)), 1));
            passing *= select(1, 0.96 * (1 - edge), seen.is_lit);
        }
        let lit = respond(seen.material, surface, light);
        response.gain = select(response.gain, lit.gain, seen.is_lit);
        response.offset = select(response.offset, lit.offset, seen.is_lit);
    }
    response.gain *= surface.vertex_color;
    let radiance = max(response.offset + response.gain * surface.base, vec3f(0));
    var color = select(radiance, tone_map(radiance), seen.is_lit);

    var through = vec3f(0);
    if LAYERED {
        through = (1 - alpha) * seen.material.tint + alpha * passing * saturate(surface.base * surface.vertex_color);
        if material_has(seen.material, MATERIAL_CATCHER) {
            color = vec3f(0);
            through = vec3f(1 - 0.75 * light.lost / max(light.offered, 1e-20));
        }
    }
    return Shaded(color, through, response);
}

// Puts a texture's level or a matte in place of the colour, if that is what is shown.
fn show(shaded: ptr<function, Shaded>, id: u32, map: vec4u, footprint: Footprint, alpha: f32) {
    if SHOW == SHOW_LEVEL {
        let color = select(heat(plan_map_taps(map, footprint).level / 8), vec3f(0.2), map.z == 0);
        (*shaded).color = color * (1 - (*shaded).through) / max(alpha, 1e-4);
    } else if SHOW == SHOW_MATTE {
        let order = find_placement(unpack_id(id).triangle, true, look.placement_count).order;
        let is_chosen = order >= look.matte.x && order < look.matte.y;
        (*shaded).through = vec3f(sum((*shaded).through) / 3);
        (*shaded).color = f32(is_chosen) * (1 - (*shaded).through) / max(alpha, 1e-4);
    }
}

// The index of the invocation's nth fragment.
fn member(item: u32, nth: u32) -> u32 {
    if MICRO_AREAS {
        return load_members((job.fragments - 1) * capacity_of(FRAGMENTS) + item * job.fragments + nth);
    }
    return work.first + item * job.fragments + nth;
}

fn light_on_area(seen: Seen, item: u32, first: Fragment) -> Arrived {
    let weights = weights_at(seen.edges, 0.0);
    let surface = surface_at(seen.material, seen.paint, weights);
    let last = f32(i32(fragment_at(member(item, job.fragments - 1)).pixel.x - first.pixel.x));
    return light_on(seen, surface, weights, point_on(seen, weights), member(item, 0u), last);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let first = fragment_at(member(item, 0u));
    if LAYERED && first.weight == 0 {
        return;
    }
    let seen = see(first);
    var area_light: Arrived;
    if MICRO_AREAS {
        area_light = light_on_area(seen, item, first);
    }
    var nth = 0u;
    while nth < job.fragments {
        let index = member(item, nth);
        var fragment = Fragment(first.id, first.pixel + vec2u(nth, 0), first.weight);
        if MICRO_AREAS {
            fragment = fragment_at(index);
        }
        let weights = weights_at(seen.edges, f32(i32(fragment.pixel.x - first.pixel.x)));
        let alpha = alpha_of(index);
        var shaded = shade(seen, weights, index, alpha, area_light);

        let footprint = map_footprint(seen.material, seen.material.base_map, SLOT_BASE, seen.paint, weights);
        show(&shaded, fragment.id, seen.material.base_map, footprint, alpha);
        if BAKE {
            let source = load_live_sources(seen.triangle.kind & TRIANGLE_MATERIAL).x;
            let response = shaded.response;
            let pixel = pack_pixel(fragment.pixel);
            let sides = vec4f(footprint.per_x, footprint.per_y);
            let live = Live(response.gain, source, response.offset, u32(seen.is_lit), sides, footprint.at, pixel);
            store_live_fragments(index, live);
            shaded.color = select(vec3f(0), shaded.color, source == NONE);
        }
        keep_color(index, fragment, shaded.color, shaded.through, alpha);
        nth++;
        if nth == job.fragments {
            break;
        }
    }
}
