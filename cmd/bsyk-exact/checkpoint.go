package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/grid"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

var checkpointEveryFlag = cmdline.Flag{
	Name: "checkpoint-every", Usage: "save at most once every `TIME`; inf saves only on a signal (default: 5s)",
}

// checkpointFlags belong to the commands in planners.
var checkpointFlags = []cmdline.Flag{
	{Name: "checkpoint", Usage: "save the work in the folder `DIR`, and resume from what it holds"},
	checkpointEveryFlag,
	{Name: "shard", Usage: "do only share `I/K` of the work, with I from 0, and leave it in --checkpoint for merge"},
}

// parseCheckpoint reads checkpointFlags, if the command has them.
func parseCheckpoint(args cmdline.Arguments, options *observables.Options) (err error) {
	if !args.Has("checkpoint") {
		for _, flag := range []string{"shard", "checkpoint-every"} {
			if args.Has(flag) {
				return cmdline.BadValue(flag, args.Value(flag), "needs --checkpoint DIR, the folder that keeps the work")
			}
		}
		return nil
	}
	options.Checkpoint = observables.Checkpoint{Dir: args.Value("checkpoint"), Note: printNote}
	if options.Checkpoint.Dir == "" {
		return cmdline.BadValue("checkpoint", "", "must name a folder")
	}
	every := "5s"
	if args.Has("checkpoint-every") {
		every = args.Value("checkpoint-every")
	}
	if options.Checkpoint.Interval, err = units.ParseDuration(every); err != nil {
		return cmdline.BadValue("checkpoint-every", every, err.Error())
	}
	if options.Checkpoint.Interval == 0 { // inf
		options.Checkpoint.Interval = math.MaxInt64 / 2
	}
	if args.Has("shard") {
		options.Shard, err = parseShard(args)
	}
	return err
}

func parseShard(args cmdline.Arguments) (observables.Shard, error) {
	text := args.Value("shard")
	indexText, countText, _ := strings.Cut(text, "/")
	count, countErr := grid.Integer("shard", countText, 1, observables.MaxShards)
	index, indexErr := grid.Integer("shard", indexText, 0, max(0, count-1))
	if countErr != nil || indexErr != nil {
		return observables.Shard{}, cmdline.BadValue("shard", text,
			fmt.Sprintf("must be I/K, such as 0/16, with I from 0 to K-1 and K at most %d", observables.MaxShards))
	}
	for _, flag := range []string{"output", "plot"} {
		if args.Has(flag) {
			return observables.Shard{}, cmdline.BadValue(flag, args.Value(flag), "a shard makes no table; give this to merge")
		}
	}
	if args.Has(crossCheckFlag.Name) {
		return observables.Shard{}, cmdline.UsageError("--cross-check: a shard makes no table to check; shard each route into a folder of its own")
	}
	return observables.Shard{Index: index, Count: count}, nil
}

// printNote ignores --quiet: it is for what a user must hear, such as a damaged file.
func printNote(message string) {
	fmt.Fprintf(os.Stderr, "%s: %s\n", programName, cmdline.OneLine(message))
}

// solve is Compute or Merge, with the checkpoint, if any, labelled and protected from a hasty exit.
func (r *request) solve(ctx context.Context, options observables.Options) (observables.Result, error) {
	if options.Checkpoint.Dir == "" {
		return observables.Compute(ctx, r.queries, options)
	}
	options.Checkpoint.Description = r.describe(options).String()
	defer savesOnSignal(ctx, options.Checkpoint.Dir)()
	if r.merged != nil {
		return observables.Merge(ctx, r.queries, options)
	}
	return observables.Compute(ctx, r.queries, options)
}

// finishShard stands in for the table of a shard.
func finishShard(s settings) error {
	if shard := s.options.Shard; !s.quiet {
		printNote(fmt.Sprintf("shard %d/%d is done; when all are, merge %s gives the table",
			shard.Index, shard.Count, cmdline.Quote(s.options.Checkpoint.Dir)))
	}
	return nil
}

// inOwnFolder keeps the second run of a cross-check from reading the results of the first.
func inOwnFolder(options observables.Options) observables.Options {
	if options.Checkpoint.Dir != "" {
		name := fmt.Sprintf("cross-check-%s-%s-%s", orAuto(options.Method), orAuto(options.Exponential), orAuto(options.Kernel))
		options.Checkpoint.Dir = filepath.Join(options.Checkpoint.Dir, name)
	}
	return options
}

func orAuto[Word ~string](word Word) string {
	if word == "" {
		return auto
	}
	return string(word)
}
