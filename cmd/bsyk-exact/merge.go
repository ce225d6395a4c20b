package main

import (
	"context"
	"slices"
	"strconv"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
)

func mergeCommand() cmdline.Command {
	return cmdline.Command{
		Name:    "merge",
		Summary: "the table of a checkpoint folder whose shards have finished",
		Description: `Adds up the shards in DIR and prints what a plain run would, or names the missing shards.

Example:
  bsyk-exact entropy -N 400 --lbar all -t 1,2 --checkpoint sweep --shard 0/2
  bsyk-exact entropy -N 400 --lbar all -t 1,2 --checkpoint sweep --shard 1/2
  bsyk-exact merge sweep -o table.csv`,
		Flags: slices.Concat(without(runFlags, "digits", "dry-run"), only(routeFlags, "kernel"),
			[]cmdline.Flag{checkpointEveryFlag}),
		Positional: []string{"DIR"},
		Action:     merge,
	}
}

func merge(ctx context.Context, args cmdline.Arguments) error {
	dir := args.Positional[0]
	if dir == "" {
		return cmdline.UsageError("merge needs the name of a folder")
	}
	d, err := readDescription(dir)
	if err != nil {
		return err
	}
	for flag, value := range map[string]string{
		"checkpoint": dir, "digits": strconv.Itoa(d.Digits), "method": d.Method, "exponential": d.Exponential,
	} {
		args.Flags[flag] = []string{value}
	}
	return runner(func(cmdline.Arguments) (*request, error) {
		r, err := d.request()
		if err == nil {
			r.merged = &d
		}
		return r, err
	})(ctx, args)
}

func without(flags []cmdline.Flag, names ...string) []cmdline.Flag {
	return slices.DeleteFunc(slices.Clone(flags), func(flag cmdline.Flag) bool { return slices.Contains(names, flag.Name) })
}

func only(flags []cmdline.Flag, names ...string) []cmdline.Flag {
	return slices.DeleteFunc(slices.Clone(flags), func(flag cmdline.Flag) bool { return !slices.Contains(names, flag.Name) })
}
