//! `subline batch`: many models on one device, in a run that no file can stop and that can be taken up again.

mod inputs;
mod journal;
mod released;
mod sheet;
mod stamp;

use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, ensure};
use subline::Renderer;
use subline::stage::{Cause, Goal, Output, Stage, StageError, Task};

use self::inputs::{Input, Shard};
use self::journal::{Journal, Record, Status};
use self::stamp::Recipe;
use crate::console::{self, Progress, Talk};
use crate::device;
use crate::options::{Flags, Subcommand};

const EXAMPLES: &str = "\
Examples:
  subline batch uploads/ --out-dir thumbs --size 512x512 --confine uploads/
  subline batch --list models.txt --out-dir views --views 8 --format webp
  subline batch dataset/ --out-dir out --shard $SLURM_ARRAY_TASK_ID/100

The same command finishes a run that was stopped. Exit status is 1 if any model failed.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Model files, or folders to search for .gltf, .glb, .obj, .stl, .ply, .off, .3mf and .fbx files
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
    options: Flags<Self>,
    #[command(flatten)]
    talk: Talk,
}

impl Subcommand for Args {
    const TASK: Task = Task::Batch;
}

pub fn run(args: &Args) -> Result<()> {
    // What would fail for every model is refused before the first.
    Output::new(format!("picture.{}", args.format), &args.options)?;
    Stage::try_out(&args.options)?;
    let all = inputs::gather(&args.inputs, args.list.as_deref())?;
    ensure!(
        !all.is_empty(),
        "no models were found; a folder is searched for .gltf, .glb, .obj, .stl, .ply, .off, .3mf and .fbx files"
    );
    let inputs = args.shard.unwrap_or_default().take(all);
    let suffix = args.shard.map_or_else(String::new, |shard| format!("-{shard}"));
    let mut journal = Journal::open(&args.out_dir, &suffix)?;
    let mut renderer = device::open(&args.options, args.talk)?;

    let (quiet, recipe) = (args.talk.quiet, Recipe::new(&args.options, args.views, &args.format));
    let mut progress = Progress::new(Some(inputs.len() as u64), "models", quiet);
    let mut drawn = 0;
    for input in &inputs {
        let mut record = journal.prepare(input, &recipe);
        if !journal.is_done(&record, &recipe) {
            let started = Instant::now();
            let outcome = match journal.begin(&record)? {
                true => attempt(args, &recipe, input, &mut renderer, &mut record)?,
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
    if args.talk.stats {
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
fn attempt(
    args: &Args,
    recipe: &Recipe,
    input: &Input,
    renderer: &mut Renderer,
    record: &mut Record,
) -> Result<Result<()>> {
    let outcome = std::panic::catch_unwind(AssertUnwindSafe(|| draw(args, recipe, input, renderer, record)));
    let spoilt = match &outcome {
        Ok(Ok(())) => false,
        Ok(Err(error)) => {
            matches!(error.downcast_ref(), Some(StageError { cause: Cause::Render(subline::Error::Gpu(_)), .. }))
        }
        Err(_) => true,
    };
    if spoilt {
        *renderer =
            device::open(&args.options, args.talk).context("the device failed and could not be opened again")?;
    }
    Ok(outcome.unwrap_or_else(|_| Err(anyhow!("{}: drawing it stopped at a fault in Subline", record.input))))
}

fn draw(args: &Args, recipe: &Recipe, input: &Input, renderer: &mut Renderer, record: &mut Record) -> Result<()> {
    if let Some(problem) = &input.problem {
        return Err(anyhow!("{}: {problem}", record.input));
    }
    let mut stage = Stage::load(Some(&input.path), &args.options, Goal::Views(args.views))?;
    record.depend_on(&stage.scene.side_files, recipe);
    record.triangles = stage.scene.triangle_count();
    let mut uploaded = stage.upload(renderer)?;
    record.warnings = std::mem::take(&mut stage.scene.warnings);
    stage.lighten();
    let name = |view: u64| {
        let number = if args.views > 1 { format!("-{view}") } else { String::new() };
        format!("{}/{}{number}.{}", journal::PICTURES, input.id, args.format)
    };
    let output = |view| Output::new(args.out_dir.join(name(view)), &args.options);
    output(0)?.suit(&mut stage.view.settings);
    while let Some(shot) = stage.next_frame(renderer, &mut uploaded)? {
        record.warnings.extend(shot.blank.map(|why| format!("view {} is blank: {why}", shot.number)));
        output(shot.number)?.save(&shot.picture)?;
        record.pictures.push(name(shot.number));
    }
    Ok(())
}
