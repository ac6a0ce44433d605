//! Tests of the declarations of the builtins.

mod reference;
