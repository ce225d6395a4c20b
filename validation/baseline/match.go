package baseline

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/internal/tables/number"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

// timeSlack is the relative gap within which two times match. It covers a float64 time built by many additions.
const timeSlack = 1e-13

// match finds the stored values for each row of the candidate, and records what either table lacks.
func (r *Report) match(candidate, reference *Table, subset bool, limits tolerance) ([][]string, error) {
	columns, err := r.keepCommonColumns(candidate, reference, limits)
	if err != nil {
		return nil, err
	}
	stored, err := newIndex(reference)
	if err != nil {
		return nil, err
	}

	expected := make([][]string, len(candidate.rows))
	used := make([]bool, len(reference.rows))
	var extra []int
	for i, row := range candidate.rows {
		j, found := stored.find(row.point)
		if !found {
			extra = append(extra, row.line)
			continue
		}
		used[j] = true
		for _, k := range columns {
			expected[i] = append(expected[i], reference.rows[j].values[k])
		}
	}

	if extra != nil {
		r.leaveOut(fmt.Sprintf("%s that the reference lacks", units.Count(len(extra), "row")),
			fmt.Sprintf("rows not in the reference, and so not checked: %d, from line %d", len(extra), extra[0]))
	}
	for j, row := range reference.rows {
		if used[j] || stored.exact[key(row.point)] != j {
			continue
		}
		if subset {
			r.excused++
		} else {
			r.Missing = append(r.Missing, row.point)
		}
	}
	return expected, nil
}

// keepCommonColumns keeps the columns that both tables have, and returns their places in the reference.
func (r *Report) keepCommonColumns(candidate, reference *Table, limits tolerance) (places []int, err error) {
	for _, note := range reference.notes {
		r.note("in the reference, %s", note)
	}
	for _, skipped := range reference.skipped {
		r.leaveOut(skipped+" in the reference", "in the reference, ignored: "+skipped)
	}
	for _, name := range reference.columns {
		if !slices.Contains(candidate.columns, name) {
			r.leaveOut(name+", which the file lacks", "column "+name+" of the reference is not in the file")
		}
	}

	r.Columns = nil
	for _, name := range candidate.columns {
		k := slices.Index(reference.columns, name)
		if k >= 0 {
			r.Columns = append(r.Columns, name)
			places = append(places, k)
		} else {
			r.leaveOut(name+", which the reference lacks",
				"column "+name+" is not in the reference, and so not checked")
		}
	}
	if places == nil {
		return nil, refuse(fmt.Sprintf("the file has the values %v and the reference %v, so none can be compared",
			candidate.columns, reference.columns))
	}

	r.ReferenceDigits = reference.longest()
	if r.ReferenceDigits == 0 {
		r.ReferenceDigits = candidate.longest() + spareDigits // nothing but exact zeros
	} else if limits.relative.Sign() > 0 && float64(r.ReferenceDigits) < -limits.relative.Log10()+0.5 {
		r.leaveOut(fmt.Sprintf("the digits past the reference's %d", r.ReferenceDigits),
			fmt.Sprintf("the reference has only %s, too few for this tolerance",
				units.Count(r.ReferenceDigits, "digit")))
	}
	return places, nil
}

// index finds the rows of a table by their parameters.
type index struct {
	exact  map[Point]int
	curves map[Point][]timedRow // by the key at t = 0, ascending
}

type timedRow struct {
	time float64
	row  int
}

// key is the same for points that differ only in spelling, or in the float64 noise of sigma_J.
func key(p Point) Point {
	if b, ok := p.Observable.(observables.Bipartition); ok {
		l := p.Model.N - b.Lbar
		p.Observable = observables.Regions{A: l, C: l, Overlap: l}
	}
	x := p.Model.SigmaJ.Float64()
	if x > 1e-300 && x < 1e300 {
		p.Model.SigmaJ, _ = bigmath.ParseDecimal(strconv.FormatFloat(x, 'e', 13, 64))
	}
	return p
}

func newIndex(t *Table) (index, error) {
	x := index{exact: make(map[Point]int, len(t.rows)), curves: map[Point][]timedRow{}}
	for i, row := range t.rows {
		if slices.Contains(row.values, number.NaN) || slices.Contains(row.values, number.Inf) {
			return x, refuse(fmt.Sprintf("line %d of the reference has a value that is empty or not finite", row.line))
		}
		if slices.ContainsFunc(row.values, number.IsComplex) {
			const format = "line %d of the reference has an imaginary part, which no true value has"
			return x, refuse(fmt.Sprintf(format, row.line))
		}

		k := key(row.point)
		if j, repeated := x.exact[k]; repeated {
			if !slices.EqualFunc(row.values, t.rows[j].values, sameNumber) {
				const format = "lines %d and %d of the reference give different values for %v"
				return x, refuse(fmt.Sprintf(format, t.rows[j].line, row.line, row.point))
			}
			continue
		}
		x.exact[k] = i
		k.Time = observables.Time{}
		x.curves[k] = append(x.curves[k], timedRow{row.point.Time.Float64(), i})
	}
	for _, curve := range x.curves {
		slices.SortFunc(curve, func(a, b timedRow) int { return cmp.Compare(a.time, b.time) })
	}
	return x, nil
}

func sameNumber(a, b string) bool { return tolerance{}.judge(a, b, "", number.One).Passed }

// find returns the row at this very time, or else the nearest within timeSlack.
func (x index) find(p Point) (row int, found bool) {
	k := key(p)
	if row, ok := x.exact[k]; ok {
		return row, true
	}

	k.Time = observables.Time{}
	curve := x.curves[k]
	time := p.Time.Float64()
	above, _ := slices.BinarySearchFunc(curve, time, func(r timedRow, t float64) int { return cmp.Compare(r.time, t) })
	nearest := timeSlack * time // beyond the range of float64 the gaps fail this test, and only equal times match
	for _, neighbour := range curve[max(0, above-1):min(len(curve), above+1)] {
		gap := math.Abs(neighbour.time - time)
		if gap < nearest {
			row = neighbour.row
			found = true
			nearest = gap
		}
	}
	return row, found
}
