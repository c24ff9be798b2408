//! `subline batch`: many models on one device, in a run that no file can stop and that can be taken up again.

mod inputs;
mod journal;
mod sheet;

use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, anyhow, ensure};
use subline::{Picture, Renderer};

use self::inputs::{Input, Shard};
use self::journal::{Journal, Record, Status};
use crate::console::{self, Progress, misuse};
use crate::device;
use crate::options::Options;
use crate::options::look::Background;
use crate::output::EncodingArgs;
use crate::stage::{Motion, Stage, blankness};

const EXAMPLES: &str = "\
Examples:
  subline batch uploads/ --out-dir thumbs --size 512x512 --confine uploads/
  subline batch --list models.txt --out-dir views --views 8 --format webp
  subline batch dataset/ --out-dir out --shard $SLURM_ARRAY_TASK_ID/100

The same command finishes a run that was stopped. Exit status is 1 if any model failed.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Model files, or folders to search for .gltf, .glb, .obj, .stl and .ply files
    #[arg(value_name = "INPUT", required_unless_present = "list")]
    inputs: Vec<PathBuf>,
    /// A text file with one INPUT a line; `-` is standard input
    #[arg(long, value_name = "FILE")]
    list: Option<PathBuf>,
    /// Where the pictures, the records and the contact sheet go
    #[arg(long, value_name = "DIR")]
    out_dir: PathBuf,
    /// Pictures of each model, at even steps round it
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=3600))]
    views: u64,
    /// The pictures' format
    #[arg(long, default_value = "png", value_parser = ["png", "jpg", "webp", "exr"])]
    format: String,
    /// Only every Nth model, starting with the Ith; I counts from 0
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    encoding: EncodingArgs,
    #[command(flatten)]
    options: Options,
}

impl Args {
    /// What would fail for every model is refused before the first.
    fn check(&self) -> Result<()> {
        let options = &self.options;
        options.check(true)?;
        let name = Path::new("picture").with_extension(&self.format);
        self.encoding.check(&name, options.look.background == Some(Background(None)))?;
        let piped = options.textures.sources.iter().any(|(_, source)| source == "-");
        misuse(piped, "standard input can be read only once, so it cannot be a batch's --texture")?;
        let most = options.model.reading.texture_pixels();
        options.textures.open(most, None)?;
        options.look.environment.iter().try_for_each(|path| Picture::load_within(path, most).map(drop))?;
        Ok(())
    }

    /// Changes whenever the pictures would.
    fn fingerprint(&self) -> u64 {
        let options = Options { device: Default::default(), ..self.options.clone() };
        inputs::hash(format!("{options:?} {:?} {} {}", self.encoding, self.views, self.format).as_bytes())
    }
}

pub fn run(args: &Args) -> Result<()> {
    args.check()?;
    let all = inputs::gather(&args.inputs, args.list.as_deref())?;
    ensure!(!all.is_empty(), "no models were found; a folder is searched for .gltf, .glb, .obj, .stl and .ply files");
    let inputs = args.shard.unwrap_or_default().take(all);
    let suffix = args.shard.map_or_else(String::new, |shard| format!("-{shard}"));
    let mut journal = Journal::open(&args.out_dir, &suffix)?;
    let mut renderer = args.options.device.open()?;

    let (quiet, fingerprint) = (args.options.device.quiet, args.fingerprint());
    let mut progress = Progress::new(Some(inputs.len() as u64), "models", quiet);
    let mut drawn = 0;
    for input in &inputs {
        let stamp = input.stamp(fingerprint);
        if !journal.is_done(input, &stamp) {
            let (mut record, started) = (Record::new(input, stamp), Instant::now());
            let outcome = match journal.begin(&record)? {
                true => attempt(args, input, &mut renderer, &mut record)?,
                false => Err(anyhow!("{}: the process has ended twice on this model", record.input)),
            };
            record.ms = started.elapsed().as_millis() as u64;
            for warning in record.warnings.iter().filter(|_| !quiet) {
                progress.say(format_args!("warning: {}: {warning}", record.input));
            }
            match outcome {
                Ok(()) => drawn += 1,
                Err(error) => {
                    progress.say(format_args!("error: {error:#}"));
                    (record.status, record.error) = (Status::Failed, Some(format!("{error:#}")));
                }
            }
            journal.end(record)?;
        }
        progress.step();
    }
    drop(progress);

    let records: Vec<&Record> = inputs.iter().filter_map(|input| journal.latest(input)).collect();
    let page = sheet::write(&args.out_dir, &suffix, &records)?;
    let failed = records.iter().filter(|record| record.status == Status::Failed).count();
    if args.options.device.stats {
        device::describe(renderer.stats()).into_iter().for_each(console::say);
    }
    if !quiet {
        let earlier = records.len() - drawn - failed;
        console::say(format_args!("{drawn} drawn, {earlier} done before, {failed} failed; see {}", page.display()));
    }
    ensure!(failed == 0, "{failed} of {} models failed; see {}", records.len(), journal.path().display());
    Ok(())
}

/// The inner result is the model's. The outer one fails only if there is no device to go on with.
fn attempt(args: &Args, input: &Input, renderer: &mut Renderer, record: &mut Record) -> Result<Result<()>> {
    let outcome = std::panic::catch_unwind(AssertUnwindSafe(|| draw(args, input, renderer, record)));
    let spoilt = match &outcome {
        Ok(Ok(())) => false,
        Ok(Err(error)) => matches!(error.downcast_ref(), Some(subline::Error::Gpu(_))),
        Err(_) => true,
    };
    if spoilt {
        *renderer = args.options.device.open().context("the device failed and could not be opened again")?;
    }
    Ok(outcome.unwrap_or_else(|_| Err(anyhow!("{}: drawing it stopped at a fault in Subline", record.input))))
}

fn draw(args: &Args, input: &Input, renderer: &mut Renderer, record: &mut Record) -> Result<()> {
    if let Some(problem) = &input.problem {
        return Err(anyhow!("{}: {problem}", record.input));
    }
    let motion = Motion { turning: args.views > 1, playing: false, fps: None };
    let mut stage = Stage::load(&args.options, Some(&input.path), motion)?;
    record.triangles = stage.scene.triangle_count();
    let uploaded = stage.upload(renderer)?;
    record.warnings = std::mem::take(&mut stage.scene.warnings);
    stage.lighten();
    for view in 0..args.views {
        let number = if args.views > 1 { format!("-{view}") } else { String::new() };
        let name = format!("{}/{}{number}.{}", journal::PICTURES, input.id, args.format);
        let path = args.out_dir.join(&name);
        args.encoding.suit(&mut stage.view.settings, &path);
        let picture = renderer.render_image(&uploaded, &stage.turned(view, args.views));
        let picture = picture.with_context(|| stage.name.clone())?;
        record.warnings.extend(blankness(renderer, &picture).map(|why| format!("view {view} is blank: {why}")));
        picture.save_with(&path, &args.encoding.save_options())?;
        record.pictures.push(name);
    }
    Ok(())
}
