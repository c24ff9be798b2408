// What a polygon that is not opaque lets through of light that crosses it.

import package::host::{
    MATERIAL_BLEND, MATERIAL_CUT, MATERIAL_NESTED, ROLE_METAL, ROLE_THICKNESS, ROLE_TRANSMISSION, ROLE_WEIGHT,
    TRIANGLE_MATERIAL, Material,
};
import package::lib::cut_out::map_at_point;
import package::lib::paint::{Paint, color_at, map_footprint, material_has};
import package::lib::texture::{data_atlas, read_point};
import package::lib::triangle::{Triangle, Weights};
import package::lib::work::look;
import package::tables::load_materials;
import package::variant::{METAL_MAP, THICKNESS_MAP, TRANSMISSION, TRANSMISSION_MAP, VOLUME};
@if(THICKNESS_MAP) import package::tables::load_curves;

fn material_of(triangle: Triangle) -> Material {
    return load_materials(triangle.kind & TRIANGLE_MATERIAL);
}

// `place` is the weights of its corners.
fn transmittance_at(material: Material, paint: Paint, place: vec3f) -> vec3f {
    let weights = Weights(place, vec3f(0), vec3f(0));
    let base = material.base * color_at(paint, weights.value) * map_at_point(material, paint, weights);
    var part = select(1, saturate(base.a), material_has(material, MATERIAL_BLEND | MATERIAL_NESTED));
    part = select(part, f32(base.a >= material.cutoff), material_has(material, MATERIAL_CUT));

    var transmission = material.transmission;
    var metallic = material.metallic;
    if TRANSMISSION_MAP {
        transmission *= data_at_point(material, material.transmission_map, ROLE_TRANSMISSION, paint, weights).r;
    }
    if TRANSMISSION && METAL_MAP {
        metallic *= data_at_point(material, material.metal_map, ROLE_METAL, paint, weights).b;
    }
    var passing = select(vec3f(0), saturate(base.rgb) * (transmission * (1 - metallic)), TRANSMISSION);
    if VOLUME {
        // Half on the way in, and half on the way out.
        var thickness = material.thickness * paint.scale * look.scene_unit / 2;
        if THICKNESS_MAP {
            let map = load_curves(material.first_map + ROLE_THICKNESS - ROLE_WEIGHT);
            thickness *= data_at_point(material, map, ROLE_THICKNESS, paint, weights).g;
        }
        passing *= exp2(material.density * thickness);
    }
    return (1 - part) * material.tint + part * passing;
}

fn data_at_point(material: Material, map: vec4u, role: u32, paint: Paint, weights: Weights) -> vec4f {
    return read_point(data_atlas, map, map_footprint(material, map, role, paint, weights).at);
}
