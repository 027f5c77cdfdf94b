//! What each primitive computes.

use super::{Control, Stuck, Turn};
use crate::eval::heap::{ValueId, ValueKind};
use crate::eval::printing::{self, Plain};
use crate::limits::RUN_LENGTH;
use crate::syntax::{ExprId, LabelId, Primitive, Sink, Sort};

/// The name of an exception, and the string that it holds.
type Raised = (&'static str, &'static str);

impl Turn<'_, '_> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        (expr, label): (ExprId, LabelId),
        operands: &[ValueId],
        result: Option<LabelId>,
    ) -> Result<Control, Stuck> {
        use Primitive as P;
        let program = self.machine.program;
        let (sorts, gives) = primitive.sorts(&program.formats);
        if sorts.first() == Some(&Sort::Alike) {
            let value = self.compare(primitive, (expr, label), [operands[0], operands[1]])?;
            return Ok(Control::Return(self.machine.make(result, value)));
        }
        let values =
            operands.iter().zip(sorts.iter()).map(|(&value, &sort)| self.plain(value, sort, label));
        let values: Vec<Option<Plain>> = values.collect::<Result<_, _>>()?;
        let value = match (primitive, &values[..]) {
            (P::Format(format, sink), _) => {
                let text = printing::formatted(&program.formats[format], &values, program.language);
                self.machine.steps += text.len() / 16;
                match sink {
                    Sink::String => {
                        values.iter().all(Option::is_some).then_some(Plain::String(text))
                    }
                    Sink::Output | Sink::Nowhere => {
                        self.changes
                            .printed
                            .extend(text.into_iter().filter(|_| sink == Sink::Output));
                        return Ok(self.unit());
                    }
                }
            }
            (P::Assert | P::Unreachable, [truth]) => {
                let ways = [self.unit(), Control::Stuck(self.raised(expr, "Assert_failure", ""))];
                return Ok(self.branch(
                    expr,
                    truth.as_ref().map(|it| *it == Plain::Bool(true)),
                    ways,
                ));
            }
            (P::Raise, _) => return Err(Stuck::RaisedValue(expr, operands[0])),
            (P::Fail | P::InvalidArgument, [message]) => {
                let name = if primitive == P::Fail { "Failure" } else { "Invalid_argument" };
                let text = if let Some(Plain::String(text)) = message {
                    text.clone()
                } else {
                    b"?".into()
                };
                return Err(Stuck::Raised(expr, name, Some(self.machine.heap.texts.intern(text))));
            }
            (P::Exit, _) => return Ok(Control::Done(self.machine.make(None, ValueKind::Unit))),
            (P::StringMake, [Some(Plain::Int(length)), _]) if *length > RUN_LENGTH as i64 => {
                return Err(self.lost(expr));
            }
            _ => match values.into_iter().collect::<Option<Vec<_>>>() {
                Some(known) => compute(primitive, &known, program.language.is_ml())
                    .map_err(|(name, holds)| self.raised(expr, name, holds))?,
                None => None,
            },
        };
        let kind = match (value, gives) {
            (Some(Plain::Int(number)), _) => self.wrapped(ValueKind::Int(Some(number))),
            (Some(Plain::Bool(truth)), _) => ValueKind::Bool(Some(truth)),
            (Some(Plain::Float(number)), _) => ValueKind::Float(Some(number.to_bits())),
            (Some(Plain::Char(byte)), _) => ValueKind::Char(Some(byte)),
            (Some(Plain::String(text)), _) if text.len() > RUN_LENGTH => {
                return Err(self.lost(expr));
            }
            (Some(Plain::String(text)), _) => self.machine.heap.text(text),
            (None, Sort::Int) => ValueKind::Int(None),
            (None, Sort::Bool) => ValueKind::Bool(None),
            (None, Sort::Float) => ValueKind::Float(None),
            (None, Sort::Char) => ValueKind::Char(None),
            (None, Sort::String) => ValueKind::String(None),
            (Some(Plain::Unit) | None, _) => ValueKind::Unit,
        };
        Ok(Control::Return(self.machine.make(result, kind)))
    }

    /// An operand, or `None` if it is unknown. An array counts as its length.
    fn plain(
        &mut self,
        value: ValueId,
        sort: Sort,
        label: LabelId,
    ) -> Result<Option<Plain>, Stuck> {
        Ok(match (sort, self.arrive(value, label)) {
            (Sort::Int, ValueKind::Int(number)) => number.map(Plain::Int),
            (Sort::Bool, ValueKind::Bool(truth)) => truth.map(Plain::Bool),
            (Sort::Float, ValueKind::Float(bits)) => {
                bits.map(|bits| Plain::Float(f64::from_bits(bits)))
            }
            (Sort::Char, ValueKind::Char(byte)) => byte.map(Plain::Char),
            (Sort::String, ValueKind::String(text)) => text.map(|text| {
                let text = self.machine.heap.texts[text].clone();
                self.machine.steps += text.len() / 256;
                Plain::String(text)
            }),
            (Sort::Array, ValueKind::Array { length, .. }) => Some(Plain::Int(length.into())),
            (Sort::Unit, ValueKind::Unit) | (Sort::Exception, ValueKind::Made(..)) => {
                Some(Plain::Unit)
            }
            _ => {
                let wanted = match sort {
                    Sort::Int => "an integer",
                    Sort::Bool => "a boolean",
                    Sort::Float => "a float",
                    Sort::Char => "a character",
                    Sort::String => "a string",
                    Sort::Array => "an array",
                    Sort::Exception => "an exception",
                    Sort::Unit | Sort::Alike | Sort::Never => "`()`",
                };
                return Err(Stuck::WrongKind { destructor: label, wanted, got: value });
            }
        })
    }
}

/// `None` if the result is unknown though the operands are known.
fn compute(
    primitive: Primitive,
    operands: &[Plain],
    has_63_bits: bool,
) -> Result<Option<Plain>, Raised> {
    use {Plain::*, Primitive as P};
    let invalid = |what| ("Invalid_argument", what);
    let place = |number: i64| usize::try_from(number).ok();
    Ok(Some(match (primitive, operands) {
        (P::Divide | P::Remainder, [_, Int(0)]) => return Err(("Division_by_zero", "")),
        (P::Divide, &[Int(a), Int(b)]) => Int(a.wrapping_div(b)),
        (P::Remainder, &[Int(a), Int(b)]) => Int(a.wrapping_rem(b)),
        (P::Negate, &[Int(a)]) => Int(a.wrapping_neg()),
        (P::BitAnd, &[Int(a), Int(b)]) => Int(a & b),
        (P::BitOr, &[Int(a), Int(b)]) => Int(a | b),
        (P::BitXor, &[Int(a), Int(b)]) => Int(a ^ b),
        (P::ShiftLeft, &[Int(a), Int(b)]) => Int(a.wrapping_shl(b as u32)),
        (P::ShiftRight, &[Int(a), Int(b)]) => {
            Int((a as u64 & u64::MAX >> u8::from(has_63_bits)).wrapping_shr(b as u32) as i64)
        }
        (P::ShiftSigned, &[Int(a), Int(b)]) => Int(a.wrapping_shr(b as u32)),
        (P::Not, &[Bool(a)]) => Bool(!a),
        (P::FloatAdd, &[Float(a), Float(b)]) => Float(a + b),
        (P::FloatSubtract, &[Float(a), Float(b)]) => Float(a - b),
        (P::FloatMultiply, &[Float(a), Float(b)]) => Float(a * b),
        (P::FloatDivide, &[Float(a), Float(b)]) => Float(a / b),
        (P::FloatRemainder, &[Float(a), Float(b)]) => Float(a % b),
        (P::Power, &[Float(a), Float(b)]) => Float(a.powf(b)),
        (P::FloatNegate, &[Float(a)]) => Float(-a),
        (P::Root, &[Float(a)]) => Float(a.sqrt()),
        (P::Sine, &[Float(a)]) => Float(a.sin()),
        (P::Cosine, &[Float(a)]) => Float(a.cos()),
        (P::Arctangent, &[Float(a)]) => Float(a.atan()),
        (P::Exponential, &[Float(a)]) => Float(a.exp()),
        (P::Logarithm, &[Float(a)]) => Float(a.ln()),
        (P::Floor, &[Float(a)]) => Float(a.floor()),
        (P::FloatOfInt, &[Int(a)]) => Float(a as f64),
        (P::IntOfFloat, &[Float(a)]) => Int(a as i64),
        (P::Code, &[Char(a)]) => Int(a.into()),
        (P::Character, &[Int(a)]) => Char(u8::try_from(a).map_err(|_| invalid("Char.chr"))?),
        (P::IntOfString, [String(text)]) => {
            Int(printing::read_integer(text).ok_or(("Failure", "int_of_string"))?)
        }
        (P::FloatOfString, [String(text)]) => {
            Float(printing::read_float(text).ok_or(("Failure", "float_of_string"))?)
        }
        (P::Concatenate, [String(a), String(b)]) => String([&a[..], b].concat()),
        (P::StringLength, [String(text)]) => Int(text.len() as i64),
        (P::StringGet, [String(text), Int(at)]) => {
            Char(*place(*at).and_then(|at| text.get(at)).ok_or(invalid("index out of bounds"))?)
        }
        (P::Substring, [String(text), Int(start), Int(length)]) => {
            let part = place(*start)
                .zip(place(*length))
                .and_then(|(start, length)| text.get(start..)?.get(..length));
            String(part.ok_or(invalid("String.sub / Bytes.sub"))?.to_vec())
        }
        (P::StringMake, &[Int(length), Char(a)]) => {
            String(vec![a; place(length).ok_or(invalid("Bytes.create"))?])
        }
        (P::ArrayLength, &[Int(length)]) => Int(length),
        (P::RandomInt | P::RandomBool | P::RandomFloat | P::ReadInt | P::ReadLine, _) => {
            return Ok(None);
        }
        _ => unreachable!("{primitive:?} is computed elsewhere, or has other operands"),
    }))
}
