//! `subline adapters`.

use anyhow::Result;
use subline::GpuError;

use crate::console;

pub fn run() -> Result<()> {
    let adapters = subline::adapters();
    anyhow::ensure!(!adapters.is_empty(), GpuError::NoAdapter);
    adapters.iter().try_for_each(|adapter| {
        let (name, driver) = (&adapter.name, format!("{} {}", adapter.driver, adapter.driver_info));
        let line = format!("{name}: {:?}, {:?}, {}", adapter.device_type, adapter.backend, driver.trim());
        console::print(&(console::plain(line) + "\n"))
    })
}
