// Fragments to colours: texture and light, once per pixel and visible polygon.
// One invocation per `job.x` fragments: the four of a run share their triangle's set-up.

// A lit colour is affine in the base colour, which is what lets an address map change that later.
struct Response {
    gain: vec3f,
    offset: vec3f,
}

// How a point moves from one pixel to the next along x.
struct Drift {
    position: vec3f,
    normal: vec3f,
}

// A highlight that is smaller than a pixel is widened to one, so that it cannot fall between two.
fn gloss_of(material: Material, surface: Surface, spread: f32) -> Gloss {
    let roughness = clamp(surface.roughness, 0.04, 1);
    let widening = min(spread / 6, 0.2);
    let exponent = surface.shininess / (1 + surface.shininess * widening / 2);
    let alpha2 = min((roughness * roughness) * (roughness * roughness) + widening, 1);
    return Gloss(alpha2, material_has(material, MATERIAL_PHONG), exponent, (exponent + 2) / (surface.shininess + 2));
}

// `area` is the pixels that this light is for, from this one on: more than one in a micro-area, and none for a pixel
// that keeps what its micro-area has. Each light is then evaluated at another of the area's pixels.
fn direct_light(basis: Basis, point: Point, drift: Drift, gloss: Gloss, fragment: u32, pixel: vec2u, area: u32) -> Arrived {
    var total: Arrived;
    if LISTED_LIGHTS {
        let tile = (pixel - eye.band.xy) / LIGHT_TILE;
        let list = (tile.y * look.tiles_per_row + tile.x) * (look.light_count + 1);
        let count = select(load_tiles(list), 0, area == 0);
        var i = 1u;
        while i <= count {
            let light = load_tiles(list + i);
            var moved = point;
            var along = 0u;
            if LIGHT_RATE > 1 {
                along = (0xc9u >> (light % 4 * 2)) & (area - 1);
                moved.position += drift.position * f32(along);
                moved.normal = unit(point.normal + drift.normal * f32(along));
            }
            add_light(&total, load_light_table(light), basis, moved, gloss, fragment + along);
            i++;
            if i > count {
                break;
            }
        }
    } else {
        // Written out, so that each light is read as constants.
        if FEW_LIGHTS > 0 {
            add_light(&total, given.lights[0], basis, point, gloss, fragment);
        }
        if FEW_LIGHTS > 1 {
            add_light(&total, given.lights[1], basis, point, gloss, fragment);
        }
        if FEW_LIGHTS > 2 {
            add_light(&total, given.lights[2], basis, point, gloss, fragment);
        }
    }
    return total;
}

// Pixels in a micro-area, which the edge of a shadow must not cross.
fn rate_at(first: u32) -> u32 {
    var differences = 0u;
    if SHADOWS && LIGHT_RATE > 1 {
        let stride = look.shadow_count;
        for (var at = first * stride; at < (first + job.x - 1) * stride; at++) {
            differences |= load_shadows(at) ^ load_shadows(at + stride);
        }
    }
    return select(1, min(LIGHT_RATE, job.x), differences == 0);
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

fn level_color(material: Material, paint: Paint, weights: Weights) -> vec3f {
    let level = plan_taps(material.base_map, map_footprint(material, material.base_map, SLOT_BASE, paint, weights)).level;
    return select(heat(level / 8), vec3f(0.2), material.base_map.z == 0);
}

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item >= work.count {
        return;
    }
    let first = work.first + item * job.x;
    let fragment = load_fragment(first);
    if LAYERED && fragment.weight == 0 {
        return;
    }
    let triangle = load_triangle(eye, triangle_of(fragment.id));
    let material = load_materials(triangle.kind & TRIANGLE_MATERIAL);
    let paint = load_paint(triangle.vertices);
    let edges = edges_at(triangle.corners, center_of(fragment.pixel));
    let face = seen_face_normal(eye, triangle);
    let normals = seen_normals(triangle, fragment.id, face);
    let basis = basis_of(triangle, normals, face);
    let p = triangle.positions;
    let low = min(min(p[0], p[1]), p[2]);
    let high = max(max(p[0], p[1]), p[2]);
    let is_lit = LIT && !material_has(material, MATERIAL_UNLIT) && (triangle.kind & TRIANGLE_WIDE) == 0;

    let rate = rate_at(first);
    var direct: Arrived;
    var along = 0u;
    while along < job.x {
        let index = first + along;
        let weights = weights_at(edges, f32(i32(along)));
        let surface = surface_at(material, paint, weights);
        var response = Response(vec3f(1 - surface.transmission), vec3f(0));
        var passing = surface.transmission * (1 - surface.metallic);
        if LIT {
            let position = clamp(p * weights.value, low, high);
            let within = inside(weights.value);
            var point = Point(position, normal_at(basis, within), towards_eye(eye, position), within);
            if NORMAL_MAP {
                let side = select(1.0, -1.0, (fragment.id & ID_BACK) != 0);
                point.normal = bent_normal(material, triangle, paint, weights, point.normal, side);
            }
            let drift = Drift(p * weights.per_x, normals * weights.per_x);
            let down = normals * weights.per_y;
            let gloss = gloss_of(material, surface, dot(drift.normal, drift.normal) + dot(down, down));

            let area = select(0, rate, (along & (rate - 1)) == 0);
            let fresh = direct_light(basis, point, drift, gloss, index, fragment.pixel, area);
            if LIGHT_RATE == 1 || area > 0 {
                direct = fresh;
            }
            var light = direct;
            add_surroundings(&light, point, gloss, surface.occlusion, surface.ambient);
            let lit = respond(material, surface, light);
            response = Response(select(response.gain, lit.gain, is_lit), select(response.offset, lit.offset, is_lit));
            passing *= select(1, 0.96 * (1 - fifth_power(1 - min(abs(dot(point.normal, point.to_eye)), 1))), is_lit);
        }
        response.gain *= surface.vertex_color;
        let radiance = max(response.offset + response.gain * surface.base, vec3f(0));
        var color = select(radiance, tone_map(radiance), is_lit);

        let alpha = alpha_of(index);
        var through = vec3f(0);
        if LAYERED {
            through = (1 - alpha) * material.tint + alpha * passing * saturate(surface.base * surface.vertex_color);
            if material_has(material, MATERIAL_CATCHER) {
                color = vec3f(0);
                through = vec3f(1 - 0.75 * direct.lost / max(direct.offered, 1e-20));
            }
        }

        if SHOW == SHOW_LEVEL {
            color = level_color(material, paint, weights) * (1 - through) / max(alpha, 1e-4);
        } else if SHOW == SHOW_MATTE {
            let order = find_placement(triangle_of(fragment.id), true, look.placement_count).order;
            through = vec3f(sum(through) / 3);
            color = f32(order >= look.matte.x && order < look.matte.y) * (1 - through) / max(alpha, 1e-4);
        }
        if BAKE {
            let source = load_live_sources(triangle.kind & TRIANGLE_MATERIAL).x;
            store_live(index, source, is_lit, map_footprint(material, material.base_map, SLOT_BASE, paint, weights), response);
            color = select(vec3f(0), color, source == NONE);
        }
        store_color(index, Fragment(fragment.id, fragment.pixel + vec2u(along, 0), fragment.weight), color, through, alpha);
        along++;
        if along == job.x {
            break;
        }
    }
}
