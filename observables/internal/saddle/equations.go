package saddle

import (
	"slices"

	"github.com/bsyk-exact/bsyk/observables/internal/ode"
)

// # The path
//
// In units of age, with the weights ω of the couplings, H = Σ (ω/2q)·(x^q + z^q − w^q − 1). Let h(u) = Σ (ω/2)·u^(q−1).
// One site then evolves by a matrix g, and m follows from dM/dτ = AM − MA for M = xX + zZ − wW:
//
//	g′ = A·g,   A = h(x)·X + h(z)·Z − h(w)·W
//	x′ = 2·(h(z)·w − h(w)·z),   z′ = 2·(h(w)·x − h(x)·w),   w′ = 2·(h(z)·x − h(x)·z)
//
// A path is shot from its middle, to both ends. A late one waits there beside a fixed point, and errors grow only by a
// small root of what they would from one end to the other.

// These are the places of the unknowns. The tangents of the first seven, by x, z and w in turn, come after them.
const (
	firstOfG       = 3 // of its four entries, row after row
	differentiated = 7
	workIntegral   = 7 // of m·∇H
	orderIntegral  = 8 // of H_xx + H_zz − H_ww
	firstTangent   = 9
)

// equations has a constant for each coupling: ω/2 times the length of a step, which may be negative.
type equations struct {
	*ode.Field
	derivatives int
}

func newEquations(couplings []Coupling, withTangents bool) *equations {
	e := &equations{Field: ode.NewField()}
	var u [firstTangent]ode.Node
	for i := range u {
		u[i] = e.Unknown()
	}
	x, z, w := u[0], u[1], u[2]

	// The terms of q = 2 are a multiple of M, and drop out of its equation. Leaving them out spares its error bound.
	var all, scrambling [3][]ode.Term
	var ordering []ode.Term
	for _, c := range couplings {
		constant := e.Constant()
		for axis, node := range u[:3] {
			lower := e.power(node, c.Q-2)
			ordering = append(ordering, term(c.Q-1, constant, lower))
			if c.Q == 2 {
				all[axis] = append(all[axis], term(1, constant, node))
				continue
			}
			part := term(1, constant, e.Sum(term(1, lower, node)))
			all[axis] = append(all[axis], part)
			scrambling[axis] = append(scrambling[axis], part)
		}
	}

	hx, hz, hw := e.Sum(scrambling[0]...), e.Sum(scrambling[1]...), e.Sum(scrambling[2]...)
	e.SetRate(x, term(2, hz, w), term(-2, hw, z))
	e.SetRate(z, term(2, hw, x), term(-2, hx, w))
	e.SetRate(w, term(2, hz, x), term(-2, hx, z))
	if couplings[0].Q == 2 {
		hx, hz, hw = e.Sum(all[0]...), e.Sum(all[1]...), e.Sum(all[2]...)
	}

	up := e.Sum(term(1, ode.One, hx), term(1, ode.One, hw))
	down := e.Sum(term(1, ode.One, hx), term(-1, ode.One, hw))
	for column := range 2 {
		top, bottom := u[firstOfG+column], u[firstOfG+2+column]
		e.SetRate(top, term(1, hz, top), term(1, up, bottom))
		e.SetRate(bottom, term(1, down, top), term(-1, hz, bottom))
	}
	e.SetRate(u[workIntegral], term(1, x, hx), term(1, z, hz), term(-1, w, hw))
	e.SetRate(u[orderIntegral], ordering...)

	for withTangents && e.derivatives < 3 {
		e.AddTangents(differentiated)
		e.derivatives++
	}
	return e
}

func term(factor int, a, b ode.Node) ode.Term { return ode.Term{Factor: factor, A: a, B: b} }

func (e *equations) power(node ode.Node, exponent int) ode.Node {
	switch {
	case exponent == 0:
		return ode.One
	case exponent == 1:
		return node
	case exponent%2 == 1:
		return e.Sum(term(1, e.power(node, exponent-1), node))
	}
	root := e.power(node, exponent/2)
	return e.Sum(term(1, root, root))
}

// startOf gives the unknowns in the middle, where g is the identity.
func startOf[T number](a arithmetic[T], e *equations, m [3]T) []T {
	start := make([]T, firstTangent+e.derivatives*differentiated)
	copy(start, m[:])
	start[firstOfG] = a.whole(1)
	start[firstOfG+3] = a.whole(1)
	for axis := range e.derivatives {
		start[firstTangent+axis*differentiated+axis] = a.whole(1)
	}
	return start
}

// directionsOf lists the halves of a path that must be integrated, onward first. If reversal keeps its middle, the way
// back is the mirror image of that.
func directionsOf(keptBy []symmetry) []int {
	if slices.Contains(keptBy, reversal) {
		return []int{1}
	}
	return []int{1, -1}
}

// mirrored gives the unknowns at the end of the way back. Negating w transposes A, so g is the inverse of
// the transpose of the onward one.
func mirrored[T number](a arithmetic[T], onward []T) []T {
	back := make([]T, len(onward))
	copySigned := func(to, from int, negates bool) {
		back[to] = onward[from]
		if negates {
			back[to] = a.Sub(a.whole(0), back[to])
		}
	}
	mirror := func(first int, negates bool) {
		for axis := range 3 {
			copySigned(first+axis, first+axis, (axis == 2) != negates)
		}
		for entry := range 4 {
			isOffDiagonal := entry == 1 || entry == 2
			copySigned(first+firstOfG+entry, first+firstOfG+3-entry, isOffDiagonal != negates)
		}
	}
	mirror(0, false)
	copySigned(workIntegral, workIntegral, true)
	copySigned(orderIntegral, orderIntegral, true)
	for axis := range derivativesIn(onward) {
		mirror(firstTangent+axis*differentiated, axis == 2)
	}
	return back
}

func derivativesIn[T number](unknowns []T) int {
	return (len(unknowns) - firstTangent) / differentiated
}

// constantsOf gives those of a half that takes so many steps.
func constantsOf[T number](a arithmetic[T], couplings []Coupling, age T, direction, steps int) []T {
	quarter := a.Quo(age, a.whole(4*direction*steps))
	var constants []T
	for _, c := range couplings {
		constants = append(constants, a.Mul(a.Rat(c.Weight), quarter))
	}
	return constants
}
