package baseline

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables"
	"github.com/bsyk-exact/bsyk/validation/baseline/internal/number"
	"github.com/bsyk-exact/bsyk/validation/baseline/internal/schema"
	"github.com/bsyk-exact/bsyk/validation/baseline/internal/sheet"
)

// Point is the parameters of a row.
type Point struct {
	Model      observables.Model
	Observable observables.Observable
	Time       observables.Time
	Size       int                  // s, in a size distribution
	Ensemble   observables.Ensemble // set only in a Haar table, which has no time and no q
}

// Label spells the parameters other than the time, as in "N=100 q=4 lbar=50".
func (p Point) Label() string {
	var words []string
	for _, parameter := range p.parameters() {
		if parameter[0] != "t" {
			words = append(words, parameter[0]+"="+parameter[1])
		}
	}
	return strings.Join(words, " ")
}

// String spells all the parameters.
func (p Point) String() string {
	if p.Ensemble != "" {
		return p.Label()
	}
	return p.Label() + " t=" + p.Time.String()
}

// Parameter spells the parameter with this column name. It is "" if the point has none.
func (p Point) Parameter(name string) string {
	for _, parameter := range p.parameters() {
		if parameter[0] == name {
			return parameter[1]
		}
	}
	return ""
}

// parameters returns pairs of a name and a value.
func (p Point) parameters() [][2]string {
	all := make([][2]string, 0, 7)
	add := func(name string, value int) { all = append(all, [2]string{name, strconv.Itoa(value)}) }
	add("N", p.Model.N)
	if p.Ensemble == "" {
		add("q", p.Model.Q)
	}
	if p.Model.SigmaJ.Sign() != 0 {
		all = append(all, [2]string{"sigma_J", p.Model.SigmaJ.String()})
	}
	switch o := p.Observable.(type) {
	case observables.OTOC:
		add("p", o.P)
		add("n", o.N)
		add("m", o.M)
	case observables.Bipartition:
		add("lbar", o.Lbar)
	case observables.Regions:
		add("a", o.A)
		add("c", o.C)
		add("overlap", o.Overlap)
	case observables.Size:
		add("initial", o.Initial)
	case observables.SizeDistribution:
		add("initial", o.Initial)
		add("s", p.Size)
	}
	if p.Ensemble != "" {
		return append(all, [2]string{"ensemble", string(p.Ensemble)})
	}
	return append(all, [2]string{"t", p.Time.String()})
}

// defaults are those of the commands that write the tables.
var defaults = map[string]string{"q": "4", "p": "0", "n": "1", "m": "1", "lbar": "half", "initial": "1"}

// flags name the flag that gives a parameter.
var flags = map[string]string{"N": "-N", "t": "-t", "p": "--pnm", "n": "--pnm", "m": "--pnm",
	"a": "--regions", "c": "--regions", "overlap": "--regions", "s": "--columns"}

// pointReader turns rows of clean cells into points.
type pointReader struct {
	schema.Schema
	sheet        *sheet.Sheet
	fixed, given map[string]string // Format.Parameters, and those with the defaults
	names        []string
}

// prepare finds a source for every parameter, and returns notes on those that it had to assume.
func (r *pointReader) prepare() (notes []string, err error) {
	r.names = r.Kind.Parameters()
	for _, name := range slices.Sorted(maps.Keys(r.fixed)) {
		if !slices.Contains(r.names, name) {
			return nil, fmt.Errorf("%.20q was given, but is no parameter of this table of %s", name, r.Kind.Name)
		}
	}
	inFile := func(name string) bool { _, ok := r.Index[name]; return ok }
	if notes, err = r.useComments(inFile); err != nil {
		return nil, err
	}
	partOfOperator := r.Kind == schema.OTOC && slices.ContainsFunc(r.Kind.Labels, inFile)
	var assumed []string
	for _, name := range r.names {
		if inFile(name) || r.given[name] != "" || name == "sigma_J" {
			continue
		}
		if defaults[name] == "" || partOfOperator && name != "q" {
			return nil, fmt.Errorf("no column is named %s; add one, or give %s", name, flags[name])
		}
		r.given[name], assumed = defaults[name], append(assumed, name+"="+defaults[name])
	}
	if assumed != nil {
		notes = append(notes, "not in the file, so assumed: "+strings.Join(assumed, " "))
	}
	return notes, nil
}

// useComments makes columns of the parameters that only comments set. Alone, p, n or m is likely something else.
func (r *pointReader) useComments(inFile func(string) bool) (notes []string, err error) {
	isOpen := func(name string) bool { return !inFile(name) && !r.sheet.Sets(name) }
	var taken []string
	for _, name := range r.names {
		if inFile(name) || isOpen(name) || r.Kind == schema.OTOC && slices.Contains(r.Kind.Labels, name) && slices.ContainsFunc(r.Kind.Labels, isOpen) {
			continue
		}
		if err := r.sheet.AddSetting(name); err != nil {
			return nil, err
		}
		r.Index[name], taken = len(r.sheet.Header)-1, append(taken, name)
	}
	if taken != nil {
		notes = []string{"taken from comments: " + strings.Join(taken, " ")}
	}
	return notes, nil
}

// draft is a point while its parameters are being set.
type draft struct {
	Point
	fractions fractions
	labels    [3]int
}

func (r *pointReader) read(row sheet.Row) (draft, error) {
	var d draft
	for _, name := range r.names {
		column, inFile := r.Index[name]
		if inFile {
			if err := d.set(r.Kind, name, row.Cells[column]); err != nil {
				return d, r.sheet.CellError(row, column, reason(err))
			}
		}
		if text := r.given[name]; text != "" && (!inFile || r.fixed[name] != "") {
			read := d
			if err := d.set(r.Kind, name, strings.TrimSpace(text)); err != nil {
				return d, fmt.Errorf("%s = %.40q: %s", name, text, reason(err))
			}
			if inFile && (d.Point != read.Point || d.labels != read.labels) {
				return d, r.sheet.CellError(row, column, fmt.Sprintf("%s was also given as %.40q", name, text))
			}
		}
	}
	a, b, c := d.labels[0], d.labels[1], d.labels[2]
	switch r.Kind {
	case schema.OTOC:
		d.Observable = observables.OTOC{P: a, N: b, M: c}
	case schema.Bipartition, schema.Haar:
		d.Observable = observables.Bipartition{Lbar: a}
	case schema.Regions:
		d.Observable = observables.Regions{A: a, C: b, Overlap: c}
	case schema.Size:
		d.Observable = observables.Size{Initial: a}
	case schema.Distribution:
		d.Observable, d.Size = observables.SizeDistribution{Initial: a}, b
	}
	return d, nil
}

func (d *draft) set(kind *schema.Kind, name, text string) (err error) {
	whole, isWhole := number.Whole(text)
	if strings.EqualFold(text, "half") {
		whole, isWhole = d.Model.N/2, true
	}
	switch name {
	case "t":
		text, d.fractions.time = roundFraction(text)
		d.Time, err = observables.ParseTime(text)
	case "sigma_J":
		text, d.fractions.sigmaJ = roundFraction(text)
		if d.Model.SigmaJ, err = bigmath.ParseDecimal(text); text == "" {
			return nil // a row at the default variance, in a table of several
		} else if d.Model.SigmaJ.Sign() <= 0 {
			return errors.New("must be a positive decimal number")
		}
	case "ensemble":
		d.Ensemble = observables.Ensemble(strings.ToLower(text))
		if d.Ensemble != observables.Unitary && d.Ensemble != observables.Parity {
			return errors.New("must be unitary or parity")
		}
	case "N":
		if d.Model.N = whole; !isWhole || whole < 2 || whole%2 != 0 {
			return fmt.Errorf("must be an even number of fermions from 2 to %d", observables.MaxN)
		}
	default:
		if !isWhole || whole > d.Model.N {
			return fmt.Errorf("must be a whole number from 0 to N = %d", d.Model.N)
		} else if name == "q" {
			d.Model.Q = whole
		} else {
			d.labels[slices.Index(kind.Labels, name)] = whole
		}
	}
	return err
}
