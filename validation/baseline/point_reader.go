package baseline

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/number"
	"github.com/bsyk-exact/bsyk/internal/quantity"
	"github.com/bsyk-exact/bsyk/internal/sheet"
	"github.com/bsyk-exact/bsyk/observables"
	"github.com/bsyk-exact/bsyk/validation/baseline/internal/schema"
)

// pointReader turns rows of clean cells into points.
type pointReader struct {
	schema.Schema
	sheet        *sheet.Sheet
	fixed, given map[string]string // Format.Parameters, and those with the defaults
	labels       []string          // the names of the label's columns
}

// prepare finds a source for every parameter, and returns notes on those that it had to assume.
func (r *pointReader) prepare() (notes []string, err error) {
	r.labels = quantity.Names(r.Kind.Label.Columns)
	for _, name := range slices.Sorted(maps.Keys(r.fixed)) {
		if !slices.Contains(r.Kind.Parameters, name) {
			return nil, fmt.Errorf("%.20q was given, but is no parameter of this table of %s", name, r.Kind.Name)
		}
	}
	inFile := func(name string) bool { _, ok := r.Index[name]; return ok }
	if r.Kind.Label.Joint && !slices.ContainsFunc(r.labels, inFile) {
		r.splitFlagColumn()
	}
	if notes, err = r.useComments(inFile); err != nil {
		return nil, err
	}
	var assumed []string
	mixed := inFile(quantity.Mix.Name) || r.given[quantity.Mix.Name] != ""
	for _, name := range r.Kind.Parameters {
		if _, optional := modelOption(name); optional || inFile(name) || r.given[name] != "" || name == "q" && mixed {
			continue
		}
		value, flag := r.fallback(name)
		if value == "" || r.isJoint(name) && slices.ContainsFunc(r.labels, inFile) {
			return nil, fmt.Errorf("no column is named %s; add one, or give %s", name, flag)
		}
		if slices.Contains(r.labels, name) {
			if err := r.refuseUnreadLabel(); err != nil {
				return nil, err
			}
		}
		r.given[name], assumed = value, append(assumed, name+"="+value)
	}
	if assumed != nil {
		notes = append(notes, "not in the file, so assumed: "+strings.Join(assumed, " "))
	}
	return notes, nil
}

// fallback returns the default of a parameter in the command that writes the table, or "", and the flag that gives it.
func (r *pointReader) fallback(name string) (value, flag string) {
	switch label, i := r.Kind.Label, slices.Index(r.labels, name); {
	case i >= 0 && label.Default != "":
		return label.Split(label.Default)[i], "--" + label.Flag
	case i >= 0:
		return "", "--" + label.Flag
	case name == "q":
		return quantity.DefaultQ, "-q"
	case name == "N" || name == "t":
		return "", "-" + name
	}
	return "", "--columns"
}

// isJoint reports whether a parameter means something only with the rest of its label, as p does with n and m.
func (r *pointReader) isJoint(name string) bool {
	return r.Kind.Label.Joint && slices.Contains(r.labels, name)
}

func modelOption(name string) (quantity.ModelOption, bool) {
	for _, option := range quantity.ModelOptions {
		if option.Name == name {
			return option, true
		}
	}
	return quantity.ModelOption{}, false
}

// splitFlagColumn makes p, n and m of a column named pnm. It stays an unknown column unless every cell is as --pnm
// takes it, or such a tuple.
func (r *pointReader) splitFlagColumn() {
	label, s := r.Kind.Label, r.sheet
	found := r.findIgnored(label.Flag)
	if found < 0 {
		return
	}
	column := r.Ignored[found]
	split := func(row sheet.Row) []string {
		return label.Split(strings.Trim(strings.ReplaceAll(row.Cells[column], " ", ""), "()"))
	}
	if slices.ContainsFunc(s.Rows, func(row sheet.Row) bool { return len(split(row)) != len(r.labels) }) {
		return
	}
	for i, row := range s.Rows {
		s.Rows[i].Cells = slices.Concat(row.Cells, split(row))
	}
	for _, name := range r.labels {
		r.Index[name], s.Header = len(s.Header), append(slices.Clip(s.Header), s.Header[column])
	}
	r.Ignored = slices.Delete(r.Ignored, found, found+1)
}

// findIgnored returns the place in Ignored of the column with a name, or −1.
func (r *pointReader) findIgnored(name string) int {
	return slices.IndexFunc(r.Ignored, func(i int) bool { return strings.EqualFold(strings.TrimSpace(r.sheet.Header[i]), name) })
}

// refuseUnreadLabel keeps default operators or regions from being assumed where a column seems to name others.
func (r *pointReader) refuseUnreadLabel() error {
	for _, kind := range quantity.Kinds() {
		if label := kind.Label; len(label.Columns) > 1 && kind.Values[0].Name == r.Kind.Values[0].Name && r.findIgnored(label.Flag) >= 0 {
			return fmt.Errorf("the column %s cannot be read; give the columns %s, or --%[1]s", label.Flag, strings.Join(quantity.Names(label.Columns), ", "))
		}
	}
	return nil
}

// useComments makes columns of the parameters that only comments set. Alone, p, n or m is likely something else.
func (r *pointReader) useComments(inFile func(string) bool) (notes []string, err error) {
	isOpen := func(name string) bool { return !inFile(name) && !r.sheet.Sets(name) }
	var taken []string
	for _, name := range r.Kind.Parameters {
		if inFile(name) || isOpen(name) || r.isJoint(name) && slices.ContainsFunc(r.labels, isOpen) {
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
	label []int
	step  int // what a part of N is a multiple of
}

func (r *pointReader) read(row sheet.Row) (draft, error) {
	d := draft{label: make([]int, len(r.labels)), step: r.Kind.Label.Step}
	for _, name := range r.Kind.Parameters {
		column, inFile := r.Index[name]
		if inFile {
			if err := d.set(r.labels, name, row.Cells[column]); err != nil {
				return d, r.sheet.CellError(row, column, reason(err))
			}
		}
		if text := r.given[name]; text != "" && (!inFile || r.fixed[name] != "") {
			point, label := d.Point, slices.Clone(d.label)
			if err := d.set(r.labels, name, strings.TrimSpace(text)); err != nil {
				return d, fmt.Errorf("%s = %.40q: %s", name, text, reason(err))
			}
			if inFile && (d.Point != point || !slices.Equal(d.label, label)) {
				return d, r.sheet.CellError(row, column, fmt.Sprintf("%s was also given as %.40q", name, text))
			}
		}
	}
	d.Observable = r.Kind.Observable(d.label, nil)
	return d, nil
}

func (d *draft) set(labels []string, name, text string) (err error) {
	if option, ok := modelOption(name); ok && text == "" {
		return nil // a row without the option, in a table where others have it
	} else if ok {
		return option.Set(&d.Model, text)
	}
	whole, isWhole := number.Whole(text)
	if !isWhole {
		whole, isWhole = quantity.SizeInN(text, d.Model.N, d.step)
	}
	switch name {
	case "t":
		d.Time, err = observables.ParseTime(text)
	case "ensemble":
		d.Ensemble = observables.Ensemble(strings.ToLower(text))
		if d.Ensemble != observables.Unitary && d.Ensemble != observables.Parity {
			return errors.New("must be unitary or parity")
		}
	case "N":
		if d.Model.N = whole; !isWhole || whole < 2 || whole%2 != 0 {
			return fmt.Errorf("must be an even number of fermions from 2 to %d", observables.LargestN)
		}
	default:
		if !isWhole || whole > d.Model.N {
			return fmt.Errorf("must be a whole number from 0 to N = %d", d.Model.N)
		} else if name == "q" {
			d.Model.Q = whole
		} else if name == quantity.SizeColumn {
			d.Size = whole
		} else {
			d.label[slices.Index(labels, name)] = whole
		}
	}
	return err
}
