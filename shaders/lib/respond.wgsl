// What a surface makes of the light that has arrived, by the formulas of docs/lighting.md.

import package::host::{MATERIAL_GLOSS, Material};
import package::lib::film::filmed;
import package::lib::light::Arrived;
import package::lib::lobes::{Fresnel, later_bounces, rest_of, sheen_albedo};
import package::lib::math::largest;
import package::lib::paint::material_has;
import package::lib::surface::{Surface, is_phong};
import package::lib::work::look;
import package::variant::{COAT, DIELECTRIC, FILM, GLOSS, PHONG, SHEEN, TRANSLUCENT, VOLUME};

// A lit colour is affine in the base colour, which is what lets an address map change that later. Only a metal's later
// bounces and a film on it are not, and take the base colour as it is now.
struct Response {
    gain: vec3f,
    offset: vec3f,
    // What gets to the part that transmits light, and through the volume.
    passing: vec3f,
}

fn respond(material: Material, surface: Surface, light: Arrived) -> Response {
    let finish = light.finish;
    let phong = is_phong(material);
    var dielectric = Fresnel(vec3f(0.04), vec3f(1));
    if DIELECTRIC {
        dielectric = finish.dielectric;
    }
    let base = surface.base * surface.vertex_color;
    var metal = Fresnel(base, vec3f(1));
    // The part that is metal, and of its colour the part that is the base colour.
    var metallic = surface.metallic;
    var tinted = 1.0;
    var matte = (1 - surface.transmission) * (1 - metallic);
    if FILM {
        dielectric = filmed(dielectric, finish.film, light.seen);
        metal = filmed(metal, finish.film, light.seen);
        tinted = 1 - finish.film.x;
    }
    if phong || (GLOSS && material_has(material, MATERIAL_GLOSS)) {
        metal.head_on = surface.specular;
        metallic = 1;
        tinted = 0;
        matte *= select(1 - largest(surface.specular), 1, phong);
    }

    let bounce = vec2f(light.bounce.x - light.bounce.y, light.bounce.y);
    let first_bounce = dielectric.head_on * bounce.x + dielectric.grazing * bounce.y;
    let reflected = first_bounce * later_bounces(dielectric, light.bounce);
    let rest = select(rest_of(dielectric), vec2f(1), phong);
    let open = select(1 - largest(reflected), 1, phong);
    var diffuse = (light.diffuse * rest.x + light.diffuse_grazing * rest.y + light.scattered * open) * matte;
    var offset = light.specular * dielectric.head_on + light.grazing * dielectric.grazing + light.mirrored * reflected;
    let own_veil = light.bounce.x * (1 - 15 * min(largest(dielectric.head_on), 0.04));
    offset = offset * (1 - metallic) + light.veil * matte * select(1 - own_veil, 1, phong);

    let mirrored = light.mirrored * later_bounces(metal, light.bounce);
    let by_head_on = (light.specular + mirrored * bounce.x) * metallic;
    offset += (light.grazing + mirrored * bounce.y) * metallic * metal.grazing;
    if FILM || GLOSS || PHONG {
        offset += by_head_on * (metal.head_on - base * tinted);
    }
    let unabsorbed = select(vec3f(1), finish.unabsorbed, VOLUME);
    if TRANSLUCENT {
        diffuse *= 1 - finish.passed;
        let behind = light.from_behind * rest.x + light.scattered_behind * open;
        offset += behind * finish.passed_color * unabsorbed * (finish.passed * matte);
    }

    let past = rest_of(dielectric);
    let passing = unabsorbed * mix(past.x, past.y, light.bounce.y / light.bounce.x);
    var response = Response(diffuse + by_head_on * tinted, offset, passing);
    if SHEEN {
        response = under(response, largest(finish.sheen) * sheen_albedo(light.seen, finish.sheen_roughness));
        response.offset += light.sheen * finish.sheen;
    }
    if COAT {
        response = under(response, finish.coat);
        response.offset += light.coat * finish.coat;
    }
    response.offset += glow_of(surface, light);
    return response;
}

fn glow_of(surface: Surface, light: Arrived) -> vec3f {
    return surface.emissive * (look.emission * select(1, 1 - light.finish.coat, COAT));
}

// Below a layer that takes that part of the light.
fn under(response: Response, taken: f32) -> Response {
    return Response(response.gain * (1 - taken), response.offset * (1 - taken), response.passing * (1 - taken));
}

// About how much light the main lobe reflects, to judge by whether a fragment needs more shading.
fn shine_of(material: Material, surface: Surface, light: Arrived) -> f32 {
    let dielectric = select(0.04, largest(light.finish.dielectric.head_on), DIELECTRIC);
    var head_on = mix(dielectric, largest(surface.base * surface.vertex_color), surface.metallic);
    if is_phong(material) || (GLOSS && material_has(material, MATERIAL_GLOSS)) {
        head_on = largest(surface.specular);
    }
    let mirrored = light.mirrored * mix(light.bounce.y, light.bounce.x, head_on);
    return largest(light.specular * head_on + light.grazing + mirrored);
}
