//! What `ffprobe` says of a video, and the constant rate that keeps its timing.

use std::path::Path;

use super::process::reading;

/// The highest rate that uneven frames are played at, unless most of them are quicker.
const FASTEST: f64 = 60.0;

/// As far as the file states it and `ffprobe` is there to ask.
#[derive(Debug, Default)]
pub(super) struct Probe {
    /// The decoder to ask for. ffmpeg's own for VP8 and VP9 drop the alpha that WebM keeps beside the picture.
    pub decoder: Option<&'static str>,
    /// The size, if the video does not state its matrix.
    pub untagged: Option<[u32; 2]>,
    pub fps: Option<f64>,
    pub count: Option<u64>,
    /// Whether frames must be repeated or dropped to play at `fps`.
    pub is_uneven: bool,
    /// For how many frames at that rate the last one shows.
    pub held: u64,
    /// Seconds from the start of the file to its first frame, and from there to the end of its last.
    pub span: Option<[f64; 2]>,
    pub has_sound: bool,
}

fn ask(path: &Path, streams: &str, entries: &str) -> String {
    let mut command = reading("ffprobe", path, &[]);
    let answer = command.args(["-select_streams", streams, "-show_entries", entries, "-of", "compact=p=0"]).output();
    answer.map(|answer| String::from_utf8_lossy(&answer.stdout).into_owned()).unwrap_or_default()
}

/// The last value of that key in lines such as `key=value|key=value`.
fn value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let pairs = text.rsplit(['|', '\n']).filter_map(|pair| pair.trim().split_once('='));
    pairs.into_iter().find(|pair| pair.0.eq_ignore_ascii_case(key)).map(|pair| pair.1)
}

fn number<T: std::str::FromStr>(text: &str, key: &str) -> Option<T> {
    value(text, key)?.parse().ok()
}

impl Probe {
    /// It reads through the file, but decodes nothing.
    pub fn of(path: &Path) -> Self {
        let entries = "packet=pts_time,duration_time,flags:format=start_time,duration:stream_tags=alpha_mode,duration:\
                       stream=codec_name,width,height,color_space,avg_frame_rate,r_frame_rate,nb_frames";
        let (text, sound) = rayon::join(|| ask(path, "V:0", entries), || ask(path, "a:0", "stream=codec_type"));
        let rate = |key: &str| {
            let (count, seconds) = value(&text, key)?.split_once('/')?;
            Some(count.parse::<f64>().ok()? / seconds.parse::<f64>().ok()?).filter(|fps| fps.is_normal())
        };
        let stated: Vec<f64> = ["avg_frame_rate", "r_frame_rate"].into_iter().filter_map(rate).collect();
        // `D` marks a frame that an edit has cut away.
        let packets = text.lines().filter(|line| value(line, "flags").is_some_and(|flags| !flags.contains('D')));
        let timed = |line| Some((number::<f64>(line, "pts_time")?, number(line, "duration_time").unwrap_or(0.0)));
        let mut frames = packets.map(timed).collect::<Option<Vec<(f64, f64)>>>().unwrap_or_default();
        frames.sort_by(|a, b| a.0.total_cmp(&b.0));
        let times: Vec<f64> = frames.iter().map(|frame| frame.0).collect();
        let (fps, is_uneven) = constant_rate(&times, &stated);

        let start = number(&text, "start_time").unwrap_or(0.0);
        // Matroska tells how long the last frame is held only by the end of its track, as hours:minutes:seconds.
        let clock =
            |text: &str| text.split(':').try_fold(0.0, |sum, part| Some(sum * 60.0 + part.parse::<f64>().ok()?));
        let end = value(&text, "tag:duration").and_then(clock).zip(number(&text, "duration"));
        let end = end.map_or(0.0, |(track, file)| track.min(file));
        let held =
            frames.last().zip(fps).map_or(1.0, |((last, held), fps)| (held.max(end - last) * fps).round().max(1.0));
        let span = times.first().zip(times.last()).zip(fps).map(|((first, last), fps)| {
            let before = if is_uneven { ((last - first) * fps).round() } else { (times.len() - 1) as f64 };
            [first - start, (before + held) / fps]
        });
        let played = span.zip(fps).map(|([_, seconds], fps)| (seconds * fps).round() as u64);
        let is_tagged = value(&text, "color_space").is_some_and(|space| !matches!(space, "unknown" | "reserved"));
        Self {
            decoder: match (value(&text, "codec_name"), value(&text, "tag:alpha_mode")) {
                (Some("vp8"), Some("1")) => Some("libvpx"),
                (Some("vp9"), Some("1")) => Some("libvpx-vp9"),
                _ => None,
            },
            untagged: number(&text, "width").zip(number(&text, "height")).map(Into::into).filter(|_| !is_tagged),
            fps,
            count: played.or(number(&text, "nb_frames")),
            is_uneven,
            held: held as u64,
            span,
            has_sound: sound.contains("audio"),
        }
    }
}

/// A rate for frames at those ascending times, and whether they are too uneven for each to show once at it.
fn constant_rate(times: &[f64], stated: &[f64]) -> (Option<f64>, bool) {
    let mut gaps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0).collect();
    if gaps.is_empty() {
        return (stated.first().copied(), false);
    }
    // A stated rate is exact where times are rounded, but a container may state one that its frames do not keep.
    let mean = (times.len() - 1) as f64 / gaps.iter().sum::<f64>();
    let is_kept = |fps: &f64| (0..).zip(times).all(|(n, time)| ((time - times[0]) * fps - f64::from(n)).abs() < 0.5);
    if let Some(fps) = stated.iter().copied().chain([mean]).find(is_kept) {
        return (Some(fps), false);
    }
    gaps.sort_by(f64::total_cmp);
    // The quickest frames set the rate, but for a few that a recorder's hiccup has pushed together.
    let fps = gaps[gaps.len() / 20].recip().min(gaps[gaps.len() / 2].recip().max(FASTEST));
    let near = stated.iter().rev().copied().find(|stated| (stated / fps - 1.0).abs() < 0.1);
    (Some(near.unwrap_or(fps)), true)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn milliseconds(frames: impl Iterator<Item = u32>, fps: f64) -> Vec<f64> {
        frames.map(|frame| (f64::from(frame) / fps * 1e3).round() / 1e3).collect()
    }

    #[test]
    fn rounded_times_keep_the_stated_rate_and_a_wrong_one_is_not_believed() {
        let (ntsc, times) = (30_000.0 / 1001.0, milliseconds(0..9000, 30_000.0 / 1001.0));
        assert_eq!(constant_rate(&times, &[ntsc]), (Some(ntsc), false));
        assert_eq!(constant_rate(&milliseconds(0..11, 10.0), &[1000.0]), (Some(10.0), false));
    }

    #[test]
    fn uneven_frames_get_the_rate_of_their_quick_part() {
        let times = milliseconds((0..60).chain([60, 80, 100]), 30.0);
        assert_eq!(constant_rate(&times, &[15.75, 30.0]), (Some(30.0), true));
        assert_eq!(constant_rate(&[0.0, 0.001, 1.0, 5.0], &[]), (Some(FASTEST), true));
    }
}
