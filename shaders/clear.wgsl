// Fills the band's picture with the background, which the host has packed. One invocation per 128 bytes; `job.x` is
// their number.

@compute @workgroup_size(GROUP_SIZE)
fn main(invocation: Invocation) {
    let item = item_of(invocation);
    if item < job.x {
        for (var i = 0u; i < 8; i++) {
            picture[item * 8 + i] = job.yzyz;
        }
    }
}
