package request

import (
	"strconv"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/internal/quantity"
	"github.com/bsyk-exact/bsyk/observables"
)

// FermionsFlag is -N.
var FermionsFlag = cmdline.Flag{
	Name: "N", Kind: cmdline.List, Required: true,
	Usage: "even numbers of Majorana fermions, a `LIST` such as 400 or 10,20,1e3 or 100:400:50",
}

// ModelFlags belong to every command that takes a model.
func ModelFlags() []cmdline.Flag {
	flags := []cmdline.Flag{FermionsFlag, {Name: "q", Default: quantity.DefaultQ, Usage: "`Q` fermions in each coupling: even, from 2 to N"}}
	for _, option := range quantity.ModelOptions {
		flags = append(flags, cmdline.Flag{Name: option.Flag, Usage: option.Usage})
	}
	return flags
}

// Fermions reads -N.
func Fermions(args cmdline.Arguments) ([]int, error) {
	counts, err := grid.IntegerList{Flag: "N", Min: 2, Max: observables.MaxN, DefaultStep: 2}.Parse(args.Values("N"))
	for _, n := range counts {
		if n%2 != 0 {
			return nil, cmdline.BadValue("N", strconv.Itoa(n), "must be even")
		}
	}
	return counts, err
}

// Models reads ModelFlags and returns one valid model for each N, at least one.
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
	if model.Q, err = grid.Integer("q", args.Value("q"), 2, observables.MaxN); err != nil {
		return nil, cmdline.BadValue("q", args.Value("q"), "must be an even number from 2 to N")
	}
	for _, option := range quantity.ModelOptions {
		if text := args.Value(option.Flag); args.Has(option.Flag) {
			if err := option.Set(&model, text); err != nil {
				return nil, cmdline.BadValue(option.Flag, text, err.Error())
			}
		}
	}
	for _, model.N = range counts {
		if err := model.Check(); err != nil {
			return nil, err
		}
		models = append(models, model)
	}
	return models, nil
}
