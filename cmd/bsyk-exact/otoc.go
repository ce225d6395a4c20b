package main

import (
	"slices"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/observables"
)

var pnmFlag = cmdline.Flag{
	Name: "pnm", Kind: cmdline.List,
	Usage: "operators `P,N,M`: sites shared, only in the first, only in the second; or xy (0,1,1) or xx (1,0,0) (default: xy)",
}

func otocCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "otoc",
		Summary: "out-of-time-order correlators of two Majorana strings",
		Description: `Prints F = tr[A(t) B A(t) B] / tr 1 for each N, pair of operators and time.

Examples:
  bsyk-exact otoc -N 1e6 --pnm 0,1,1 --pnm 1,0,0 -t 0:20:0.1
  bsyk-exact otoc -N 100,1000,1e4 -t 0:6:0.25 --anticommutator --rescaled-log
  bsyk-exact otoc -N 60 -q 6 --pnm 20,20,20 -t 1,10,inf`,
		Flags: slices.Concat(modelFlags, []cmdline.Flag{
			pnmFlag, timesFlag,
			{Name: "anticommutator", Kind: cmdline.Switch, Usage: "add the column C, the squared anticommutator: 1 + F for single fermions"},
			{Name: "rescaled-log", Kind: cmdline.Switch, Usage: "add the column rescaled_log = ln(1 + F) + ln N"},
		}, runFlags, routeFlags, checkpointFlags),
		Action: runner(planOTOC),
	}
}

func planOTOC(args cmdline.Arguments) (*request, error) {
	models, err := parseModels(args)
	if err != nil {
		return nil, err
	}
	operators, err := parseOperators(args)
	if err != nil {
		return nil, err
	}
	r := &request{labelColumns: []string{"p", "n", "m"}, valueColumns: []string{"F"}}
	anticommutator, rescaledLog := args.Has("anticommutator"), args.Has("rescaled-log")
	if anticommutator {
		r.valueColumns = append(r.valueColumns, "C")
	}
	if rescaledLog {
		r.valueColumns = append(r.valueColumns, "rescaled_log")
	}
	for _, model := range models {
		for _, o := range operators {
			o.Anticommutator, o.RescaledLog = anticommutator, rescaledLog
			if err := r.add(model, o, o.P, o.N, o.M); err != nil {
				return nil, err
			}
		}
	}
	return r, r.setTimes(args)
}

var namedOperators = map[string][3]int{"xy": {0, 1, 1}, "xx": {1, 0, 0}}

// parseOperators reads --pnm.
func parseOperators(args cmdline.Arguments) ([]observables.OTOC, error) {
	texts := args.Values("pnm")
	if len(texts) == 0 {
		texts = []string{"xy"}
	}
	operators := make([]observables.OTOC, len(texts))
	for i, text := range texts {
		pnm, ok := namedOperators[strings.ToLower(strings.TrimSpace(text))]
		if !ok {
			pnm, ok = parseTriple(text)
		}
		if !ok {
			return nil, cmdline.BadValue("pnm", text, "must be xy, xx, or three whole numbers p,n,m with a sum of at most N")
		}
		operators[i] = observables.OTOC{P: pnm[0], N: pnm[1], M: pnm[2]}
	}
	return operators, nil
}
