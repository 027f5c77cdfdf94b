//! A line on the terminal that says what long work is doing.

use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use labelflow::Progress;

/// Work that ends sooner than this shows nothing.
const PATIENCE: Duration = Duration::from_millis(250);
const REFRESH: Duration = Duration::from_millis(100);

/// Does `work`, which may tell a listener of its stages. Until it does, it is `doing`.
pub fn during<T>(doing: &'static str, work: impl FnOnce(&mut dyn FnMut(Progress)) -> T) -> T {
    if !stderr().is_terminal() {
        return work(&mut |_| {});
    }
    std::thread::scope(|scope| {
        let (sender, stages) = channel();
        scope.spawn(move || show(doing, &stages));
        work(&mut |progress| {
            let _ = sender.send(progress.stage.describe());
        })
    })
}

/// Redraws the line until the sender is dropped, and then clears it.
fn show(mut doing: &'static str, stages: &Receiver<&'static str>) {
    let start = Instant::now();
    let (mut next, mut width) = (PATIENCE, 0);
    loop {
        match stages.recv_timeout(next.saturating_sub(start.elapsed())) {
            Ok(stage) => doing = stage,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        if start.elapsed() >= next {
            let line = format!("{doing}... {:.1} s", start.elapsed().as_secs_f32());
            (next, width) = (start.elapsed() + REFRESH, width.max(line.len()));
            let _ = write!(stderr(), "\r{line:width$}");
        }
    }
    if width > 0 {
        let _ = write!(stderr(), "\r{:width$}\r", "");
    }
}
