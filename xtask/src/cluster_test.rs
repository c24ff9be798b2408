//! Checks that the cluster example gives the same bytes as one process, though one of its two workers is killed.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::{setup, shell, wheel};

/// Stands in for `subline`. The second task to start kills its own worker, and then itself.
const SABOTEUR: &str = r#"#!/bin/sh
if ! mkdir "$MARKS/first" 2>/dev/null && mkdir "$MARKS/killed" 2>/dev/null; then
    kill -9 "$PPID" $$
fi
exec "$SUBLINE" "$@"
"#;

fn files(folder: &Path) -> Result<BTreeMap<OsString, Vec<u8>>> {
    folder
        .read_dir()?
        .map(|entry| Ok(entry.and_then(|entry| Ok((entry.file_name(), fs::read(entry.path())?)))?))
        .collect()
}

pub fn run() -> Result<()> {
    ensure!(cfg!(unix), "this test needs a Unix shell");
    setup::ensure(&[setup::ADAPTER])?;
    let python = wheel::installed()?;
    let (subline, example) = (python.with_file_name("subline"), shell::root().join("examples/cluster/cluster.py"));
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    fs::create_dir(folder.join("models"))?;
    for height in 1..=8 {
        let pyramid = format!("v 0 0 0\nv 3 0 0\nv 0 0 3\nv 1 {height} 1\nf 1 2 4\nf 2 3 4\nf 3 1 4\n");
        fs::write(folder.join(format!("models/{height}.obj")), pyramid)?;
    }
    let saboteur = folder.join("saboteur");
    fs::write(&saboteur, SABOTEUR)?;
    shell::run(Command::new("chmod").arg("+x").arg(&saboteur))?;

    let jobs = [
        ("batch", "batch --shards 4", "models --out-dir OUT"),
        ("render", "frames 8 --each 2", "models/3.obj --turntable 8 -o OUT/pictures/%02d.png"),
    ];
    for (command, job, arguments) in jobs {
        let [alone, spread, marks] = ["alone", "spread", "marks"].map(|name| format!("{command}-{name}"));
        for name in [&alone, &spread, &marks] {
            fs::create_dir_all(folder.join(name).join("pictures"))?;
        }
        let words = |out: &str| format!("{} --size 96x64", arguments.replace("OUT", out));
        shell::run(Command::new(&subline).current_dir(folder).arg(command).args(words(&alone).split(' ')))?;
        let mut driver = Command::new(&python);
        driver.current_dir(folder).env("SUBLINE", &subline).env("MARKS", folder.join(&marks));
        driver.arg(&example).arg("--subline").arg(&saboteur);
        shell::run(driver.args(job.split(' ')).arg("--").args(words(&spread).split(' ')))?;

        ensure!(folder.join(&marks).join("killed").exists(), "{command}: no worker was killed");
        let [expected, actual] = [alone, spread].map(|name| files(&folder.join(name).join("pictures")));
        let (expected, actual) = (expected?, actual?);
        ensure!(
            expected.len() == 8 && expected == actual,
            "{command}: the cluster's pictures are not those of one process"
        );
        println!("{command}: 8 pictures are the same after a worker was killed");
    }

    fs::create_dir(folder.join("turned"))?;
    let job = "turntable 8 models/3.obj turned/%02d.png --each 2 --option size=96x64";
    shell::run(Command::new(&python).current_dir(folder).arg(example).args(job.split(' ')))?;
    let is_same = files(&folder.join("turned"))? == files(&folder.join("render-alone/pictures"))?;
    ensure!(is_same, "turntable: the workers' frames are not the command's");
    println!("turntable: 8 frames from the workers are the command's");
    Ok(())
}
