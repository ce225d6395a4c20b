package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of floats.Term, and the constants of package floats, which explains the arithmetic.
const (
	termSource, termTableA, termTableB, termFactorA, termFactorB, termBytes = 0, 8, 16, 24, 32, 40

	limbBits  = 52
	limbMask  = 1<<limbBits - 1
	zeroBelow = 1 << 32

	prefetchCells = 8 // far enough ahead to cover main memory

	roundTowardZero = 0x7f80 // MXCSR with every exception masked
)

func floatsKernels() {
	for _, target := range []struct {
		isa
		mostLimbs int // as many as fit in registers
	}{{avx2, 4}, {avx512, 8}} {
		combine(target.isa, "looped"+target.name, 0)
		for limbs := 2; limbs <= target.mostLimbs; limbs++ {
			combine(target.isa, fmt.Sprintf("unrolled%d%s", limbs, target.name), limbs)
		}
	}
	declareSplats()
}

// combiner emits one routine. Its scratch space holds two rows a term, the mantissa of c and the key e + g,
// followed in a looped routine by the columns of the sum.
type combiner struct {
	isa
	words, tables, dst reg.Register // these three move from cell to cell
	terms, termsEnd    Op
	pairedEnd          Op // the terms from here on have no second product
	scratch            Op
	cellBytes          Op
	limbWidth, lead    Op // constants: 52, and the leading bit of a mantissa
	top                reg.VecVirtual
}

func spill(r reg.Register) Mem {
	slot := AllocLocal(8)
	MOVQ(r, slot)
	return slot
}

// combine emits an unrolled routine for a number of limbs, or the looped one for 0.
func combine(v isa, name string, limbs int) {
	TEXT(name, attr.NOSPLIT, "func(words *uint64, tables *float64, terms *byte, count, paired, dst, first, end, limbs int, scratch *uint64) int")
	Pragma("noescape")
	c := &combiner{isa: v}
	cell, end := c.readArguments()
	savedMode := c.setRounding()
	done := newLabel("done")
	if limbs > 0 {
		c.findTop()
	}
	repeat("cell", cell, 1, end, func() {
		if limbs == 0 {
			c.findTop()
			c.sumLooped()
		} else {
			c.sumUnrolled(limbs, done)
		}
		ADDQ(c.cellBytes, c.words)
		ADDQ(c.cellBytes, c.dst)
		ADDQ(U8(rowBytes), c.tables)
	})
	Label(done)
	if !v.wide {
		VLDMXCSR(savedMode)
	}
	VZEROUPPER()
	Store(cell, ReturnIndex(0))
	RET()
}

func (c *combiner) readArguments() (cell reg.Register, end Op) {
	cell, end = parameter("first"), spill(parameter("end"))
	c.scratch = spill(parameter("scratch"))

	terms, termsEnd := parameter("terms"), parameter("count")
	IMUL3Q(U8(termBytes), termsEnd, termsEnd)
	ADDQ(terms, termsEnd)
	c.terms, c.termsEnd = spill(terms), termsEnd

	pairedEnd := parameter("paired")
	IMUL3Q(U8(termBytes), pairedEnd, pairedEnd)
	ADDQ(terms, pairedEnd)
	c.pairedEnd = spill(pairedEnd)

	size := parameter("limbs")
	INCQ(size)
	SHLQ(U8(6), size)
	c.cellBytes = spill(size)

	c.words, c.tables, c.dst = parameter("words"), copyOf(cell), parameter("dst")
	IMULQ(cell, size)
	ADDQ(size, c.words)
	LEAQ(Mem{Base: c.words, Index: c.dst, Scale: 8}, c.dst)
	SHLQ(U8(6), c.tables)
	ADDQ(parameter("tables"), c.tables)

	c.limbWidth, c.lead = c.hot(limbBits), c.hot(1<<(limbBits-1))
	return cell, end
}

// setRounding makes AVX2 round toward zero, which mulAdd needs. Go never preempts assembly, so no other code sees it.
func (c *combiner) setRounding() (saved Mem) {
	if c.wide {
		return saved
	}
	saved, wanted := AllocLocal(8), AllocLocal(8)
	VSTMXCSR(saved)
	MOVL(U32(roundTowardZero), wanted)
	VLDMXCSR(wanted)
	return saved
}

// eachTerm loops over the terms and their rows of scratch space.
func (c *combiner) eachTerm(body func(term, slot Mem)) {
	term, slot := GP64(), GP64()
	MOVQ(c.terms, term)
	MOVQ(c.scratch, slot)
	repeat("term", term, termBytes, c.termsEnd, func() {
		body(Mem{Base: term}, Mem{Base: slot})
		SUBQ(I8(-2*rowBytes), slot)
	})
}

// eachTermByKind is eachTerm in two loops, of which the second takes the terms with only one product.
func (c *combiner) eachTermByKind(body func(term, slot Mem, paired bool)) {
	term, slot := GP64(), GP64()
	MOVQ(c.terms, term)
	MOVQ(c.scratch, slot)
	for i, end := range []Op{c.pairedEnd, c.termsEnd} {
		none := newLabel("none")
		CMPQ(term, end)
		JE(LabelRef(none))
		repeat("term", term, termBytes, end, func() {
			body(Mem{Base: term}, Mem{Base: slot}, i == 0)
			SUBQ(I8(-2*rowBytes), slot)
		})
		Label(none)
	}
}

func indexed(base reg.Register, index Mem) Mem {
	r := GP64()
	MOVQ(index, r)
	return Mem{Base: base, Index: r, Scale: 8}
}

// findTop prepares every term of the current cell, and leaves the largest key in c.top.
func (c *combiner) findTop() {
	c.top = c.zero()
	c.eachTerm(func(term, slot Mem) { c.prepare(term, slot, indexed(c.words, term.Offset(termSource)), 0, c.top, true) })
}

// prepare evaluates a coefficient, some bytes ahead in the tables, saves its mantissa and key, and raises top.
func (c *combiner) prepare(term, slot, exponent Mem, ahead int, top reg.VecVirtual, paired bool) {
	value, other, key := c.vector(), c.vector(), c.vector()
	VBROADCASTSD(term.Offset(termFactorA), value)
	VMULPD(indexed(c.tables, term.Offset(termTableA)).Offset(ahead), value, value)
	if paired {
		VBROADCASTSD(term.Offset(termFactorB), other)
		VFMADD231PD(indexed(c.tables, term.Offset(termTableB)).Offset(ahead), other, value)
	}
	VPSRLQ(U8(52), value, key)
	if c.wide {
		nonZero := K()
		VPTESTMQ(value, value, nonZero)
		VPADDQ_Z(exponent, key, nonZero, key)
		VPMAXUQ(key, top, top)
		VPSRLQ(U8(1), value, value)
		c.or(c.lead, value, value)
	} else {
		VPADDQ(exponent, key, key)
		VPCMPEQQ(splat(0), value, other)
		VPANDN(key, other, key)
		VPCMPGTQ(top, key, other)
		VBLENDVPD(other, key, top, top)
		c.and(splat(limbMask), value, value)
		c.or(splat(math.Float64bits(1<<51)), value, value)
	}
	c.move(value, slot)
	c.move(key, slot.Offset(rowBytes))
}

// mulAdd adds the low and high 52 bits of mantissa·(y mod 2^52) to two columns, and spoils y. The low one may be nil.
//
// AVX2 holds the mantissa as a double. Rounded toward zero, p + 2^104 has ⌊p/2^52⌋ in its fraction field, and
// p + (2^104 + 2^52 − that sum) is exact and has p mod 2^52 in its own.
func (c *combiner) mulAdd(mantissa, y, low, high reg.VecVirtual) {
	if c.wide {
		if low != nil {
			VPMADD52LUQ(y, mantissa, low)
		}
		VPMADD52HUQ(y, mantissa, high)
		return
	}
	two52, two104 := splat(math.Float64bits(0x1p52)), splat(math.Float64bits(0x1p104))
	c.and(splat(limbMask), y, y)
	c.or(two52, y, y)
	VSUBPD(two52, y, y)
	upper, rest := c.load(two104), c.vector()
	VFMADD231PD(y, mantissa, upper)
	if low != nil {
		VSUBPD(splat(math.Float64bits(0x1p104+0x1p52)), upper, rest)
		VFMSUB213PD(rest, mantissa, y)
		VPSUBQ(two52, y, y)
		VPADDQ(y, low, low)
	}
	VPSUBQ(two104, upper, upper)
	VPADDQ(upper, high, high)
}

// funnel returns x>>down | above<<up, or x>>down when above is nil. A count outside 0..63 gives zero.
func (c *combiner) funnel(x, above, down, up reg.VecVirtual) reg.VecVirtual {
	y := c.vector()
	VPSRLVQ(down, x, y)
	if above != nil {
		moved := c.vector()
		VPSLLVQ(up, above, moved)
		c.or(moved, y, y)
	}
	return y
}

// minus returns a − b.
func (c *combiner) minus(a, b Op) reg.VecVirtual {
	r := c.vector()
	if IsMem(a) {
		a = c.load(a)
	}
	VPSUBQ(b, a, r)
	return r
}
