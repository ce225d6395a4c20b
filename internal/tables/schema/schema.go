// Package schema lists the columns of all tables, and works out from a header what a table holds.
package schema

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
)

// ErrorOf names the column with the standard errors of a value.
func ErrorOf(value string) string { return value + "_err" }

// names maps folded spellings to column names. Identify sorts out N from n and C from c.
var names = func() map[string]string {
	known := map[string]string{"time": "t", "times": "t", "otoc": "F", "prob": "probability", "var": "variance",
		"stderr": ErrorOf(""), "err": ErrorOf(""), "sem": ErrorOf(""), "standarderror": ErrorOf("")}
	var parameters []string
	for _, kind := range kinds {
		parameters = append(parameters, kind.Parameters...)
	}
	for _, name := range slices.Concat(parameters, Haar.Parameters, values) { // of two that fold alike, the later wins
		known[fold(name)] = name
	}

	for _, value := range values {
		for _, word := range strings.Fields("err error stderr standarderror se sem sigma") {
			known[fold(value)+word] = ErrorOf(value)
			known[word+fold(value)] = ErrorOf(value)
		}
	}
	return known
}()

var decoration = regexp.MustCompile(`\(t\)|\[t\]|[\s_\-$\\{}]`)

// fold makes "S_{AC}(t)" and "s ac" the same.
func fold(cell string) string { return decoration.ReplaceAllString(strings.ToLower(cell), "") }

// Name returns the column that a header cell stands for, or "".
func Name(cell string) string {
	name, _ := nameAndOperators(cell)
	return name
}

// Known reports whether a header cell stands for a column of an observable's table.
func Known(cell string) bool { return Name(cell) != "" }

// valueBonus makes a line that names a value outrank any that does not.
const valueBonus = 1000

// Score ranks what may be the header of a table, and is 0 if it cannot be one. Without a value of an observable, as in
// a spectrum or a user's own quantity, a header needs an axis and must not look like a setting such as "N = 20".
func Score(cells []string) int {
	if columnPerN(cells) != "" {
		return valueBonus + len(cells)
	}
	known := score(cells, values)
	if known > 0 {
		return valueBonus + known
	}
	if len(cells) < 2 || slices.ContainsFunc(cells, partOfSetting.MatchString) {
		return 0
	}
	if slices.Contains(cells, "rate") && slices.Contains(cells, "index") {
		return len(cells)
	}
	return score(cells, []string{"t", "N"})
}

var partOfSetting = regexp.MustCompile(`=|:$|^[\d.+-]`)

// ScoreTimes counts the known names in what may be the header of a table of times.
func ScoreTimes(cells []string) int { return score(cells, []string{"t"}) }

// score counts the known names, if one of them is wanted.
func score(cells, wanted []string) int {
	known := 0
	found := false
	for _, cell := range cells {
		name := Name(cell)
		if name != "" {
			known++
			found = found || slices.Contains(wanted, name)
		}
	}
	if !found {
		return 0
	}
	return known
}

// IsValue reports whether a name is that of a value of some observable.
func IsValue(name string) bool { return slices.Contains(values, name) }

// Schema says where the columns of a table are.
type Schema struct {
	Kind    *Kind
	Index   map[string]int // by name, for the parameters, values and standard errors that the header has
	Values  []string
	Ignored []int // the other columns
}

// Identify reads a header. The function given reports the parameters that are known from elsewhere.
func Identify(header []string, given func(name string) bool) (Schema, error) {
	if _, ok := quantity.DensityTableOf(header); ok {
		return Schema{}, errors.New("the table is that of a limit of infinite N, not of an observable at some N")
	}
	found := make([]string, len(header))
	for i, cell := range header {
		name, suffix := nameAndOperators(cell)
		if suffix == "" { // Views has renamed those that count
			found[i] = name
		}
	}
	for i, name := range found {
		if name == "S" && !strings.Contains(header[i], "S") && !slices.Contains(found, "region") && !given("region") {
			found[i] = quantity.SizeColumn
		}
	}

	kind, err := kindOf(found, given)
	if err != nil && columnPerN(header) != "" {
		return Schema{}, fmt.Errorf("the table seems to have a column for each N, such as %.20q; "+
			"write a row for each N and t, as pandas.melt does, or check one column at a time, "+
			"as in --columns t,F,- -N 20", columnPerN(header))
	}
	if err != nil {
		return Schema{}, err
	}
	if err := resolveCase(kind, header, found, given("N")); err != nil {
		return Schema{}, err
	}

	s := Schema{Kind: kind, Index: map[string]int{}}
	wanted := slices.Clone(kind.Parameters)
	for _, value := range quantity.Names(kind.AllValues()) {
		if slices.Contains(found, value) {
			s.Values = append(s.Values, value)
			wanted = append(wanted, value, ErrorOf(value))
		}
	}
	if s.Values == nil {
		return s, fmt.Errorf("no column holds a value of %s", kind.Name)
	}

	for i, name := range found {
		if name == ErrorOf("") && len(s.Values) == 1 {
			name = ErrorOf(s.Values[0])
		}
		if earlier, repeated := s.Index[name]; repeated {
			return s, fmt.Errorf("columns %d and %d are both %s; rename one, or name all with --columns",
				earlier+1, i+1, name)
		}
		if slices.Contains(wanted, name) {
			s.Index[name] = i
		} else {
			s.Ignored = append(s.Ignored, i)
		}
	}
	return s, nil
}

// perN matches a folded name such as N=20, F_N20, F(N=20) or 20.
var perN = regexp.MustCompile(`^(?:[a-z][a-z0-9]*?[(\[,:@]?)??(?:n=?)?(\d+)[)\]]?$`)

// columnPerN returns one of the columns of a header that has a time and then nothing but a column for each N, or "".
func columnPerN(header []string) (example string) {
	if !slices.ContainsFunc(header, func(cell string) bool { return Name(cell) == "t" }) {
		return ""
	}
	found := 0
	for _, cell := range header {
		if cell == "" || Known(cell) {
			continue
		}
		match := perN.FindStringSubmatch(fold(cell))
		if match == nil || match[1] == "2" || strings.ContainsAny(match[1][len(match[1])-1:], "13579") {
			return ""
		}
		found++
		example = cell
	}
	if found < 2 {
		return ""
	}
	return example
}

// resolveCase renames the columns whose meaning depends on their case or on the kind of table.
func resolveCase(kind *Kind, header, found []string, givenN bool) error {
	var ns []int
	for i, name := range found {
		lower := strings.ToLower(name)
		switch {
		case name == "N":
			ns = append(ns, i)
		case lower != name && slices.Contains(kind.Parameters, lower): // the region c is not the value C
			found[i] = lower
		case name == "p" && kind.Kind == quantity.Regions && !slices.Contains(found, "overlap"):
			found[i] = "overlap"
		}
	}

	// A column named n or N counts the fermions, unless it is the n of the operators p, n and m.
	lower := func(i int) bool { return strings.Contains(header[i], "n") }
	between := func(i int) bool { return i > 0 && i+1 < len(found) && found[i-1] == "p" && found[i+1] == "m" }
	hasOperators := kind.Kind == quantity.OTOC && slices.Contains(found, "m")
	switch {
	case len(ns) == 1 && hasOperators && (lower(ns[0]) || between(ns[0]) || givenN):
		found[ns[0]] = "n"
	case len(ns) == 2:
		isOperator := lower
		swapped := slices.Contains(header, "P") && slices.Contains(header, "M") && (between(ns[0]) || between(ns[1]))
		if lower(ns[0]) == lower(ns[1]) || swapped {
			isOperator = between
		}
		if isOperator(ns[0]) == isOperator(ns[1]) {
			return fmt.Errorf("columns %d and %d are both %q; "+
				"write N for the number of fermions and n for the n of p,n,m", ns[0]+1, ns[1]+1, header[ns[0]])
		}
		found[ns[slices.IndexFunc(ns, isOperator)]] = "n"
	}
	return nil
}
