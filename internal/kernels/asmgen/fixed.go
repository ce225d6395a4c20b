package main

import (
	"github.com/mmcloughlin/avo/attr"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The constants of package fixed, which explains the arithmetic.
const (
	digitBits = 28
	halfDigit = 1 << (digitBits - 1)
	bothParts = 1<<32 + 1

	// AVX2 cannot shift 64-bit lanes with their sign, so a column is shifted with this added, which makes it positive.
	signBias = 1 << 63
)

func fixedKernels() {
	for _, v := range []isa{avx2, avx512} {
		multiply(v, "mulAdd"+v.name, "uint64", rowBytes)
		multiply(v, "scaleAdd"+v.name, "int32", 4)
		sumKernels(v)
	}
	declareSplats()
}

// multiplier emits one routine, which sums the product column by column from the guard column up.
type multiplier struct {
	isa
	digitBytes     int // of a: a row if it is complex
	dst, add, aTop reg.Register
	b, bEnd        reg.Register
	re, im         reg.VecVirtual // the current column
	one            Op
}

func multiply(v isa, name, digitType string, digitBytes int) {
	TEXT(name, attr.NOSPLIT, "func(dst, add *uint64, aTop *"+digitType+", b *uint64, aDigits, bDigits int)")
	Pragma("noescape")
	m := &multiplier{isa: v, digitBytes: digitBytes, re: v.zero(), im: v.zero()}
	m.dst = parameter("dst")
	m.add = parameter("add")
	m.aTop = parameter("aTop")
	m.b = parameter("b")
	m.bEnd = parameter("bDigits")
	SHLQ(U8(6), m.bEnd)
	ADDQ(m.b, m.bEnd)

	m.one = v.hot(1)
	c := v.newCarrier()

	span := parameter("aDigits")
	lastRow := copyOf(m.bEnd)
	SHLQ(U8(6), span)
	SUBQ(U8(rowBytes), lastRow)

	// The guard column only leaves its carry.
	end := GP64()
	LEAQ(Mem{Base: m.b, Index: span, Scale: 1, Disp: -rowBytes}, end)
	m.addProducts(-digitBytes, end)
	c.addBias(m.re, m.im)
	c.carry(m.re, m.im)

	repeat("column", m.b, rowBytes, lastRow, func() {
		LEAQ(Mem{Base: m.b, Index: span, Scale: 1}, end)
		CMPQ(end, m.bEnd)
		CMOVQHI(m.bEnd, end)
		m.addAddend()
		m.addProducts(0, end)
		c.addBias(m.re, m.im)
		v.move(c.balancedDigits(m.re, m.im), Mem{Base: m.dst})
		c.carry(m.re, m.im)
		ADDQ(U8(rowBytes), m.dst)
		ADDQ(U8(rowBytes), m.add)
	})

	// The integer part is stored as it is.
	m.addAddend()
	m.addProducts(0, m.bEnd)
	v.move(m.pack(m.re, m.im), Mem{Base: m.dst})
	VZEROUPPER()
	RET()
}

// parts loads a row twice, with the real and then the imaginary digits in the low halves of the lanes.
func (v isa) parts(row Mem) (re, im reg.VecVirtual) {
	re, im = v.load(row), v.vector()
	VMOVSHDUP(row, im)
	return re, im
}

func (v isa) product(x, y Op) reg.VecVirtual {
	p := v.vector()
	VPMULDQ(x, y, p)
	return p
}

// addProducts pairs the digits of a, down from an offset below its top, with the rows of b up to end.
func (m *multiplier) addProducts(offset int, end reg.Register) {
	a, b := GP64(), copyOf(m.b)
	LEAQ(Mem{Base: m.aTop, Disp: offset}, a)
	repeat("product", b, rowBytes, end, func() {
		bRe, bIm := m.parts(Mem{Base: b})
		var re, im reg.VecVirtual
		if m.digitBytes == rowBytes {
			aRe, aIm := m.parts(Mem{Base: a})
			re, im = m.product(aRe, bRe), m.product(aRe, bIm)
			VPSUBQ(m.product(aIm, bIm), re, re)
			VPADDQ(m.product(aIm, bRe), im, im)
		} else {
			digit := m.vector()
			VPBROADCASTD(Mem{Base: a}, digit)
			re, im = m.product(digit, bRe), m.product(digit, bIm)
		}
		VPADDQ(re, m.re, m.re)
		VPADDQ(im, m.im, m.im)
		SUBQ(U8(uint8(m.digitBytes)), a)
	})
}

// addAddend multiplies by one to extend the signs.
func (m *multiplier) addAddend() {
	re, im := m.parts(Mem{Base: m.add})
	VPADDQ(m.product(m.one, re), m.re, m.re)
	VPADDQ(m.product(m.one, im), m.im, m.im)
}

// pack joins the low halves of two columns.
func (v isa) pack(re, im reg.VecVirtual) reg.VecVirtual {
	word, low := v.vector(), v.vector()
	VPSLLQ(U8(32), im, word)
	v.and(splat(1<<32-1), re, low)
	v.or(low, word, word)
	return word
}

// carrier holds the constants that split a column into a balanced digit and a carry. Both need its bias added first.
type carrier struct {
	isa
	bias, debit, digitMask, halves Op
}

func (v isa) newCarrier() carrier {
	return carrier{
		isa:       v,
		bias:      v.hot(signBias + halfDigit),
		debit:     v.hot(signBias >> digitBits),
		digitMask: v.hot((1<<digitBits - 1) * bothParts),
		halves:    v.hot(halfDigit * bothParts),
	}
}

func (c carrier) addBias(re, im reg.VecVirtual) {
	VPADDQ(c.bias, re, re)
	VPADDQ(c.bias, im, im)
}

func (c carrier) balancedDigits(re, im reg.VecVirtual) reg.VecVirtual {
	digits := c.pack(re, im)
	c.and(c.digitMask, digits, digits)
	VPSUBD(c.halves, digits, digits)
	return digits
}

func (c carrier) carry(re, im reg.VecVirtual) {
	for _, column := range []reg.VecVirtual{re, im} {
		VPSRLQ(U8(digitBits), column, column)
		VPSUBQ(c.debit, column, column)
	}
}
