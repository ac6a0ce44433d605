//! The progress bar.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::arith::Progress;
use crate::render::Paint;

/// The bar appears when nothing has been written for this long.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Meter {
    paint: Paint,
    quiet_since: Instant,
    /// The first sight of the current stage, from which its pace is measured.
    first: Option<(Progress, Instant)>,
    bar: Option<ProgressBar>,
}

impl Meter {
    pub fn new(paint: Paint) -> Meter {
        Meter {
            paint,
            quiet_since: Instant::now(),
            first: None,
            bar: None,
        }
    }

    pub fn hide(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }

    pub fn postpone(&mut self) {
        self.quiet_since = Instant::now();
    }

    /// Draws a bar for a stage that counts its work, and else a spinner.
    pub fn update(&mut self, progress: Option<Progress>, stage: Option<&str>) {
        let continues = |(first, _): &(Progress, Instant)| {
            progress.is_some_and(|now| {
                (now.task, now.total) == (first.task, first.total) && now.done >= first.done
            })
        };
        self.first = self
            .first
            .filter(continues)
            .or(progress.map(|first| (first, Instant::now())));
        if self.quiet_since.elapsed() < PATIENCE {
            return;
        }
        let bar = self.bar.get_or_insert_with(ProgressBar::no_length);
        let (template, message) = match progress.zip(self.first) {
            Some((now, (first, since))) => {
                let left = time_left(first, now, since.elapsed());
                let colour = if self.paint.is_on() { ":.blue" } else { "" };
                let left = left.map_or(String::new(), |left| format!("{} left", clock(left)));
                (
                    format!(
                        "{} [{{wide_bar{colour}}}] {{percent:>3}}% {{msg:16}}",
                        now.task
                    ),
                    left,
                )
            }
            None => (
                "{spinner} {msg}".into(),
                format!(
                    "{}working for {}; Ctrl-C stops",
                    stage.map_or(String::new(), |stage| format!("{stage}: ")),
                    clock(self.quiet_since.elapsed())
                ),
            ),
        };
        if let Ok(style) = ProgressStyle::with_template(&template) {
            bar.set_style(style.progress_chars("=> "));
        }
        bar.update(|state| {
            state.set_len(progress.map_or(0, |now| now.total));
            state.set_pos(progress.map_or(0, |now| now.done));
        });
        bar.set_message(message);
    }
}

fn time_left(first: Progress, now: Progress, elapsed: Duration) -> Option<Duration> {
    let pace = elapsed.as_secs_f64() / (now.done - first.done) as f64;
    Duration::try_from_secs_f64((pace * (now.total - now.done) as f64).ceil()).ok()
}

fn clock(time: Duration) -> String {
    match time.as_secs_f64().round() as u64 {
        seconds @ ..60 => format!("{seconds} s"),
        seconds @ ..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        seconds @ ..172_800 => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
        seconds => format!("{} days", seconds / 86_400),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_pace_seen() {
        let at = |done| Progress {
            task: "primes",
            done,
            total: 1000,
        };
        let left = |done| time_left(at(100), at(done), Duration::from_secs(10)).map(clock);
        assert_eq!(left(200).as_deref(), Some("1 min 20 s"));
        assert_eq!(left(100), None);
    }
}
