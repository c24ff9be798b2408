// The extensions of a material at one point, with their maps read.

import package::host::{
    ROLE_BRUSH, ROLE_COAT, ROLE_COAT_NORMAL, ROLE_COAT_ROUGHNESS, ROLE_FILM, ROLE_FILM_THICKNESS, ROLE_NORMAL,
    ROLE_PASSED, ROLE_PASSED_COLOR, ROLE_SHEEN, ROLE_SHEEN_ROUGHNESS, ROLE_THICKNESS, ROLE_TINT, ROLE_WEIGHT, Material,
};
import package::lib::finish::Finish;
import package::lib::lobes::Fresnel;
import package::lib::math::{fifth_power, unit};
import package::lib::paint::Paint;
import package::lib::point::Point;
import package::lib::surface::{mapped_normal, read_color, read_data, tangents_at};
import package::lib::triangle::{Triangle, Weights};
import package::lib::work::look;
import package::tables::load_curves;
import package::variant::{
    BRUSHED, BRUSH_MAP, COAT_MAP, COAT_NORMAL_MAP, COAT_ROUGHNESS_MAP, FILM_MAP, FILM_THICKNESS_MAP, PASSED_COLOR_MAP,
    PASSED_MAP, SHEEN_MAP, SHEEN_ROUGHNESS_MAP, THICKNESS_MAP, TINT_MAP, WEIGHT_MAP,
};

fn finish_map(m: Material, role: u32) -> vec4u {
    return load_curves(m.first_map + role - ROLE_WEIGHT);
}

// The direction of the grooves, and how strong they are.
fn brush_at(m: Material, t: Triangle, p: Paint, w: Weights, normal: vec3f, unbent: vec3f, side: f32) -> vec4f {
    var drawn = vec3f(1, 0, 1);
    var map = vec4u(0);
    if BRUSH_MAP {
        map = finish_map(m, ROLE_BRUSH);
        drawn = select(read_data(m, map, ROLE_BRUSH, p, w).xyz * vec3f(2, 2, 1) - vec3f(1, 1, 0), drawn, map.z == 0);
    }
    let is_bumpy = m.normal_map.z != 0;
    let role = select(ROLE_BRUSH, ROLE_NORMAL, is_bumpy);
    let frame = tangents_at(m, select(map, m.normal_map, is_bumpy), role, t, p, w, unbent, side);
    let across = cross(normal, frame * (m.brush * drawn.x + vec2f(-m.brush.y, m.brush.x) * drawn.y));
    return vec4f(unit(across), select(0, m.anisotropy * drawn.z, dot(across, across) > 1e-12));
}

// `unbent` is the normal before the normal map, and `side` is -1 on a back face.
fn finish_at(m: Material, t: Triangle, p: Paint, w: Weights, point: Point, unbent: vec3f, side: f32) -> Finish {
    var finish: Finish;
    var head_on = m.head_on;
    var weight = m.specular_weight;
    if TINT_MAP {
        head_on *= read_color(m, finish_map(m, ROLE_TINT), ROLE_TINT, p, w).rgb;
    }
    if WEIGHT_MAP {
        weight *= read_data(m, finish_map(m, ROLE_WEIGHT), ROLE_WEIGHT, p, w).a;
    }
    finish.dielectric = Fresnel(min(head_on, vec3f(1)) * weight, vec3f(weight));

    finish.film = vec3f(m.film, m.film_ior, m.film_thickness.y);
    if FILM_MAP {
        finish.film.x *= read_data(m, finish_map(m, ROLE_FILM), ROLE_FILM, p, w).r;
    }
    if FILM_THICKNESS_MAP {
        let along = read_data(m, finish_map(m, ROLE_FILM_THICKNESS), ROLE_FILM_THICKNESS, p, w).g;
        finish.film.z = mix(m.film_thickness.x, m.film_thickness.y, along);
    }

    var roughness = m.coat_roughness;
    finish.coat_normal = unbent;
    if COAT_NORMAL_MAP {
        let map = finish_map(m, ROLE_COAT_NORMAL);
        let bent = mapped_normal(m, map, ROLE_COAT_NORMAL, t, p, w, unbent, side, m.coat_normal_scale);
        finish.coat_normal = bent.xyz;
        finish.coat_bumps = bent.w;
    }
    finish.coat = m.coat * (0.04 + 0.96 * fifth_power(1 - min(abs(dot(finish.coat_normal, point.to_eye)), 1)));
    if COAT_MAP {
        finish.coat *= read_data(m, finish_map(m, ROLE_COAT), ROLE_COAT, p, w).r;
    }
    if COAT_ROUGHNESS_MAP {
        roughness *= read_data(m, finish_map(m, ROLE_COAT_ROUGHNESS), ROLE_COAT_ROUGHNESS, p, w).g;
    }
    roughness = max(roughness, 0.04);
    finish.coat_alpha2 = (roughness * roughness) * (roughness * roughness);

    finish.sheen = m.sheen;
    roughness = m.sheen_roughness;
    if SHEEN_MAP {
        finish.sheen *= read_color(m, finish_map(m, ROLE_SHEEN), ROLE_SHEEN, p, w).rgb;
    }
    if SHEEN_ROUGHNESS_MAP {
        roughness *= read_data(m, finish_map(m, ROLE_SHEEN_ROUGHNESS), ROLE_SHEEN_ROUGHNESS, p, w).a;
    }
    finish.sheen = min(finish.sheen, vec3f(1));
    finish.sheen_roughness = max(roughness, 0.07);

    if BRUSHED {
        let brush = brush_at(m, t, p, w, point.normal, unbent, side);
        finish.grooves = brush.xyz;
        finish.anisotropy = brush.w;
    }

    finish.passed = m.passed;
    finish.passed_color = m.passed_color;
    if PASSED_MAP {
        finish.passed *= read_data(m, finish_map(m, ROLE_PASSED), ROLE_PASSED, p, w).a;
    }
    if PASSED_COLOR_MAP {
        finish.passed_color *= read_color(m, finish_map(m, ROLE_PASSED_COLOR), ROLE_PASSED_COLOR, p, w).rgb;
    }

    // All that a volume does is done where light enters it.
    finish.thickness = select(0, m.thickness * p.scale, side > 0);
    if THICKNESS_MAP {
        finish.thickness *= read_data(m, finish_map(m, ROLE_THICKNESS), ROLE_THICKNESS, p, w).g;
    }
    finish.unabsorbed = exp2(m.density * (finish.thickness * look.scene_unit));
    return finish;
}
