// All the light that falls on a point of a fragment's polygon.

import package::host::{MATERIAL_GLOSS, NONE, Light};
import package::lib::light::{Arrived, Gloss, add_light, add_surroundings, ceiling_of};
import package::lib::math::largest;
import package::lib::paint::material_has;
import package::lib::point::{Incidence, Point};
import package::lib::seen::Seen;
import package::lib::surface::{Surface, is_phong};
import package::lib::triangle::{Weights, is_wide};
import package::lib::work::{few_lights, look};
import package::occlusion::openness::openness_at;
import package::variant::{FEW_LIGHTS, FOR_GPU, LIGHT_RATE, LISTED_LIGHTS, REFINES};
@if(POLAR) import package::shading::polar::{Site, incidence_of, site_of, source_of};
@if(POLAR_FAST) import package::shading::polar_fast::{Site, incidence_of, site_of, source_of};
@if(PLANAR) import package::shading::planar::{Site, incidence_of, site_of, source_of};
@if(VECTOR) import package::shading::vector::{Site, incidence_of, site_of, source_of};
@if(FINISHES) import package::lib::read_finish::finish_at;
@if(!FINISHES) import package::lib::no_finish::finish_at;
@if(LISTED_LIGHTS) import package::tables::{load_lights, load_tiles};

// What is added to the square of alpha, for a normal that changes so along the footprint's sides. On a wire it changes
// one way only, and a lobe that grew both ways would lose light. So pieces, whose light is final, go by the lesser way.
fn widening_for(across: vec3f, down: vec3f, in_pieces: bool) -> f32 {
    let both = dot(across, across) + dot(down, down);
    let spanned = cross(across, down);
    return min(select(both, 4 * dot(spanned, spanned) / (both + 1e-20), in_pieces) * (1.0 / 6), 0.2);
}

// A highlight that is smaller than the footprint is widened to it, so that it cannot fall between two. The true one
// would have been cut off at white, so the wide one may be only as bright as white times the part that it took.
fn gloss_of(seen: Seen, surface: Surface, weights: Weights) -> Gloss {
    let widening = widening_for(seen.normals * weights.per_x, seen.normals * weights.per_y, seen.in_pieces);
    let roughness = clamp(surface.roughness, 0.04, 1);
    let exponent = surface.shininess / (1 + surface.shininess * widening / 2);
    let alpha2 = min((roughness * roughness) * (roughness * roughness) + widening, 1);
    let peak = (exponent + 2) / (surface.shininess + 2);
    let phong = is_phong(seen.material);
    let part = select(1 - widening / alpha2, peak, phong);
    let has_specular = phong || material_has(seen.material, MATERIAL_GLOSS);
    let reflectance = select(mix(0.04, largest(surface.base), surface.metallic), largest(surface.specular), has_specular);
    // A first shading must show the highlight in full, so that it is refined.
    let is_final = !REFINES || seen.in_pieces;
    return Gloss(alpha2, phong, exponent, peak, ceiling_of(part, reflectance), is_final, widening);
}

fn before_light(seen: Seen, weights: Weights, point: Point) -> Arrived {
    var total: Arrived;
    total.finish = finish_at(seen.material, seen.triangle, seen.paint, weights, point, point.unbent.vector, seen.side);
    return total;
}

// Light i is in group i % LIGHT_RATE.
fn is_among(groups: vec2u, light: u32) -> bool {
    return light % LIGHT_RATE >= groups.x && light % LIGHT_RATE < groups.y;
}

fn few_incidence(seen: Seen, site: Site, light: Light, nth: u32) -> Incidence {
    if FOR_GPU {
        return incidence_of(source_of(seen.basis, light), site, light, nth);
    }
    return incidence_of(seen.sources[nth], site, light, nth);
}

// The lights of a range of groups, with the shadows of the fragment of that index.
fn add_lights(total: ptr<function, Arrived>, seen: Seen, point: Point, gloss: Gloss, index: u32, groups: vec2u) {
    let site = site_of(seen.basis, point);
    if LISTED_LIGHTS {
        let list = (seen.tile.y * look.tiles_per_row + seen.tile.x) * (look.light_count + LIGHT_RATE);
        let end = load_tiles(list + groups.y - 1);
        var i = LIGHT_RATE;
        if groups.x > 0 {
            i = load_tiles(list + groups.x - 1);
        }
        while i < end {
            let light = load_lights(load_tiles(list + i));
            add_light(total, light, incidence_of(source_of(seen.basis, light), site, light, NONE), point, gloss, index);
            i++;
            if i == end {
                break;
            }
        }
    }
    // Written out, so that each light is read as constants.
    if FEW_LIGHTS > 0 && is_among(groups, 0u) {
        add_light(total, few_lights[0], few_incidence(seen, site, few_lights[0], 0u), point, gloss, index);
    }
    if FEW_LIGHTS > 1 && is_among(groups, 1u) {
        add_light(total, few_lights[1], few_incidence(seen, site, few_lights[1], 1u), point, gloss, index);
    }
    if FEW_LIGHTS > 2 && is_among(groups, 2u) {
        add_light(total, few_lights[2], few_incidence(seen, site, few_lights[2], 2u), point, gloss, index);
    }
}

fn add_open_surroundings(total: ptr<function, Arrived>, seen: Seen, surface: Surface, point: Point, gloss: Gloss) {
    var openness = openness_at(point.position, seen.face, u32(seen.side > 0));
    if is_wide(seen.triangle) {
        openness.share = 1;
        openness.lean = vec3f(0);
    }
    add_surroundings(total, point, gloss, openness, surface.occlusion, surface.ambient);
}

// The lights and the surroundings at the fragment of that index.
fn light_on(seen: Seen, surface: Surface, weights: Weights, point: Point, index: u32) -> Arrived {
    let gloss = gloss_of(seen, surface, weights);
    var total = before_light(seen, weights, point);
    add_lights(&total, seen, point, gloss, index, vec2u(0, LIGHT_RATE));
    add_open_surroundings(&total, seen, surface, point, gloss);
    return total;
}
