package request

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/run"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/settings"
	"github.com/bsyk-exact/bsyk/internal/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

// MaxRows is the most rows in a table.
const MaxRows = 10_000_000

// longGrid is the number of times beyond which expanding them takes noticeably long.
const longGrid = 10_000

// TimesFlag is -t.
var TimesFlag = cmdline.Flag{
	Name: "t", Kind: cmdline.List,
	Usage: "a `LIST` of times: 0.4, 1/3, inf, start:stop:step, lin:start:stop:count, log:start:stop:count, @file " +
		"(default: a grid that spans the scrambling time)",
}

// Command declares the command of an entry.
func Command(entry quantity.Entry) cmdline.Command {
	flags := ModelFlags(2, entry.Kinds[0].Options()...)
	for _, label := range quantity.Labels(entry.Kinds) {
		flags = append(flags, LabelFlag(label))
	}
	flags = append(flags, TimesFlag)
	for _, kind := range entry.Kinds {
		for _, s := range kind.Switches {
			if !slices.ContainsFunc(flags, func(f cmdline.Flag) bool { return f.Name == s.Flag }) {
				flags = append(flags, cmdline.Flag{Name: s.Flag, Kind: cmdline.Switch, Usage: s.Usage})
			}
		}
	}
	return cmdline.Command{
		Name: entry.Command, Summary: entry.Summary, Description: entry.Description,
		Flags:  slices.Concat(flags, settings.TableFlags, settings.EvolutionFlags),
		Action: run.Action(func(args cmdline.Arguments) (*Request, error) { return Parse(entry, args) }),
	}
}

// Parse reads the flags that say what to compute.
func Parse(entry quantity.Entry, args cmdline.Arguments) (*Request, error) {
	r := newRequest(entry, args.Has)
	for _, other := range quantity.Labels(entry.Kinds) {
		if own := r.kind.Label.Flag; other.Flag != own && args.Has(other.Flag) {
			return nil, cmdline.UsageError(fmt.Sprintf("--%s and --%s print different columns; give one of them", other.Flag, r.kind.ChosenBy))
		}
	}
	models, err := Models(args)
	if err != nil {
		return nil, err
	}
	cases, err := Cases(args, r.kind.Label, models)
	if err != nil {
		return nil, err
	}
	for model, label := range cases {
		r.add(model, label)
	}
	times, err := Times(args, models...)
	if err != nil {
		return nil, err
	}
	if times.Len() > longGrid || r.kind.RowForEachSize { // a trial at t = 0 finds an invalid query at once
		r.setTimes([]observables.Time{{}})
		if _, err := observables.Estimate(r.Queries, observables.Options{}); err != nil {
			return nil, err
		}
	}
	if rows := r.rowsPerTime() * int64(times.Len()); rows > MaxRows {
		return nil, cmdline.UsageError(fmt.Sprintf("%d cases at the %d times of -t make %d rows, and the limit is %d; split the run",
			len(r.Queries), times.Len(), rows, MaxRows))
	}
	expanded, err := times.Expand()
	r.setTimes(expanded)
	return r, err
}

// Times reads -t. The default is one grid that spans the slowest of the models.
func Times(args cmdline.Arguments, models ...observables.Model) (grid.Times, error) {
	if args.Has("t") {
		return grid.ParseTimes(args.Values("t"))
	}
	slowest := 0.0
	for _, model := range models {
		slowest = max(slowest, model.ScramblingTime())
	}
	return grid.Spanning(3 * slowest)
}

// FermionsFlag is -N.
var FermionsFlag = cmdline.Flag{
	Name: "N", Kind: cmdline.List, Required: true,
	Usage: "even numbers of Majorana fermions, a `LIST` such as 400 or 10,20,1e3 or 100:400:50 or log:100:1e12:11",
}

// ModelFlags belong to every command that takes a model. Their help names the least q that the command serves.
func ModelFlags(leastQ int, options ...quantity.ModelOption) []cmdline.Flag {
	usage := "a `LIST` of the numbers of fermions in each coupling: even, from " + strconv.Itoa(leastQ) + " to N"
	flags := []cmdline.Flag{FermionsFlag, {Name: "q", Kind: cmdline.List, Usage: WithDefault(usage, quantity.DefaultQ)}}
	for _, option := range options {
		flags = append(flags, cmdline.Flag{Name: option.Flag, Usage: option.Usage})
	}
	return flags
}

// Fermions reads -N.
func Fermions(args cmdline.Arguments) ([]int, error) {
	counts, err := grid.IntegerList{Flag: "N", Min: 2, Max: observables.LargestN, DefaultStep: 2}.Parse(args.Values("N"))
	for _, n := range counts {
		if n%2 != 0 {
			return nil, cmdline.BadValue("N", strconv.Itoa(n), "must be even")
		}
	}
	return counts, err
}

// Models reads ModelFlags and returns one valid model for each N and q, at least one.
func Models(args cmdline.Arguments) ([]observables.Model, error) {
	counts, err := Fermions(args)
	if err != nil {
		return nil, err
	}
	return ModelsOf(args, counts...)
}

// ModelsOf is Models for numbers of fermions that do not come from -N.
func ModelsOf(args cmdline.Arguments, counts ...int) (models []observables.Model, err error) {
	var model observables.Model
	for _, option := range quantity.ModelOptions {
		if text := args.Value(option.Flag); args.Has(option.Flag) {
			if err := option.Set(&model, text); err != nil {
				return nil, cmdline.BadValue(option.Flag, text, err.Error())
			}
		}
	}
	if args.Has(quantity.Mix.Flag) && (args.Has("q") || args.Has(quantity.SigmaJ.Flag)) {
		return nil, cmdline.UsageError("--mix takes the place of -q and --sigma-j; give one or the other")
	}
	for _, model.N = range counts {
		orders, err := couplingOrders(args, model.N)
		if err != nil {
			return nil, err
		} else if len(models)+len(orders) > MaxCases {
			return nil, ErrTooManyCases
		}
		for _, model.Q = range orders {
			if err := model.Check(); err != nil {
				return nil, err
			}
			models = append(models, model)
		}
	}
	return models, nil
}

// couplingOrders reads -q for one N. A mix has the one q = 0.
func couplingOrders(args cmdline.Arguments, n int) ([]int, error) {
	if args.Has(quantity.Mix.Flag) {
		return []int{0}, nil
	}
	texts := args.Values("q")
	if len(texts) == 0 {
		texts = []string{quantity.DefaultQ}
	}
	orders, err := grid.IntegerList{Flag: "q", Min: 2, Max: observables.MaxN, N: n, DefaultStep: 2}.Parse(texts)
	if input, ok := errors.AsType[*observables.InputError](err); ok {
		input.Reason = "must be an even number from 2 to N, or a range start:stop:step of such numbers"
	}
	return orders, err
}
