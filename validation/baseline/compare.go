package baseline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/observables"
	"github.com/bsyk-exact/bsyk/validation/baseline/internal/number"
)

// Options say what to compare with, and how closely. A value passes if
//
//	|value − reference| ≤ ATol + RTol·|reference| + Sigma·(its standard error),
//
// decided exactly, in decimal. Where the reference is 0, RTol counts as an absolute tolerance.
type Options struct {
	RTol  string // a decimal; empty means 1e-10
	ATol  string // a decimal; empty means 0
	Sigma string // a decimal; if empty, standard errors are not used

	Reference *Table // if nil, the reference is computed
	Subset    bool   // whether the candidate may lack rows of Reference

	// Compute tunes the computation. Its Digits is a floor: the tolerance and the candidate may ask for more.
	Compute observables.Options
}

// Compare judges every value of the candidate. An error means that there is no verdict. It is an
// *observables.InputError if the tables or the options are at fault, or if the work would pass a limit.
func Compare(ctx context.Context, candidate *Table, options Options) (*Report, error) {
	if candidate == nil || len(candidate.rows) == 0 {
		return nil, refuse("the table has no rows")
	}
	limits, err := parseTolerance(options)
	if err != nil {
		return nil, err
	}
	report := &Report{Kind: candidate.kind.Name, Columns: slices.Clone(candidate.columns), Notes: slices.Clone(candidate.notes)}
	switch {
	case options.Sigma != "" && !candidate.hasErrors:
		return nil, &observables.InputError{Parameter: "sigma", Value: options.Sigma,
			Reason: fmt.Sprintf("no column holds standard errors; name one %s_err", candidate.columns[0])}
	case options.Sigma == "" && candidate.hasErrors:
		report.note("the standard errors were not used; --sigma K allows K of them")
	}
	var expected [][]string
	var progress func(float64) // judging is the main work only if nothing is computed
	if options.Reference != nil {
		progress = options.Compute.Progress
		expected, err = report.match(candidate, options.Reference, options.Subset, limits)
	} else {
		report.ReferenceDigits = min(observables.MaxDigits, max(options.Compute.Digits, limits.digitsFor(candidate)))
		options.Compute.Digits = report.ReferenceDigits
		expected, err = compute(ctx, candidate, options.Compute)
	}
	if err != nil {
		return nil, err
	}
	return report, report.judge(ctx, candidate, expected, limits, progress)
}

func refuse(reason string) error { return &observables.InputError{Reason: reason} }

// judge fills in the rows. expected[i] is nil, or holds the reference of row i for each of r.Columns.
func (r *Report) judge(ctx context.Context, candidate *Table, expected [][]string, limits tolerance, progress func(float64)) error {
	r.Rows = make([]Row, 0, len(expected))
	for i, source := range candidate.rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		if progress != nil && i%1024 == 0 {
			progress(float64(i) / float64(len(expected)))
		}
		if expected[i] == nil {
			continue
		}
		judged := Row{Line: source.line, Point: source.point, Cells: make([]Cell, len(r.Columns))}
		for j, name := range r.Columns {
			k := slices.Index(candidate.columns, name)
			judged.Cells[j] = limits.judge(source.values[k], expected[i][j], source.errors[k])
			judged.Cells[j].Digits = min(judged.Cells[j].Digits, float64(r.ReferenceDigits))
		}
		r.Rows = append(r.Rows, judged)
		if i == len(expected)-1 && candidate.unterminated && !judged.Passed() {
			r.note("line %d fails and has no line end; is the file cut short?", source.line)
		}
	}
	return nil
}

type tolerance struct{ relative, absolute, sigmas number.Decimal }

// finest is the exponent of the smallest relative tolerance: the reference needs spareDigits more.
const (
	spareDigits = 10
	finest      = spareDigits - observables.MaxDigits
)

func parseTolerance(o Options) (tolerance, error) {
	relative, badRelative := parseBound("rtol", cmp.Or(o.RTol, "1e-10"))
	absolute, badAbsolute := parseBound("atol", cmp.Or(o.ATol, "0"))
	sigmas, badSigmas := parseBound("sigma", cmp.Or(o.Sigma, "0"))
	if relative.Sign() > 0 && relative.Log10() < finest {
		badRelative = &observables.InputError{Parameter: "rtol", Value: o.RTol, Reason: fmt.Sprintf("must be 0 or at least 1e%d", finest)}
	}
	return tolerance{relative, absolute, sigmas}, cmp.Or(badRelative, badAbsolute, badSigmas)
}

func parseBound(name, text string) (number.Decimal, error) {
	clean, err := number.Clean(strings.TrimSpace(text))
	if bound, finite := number.Parse(clean); err == nil && finite && bound.Sign() >= 0 {
		return bound, nil
	}
	return number.Decimal{}, &observables.InputError{Parameter: name, Value: text, Reason: "must be a decimal number from 0 up"}
}

// digitsFor makes the rounding of the reference negligible beside the tolerance and the candidate's last digit.
func (l tolerance) digitsFor(candidate *Table) int {
	needed := 0.0
	if l.relative.Sign() > 0 {
		needed = -l.relative.Log10()
	} else if l.absolute.Sign() > 0 {
		needed = 18 - l.absolute.Log10() // no value passes MaxN², the largest variance
	}
	return max(20, int(math.Round(max(0, min(needed, observables.MaxDigits))))+spareDigits, candidate.longest()+5)
}

// longest is the most significant digits in any value.
func (t *Table) longest() (digits int) {
	for _, row := range t.rows {
		for _, value := range row.values {
			digits = max(digits, number.Length(value))
		}
	}
	return digits
}

var one, _ = number.Parse("1")

func (l tolerance) judge(value, reference, standardError string) Cell {
	cell := Cell{Value: value, Reference: reference}
	got, finite := number.Parse(value)
	want, finiteReference := number.Parse(reference)
	if !finite || !finiteReference {
		// Only rescaled_log has an infinite true value, where F = −1.
		if cell.Passed = value == number.NegativeInf && reference == value; cell.Passed {
			cell.Digits = math.Inf(1)
		}
		return cell
	}
	scale := want.Signed(want.Sign())
	if want.Sign() == 0 {
		scale = one
	}
	difference := number.Sum(got, want.Signed(-1))
	cell.Digits = max(0, scale.Log10()-difference.Log10())
	spread, usable := number.Parse(cmp.Or(standardError, "0"))
	if l.sigmas.Sign() > 0 && (!usable || spread.Sign() < 0) {
		return cell
	}
	side := difference.Sign() // |got − want| = side·got − side·want
	margin := number.Sum(l.absolute, l.relative.Times(scale), l.sigmas.Times(spread), got.Signed(-side), want.Signed(side))
	cell.Passed = side == 0 || margin.Sign() >= 0
	return cell
}

// atLine blames a row for an invalid parameter.
func atLine(line int, err error) error {
	if _, ok := errors.AsType[*observables.InputError](err); ok {
		return refuse(fmt.Sprintf("line %d: %v", line, err))
	}
	return err
}
