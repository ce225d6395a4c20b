package cluster

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/cmdline"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/program"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/request"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/settings"
	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/slurm"
	"github.com/bsyk-exact/bsyk/internal/quantity"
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
	"output": "give it before --", "format": "give it before --", "plot": "give it before --", "checkpoint": "give it before --",
	"shard": "give --shards before --", "threads": "give --cpus-per-task before --", "max-time": "give --time before --",
	"max-memory": "the memory comes from the estimate", "dry-run": "sbatch submits nothing", "cross-check": "a shard makes no table to check",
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
		return r, cmdline.UsageError("the request after -- must start with " + observableCommands() + ", not " + cmdline.Quote(outer.Positional[0]))
	}
	command := request.Command(entry)
	if r.args, err = command.Parse(outer.Positional[1:]); errors.Is(err, cmdline.ErrHelp) {
		return r, cmdline.UsageError(fmt.Sprintf("for help on the request, run %s %s --help", program.Name, command.Name))
	} else if err != nil {
		return r, err
	}
	for _, flag := range command.Flags {
		if !r.args.Has(flag.Name) || flag.Default != "" && r.args.Value(flag.Name) == flag.Default {
			continue
		}
		if advice, refused := notInRequest[flag.Name]; refused {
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
			values, files = []string{"@" + name}, append(files, slurm.Script{Name: name, Text: text})
		}
		for _, value := range values {
			words = append(words, cmdline.Dashed(flag.Name)+"="+value)
		}
	}
	return words, files
}
