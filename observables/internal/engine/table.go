package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/clock"
	"github.com/bsyk-exact/bsyk/observables/internal/near"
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
	Needs    // how accurately to compute it next
	retried  bool
	values   []string // nil until every digit is decided
}

// guardBits makes an undecided rounding, and with it a second round, rare.
const guardBits = 22

// pending returns the rows that are not decided yet, ascending in time.
func (t *Table) pending(rounding near.Rounding) []*row {
	if t.byTime == nil {
		t.byTime = map[clock.Time]*row{}
		for _, time := range slices.Concat(t.Times...) {
			if t.byTime[time] == nil {
				t.byTime[time] = t.newRow(time, rounding)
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

func (t *Table) newRow(time clock.Time, rounding near.Rounding) *row {
	r := &row{time: time, exact: t.Problem.IsExact(time), log2Time: -1e9}
	if !r.exact {
		r.log2Time, r.Needs = time.Log2(), t.Problem.Needs(time)
	}
	r.Bits += float64(bigmath.DigitsToBits(rounding.Digits) + guardBits)
	r.Decay = min(r.Decay, max(0, -rounding.Negligible.Log2()))
	return r
}

// decide rounds the enclosures of a row, or raises the precision for its next round.
func (r *row) decide(values []near.Number, rounding near.Rounding, used *batch) error {
	texts, missing, onPlateau := make([]string, len(values)), 0.0, false
	for i, number := range values {
		var err error
		if texts[i], err = rounding.Round(number); err != nil {
			return &TimeError{r.time, err}
		} else if texts[i] != "" {
			continue
		}
		lacking, value := used.bits(), near.Prec(used.bits()+64).Ball(number)
		if value.Sign() != 0 {
			lacking = float64(bigmath.DigitsToBits(rounding.Digits)+guardBits) - (value.Abs().Log2() - value.Rad().Log2())
		}
		// A value that is accurate and still undecided is beside a tie. That, or zero, may be where it is heading.
		missing, onPlateau = max(missing, lacking, used.bits()/4), onPlateau || value.Sign() == 0 || lacking < guardBits/2
	}
	if !slices.Contains(texts, "") {
		r.values = texts
	}
	wanted := used.bits() + missing + 16
	if !used.Relative {
		wanted -= r.Decay
	}
	r.Bits = max(r.Bits, wanted)
	if r.retried = true; onPlateau {
		r.Decay = max(r.Decay, r.Settled)
	}
	return nil
}

// TimeError is the failure of one time.
type TimeError struct {
	Time clock.Time
	Err  error
}

func (e *TimeError) Error() string { return "t = " + e.Time.String() + ": " + e.Err.Error() }

func (e *TimeError) Unwrap() error { return e.Err }
