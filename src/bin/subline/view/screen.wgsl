// A rectangle of a texture onto a rectangle of the window. Values are sRGB throughout, and pass unchanged.

@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var picture_sampler: sampler;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(linear) uv: vec2f,
}

// Both rectangles are left, top, width and height, as parts of the whole.
@vertex
fn place(@builtin(vertex_index) index: u32, @location(0) source: vec4f, @location(1) window: vec4f) -> Corner {
    let corner = vec2f(vec2u(index % 2, index / 2));
    let at = window.xy + window.zw * corner;
    return Corner(vec4f(at.x * 2 - 1, 1 - at.y * 2, 0, 1), source.xy + source.zw * corner);
}

// A chequerboard shows through a transparent background.
@fragment
fn paint(corner: Corner) -> @location(0) vec4f {
    let color = textureSampleLevel(picture, picture_sampler, corner.uv, 0);
    let square = vec2u(corner.position.xy) / 16;
    return vec4f(mix(vec3f(0.4 + 0.1 * f32((square.x ^ square.y) & 1)), color.rgb, color.a), 1);
}
