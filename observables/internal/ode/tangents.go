package ode

import "slices"

// AddTangents adds, for each of the first few unknowns, one that follows a small change in it. The rates of those few
// must not depend on any other unknown.
func (f *Field) AddTangents(count int) {
	isNeeded := f.nodesBehind(f.rates[:count])
	tangents := slices.Repeat([]Node{none}, len(f.terms))
	for _, unknown := range f.unknowns[:count] {
		tangents[unknown] = f.Unknown()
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

// nodesBehind marks some nodes, and all that they are computed from.
func (f *Field) nodesBehind(nodes []Node) []bool {
	isMarked := make([]bool, len(f.terms))
	for _, node := range nodes {
		isMarked[node] = true
	}
	for node, terms := range slices.Backward(f.terms) {
		if !isMarked[node] {
			continue
		}
		for _, t := range terms {
			isMarked[t.A] = true
			isMarked[t.B] = true
		}
	}
	return isMarked
}

// differentiate applies the product rule. A constant that comes first in a term still does in its derivative.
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
