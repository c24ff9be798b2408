// A layered fragment's colour: RGB as half floats, what shows through as three 16-bit fractions, and its alpha.

const LAYERED = true;

fn alpha_of(index: u32) -> f32 {
    return bitcast<f32>(load_links(link_of(index) + LINK_ALPHA));
}

fn store_color(index: u32, fragment: Fragment, color: vec3f, through: vec3f, alpha: f32) {
    let finite = min(color, vec3f(65504));
    let blue_and_red = pack2x16float(vec2f(finite.b, 0)) | pack2x16unorm(vec2f(0, through.r));
    let entry = vec4u(pack2x16float(finite.rg), blue_and_red, pack2x16unorm(through.gb), bitcast<u32>(alpha));
    store_layer_colors(index - work.masks_end, entry);
}
