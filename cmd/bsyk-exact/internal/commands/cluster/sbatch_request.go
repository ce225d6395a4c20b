package cluster

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/request"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/run"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/settings"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/slurm"
	"github.com/bsyk-exact/bsyk/internal/tables/quantity"
	"github.com/bsyk-exact/bsyk/internal/units"
	"github.com/bsyk-exact/bsyk/observables"
)

// shardedRequest is the command that follows -- in sbatch.
type shardedRequest struct {
	*request.Request
	options observables.Options
	flags   []cmdline.Flag // those that the user set
	args    cmdline.Arguments
}

// notInRequest says, for each flag that the jobs set themselves or cannot use, what to do instead.
var notInRequest = map[string]string{
	"output":      "give it before --",
	"format":      "give it before --",
	"plot":        "give it before --",
	"checkpoint":  "give it before --",
	"shard":       "give --shards before --",
	"threads":     "give --cpus-per-task before --",
	"max-time":    "give --time before --",
	"max-memory":  "the memory comes from the estimate",
	"dry-run":     "sbatch submits nothing",
	"cross-check": "a shard makes no table to check",
}

func observableCommands() string {
	var names []string
	for _, entry := range quantity.Table {
		names = append(names, entry.Command)
	}
	return cmdline.Either(names)
}

func parseShardedRequest(outer cmdline.Arguments) (r shardedRequest, err error) {
	entry, known := quantity.Lookup(outer.Positional[0])
	if !known {
		return r, cmdline.UsageError(fmt.Sprintf("the request after -- must start with %s, not %s",
			observableCommands(), cmdline.Quote(outer.Positional[0])))
	}
	command := run.Command(entry)
	r.args, err = command.Parse(outer.Positional[1:])
	if errors.Is(err, cmdline.ErrHelp) {
		advice := fmt.Sprintf("for help on the request, run %s %s --help", program.Name, command.Name)
		return r, cmdline.UsageError(advice)
	}
	if err != nil {
		return r, err
	}

	for _, flag := range command.Flags {
		if !r.args.Has(flag.Name) || flag.Default != "" && r.args.Value(flag.Name) == flag.Default {
			continue
		}
		advice, refused := notInRequest[flag.Name]
		if slices.ContainsFunc(settings.StyleFlags, func(f cmdline.Flag) bool { return f.Name == flag.Name }) {
			advice = "give it to plot, once the table is there"
			refused = true
		}
		if refused {
			return r, cmdline.UsageError(fmt.Sprintf("--%s cannot be in the request: %s", flag.Name, advice))
		}
		r.flags = append(r.flags, flag)
	}

	s, err := settings.Parse(r.args, outer.Value("checkpoint"))
	if err != nil {
		return r, err
	}
	r.options = s.Options
	r.Request, err = request.Parse(entry, r.args)
	if err == nil {
		settings.WarnOfUnusedRoute(entry, r.args)
	}
	return r, err
}

// words spells the request. Times from a user's file, which may change while the jobs wait, go into a copy.
func (r shardedRequest) words() (words []string, files []slurm.Script) {
	words = []string{r.args.Command}
	for _, flag := range r.flags {
		values := r.args.Values(flag.Name)
		if flag.Name == request.TimesFlag.Name && strings.Contains(strings.Join(values, ""), "@") {
			text := strings.Join(r.Describe(r.options).Times, "\n") + "\n"
			name := fmt.Sprintf("times-%.6x.txt", sha256.Sum256([]byte(text)))
			values = []string{"@" + name}
			files = append(files, slurm.Script{Name: name, Text: text})
		}
		for _, value := range values {
			words = append(words, cmdline.Dashed(flag.Name)+"="+value)
		}
	}
	return words, files
}

// jobLimits hold --time and --mem-per-cpu. Zero leaves it to the estimate.
type jobLimits struct{ minutes, mebibytesPerCPU int64 }

func readLimits(r *settings.Reader) jobLimits {
	limit, err := units.ParseSlurmDuration(r.Value("time"))
	if err != nil || limit != 0 && limit < slurm.ShortestMinutes*time.Minute {
		const allowed = "must be 10m or more, such as 90m, 12h, 24:00:00 or 2-00:00:00, or inf"
		r.Refuse("time", allowed+bareTimeAdvice("; ", r.Arguments))
	}
	var bytes int64
	text := strings.TrimSpace(r.Value("mem-per-cpu"))
	if r.Has("mem-per-cpu") && text != settings.Auto {
		if units.Bare(text) {
			text += "M" // as in Slurm
		}
		const least, most = 1 << 20, 64 << 40
		bytes, err = units.ParseBytes(text)
		if err != nil || bytes < least || bytes > most {
			r.Refuse("mem-per-cpu", "must be a size from 1M to 64T, such as 4G or 4000 (MiB), or auto")
		}
	}
	return jobLimits{minutes: int64(limit / time.Minute), mebibytesPerCPU: bytes >> 20}
}

// price fills in the resources, and counts the pieces of the work. The merge gets the time of a shard, as it may
// have to redo a piece.
func (r shardedRequest) price(s *slurm.Submission, limits jobLimits, args cmdline.Arguments) (pieces int, err error) {
	mebibytes := limits.mebibytesPerCPU * int64(s.CPUs)
	options := r.options
	options.Threads = s.CPUs
	options.MaxMemory = mebibytes << 20
	options.Shard = observables.Shard{Count: s.Shards}
	cost, err := observables.Estimate(r.Queries, options)
	if err != nil {
		return 0, err
	}

	tableBytes := run.TableBytes(run.Observable{Request: r.Request}, options.Digits)
	s.Shard.Resources = slurm.Ask(cost.Seconds, cost.Bytes, limits.minutes)
	s.Merge.Resources = slurm.Ask(cost.Seconds, cost.Bytes+tableBytes, limits.minutes)
	if mebibytes > 0 {
		s.Shard.MiB = mebibytes
		s.Merge.MiB = mebibytes
		// The solver uses fewer threads if memory is short, so the job is possible if one thread fits beside the table.
		options.Threads = 1
		least, err := observables.Estimate(r.Queries, options)
		if err != nil {
			return 0, err
		}
		need := least.Bytes + tableBytes
		if need > float64(options.MaxMemory) {
			return 0, cmdline.BadValue("mem-per-cpu", args.Value("mem-per-cpu"), fmt.Sprintf(
				"gives a job %d MiB, and it needs about %s; raise this or --cpus-per-task, or give auto",
				mebibytes, units.Bytes(need)))
		}
	}
	runs := s.MaxRequeues + 1
	if !(cost.Seconds <= float64(runs)*s.Shard.WorkSeconds()) {
		return 0, cmdline.UsageError(fmt.Sprintf(
			"a shard needs about %s, more than %s of %d min; "+
				"raise --shards, --cpus-per-task, --time or --max-requeues, or ask for less%s",
			units.Seconds(cost.Seconds), units.Count(runs, "run"), s.Shard.Minutes, bareTimeAdvice("; ", args)))
	}
	return cost.Pieces, nil
}

// bareTimeAdvice is empty unless --time has no unit. That means seconds, as for every other flag of the program.
func bareTimeAdvice(prefix string, args cmdline.Arguments) string {
	text := strings.TrimSpace(args.Value("time"))
	if !units.Bare(text) {
		return ""
	}
	return fmt.Sprintf("%s--time %s counts seconds, not minutes as in Slurm: for minutes, write --time %[2]sm",
		prefix, text)
}

// warnOfSubmission names what is valid, but probably not what was meant.
func warnOfSubmission(shards, pieces int, args cmdline.Arguments) {
	advice := bareTimeAdvice("warning: ", args)
	if advice != "" {
		program.Say(advice)
	}
	if shards > max(1, pieces) {
		program.Warn(fmt.Sprintf("%d of the %d shards would have nothing to do; --shards %d is enough for this request",
			shards-pieces, shards, max(1, pieces)))
	}

	if shards > slurm.DefaultMaxArraySize {
		program.Warn(fmt.Sprintf("by default Slurm refuses an array of over %d tasks; "+
			"look for MaxArraySize in scontrol show config",
			slurm.DefaultMaxArraySize))
	}
	settings.WarnOfSlips(args)
}
