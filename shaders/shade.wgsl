// Fragments to colours: texture and light, once per pixel and visible polygon.
// One invocation per `job.x` fragments of one polygon, which share its set-up: a single one, a run, or a micro-area,
// whose fragments share their light too.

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
        let color = select(heat(plan_taps(map, footprint).level / 8), vec3f(0.2), map.z == 0);
        (*shaded).color = color * (1 - (*shaded).through) / max(alpha, 1e-4);
    } else if SHOW == SHOW_MATTE {
        let order = find_placement(triangle_of(id), true, look.placement_count).order;
        let is_chosen = order >= look.matte.x && order < look.matte.y;
        (*shaded).through = vec3f(sum((*shaded).through) / 3);
        (*shaded).color = f32(is_chosen) * (1 - (*shaded).through) / max(alpha, 1e-4);
    }
}

// The index of the invocation's nth fragment.
fn member(item: u32, nth: u32) -> u32 {
    if MICRO_AREAS {
        return load_members((job.x - 1) * capacity_of(FRAGMENTS) + item * job.x + nth);
    }
    return work.first + item * job.x + nth;
}

fn light_on_area(seen: Seen, item: u32, first: Fragment) -> Arrived {
    let weights = weights_at(seen.edges, 0.0);
    let surface = surface_at(seen.material, seen.paint, weights);
    let last = f32(i32(load_fragment(member(item, job.x - 1)).pixel.x - first.pixel.x));
    return light_on(seen, surface, weights, point_on(seen, weights), member(item, 0u), last);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let first = load_fragment(member(item, 0u));
    if LAYERED && first.weight == 0 {
        return;
    }
    let seen = see(first);
    var area_light: Arrived;
    if MICRO_AREAS {
        area_light = light_on_area(seen, item, first);
    }
    var nth = 0u;
    while nth < job.x {
        let index = member(item, nth);
        var fragment = Fragment(first.id, first.pixel + vec2u(nth, 0), first.weight);
        if MICRO_AREAS {
            fragment = load_fragment(index);
        }
        let weights = weights_at(seen.edges, f32(i32(fragment.pixel.x - first.pixel.x)));
        let alpha = alpha_of(index);
        var shaded = shade(seen, weights, index, alpha, area_light);

        let footprint = map_footprint(seen.material, seen.material.base_map, SLOT_BASE, seen.paint, weights);
        show(&shaded, fragment.id, seen.material.base_map, footprint, alpha);
        if BAKE {
            let source = load_live_sources(seen.triangle.kind & TRIANGLE_MATERIAL).x;
            store_live(index, source, seen.is_lit, footprint, shaded.response);
            shaded.color = select(vec3f(0), shaded.color, source == NONE);
        }
        store_color(index, fragment, shaded.color, shaded.through, alpha);
        nth++;
        if nth == job.x {
            break;
        }
    }
}
