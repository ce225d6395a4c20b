package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
)

// Table is a problem with all the times that are wanted of it.
type Table struct {
	Problem Problem
	Times   [][]clock.Time // in any order, repeats allowed

	rows   []*row // ascending in time; built when the table is first planned
	byTime map[clock.Time]*row
}

// Row returns the rounded values at one of the times, once the request has run.
func (t *Table) Row(time clock.Time) []string { return t.byTime[time].values }

// row is one time of one problem.
type row struct {
	time     clock.Time
	exact    bool
	log2Time float64
	bits     float64  // how accurately to compute it next
	values   []string // nil until every digit is decided
}

// guardBits makes an undecided rounding, and with it a second round, rare.
const guardBits = 22

// pending returns the rows that are not decided yet, ascending in time.
func (t *Table) pending(digits int) []*row {
	if t.byTime == nil {
		t.byTime = map[clock.Time]*row{}
		for _, time := range slices.Concat(t.Times...) {
			if t.byTime[time] == nil {
				t.byTime[time] = t.newRow(time, digits)
				t.rows = append(t.rows, t.byTime[time])
			}
		}
		slices.SortStableFunc(t.rows, func(a, b *row) int {
			if math.Abs(a.log2Time-b.log2Time) > 1e-9 || a.exact {
				return cmp.Compare(a.log2Time, b.log2Time)
			}
			return a.time.Rat().Cmp(b.time.Rat())
		})
	}
	return slices.DeleteFunc(slices.Clone(t.rows), func(r *row) bool { return r.values != nil })
}

func (t *Table) newRow(time clock.Time, digits int) *row {
	r := &row{time: time, exact: t.Problem.IsExact(time), log2Time: -1e9, bits: float64(bigmath.DigitsToBits(digits) + guardBits)}
	if !r.exact {
		r.log2Time, r.bits = time.Log2(), r.bits+t.Problem.ExtraBits(time)
	}
	return r
}

// decide rounds the enclosures of a row, or raises the precision for its next round.
func (r *row) decide(values []bigmath.Ball, digits int, bitsUsed float64) {
	texts, missing := make([]string, len(values)), 0.0
	for i, value := range values {
		var ok bool
		if texts[i], ok = value.Round(digits); ok {
			continue
		}
		lacking := bitsUsed
		if value.Sign() != 0 {
			lacking = float64(bigmath.DigitsToBits(digits)+guardBits) - (value.Abs().Log2() - value.Rad().Log2())
		}
		missing = max(missing, lacking, bitsUsed/4)
	}
	if missing == 0 {
		r.values = texts
	}
	r.bits = bitsUsed + missing + 16
}
