// Package ode solves differential equations whose rates are polynomials in the unknowns, by Taylor steps of length 1.
// Rough does so in float64. Integrate does so in fixed point, and Path.End proves how far that is from the truth.
// It knows no physics.
package ode

// Node is an unknown, a constant, or a sum of products of earlier nodes.
type Node int

// One is the constant 1.
const One Node = 0

// none is the tangent of a node that has no such dependence.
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
}

// NewField has only the node One.
func NewField() *Field { return &Field{terms: [][]Term{nil}, isConstant: []bool{true}} }

func (f *Field) newNode(terms []Term, isConstant bool) Node {
	f.terms = append(f.terms, terms)
	f.isConstant = append(f.isConstant, isConstant)
	return Node(len(f.terms) - 1)
}

// Constant adds one. Their values are given in the order in which they were added.
func (f *Field) Constant() Node {
	node := f.newNode(nil, true)
	f.constants = append(f.constants, node)
	return node
}

// Unknown adds one, whose rate must be set later. Their values too come in the order in which they were added.
func (f *Field) Unknown() Node {
	node := f.newNode(nil, false)
	f.unknowns = append(f.unknowns, node)
	f.rates = append(f.rates, none)
	return node
}

// Sum adds a node.
func (f *Field) Sum(terms ...Term) Node {
	node := f.newNode(terms, false)
	f.sums = append(f.sums, node)
	return node
}

// SetRate makes a sum of terms the derivative of an unknown.
func (f *Field) SetRate(unknown Node, terms ...Term) {
	for i, node := range f.unknowns {
		if node == unknown {
			f.rates[i] = f.Sum(terms...)
		}
	}
}

// AddTangents adds, for each of the first few unknowns, one that follows a small change in it. The rates of those few
// must not depend on any others.
func (f *Field) AddTangents(count int) {
	tangents := make([]Node, len(f.terms))
	isNeeded := make([]bool, len(f.terms))
	for node := range tangents {
		tangents[node] = none
	}
	for i, unknown := range f.unknowns[:count] {
		tangents[unknown] = f.Unknown()
		isNeeded[f.rates[i]] = true
	}
	for node := len(isNeeded) - 1; node >= 0; node-- {
		for _, t := range f.terms[node] {
			isNeeded[t.A] = isNeeded[t.A] || isNeeded[node]
			isNeeded[t.B] = isNeeded[t.B] || isNeeded[node]
		}
	}

	for _, node := range f.sums {
		if isNeeded[node] {
			tangents[node] = f.Sum(differentiate(f.terms[node], tangents)...)
		}
	}
	first := len(f.unknowns) - count
	for i := range count {
		f.rates[first+i] = tangents[f.rates[i]]
	}
}

func differentiate(terms []Term, tangents []Node) []Term {
	var derivative []Term
	for _, t := range terms {
		if t.A == t.B && tangents[t.A] != none {
			derivative = append(derivative, Term{2 * t.Factor, t.A, tangents[t.A]})
			continue
		}
		if tangents[t.A] != none {
			derivative = append(derivative, Term{t.Factor, t.B, tangents[t.A]})
		}
		if tangents[t.B] != none {
			derivative = append(derivative, Term{t.Factor, t.A, tangents[t.B]})
		}
	}
	return derivative
}
