package baseline

import (
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/tables/number"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

// noteWeakness says so when a PASS shows little. The verdict stays as it is.
func (r *Report) noteWeakness(candidate *Table, limits tolerance, isStored bool) {
	if number.Sum(limits.relative, number.One.Signed(-1)).Sign() >= 0 {
		r.note("this PASS shows little: with an rtol of 1 or more, 0 passes for any value")
		return
	}
	for j, name := range r.Columns {
		r.noteConstant(candidate, limits, j, "0", "the tolerance is wider than the values")
		if name == "F" && !slices.Contains(r.Columns, "C") {
			r.noteConstant(candidate, limits, j, "-1",
				"compare C, the squared anticommutator, which keeps the digits of 1 + F")
			r.noteConstant(candidate, limits, j, "1", "compare later times, or lower the tolerance")
		}
		if isStored {
			r.noteUnderflow(j)
		}
	}
}

// curveOf is the same for points that differ only in their time.
func curveOf(p Point) Point {
	p.Time = observables.Time{}
	return p
}

// noteConstant notes the first curve for which a constant that is not the truth would have passed as well.
// A distribution counts as one curve, since its tails are always near 0.
func (r *Report) noteConstant(candidate *Table, limits tolerance, column int, constant, advice string) {
	k := slices.Index(candidate.columns, r.Columns[column])
	tellsApart := map[Point]bool{}
	var suspects []Point
	for source, judged := range r.judgedRows(candidate) {
		curve := curveOf(source.point)
		curve.Size = 0
		if judged == nil || tellsApart[curve] {
			continue
		}
		reference := judged.Cells[column].Reference
		switch {
		case !limits.judge(constant, reference, source.errors[k], number.One).Passed:
			tellsApart[curve] = true
		case reference == negligible: // it has a note of its own
		case !sameNumber(constant, reference) || constant == "-1" && isScalable(source.point.Time):
			// The reference is rounded, so it may read −1 where the truth is not.
			suspects = append(suspects, curve)
		}
	}

	first := slices.IndexFunc(suspects, func(curve Point) bool { return !tellsApart[curve] })
	if first >= 0 {
		label := strings.TrimSuffix(suspects[first].Label(), " s=0")
		r.note("this PASS shows little at %s: a constant %s = %s would pass too; %s",
			label, r.Columns[column], constant, advice)
	}
}

// noteUnderflow notes the zeros of a stored reference that are unlikely to be exact: at a finite time after the start,
// in a value that only decays to 0, or on a curve that is not 0 at another such time.
func (r *Report) noteUnderflow(column int) {
	var zeros []Row
	for _, row := range r.Rows {
		if isScalable(row.Point.Time) && isZero(row.Cells[column].Reference) {
			zeros = append(zeros, row)
		}
	}

	name := r.Columns[column]
	if zeros != nil && !slices.Contains([]string{"F", "F_over_echo", "echo"}, name) {
		isElsewhere := map[Point]bool{}
		for _, row := range r.Rows {
			if isScalable(row.Point.Time) && !isZero(row.Cells[column].Reference) {
				isElsewhere[curveOf(row.Point)] = true
			}
		}
		zeros = slices.DeleteFunc(zeros, func(row Row) bool { return !isElsewhere[curveOf(row.Point)] })
	}

	if len(zeros) > 0 {
		r.note("the reference has %s = 0 in %d %s, first at %v; if it has underflowed, this PASS shows little there, "+
			"since any value within rtol of 0 passes",
			name, len(zeros), units.Plural(len(zeros), "row"), zeros[0].Point)
	}
}

func isZero(clean string) bool {
	value, finite := number.Parse(clean)
	return finite && value.Sign() == 0
}
