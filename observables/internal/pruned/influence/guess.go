package influence

import (
	"math"

	"github.com/bsyk-exact/bsyk/observables/internal/pruned/lattice"
)

// This file proposes the spline at the end of a slab. The proof needs only that soften and correct lower no control.
// A proposal may only err upwards, and errors that feed on themselves would make the bound useless, so most of the
// rules here keep it smooth.

const (
	// A growth that has risen is taken to rise by so many times as much again.
	foresight = 1.5
	// damping is the part of a ripple's depth that is filled in each slab.
	damping = 0.17
	// sharpestTurn, in bits for each site, is how much steeper than the next the slope at an edge may be.
	sharpestTurn = 2
	// negligibleLack, in bits for each step, is not worth a correction.
	negligibleLack = 2e-4
	// A correction overshoots, since it changes the growths too.
	overshoot = 1.2
)

// stableSteps makes a slab so short that nothing crosses a whole piece.
func stableSteps(finest, reach int) int { return max(1, 3*finest/(4*(reach+1))) }

// steepestSlope stands for the cliff at the edge of a source. With a gentler one, sites beyond the edge would add more
// than a piece's length in bits.
func steepestSlope(g lattice.Grid, finest int) float64 {
	return max(1, math.Log2(float64(g.A+g.B)/float64(finest)))
}

// guesser has the scratch space of the proposals.
type guesser struct {
	shape  mesh
	raises table
	// curvatures has the second derivative along each axis, at each inner control.
	curvatures [2]table
}

func newGuesser(m mesh) guesser {
	return guesser{m, m.newControls(), [2]table{m.newControls(), m.newControls()}}
}

// propose overwrites a spline that came before the start, whose growth it first uses.
func (g *guesser) propose(end, start *spline, needed table, steps int) {
	for i, row := range needed {
		nodes, now, before := start.nodes[i][:len(row)], start.growth[i][:len(row)], end.growth[i][:len(row)]
		for j := range row {
			row[j] = nodes[j] + float64(steps)*(now[j]+foresight*larger(0, now[j]-before[j]))
		}
	}
	for i, row := range end.controls {
		nodes := needed[g.shape.a.nodeOf(i)]
		for j := range row {
			row[j] = nodes[g.shape.b.nodeOf(j)]
		}
	}
	g.fillRipples(end.controls, start.controls)
	g.shape.expand(end.nodes, end.controls)
	g.raise(end, needed, 1, 0)
}

// fillRipples raises each control at which the earlier spline curves up more than beside it.
func (g *guesser) fillRipples(controls, earlier table) {
	a, b := g.shape.a, g.shape.b
	alongA, alongB := g.curvatures[0], g.curvatures[1]
	for i := 1; i <= a.pieces; i++ {
		back, ahead := a.curvature(i)
		for j := range earlier[i] {
			alongA[i][j] = back*(earlier[i-1][j]-earlier[i][j]) + ahead*(earlier[i+1][j]-earlier[i][j])
		}
	}
	for j := 1; j <= b.pieces; j++ {
		back, ahead := b.curvature(j)
		for i, row := range earlier {
			alongB[i][j] = back*(row[j-1]-row[j]) + ahead*(row[j+1]-row[j])
		}
	}
	for i := 1; i <= a.pieces; i++ {
		before, after := alongA[max(1, i-1)], alongA[min(i+1, a.pieces)]
		depth := damping * a.length(0) * a.length(i-1)
		for j, curvature := range alongA[i] {
			controls[i][j] += depth * larger(0, curvature-(before[j]+after[j])/2)
		}
	}
	for j := 1; j <= b.pieces; j++ {
		before, after := max(1, j-1), min(j+1, b.pieces)
		depth := damping * b.length(0) * b.length(j-1)
		for i, row := range alongB {
			controls[i][j] += depth * larger(0, row[j]-(row[before]+row[after])/2)
		}
	}
}

// curvature gives the factors of the rises to the controls before and after an inner one, in the second derivative.
func (x axis) curvature(control int) (back, ahead float64) {
	place := x.places[x.nodeOf(control)]
	length := x.length(control - 1)
	back = 1 / (length * (place - x.places[x.nodeOf(control-1)]))
	ahead = 1 / (length * (x.places[x.nodeOf(control+1)] - place))
	return back, ahead
}

// soften keeps an edge from running away. The bound on the rates lets a little flow into it that the walk does not,
// and a steep edge would grow on that.
func (g *guesser) soften(controls table) {
	a, b := g.shape.a, g.shape.b
	for _, i := range []int{1, a.pieces} {
		for j := range controls[i] {
			controls[i][j] = max(controls[i][j], a.softest(i, controls[i-1][j], controls[i+1][j]))
		}
	}
	for _, row := range controls {
		for _, j := range []int{1, b.pieces} {
			row[j] = max(row[j], b.softest(j, row[j-1], row[j+1]))
		}
	}
}

// softest is the control that makes the sharpest turn between two others.
func (x axis) softest(control int, before, after float64) float64 {
	back, ahead := x.curvature(control)
	return (back*before + ahead*after - sharpestTurn/x.length(control-1)) / (back + ahead)
}

// correct mends a proposal whose nodes are below what they need.
func (g *guesser) correct(end *spline, needed table) { g.raise(end, needed, overshoot, negligibleLack) }

// raise lifts the parents of each node that lacks more than a little, by so many times the most that one lacks.
func (g *guesser) raise(s *spline, needed table, factor, little float64) {
	for i, row := range s.nodes {
		up, down := g.shape.a.parents(i)
		first, second := g.raises[up], g.raises[down]
		for j, need := range needed[i][:len(row)] {
			lack := need - row[j]
			if lack <= little {
				continue
			}
			left, right := g.shape.b.parents(j)
			first[left] = larger(first[left], lack)
			first[right] = larger(first[right], lack)
			second[left] = larger(second[left], lack)
			second[right] = larger(second[right], lack)
		}
	}
	for i, row := range g.raises {
		for j, raise := range row {
			s.controls[i][j] += factor * raise
		}
		clear(row)
	}
}
