package request

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/internal/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

// MaxCases is the most pairs of an N and a label in a request.
const MaxCases = grid.MaxLength

// ErrTooManyCases refuses more.
var ErrTooManyCases = cmdline.UsageError(fmt.Sprintf(
	"-N and the lists it is combined with give more than %d cases, the limit; split the run", MaxCases))

// LabelFlag declares the flag of a label.
func LabelFlag(l quantity.Label) cmdline.Flag {
	return cmdline.Flag{Name: l.Flag, Kind: cmdline.List, Usage: WithDefault(l.Usage, l.Default)}
}

// WithDefault names a default in the help of a flag that must stay absent unless it is given.
func WithDefault(usage, value string) string {
	if value == "" {
		return usage
	}
	return usage + " (default: " + value + ")"
}

// Cases reads the flag of a label, and yields each model with each label in the order of the rows. Only the N of a
// model matters here. The cases are counted before any is built.
func Cases(args cmdline.Arguments, l quantity.Label, models []observables.Model) (iter.Seq2[observables.Model, []int], error) {
	texts := args.Values(l.Flag)
	if len(texts) == 0 {
		texts = []string{l.Default}
	}
	if l.IsSize() {
		return sizeCases(l, texts, models)
	}
	if len(models) > MaxCases/len(texts) {
		return nil, ErrTooManyCases
	}
	labels := make([][]int, len(texts))
	for i, text := range texts {
		var err error
		if labels[i], err = ParseLabel(l, text); err != nil {
			return nil, err
		}
	}
	return pairs(models, func(int) iter.Seq[[]int] { return slices.Values(labels) }), nil
}

// sizeCases reads the list once for each N, since half, all and the largest size depend on it.
func sizeCases(l quantity.Label, texts []string, models []observables.Model) (iter.Seq2[observables.Model, []int], error) {
	sizes, cases := make([][]int, len(models)), 0
	for i, model := range models {
		n, step := model.N, cmp.Or(l.Step, 1)
		half := n / 2 / step * step
		list := grid.IntegerList{Flag: l.Flag, Max: n, MaxName: "N", DefaultStep: step,
			Words: []grid.Word{{Name: "half", First: half, Last: half}, {Name: "all", First: 0, Last: n}}}
		var err error
		if sizes[i], err = list.Parse(texts); err != nil {
			return nil, err
		}
		if cases += len(sizes[i]); cases > MaxCases {
			return nil, ErrTooManyCases
		}
	}
	return pairs(models, func(i int) iter.Seq[[]int] { return slices.Chunk(sizes[i], 1) }), nil
}

func pairs(models []observables.Model, labelsOf func(model int) iter.Seq[[]int]) iter.Seq2[observables.Model, []int] {
	return func(yield func(observables.Model, []int) bool) {
		for i, model := range models {
			for label := range labelsOf(i) {
				if !yield(model, label) {
					return
				}
			}
		}
	}
}

// ParseLabel reads one number for each column of a label. Package observables checks them against N.
func ParseLabel(l quantity.Label, text string) ([]int, error) {
	label, cells := make([]int, len(l.Columns)), l.Split(text)
	for i := range label {
		var err error
		if len(cells) == len(label) {
			label[i], err = grid.Integer(l.Flag, cells[i], 0, observables.LargestN)
		}
		if len(cells) != len(label) || err != nil {
			return nil, cmdline.BadValue(l.Flag, text, "must be "+cmp.Or(l.Allowed, "a whole number"))
		}
	}
	return label, nil
}
