// The X sort: files each span in its segment's list. One invocation per span.

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let index = item_of(invocation);
    if index >= work.count {
        return;
    }
    let span = load_spans(index);
    let list = load_lists(span.z);
    let at = list.x + span.w;
    if LAYERS_ON && (list.y & COUNT_LAYERED) != 0 {
        let strip = load_strip(span.x);
        store_layers(at, vec4u((span.x & STRIP_INDEX) | (strip.rows & ~STRIP_INDEX), near_of(span.xy), strip.id, list.y & ~COUNT_LAYERED));
    } else {
        store_filed(at, span.xy);
    }
}
