package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// This file emits the routines of fixed.Sum. Each takes a few vectors of lanes side by side, which hides the latencies
// and shares the cost of the short loops.

const mostVectors = 4

// sumEmitter emits a routine for so many vectors. A column of the sum is a row of real parts, and one of imaginary.
type sumEmitter struct {
	isa
	vectors     int
	sum, stride reg.Register // the present column, and the bytes in a row
	re, im      []reg.VecVirtual
}

func sumKernels(v isa) {
	for vectors := 1; vectors <= mostVectors; vectors++ {
		(&sumEmitter{isa: v, vectors: vectors}).addProduct(true)
		(&sumEmitter{isa: v, vectors: vectors}).addProduct(false)
		(&sumEmitter{isa: v, vectors: vectors}).round()
	}
}

func (e *sumEmitter) begin(name, signature string) {
	TEXT(fmt.Sprintf("%s%sx%d", name, e.name, e.vectors), attr.NOSPLIT, signature)
	Pragma("noescape")
	e.sum = parameter("sum")
	e.stride = parameter("stride")
	for range e.vectors {
		e.re = append(e.re, e.zero())
		e.im = append(e.im, e.zero())
	}
}

// at is one vector of a row.
func (e *sumEmitter) at(row reg.Register, vector int) Mem {
	if e.wide {
		return Mem{Base: row, Disp: vector * rowBytes}
	}
	return Mem{Base: row, Disp: vector * rowBytes / 2}
}

// column is one vector of the present column.
func (e *sumEmitter) column(vector int) (re, im Mem) {
	re = e.at(e.sum, vector)
	return re, re.Idx(e.stride, 1)
}

func (e *sumEmitter) nextColumn() { LEAQ(Mem{Base: e.sum, Index: e.stride, Scale: 2}, e.sum) }

// addProduct adds to some columns. The first pairs the digits from a down with those from b up.
func (e *sumEmitter) addProduct(isComplex bool) {
	var aStep Op = U8(4)
	if isComplex {
		e.begin("addProduct", "func(sum *int64, a, aLow, aTop, b, bTop *uint64, stride, columns int)")
		aStep = e.stride
	} else {
		e.begin("addScaled", "func(sum *int64, a, aLow, aTop *int32, b, bTop *uint64, stride, columns int)")
	}
	a := parameter("a")
	aLow := parameter("aLow")
	aTop := parameter("aTop")
	b := parameter("b")
	bTop := parameter("bTop")
	columns := parameter("columns")

	Label("column")
	for n := range e.vectors {
		re, im := e.column(n)
		e.move(re, e.re[n])
		e.move(im, e.im[n])
	}
	aDigit := copyOf(a)
	bDigit := copyOf(b)

	Label("pair")
	if isComplex {
		e.addComplexPair(aDigit, bDigit)
	} else {
		e.addRealPair(aDigit, bDigit)
	}
	SUBQ(aStep, aDigit)
	ADDQ(e.stride, bDigit)
	CMPQ(aDigit, aLow)
	JCS(LabelRef("store"))
	CMPQ(bDigit, bTop)
	JLS(LabelRef("pair"))

	Label("store")
	for n := range e.vectors {
		re, im := e.column(n)
		e.move(e.re[n], re)
		e.move(e.im[n], im)
	}
	e.nextColumn()

	// The next column starts a digit higher in a, or in b once a is at its top.
	ADDQ(aStep, a)
	CMPQ(a, aTop)
	JLS(LabelRef("next"))
	MOVQ(aTop, a)
	ADDQ(e.stride, b)
	Label("next")
	DECQ(columns)
	JNE(LabelRef("column"))
	VZEROUPPER()
	RET()
}

func (e *sumEmitter) addComplexPair(a, b reg.Register) {
	for n := range e.vectors {
		aRe, aIm := e.parts(e.at(a, n))
		bRe, bIm := e.parts(e.at(b, n))
		VPADDQ(e.product(aRe, bRe), e.re[n], e.re[n])
		VPADDQ(e.product(aRe, bIm), e.im[n], e.im[n])
		VPSUBQ(e.product(aIm, bIm), e.re[n], e.re[n])
		VPADDQ(e.product(aIm, bRe), e.im[n], e.im[n])
	}
}

func (e *sumEmitter) addRealPair(a, b reg.Register) {
	digit := e.vector()
	VPBROADCASTD(Mem{Base: a}, digit)
	for n := range e.vectors {
		bRe, bIm := e.parts(e.at(b, n))
		VPADDQ(e.product(digit, bRe), e.re[n], e.re[n])
		VPADDQ(e.product(digit, bIm), e.im[n], e.im[n])
	}
}

// round turns the guard column and so many more into rows of digits, and clears them. There are at least two rows.
func (e *sumEmitter) round() {
	e.begin("round", "func(sum *int64, dst *uint64, stride, rows int)")
	dst := parameter("dst")
	rows := parameter("rows")
	zero := e.zero()
	c := e.newCarrier()

	// The guard column only leaves its carry.
	for n := range e.vectors {
		e.takeColumn(n, zero)
		c.addBias(e.re[n], e.im[n])
		c.carry(e.re[n], e.im[n])
	}
	e.nextColumn()
	DECQ(rows)

	Label("row")
	for n := range e.vectors {
		e.takeColumn(n, zero)
		c.addBias(e.re[n], e.im[n])
		e.move(c.balancedDigits(e.re[n], e.im[n]), e.at(dst, n))
		c.carry(e.re[n], e.im[n])
	}
	e.nextColumn()
	ADDQ(e.stride, dst)
	DECQ(rows)
	JNE(LabelRef("row"))

	// The last row is stored as it is.
	for n := range e.vectors {
		e.takeColumn(n, zero)
		e.move(e.pack(e.re[n], e.im[n]), e.at(dst, n))
	}
	VZEROUPPER()
	RET()
}

// takeColumn adds one vector of the present column to the carries, and clears it.
func (e *sumEmitter) takeColumn(n int, zero reg.VecVirtual) {
	re, im := e.column(n)
	VPADDQ(re, e.re[n], e.re[n])
	VPADDQ(im, e.im[n], e.im[n])
	e.move(zero, re)
	e.move(zero, im)
}
