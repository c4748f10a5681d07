//! The variables in scope, numbered separately for each type (Takeda et al., section 4.2).

use crate::types::Type;

#[derive(Default)]
pub struct Scope {
    /// By type, the levels.
    levels: Vec<Vec<u32>>,
    /// By level, the type and how many of it lie outside.
    variables: Vec<(Type, u32)>,
}

impl Scope {
    /// Returns the index that begins or ceases to be valid for the type.
    pub fn change(&mut self, ty: Type, enters: bool) -> u32 {
        self.levels
            .resize(self.levels.len().max(ty.0 as usize + 1), Vec::new());
        let levels = &mut self.levels[ty.0 as usize];
        if enters {
            levels.push(self.variables.len() as u32);
            self.variables.push((ty, levels.len() as u32 - 1));
            return levels.len() as u32 - 1;
        }
        self.variables.pop();
        levels.pop();
        levels.len() as u32
    }

    /// The variables of a type that has some, the innermost last.
    pub fn levels(&self, ty: Type) -> &[u32] {
        &self.levels[ty.0 as usize]
    }

    /// A variable's type, and how many of that type lie inside it.
    pub fn index(&self, level: u32) -> (Type, u32) {
        let (ty, outside) = self.variables[level as usize];
        (ty, self.levels(ty).len() as u32 - 1 - outside)
    }
}
