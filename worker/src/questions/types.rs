//! The types of the definitions and packages.

use labelflow::{DefinitionType, Diagnostic, PackageType};
use serde::{Deserialize, Serialize};

use crate::capped::{Capped, ROWS};
use crate::program::Program;
use crate::question::Question;
use crate::session::Session;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ListTypes(pub Program);

impl Question for ListTypes {
    type Answer = (Capped<DefinitionType>, Capped<PackageType>);

    fn answer(self, session: &mut Session) -> Result<Self::Answer, Diagnostic> {
        let types = session.analyzed(&self.0).types()?;
        Ok((Capped::new(types.definitions, ROWS), Capped::new(types.packages, ROWS)))
    }
}
