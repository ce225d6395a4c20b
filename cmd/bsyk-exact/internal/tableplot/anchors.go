package tableplot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/chart"
	"github.com/bsyk-exact/bsyk/internal/tables/number"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

// anchors holds, for each row of a table, the row with the same parameters at t = 0 or at t = inf.
type anchors struct {
	rows map[string]row // by anchorKey
	err  error          // why some are missing
}

var anchorTimes = map[Scale]string{Plateau: infinity, Start: "0"}

func (l *layout) anchorKey(r row) string { return l.keyWithout(r, "t") }

// keyWithout is equal for rows that differ in no other parameters.
func (l *layout) keyWithout(r row, free ...string) string {
	var key []string
	for _, name := range l.parameters {
		if !slices.Contains(free, name) {
			key = append(key, l.cell(r, name))
		}
	}
	return strings.Join(key, ",")
}

// findAnchors takes those that the table has, and computes the rest.
func (l *layout) findAnchors(ctx context.Context, scale Scale) anchors {
	if found, ok := l.anchors[scale]; ok {
		return found
	}
	at := anchorTimes[scale]
	found := anchors{rows: map[string]row{}}
	lacking := map[string]row{}
	for _, r := range l.rows {
		if l.cell(r, "t") == at {
			found.rows[l.anchorKey(r)] = filled(found.rows[l.anchorKey(r)], r)
		} else {
			lacking[l.anchorKey(r)] = r
		}
	}

	var samples []row
	for key, r := range lacking {
		if found.rows[key] == nil {
			samples = append(samples, r)
		}
	}
	const spareDigits = 3 // so that only the rounding of the data limits a distance
	computed, err := l.rowsAt(ctx, samples, at, min(l.digits+spareDigits, observables.MaxDigits))
	for _, r := range computed {
		found.rows[l.anchorKey(r)] = r
	}

	found.err = err
	l.anchors[scale] = found
	return found
}

// filled completes a row from an earlier one, since a file may hold each value in a block of its own.
func filled(earlier, r row) row {
	r = slices.Clone(r)
	for i, cell := range earlier {
		r[i] = cmp.Or(r[i], cell)
	}
	return r
}

// rowsAt computes the rows that have the parameters of some samples, at a time whose values are exact.
func (l *layout) rowsAt(ctx context.Context, samples []row, at string, digits int) (rows []row, err error) {
	compute := l.evolvedValues
	_, isOfDensities := quantity.DensityTableOf(l.columns)
	switch {
	case len(samples) == 0:
		return nil, nil
	case l.distinct["t"] == nil:
		return nil, errors.New("the table has no times")
	case isOfDensities:
		compute = l.densityValues
	case l.distinct["limit"] != nil:
		compute = l.limitValues
	case l.kind == nil:
		return nil, fmt.Errorf("this table needs rows of its own at t = %s", at)
	}

	t, _ := observables.ParseTime(at)
	values, err := compute(ctx, samples, t, digits)
	if input, ok := errors.AsType[*observables.InputError](err); ok {
		return nil, fmt.Errorf("the values at t = %s cannot be computed: %s", at, input.Reason)
	} else if err != nil {
		return nil, err
	}
	for i, sample := range samples {
		r := slices.Clone(sample)
		for _, column := range l.values {
			r[slices.Index(l.columns, column)] = values[i][column]
		}
		rows = append(rows, r)
	}
	return rows, nil
}

// densityValues, limitValues and evolvedValues return the values of each sample at one time, by column.
func (l *layout) densityValues(
	ctx context.Context, samples []row, t observables.Time, digits int,
) (values []map[string]string, err error) {
	table, _ := quantity.DensityTableOf(l.columns)
	for _, r := range samples {
		part, _ := quantity.ParsePart(l.cell(r, table.Part.Name))
		densities, err := l.newDensities(l.model(r), part)
		if err != nil {
			return nil, err
		}
		texts, err := densities.At(ctx, t, digits)
		if err != nil {
			return nil, err
		}
		named := map[string]string{}
		for i, column := range table.Values {
			named[column.Name] = texts[i]
		}
		values = append(values, named)
	}
	return values, nil
}

func (l *layout) limitValues(
	ctx context.Context, samples []row, t observables.Time, digits int,
) (values []map[string]string, err error) {
	for _, r := range samples {
		query := observables.LimitQuery{
			Limit: observables.Limit(l.cell(r, "limit")), Model: l.model(r), Lbar: l.integer(r, "lbar"), Time: t,
		}
		if l.cell(r, "p") != "" {
			query.OTOC = &observables.OTOC{P: l.integer(r, "p"), N: l.integer(r, "n"), M: l.integer(r, "m")}
		}
		value, err := observables.LargeN(ctx, query, digits)
		if err != nil {
			return nil, err
		}
		values = append(values, map[string]string{"F": value, "S_AC": value}) // a limit has one of the two
	}
	return values, nil
}

func (l *layout) evolvedValues(
	ctx context.Context, samples []row, t observables.Time, digits int,
) ([]map[string]string, error) {
	var switches []string
	for _, s := range l.kind.Switches {
		if slices.ContainsFunc(s.Adds, func(c quantity.Column) bool { return slices.Contains(l.values, c.Name) }) {
			switches = append(switches, s.Flag)
		}
	}

	var queries []observables.Query
	queryOf := map[string]int{} // the rows of a distribution share one
	for _, r := range samples {
		key := l.keyWithout(r, "t", quantity.SizeColumn)
		if _, asked := queryOf[key]; asked {
			continue
		}
		var label []int
		for _, column := range l.kind.Label.Columns {
			label = append(label, l.integer(r, column.Name))
		}
		queryOf[key] = len(queries)
		queries = append(queries, observables.Query{
			Model: l.model(r), Observable: l.kind.Observable(label, switches), Times: []observables.Time{t},
		})
	}

	const patience, room = time.Minute, 1 << 30
	options := observables.Options{Digits: digits, MaxTime: patience, MaxMemory: room}
	result, err := observables.Compute(ctx, queries, options)
	if err != nil {
		return nil, err
	}
	values := make([]map[string]string, len(samples))
	for i, r := range samples {
		k := queryOf[l.keyWithout(r, "t", quantity.SizeColumn)]
		computed := result.Values[k][0]
		first := 0
		if l.kind.RowForEachSize {
			first = l.integer(r, quantity.SizeColumn)
		}
		values[i] = map[string]string{}
		for j, name := range l.kind.ValueNames(queries[k].Model, switches) {
			if first >= 0 && first < len(computed)-j { // a saved table may hold any size
				values[i][name] = computed[first+j]
			}
		}
	}
	return values, nil
}

// distance is |a − b|, subtracted in decimal. It leaves a gap where that may be mostly the rounding of the two.
// A cell's own length says nothing of that, since other programs drop trailing zeros.
func distance(aText, bText string, digits int) chart.Value {
	const leastUnits = 3
	a, finiteA := number.Parse(aText)
	b, finiteB := number.Parse(bText)
	log := number.Sum(a, b.Signed(-1)).Log10()
	lastPlace := math.Floor(max(a.Log10(), b.Log10())) - float64(digits-1)
	if !finiteA || !finiteB || log < lastPlace+math.Log10(leastUnits) {
		return chart.Float(math.NaN())
	}
	return chart.PowerOfTen(log)
}
