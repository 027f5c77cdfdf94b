//! The operations that the language cannot write for itself. Each consumes its operands and makes a
//! new value, as `+` does, so the analyses need only their shapes.

use std::borrow::Cow;

use index_vec::IndexVec;

use super::format::{Format, FormatId, Sink};
pub use super::leaves::Sort;

/// Declares [`Primitive`] with each one's names and shapes.
macro_rules! primitives {
    ($($primitive:ident [$($name:literal),*] ($($operand:ident),*) $result:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Primitive {
            $($primitive,)*
            /// `printf` and its relatives, with their format.
            Format(FormatId, Sink),
        }

        /// Each name of a primitive.
        pub const PRIMITIVES: &[(&str, Primitive)] = &[$($(($name, Primitive::$primitive),)*)*];

        impl Primitive {
            pub fn sorts(self, formats: &IndexVec<FormatId, Format>) -> (Cow<'static, [Sort]>, Sort) {
                let (operands, result): (&[Sort], Sort) = match self {
                    $(Primitive::$primitive => (&[$(Sort::$operand),*], Sort::$result),)*
                    Primitive::Format(format, sink) => {
                        let result = if sink == Sink::String { Sort::String } else { Sort::Unit };
                        return (formats[format].sorts().collect(), result);
                    }
                };
                (operands.into(), result)
            }
        }
    };
}

primitives! {
    // The unit of an `if` without `else`, which is not written and so has no label.
    Nothing [] () Unit;

    Divide ["/"] (Int, Int) Int;
    Remainder ["mod"] (Int, Int) Int;
    Negate ["~-"] (Int) Int;
    BitAnd ["land"] (Int, Int) Int;
    BitOr ["lor"] (Int, Int) Int;
    BitXor ["lxor"] (Int, Int) Int;
    ShiftLeft ["lsl"] (Int, Int) Int;
    ShiftRight ["lsr"] (Int, Int) Int;
    ShiftSigned ["asr"] (Int, Int) Int;
    Not ["not"] (Bool) Bool;

    Equal ["="] (Alike, Alike) Bool;
    Unequal ["<>"] (Alike, Alike) Bool;
    Less ["<"] (Alike, Alike) Bool;
    Greater [">"] (Alike, Alike) Bool;
    AtMost ["<="] (Alike, Alike) Bool;
    AtLeast [">="] (Alike, Alike) Bool;
    Compare ["compare"] (Alike, Alike) Int;
    Identical ["=="] (Alike, Alike) Bool;
    Distinct ["!="] (Alike, Alike) Bool;

    FloatAdd ["+."] (Float, Float) Float;
    FloatSubtract ["-."] (Float, Float) Float;
    FloatMultiply ["*."] (Float, Float) Float;
    FloatDivide ["/."] (Float, Float) Float;
    FloatRemainder ["mod_float"] (Float, Float) Float;
    FloatNegate ["~-."] (Float) Float;
    Power ["**"] (Float, Float) Float;
    Root ["sqrt", "Float.sqrt"] (Float) Float;
    Sine ["sin"] (Float) Float;
    Cosine ["cos"] (Float) Float;
    Arctangent ["atan"] (Float) Float;
    Exponential ["exp"] (Float) Float;
    Logarithm ["log"] (Float) Float;
    Floor ["floor"] (Float) Float;
    FloatOfInt ["float_of_int", "float", "Float.of_int"] (Int) Float;
    IntOfFloat ["int_of_float", "truncate", "Float.to_int"] (Float) Int;

    Code ["Char.code", "int_of_char"] (Char) Int;
    Character ["Char.chr", "char_of_int"] (Int) Char;
    IntOfString ["int_of_string"] (String) Int;
    FloatOfString ["float_of_string"] (String) Float;
    Concatenate ["^", "String.cat"] (String, String) String;
    StringLength ["String.length"] (String) Int;
    StringGet ["String.get"] (String, Int) Char;
    Substring ["String.sub"] (String, Int, Int) String;
    StringMake ["String.make"] (Int, Char) String;
    ArrayLength ["Array.length"] (Array) Int;

    RandomInt ["Random.int"] (Int) Int;
    RandomBool ["Random.bool"] (Unit) Bool;
    RandomFloat ["Random.float"] (Float) Float;
    ReadInt ["read_int"] (Unit) Int;
    ReadLine ["read_line"] (Unit) String;

    Assert ["assert"] (Bool) Unit;
    // `assert false`
    Unreachable [] (Bool) Never;
    Raise ["raise", "raise_notrace"] (Exception) Never;
    Fail ["failwith"] (String) Never;
    InvalidArgument ["invalid_arg"] (String) Never;
    Exit ["exit"] (Int) Never;
}

impl Primitive {
    /// Whether it looks at the parts of its operands too, and at their parts.
    pub fn looks_inside(self) -> bool {
        use Primitive::*;
        matches!(self, Equal | Unequal | Less | Greater | AtMost | AtLeast | Compare)
    }

    /// Whether its result is read, or drawn by chance.
    pub fn gives_an_unknown(self) -> bool {
        use Primitive::*;
        matches!(self, RandomInt | RandomBool | RandomFloat | ReadInt | ReadLine)
    }

    pub fn ends_the_run(self) -> bool {
        use Primitive::*;
        matches!(self, Unreachable | Raise | Fail | InvalidArgument | Exit)
    }
}
