// An opaque fragment's colour: RGB as half floats, then its weight << 2 | its pixel within the segment.

const LAYERED = false;

fn alpha_of(index: u32) -> f32 {
    return 1;
}

fn store_color(index: u32, fragment: Fragment, color: vec3f, through: vec3f, alpha: f32) {
    let finite = select(color, min(color, vec3f(65504)), TONE == TONE_UNBOUNDED);
    let place = fragment.weight << 2 | fragment.pixel.x % SEGMENT;
    store_colors(index, vec2u(pack2x16float(finite.rg), pack2x16float(vec2f(finite.b, 0)) | place << 16));
}
