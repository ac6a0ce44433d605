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
    pace: Option<Pace>,
    bar: Option<ProgressBar>,
}

impl Meter {
    pub fn new(paint: Paint) -> Meter {
        Meter {
            paint,
            quiet_since: Instant::now(),
            pace: None,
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
        let now = Instant::now();
        self.pace = progress.map(|progress| Pace::follow(self.pace, progress, now));
        if self.quiet_since.elapsed() < PATIENCE {
            return;
        }
        let bar = self.bar.get_or_insert_with(ProgressBar::no_length);
        let colour = if self.paint.is_on() { ":.blue" } else { "" };
        let (template, message) = match self.pace {
            Some(pace) => (
                format!(
                    "{} [{{wide_bar{colour}}}] {{percent:>3}}% {{msg:18}}",
                    pace.progress.task
                ),
                match pace.time_left(now) {
                    Some(left) => format!("{} left", clock(left)),
                    None => format!("{} so far", clock(now - pace.first.1)),
                },
            ),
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

/// How fast the current stage goes.
#[derive(Clone, Copy)]
struct Pace {
    progress: Progress,
    /// The work that was done when the stage was first seen, and that time.
    first: (u64, Instant),
    /// When `progress` last moved.
    moved: Instant,
}

impl Pace {
    fn follow(before: Option<Pace>, progress: Progress, now: Instant) -> Pace {
        let is_same_stage = |before: &Pace| {
            let Progress { task, total, done } = before.progress;
            (task, total) == (progress.task, progress.total) && done <= progress.done
        };
        match before.filter(is_same_stage) {
            Some(before) if before.progress == progress => before,
            before => Pace {
                progress,
                first: before.map_or((progress.done, now), |before| before.first),
                moved: now,
            },
        }
    }

    /// It counts down between two reports, which may be far apart. `None` before the first, and
    /// once the estimate has run out.
    fn time_left(&self, now: Instant) -> Option<Duration> {
        let (first_done, start) = self.first;
        let per_unit =
            (self.moved - start).as_secs_f64() / (self.progress.done - first_done) as f64;
        let estimate = per_unit * (self.progress.total - self.progress.done) as f64;
        let left = estimate - (now - self.moved).as_secs_f64();
        Duration::try_from_secs_f64(left.ceil())
            .ok()
            .filter(|left| !left.is_zero())
    }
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
        let start = Instant::now();
        let mut pace = None;
        let mut left = |done, seconds| {
            let now = start + Duration::from_secs(seconds);
            pace = Some(Pace::follow(pace, at(done), now));
            pace?.time_left(now).map(clock)
        };
        assert_eq!(left(100, 0), None);
        assert_eq!(left(200, 10).as_deref(), Some("1 min 20 s"));
        assert_eq!(left(200, 19).as_deref(), Some("1 min 11 s"));
        assert_eq!(left(200, 95), None);
        assert_eq!(left(550, 100).as_deref(), Some("1 min 40 s"));
        // The same stage begins again.
        assert_eq!(left(10, 101), None);
        assert_eq!(left(505, 103).as_deref(), Some("2 s"));
    }
}
