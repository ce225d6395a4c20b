package observables

import (
	"errors"
	"io/fs"
	"time"

	"github.com/bsyk-exact/bsyk/observables/internal/checkpoint"
)

// Checkpoint makes a computation resumable. The same queries, digits, method and exponential pick up where the
// last call stopped, on any kernel and any number of threads. docs/formats.md describes the files.
type Checkpoint struct {
	Dir string // created if need be; empty for no checkpoint
	// Description is the caller's own account of the request, which CheckpointDescription returns.
	Description string
	// Interval is the least time between two saves of one evolution. Saves that are slow come less often, so that
	// they take about 2% of the time. The state is also saved when the context ends.
	Interval time.Duration
	// Note, if set, is told about damaged files, one call at a time.
	Note func(message string)
}

// Shard is one of Count parts of a computation, with Index counted from 0. The zero value is the whole of it.
type Shard struct{ Index, Count int }

// CheckpointDescription returns the Description with which a checkpoint was started.
func CheckpointDescription(dir string) (string, error) {
	description, err := checkpoint.Description(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return "", &InputError{Reason: dir + " holds no checkpoint"}
	}
	return description, err
}
