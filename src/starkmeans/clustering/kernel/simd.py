"""Vectors of sixteen numbers or truth values for numba, as LLVM vector types.

LLVM maps a vector of 32-bit numbers to one AVX-512 register, two of AVX2 or four of NEON. Arithmetic and comparisons
use Python's operators, and a number beside a vector stands for sixteen copies of itself, in the vector's precision.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 16

Vector = Any
"""For annotations. Vectors exist in compiled code only."""


class _VectorType(types.Type):
    def __init__(self, element: Any, llvm_element: Any) -> None:
        super().__init__(f"{LANES} x {element}")
        self.element = element
        self.llvm = ir.VectorType(llvm_element, LANES)


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        super().__init__(manager, kind, kind.llvm)


_INT32, _INT64 = ir.IntType(32), ir.IntType(64)
_DOUBLES = _VectorType(types.float64, ir.DoubleType())
_SINGLES = _VectorType(types.float32, ir.FloatType())
_INTEGERS = _VectorType(types.int32, _INT32)
_MASK = _VectorType(types.boolean, ir.IntType(1))
_OF_ELEMENT = {kind.element: kind for kind in (_DOUBLES, _SINGLES, _INTEGERS)}


def _vector_among(*kinds: Any) -> Any:
    return next((kind for kind in kinds if isinstance(kind, _VectorType)), None)


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, _INTEGERS.llvm(order))


def _widen(context: Any, builder: Any, value: Any, kind: Any, wanted: _VectorType) -> Any:
    if isinstance(kind, _VectorType):
        return value
    number = context.cast(builder, value, kind, wanted.element)
    return _shuffle(builder, builder.insert_element(wanted.llvm(ir.Undefined), number, _INT32(0)), [0] * LANES)


def _on_vectors(kind: _VectorType, emit: Callable[..., Any]) -> Callable[..., Any]:
    """A code generator that turns numbers among the arguments into vectors of `kind` before it calls `emit`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(arguments, signature.args, strict=True)
        return emit(builder, *(_widen(context, builder, value, given, kind) for value, given in pairs))

    return generate


def _define(symbol: Any, for_floats: Any, for_integers: Any, gives_mask: bool = False) -> None:
    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        kind = _vector_among(left, right)
        emit = for_floats if isinstance(kind.element, types.Float) else for_integers
        return (_MASK if gives_mask else kind)(left, right), _on_vectors(kind, emit)

    @overload(symbol, strict=False, jit_options={"forceinline": True})
    def choose(left: Any, right: Any) -> Any:
        return (lambda left, right: apply(left, right)) if _vector_among(left, right) else None


def _define_comparison(symbol: Any, sign: str) -> None:
    """Any comparison with NaN is false."""
    _define(
        symbol,
        lambda builder, left, right: builder.fcmp_ordered(sign, left, right),
        lambda builder, left, right: builder.icmp_signed(sign, left, right),
        gives_mask=True,
    )


_define(operator.add, ir.IRBuilder.fadd, ir.IRBuilder.add)
_define(operator.sub, ir.IRBuilder.fsub, ir.IRBuilder.sub)
_define(operator.mul, ir.IRBuilder.fmul, ir.IRBuilder.mul)
_define(operator.truediv, ir.IRBuilder.fdiv, None)
_define(operator.and_, None, ir.IRBuilder.and_)
_define(operator.or_, None, ir.IRBuilder.or_)
_define_comparison(operator.lt, "<")
_define_comparison(operator.le, "<=")
_define_comparison(operator.eq, "==")


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, arguments[0])
    if isinstance(index_type, types.BaseTuple):
        index = zip(cgutils.unpack_tuple(builder, arguments[1]), index_type, strict=True)
    else:
        index = zip([arguments[1]], [index_type], strict=True)
    positions = [context.cast(builder, value, kind, types.intp) for value, kind in index]
    first = cgutils.get_item_pointer(context, builder, array_type, array, positions)
    return builder.bitcast(first, _OF_ELEMENT[array_type.dtype].llvm.as_pointer())


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """The sixteen elements of a C-ordered array that begin at `index`. Bounds are not checked."""
    kind = _OF_ELEMENT[array.dtype]

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4, typ=kind.llvm)

    return kind(array, index), generate


@intrinsic
def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write a vector where `load` would read it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = _widen(context, builder, arguments[2], vector, _OF_ELEMENT[array.dtype])
        builder.store(value, _address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.none(array, index, vector), generate


@intrinsic
def splat(typing: Any, number: Any) -> Any:
    """A number in every lane, in 32 bits."""
    kind = _SINGLES if isinstance(number, types.Float) else _INTEGERS
    return kind(number), _on_vectors(kind, lambda builder, vector: vector)


@intrinsic
def lane_numbers(typing: Any) -> Any:
    """0, 1, … 15."""
    return _INTEGERS(), lambda *_: _INTEGERS.llvm(list(range(LANES)))


@intrinsic
def to_singles(typing: Any, vector: Any) -> Any:
    """Round integers or doubles to single precision."""
    convert = ir.IRBuilder.sitofp if vector == _INTEGERS else ir.IRBuilder.fptrunc
    return _SINGLES(vector), _on_vectors(vector, lambda builder, value: convert(builder, value, _SINGLES.llvm))


@intrinsic
def multiply_add(typing: Any, left: Any, right: Any, addend: Any) -> Any:
    """left × right + addend in single precision, fused if the CPU can: its last bit is not for results to rest on."""

    def emit(builder: Any, *operands: Any) -> Any:
        kind = ir.FunctionType(_SINGLES.llvm, [_SINGLES.llvm] * 3)
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{LANES}f32"), operands)

    return _SINGLES(left, right, addend), _on_vectors(_SINGLES, emit)


@intrinsic
def where(typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """As `numpy.where`. At least one of the two choices is a vector."""
    kind = _vector_among(chosen, otherwise)
    return kind(mask, chosen, otherwise), _on_vectors(kind, ir.IRBuilder.select)


@intrinsic
def tag(typing: Any, singles: Any, number: Any, bits: Any) -> Any:
    """Overwrite the low `bits` (a mask) of each float with `number`, so that a minimum tells where it came from."""

    def emit(builder: Any, values: Any, numbers: Any, mask: Any) -> Any:
        cleared = builder.and_(builder.bitcast(values, _INTEGERS.llvm), builder.not_(mask))
        return builder.bitcast(builder.or_(cleared, numbers), _SINGLES.llvm)

    return _SINGLES(singles, number, bits), _on_vectors(_INTEGERS, emit)


@intrinsic
def tag_of(typing: Any, singles: Any, bits: Any) -> Any:
    """The numbers that `tag` wrote."""

    def emit(builder: Any, values: Any, mask: Any) -> Any:
        return builder.and_(builder.bitcast(values, _INTEGERS.llvm), mask)

    return _INTEGERS(singles, bits), _on_vectors(_INTEGERS, emit)


@intrinsic
def pick(typing: Any, vector: Any, lane: Any) -> Any:
    """The number in one lane."""
    return vector.element(vector, types.int64), lambda _, builder, __, arguments: builder.extract_element(*arguments)


@intrinsic
def lane_bits(typing: Any, mask: Any) -> Any:
    """An integer whose bit i says whether lane i is true."""

    def emit(builder: Any, lanes: Any) -> Any:
        return builder.zext(builder.bitcast(lanes, ir.IntType(LANES)), _INT64)

    return types.int64(mask), _on_vectors(_MASK, emit)


@intrinsic
def first_lane(typing: Any, bits: Any, from_lane: Any) -> Any:
    """The first of `lane_bits` that is set, from `from_lane` on; `LANES` if there is none."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        remaining = builder.and_(arguments[0], builder.shl(_INT64(-1), arguments[1]))
        return builder.cttz(builder.or_(remaining, _INT64(1 << LANES)), cgutils.true_bit)

    return types.int64(types.int64, types.int64), generate


@intrinsic
def total(typing: Any, vector: Any) -> Any:
    """The sum of the lanes, by halving, which fixes the order. Integers are summed in 64 bits."""

    def emit(builder: Any, sums: Any) -> Any:
        add = builder.fadd
        if vector == _INTEGERS:
            add, sums = builder.add, builder.sext(sums, ir.VectorType(_INT64, LANES))
        for half in (8, 4, 2, 1):
            sums = add(sums, _shuffle(builder, sums, [lane ^ half for lane in range(LANES)]))
        return builder.extract_element(sums, _INT32(0))

    return (types.int64 if vector == _INTEGERS else vector.element)(vector), _on_vectors(vector, emit)


@intrinsic
def keep_rolled(typing: Any) -> Any:
    """In a loop of a few turns, stops LLVM from unrolling it, which would cost more than it saves. It emits no code."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True).attributes.add("convergent")
        return context.get_dummy_value()

    return types.none(), generate
