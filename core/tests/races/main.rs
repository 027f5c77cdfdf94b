//! Race detection. The programs of tests/cases/locks are run with the other cases.

mod generate;
mod property;
mod reports;
mod verdicts;
