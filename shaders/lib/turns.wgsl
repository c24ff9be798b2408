// Loop turns that a walk has spent in this dispatch. See `pause.wgsl`.

var<private> turns: u32;
