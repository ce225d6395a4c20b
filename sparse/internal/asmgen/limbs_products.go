package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func zeroRegister() reg.Register {
	r := GP64()
	XORQ(r, r)
	return r
}

// multiplyRun emits a limbs.multiplier.
func multiplyRun(v isa, limbs int) {
	r := beginRun(v, "multiply", limbs, "func(dst, a, b *uint64, n, stride, limbs int, scratch *uint64)")
	dst, a, b, end := spill(parameter("dst")), spill(parameter("a")), spill(parameter("b")), spill(bytesOf("n"))
	if r.at = zeroRegister(); limbs == 0 {
		r.placeColumns(parameter("scratch"))
	}
	repeat("cell", r.at, r.step(), end, func() {
		first, second := r.here(a), r.here(b)
		top := r.minus(first, splat(bias))
		VPADDQ(second, top, top)
		var columns, others []reg.VecVirtual
		if limbs == 0 {
			r.clearColumns()
			topLimb := r.topLimb(b)
			r.eachColumn(0, func(topColumn Mem) { r.addLooped(r.asFactor(r.load(r.nextRow(first))), topLimb, topColumn.Base) })
		} else {
			for range limbs {
				columns, others = append(columns, r.zero()), append(others, r.asFactor(r.load(r.nextRow(second))))
			}
			for place := limbs - 1; place >= 0; place-- {
				factor := r.asFactor(r.load(r.nextRow(first)))
				for k, other := range others {
					r.addUnrolled(factor, other, place, k, columns, columns)
				}
			}
		}
		r.normalize(columns, top, r.here(dst))
	})
	r.end()
}

// totalRun emits the sum of the low 52 bits of ⌊limb·2^(exponent−top)⌋.
func totalRun(v isa) {
	TEXT("total"+v.name, attr.NOSPLIT, "func(exponents, limbs *uint64, n int, top int64) uint64")
	Pragma("noescape")
	exponents, limbs, end, at := parameter("exponents"), parameter("limbs"), bytesOf("n"), zeroRegister()
	top, sum, mask := v.broadcast(parameter("top")), v.zero(), v.load(splat(limbMask))
	repeat("cell", at, v.step(), end, func() {
		exponent := v.load(Mem{Base: exponents, Index: at, Scale: 1})
		part := v.shifted(v.load(Mem{Base: limbs, Index: at, Scale: 1}), v.minus(exponent, top), v.minus(top, exponent))
		v.and(mask, part, part)
		VPADDQ(part, sum, sum)
	})
	lanes, total := AllocLocal(rowBytes), zeroRegister()
	v.move(sum, lanes)
	for offset := 0; offset < v.step(); offset += 8 {
		ADDQ(lanes.Offset(offset), total)
	}
	Store(total, ReturnIndex(0))
	VZEROUPPER()
	RET()
}

// spanRun emits the twin of limbs.spanPlainly, by whole vectors. It leaves the top of each lane in memory.
func spanRun(v isa) {
	TEXT("span"+v.name, attr.NOSPLIT, "func(a, b, c, d, e *uint64, n int, cutoff int64, tops *uint64) (first, end int)")
	Pragma("noescape")
	at, rows := zeroRegister(), map[string]Mem{}
	for _, name := range []string{"a", "b", "c", "d", "e"} {
		rows[name] = Mem{Base: parameter(name), Index: at, Scale: 1}
	}
	cutoff, top, first, last := v.broadcast(parameter("cutoff")), v.zero(), GP64(), GP64()
	MOVQ(U64(math.MaxInt64), first)
	MOVQ(I32(int32(-v.step())), last)
	repeat("cell", at, v.step(), bytesOf("n"), func() {
		key, below := v.load(rows["d"]), newLabel("below")
		v.raise(v.load(rows["e"]), key)
		for _, name := range []string{"a", "b", "c"} {
			VPADDQ(rows[name], key, key)
		}
		v.raise(key, top)
		VPSUBQ(cutoff, key, key)
		v.jumpIfAllNegative(v.minus(key, splat(1)), below)
		MOVQ(at, last)
		CMPQ(at, first)
		CMOVQLT(at, first)
		Label(below)
	})
	v.move(top, Mem{Base: parameter("tops")})
	ADDQ(U8(uint8(v.step())), last)
	SHRQ(U8(3), first)
	SHRQ(U8(3), last)
	Store(first, Return("first"))
	Store(last, Return("end"))
	VZEROUPPER()
	RET()
}
