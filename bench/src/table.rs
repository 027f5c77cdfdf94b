//! Markdown tables, printed a row at a time so that a long run shows its progress.

/// Starts a table whose first column is text and whose others are figures.
pub fn start(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |", columns.join(" | "));
    println!("|---|{}", "--:|".repeat(columns.len() - 1));
}

pub fn row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}

/// A measured figure to three digits, or a dash if there is none.
pub fn figure(value: impl Into<Option<f64>>) -> String {
    match value.into() {
        None => "-".to_string(),
        Some(value) if value < 10.0 => format!("{value:.2}"),
        Some(value) if value < 100.0 => format!("{value:.1}"),
        Some(value) => format!("{value:.0}"),
    }
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

pub fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}

struct Target {
    what: String,
    bound: String,
    measured: f64,
    is_met: bool,
}

#[derive(Default)]
pub struct Targets(Vec<Target>);

impl Targets {
    pub fn at_least(&mut self, what: impl Into<String>, bound: f64, measured: f64) {
        let is_met = measured >= bound;
        self.0.push(Target { what: what.into(), bound: format!("≥ {bound}"), measured, is_met });
    }

    pub fn at_most(&mut self, what: impl Into<String>, bound: f64, measured: f64) {
        let is_met = measured <= bound;
        self.0.push(Target { what: what.into(), bound: format!("≤ {bound}"), measured, is_met });
    }

    pub fn all_met(&self) -> bool {
        self.0.iter().all(|target| target.is_met)
    }

    pub fn print(&self) {
        if !self.0.is_empty() {
            start("Targets", &["What", "Target", "Measured", "Met"]);
        }
        for Target { what, bound, measured, is_met } in &self.0 {
            let verdict = if *is_met { "yes" } else { "**no**" };
            row(&[what.clone(), bound.clone(), figure(*measured), verdict.to_string()]);
        }
    }
}
