package influence

import "math"

// # Slabs
//
// Let φ run linearly from a spline at the start of a slab to one at its end, K steps earlier. The logarithm of (PZ)/Z
// is convex in φ, so throughout the slab it is at most the larger of the two at the ends. So Z_j ≥ P·Z_(j+1) holds if
// every node rises by K times the larger of its two growths. Adding a constant to the end changes no growth, so
// whatever a guess lacks can be made up.

// spline is φ at one step.
type spline struct{ controls, nodes, growth table }

func (m mesh) newSpline() *spline { return &spline{m.newControls(), m.newNodes(), m.newNodes()} }

// descent goes back from the last step, slab by slab.
type descent struct {
	mesh
	grower    *grower
	obstacles []obstacle
	last      int
	slabSteps int

	slabs      int     // that are done
	start, end *spline // of the latest
	needed     table   // the least nodes that the end may have
	guesser
}

func newDescent(m mesh, request Request) *descent {
	rates := newRates(m, request.Matrix, request.Shift)
	d := &descent{
		mesh:      m,
		grower:    newGrower(m, rates),
		last:      len(request.Sources[0].Scales) - 1,
		slabSteps: stableSteps(request.Finest, rates.reach),
		start:     m.newSpline(),
		end:       m.newSpline(),
		needed:    m.newNodes(),
		guesser:   newGuesser(m),
	}
	steepest := steepestSlope(request.Matrix.Grid, request.Finest)
	for _, s := range request.Sources {
		d.obstacles = append(d.obstacles, obstacle{
			alongA: m.a.controlsAbove(s.Vector.A, steepest),
			alongB: m.b.controlsAbove(s.Vector.B, steepest),
			bySlab: endsAbove(s.Scales, d.slabSteps),
		})
	}

	add(d.end.controls, -mostValue/2)
	d.liftEnd()
	d.measureEnd()
	d.start.growth.copyFrom(d.end.growth)
	return d
}

// step is that of the end of the latest slab.
func (d *descent) step() int { return d.last - d.slabs*d.slabSteps }

// advance takes one slab, and reports whether both its ends are within the range of the proof.
func (d *descent) advance() bool {
	d.start, d.end = d.end, d.start
	d.slabs++
	d.propose(d.end, d.start, d.needed, d.slabSteps)
	d.liftEnd()
	d.soften(d.end.controls)
	d.measureEnd()
	lack := d.findLack()
	if lack > negligibleLack*float64(d.slabSteps) {
		d.correct(d.end, d.needed)
		d.measureEnd()
		lack = d.findLack()
	}
	return d.makeUp(lack)
}

// makeUp raises the end by what it lacks, and reports whether the slab is within the range of the proof. So must the
// end have been when it was measured. A control that is not finite may have spoilt the lack, but fails here too.
func (d *descent) makeUp(lack float64) bool {
	add(d.end.controls, lack)
	add(d.end.nodes, lack)
	return lack < mostValue && isInRange(d.start.controls) && isInRange(d.end.controls)
}

// liftEnd raises it to the sources. All that follows only raises it further.
func (d *descent) liftEnd() {
	for _, o := range d.obstacles {
		o.lift(d.end.controls, min(d.slabs, len(o.bySlab)-1))
	}
}

func (d *descent) measureEnd() {
	d.expand(d.end.nodes, d.end.controls)
	d.end.growth.copyFrom(d.grower.grow(d.end.nodes))
}

// findLack fills in what the nodes of the end need, and returns the most that one lacks.
func (d *descent) findLack() float64 {
	steps := float64(d.slabSteps)
	lack := 0.0
	for i, needed := range d.needed {
		start, end := d.start.nodes[i][:len(needed)], d.end.nodes[i][:len(needed)]
		atStart, atEnd := d.start.growth[i][:len(needed)], d.end.growth[i][:len(needed)]
		for j := range needed {
			needed[j] = start[j] + steps*larger(atStart[j], atEnd[j])
			lack = larger(lack, needed[j]-end[j])
		}
	}
	return lack
}

// roundedUpAt gives the controls at a step of the latest slab, row after row.
func (d *descent) roundedUpAt(step int) []int32 {
	part := float64(step-d.step()) / float64(d.slabSteps)
	rounded := make([]int32, 0, d.a.controls()*d.b.controls())
	for i, row := range d.end.controls {
		for j, end := range row {
			rounded = append(rounded, int32(math.Ceil(end+part*(d.start.controls[i][j]-end))))
		}
	}
	return rounded
}

func (t table) copyFrom(source table) {
	for i, row := range t {
		copy(row, source[i])
	}
}

func add(t table, constant float64) {
	for _, row := range t {
		for j := range row {
			row[j] += constant
		}
	}
}

func isInRange(t table) bool {
	for _, row := range t {
		for _, x := range row {
			if !(math.Abs(x) < mostValue) {
				return false
			}
		}
	}
	return true
}
