package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/slurm"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

// price fills in the resources, and counts the pieces of the work. The merge gets the time of a shard, as it may
// have to redo a piece.
func (b batchRequest) price(s *slurm.Submission, args cmdline.Arguments) (pieces int, err error) {
	limit, err := units.ParseSlurmDuration(args.Value("time"))
	if err != nil || limit != 0 && limit < slurm.ShortestMinutes*time.Minute {
		return 0, cmdline.BadValue("time", args.Value("time"),
			"must be 10m or more, such as 90m, 12h, 24:00:00 or 2-00:00:00, or inf"+bareTimeAdvice("; ", args))
	}
	mebibytes, err := parseJobMemory(s, args)
	if err != nil {
		return 0, err
	}
	options := b.options
	options.Threads, options.MaxMemory, options.Shard = s.CPUs, mebibytes<<20, observables.Shard{Count: s.Shards}
	cost, err := observables.Estimate(b.queries, options)
	if err != nil {
		return 0, err
	}
	minutes, mergeBytes := int64(limit/time.Minute), cost.Bytes+tableBytes(b.request, options.Digits)
	s.Shard.Resources = slurm.Ask(cost.Seconds, cost.Bytes, minutes)
	s.Merge.Resources = slurm.Ask(cost.Seconds, mergeBytes, minutes)
	if mebibytes > 0 {
		s.Shard.MiB, s.Merge.MiB = mebibytes, mebibytes
		// More threads fill whatever memory there is, so it is one thread that must fit beside the table.
		options.Threads = 1
		least, err := observables.Estimate(b.queries, options)
		if err != nil {
			return 0, err
		}
		if need := least.Bytes + tableBytes(b.request, options.Digits); need > float64(options.MaxMemory) {
			return 0, cmdline.BadValue("mem-per-cpu", args.Value("mem-per-cpu"), fmt.Sprintf(
				"gives a job %d MiB, and it needs about %s; raise this or --cpus-per-task, or give auto", mebibytes, units.Bytes(need)))
		}
	}
	if runs := s.MaxRequeues + 1; !(cost.Seconds <= float64(runs)*s.Shard.WorkSeconds()) {
		return 0, cmdline.UsageError(fmt.Sprintf(
			"a shard needs about %s, more than %d runs of %d min; raise --shards, --cpus-per-task, --time or --max-requeues, or ask for less%s",
			units.Seconds(cost.Seconds), runs, s.Shard.Minutes, bareTimeAdvice("; ", args)))
	}
	return cost.Pieces, nil
}

// parseJobMemory reads --mem-per-cpu, and returns the MiB of a whole job, or 0 if the estimate is to decide.
func parseJobMemory(s *slurm.Submission, args cmdline.Arguments) (int64, error) {
	text := strings.TrimSpace(args.Value("mem-per-cpu"))
	if s.PerCPU = args.Has("mem-per-cpu"); !s.PerCPU || text == auto {
		return 0, nil
	}
	if units.Bare(text) {
		text += "M" // as in Slurm
	}
	bytes, err := units.ParseBytes(text)
	if err != nil || bytes < 1<<20 || bytes > 1<<46 {
		return 0, cmdline.BadValue("mem-per-cpu", args.Value("mem-per-cpu"), "must be a size from 1M to 64T, such as 4G or 4000 (MiB), or auto")
	}
	return bytes >> 20 * int64(s.CPUs), nil
}

// bareTimeAdvice is empty unless --time has no unit. That means seconds, as for every other flag of the program.
func bareTimeAdvice(prefix string, args cmdline.Arguments) string {
	text := strings.TrimSpace(args.Value("time"))
	if !units.Bare(text) {
		return ""
	}
	return fmt.Sprintf("%s--time %s counts seconds, not minutes as in Slurm: for minutes, write --time %[2]sm", prefix, text)
}

// warnOfSubmission names what is valid, but probably not what was meant.
func warnOfSubmission(shards, pieces int, args cmdline.Arguments) {
	if advice := bareTimeAdvice("warning: ", args); advice != "" {
		printNote(advice)
	}
	if shards > max(1, pieces) {
		printNote(fmt.Sprintf("warning: %d of the %d shards would have nothing to do; --shards %d is enough for this request",
			shards-pieces, shards, max(1, pieces)))
	}
	if shards > slurm.DefaultMaxArraySize {
		printNote(fmt.Sprintf("warning: by default Slurm refuses an array of over %d tasks; look for MaxArraySize in scontrol show config",
			slurm.DefaultMaxArraySize))
	}
}
