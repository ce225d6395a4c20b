// Package ode solves differential equations whose rates are polynomials in the unknowns, by Taylor steps of length 1.
// Rough does so in float64. Integrate does so in fixed point, and Path.End proves how far that is from the truth.
// It knows no physics.
//
// accumulator.go bounds the rounding, defects.go how far the polynomials of a step fail their equations, and enclose.go
// what errors follow from that.
package ode

import "slices"

// Node is an unknown, a constant, or a sum of products of earlier nodes.
type Node int

// One is the constant 1.
const One Node = 0

// none stands for a rate that is not set yet, and for a tangent that is zero.
const none Node = -1

// Term is a small whole number times two nodes. If one of them is a constant, it should come first.
type Term struct {
	Factor int
	A, B   Node
}

// Field is a system of equations. Once it is built, it is safe for concurrent use.
type Field struct {
	terms      [][]Term // for each node that is a sum
	isConstant []bool   // for each node
	sums       []Node
	constants  []Node // after One
	unknowns   []Node
	rates      []Node // for each unknown
	// largestFactors is the most that the sizes of the factors in one sum add up to.
	largestFactors int
}

// NewField has only the node One.
func NewField() *Field { return &Field{terms: [][]Term{nil}, isConstant: []bool{true}} }

func (f *Field) newNode(terms []Term, isConstant bool) Node {
	f.terms = append(f.terms, terms)
	f.isConstant = append(f.isConstant, isConstant)
	return Node(len(f.terms) - 1)
}

// Constant adds a constant. The values of the constants are given in the order in which they were added.
func (f *Field) Constant() Node {
	node := f.newNode(nil, true)
	f.constants = append(f.constants, node)
	return node
}

// Unknown adds an unknown, whose rate must be set later. The unknowns too keep the order in which they were added.
func (f *Field) Unknown() Node {
	node := f.newNode(nil, false)
	f.unknowns = append(f.unknowns, node)
	f.rates = append(f.rates, none)
	return node
}

// Sum adds a node that is a sum of terms. With no terms it is zero.
func (f *Field) Sum(terms ...Term) Node {
	node := f.newNode(terms, false)
	f.sums = append(f.sums, node)

	factors := 0
	for _, t := range terms {
		factors += max(t.Factor, -t.Factor)
	}
	f.largestFactors = max(f.largestFactors, factors)
	return node
}

// SetRate makes a sum of terms the derivative of an unknown.
func (f *Field) SetRate(unknown Node, terms ...Term) {
	i := slices.Index(f.unknowns, unknown)
	f.rates[i] = f.Sum(terms...)
}
