//! Race detection. The programs of tests/cases/locks are run with the other cases.

mod generate;
mod property;
mod relay;
mod reports;
mod textbook;
mod verdicts;
