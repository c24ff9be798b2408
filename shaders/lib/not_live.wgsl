// Stands in for `live.wgsl` in a frame that bakes nothing, which spares a binding for a table that is read often.

fn store_live(index: u32, source: u32, is_lit: bool, footprint: Footprint, response: Response) {}
